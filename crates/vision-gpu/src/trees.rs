//! Bodies and walls on the device, each in a buffer with room for the tree that `index.wgsl` builds over them.

use std::collections::HashMap;

use passerby_core::{Floor, Scene};
use passerby_eye::backend::Panel;

use crate::buffer::GrowableBuffer;
use crate::shaders::Pass;
use crate::wgsl::{LANES, LEAF};
use crate::{Gpu, GpuError};

/// A floor leaves the device when it has not been seen for this many steps or, while time stands still, scenes.
const IDLE_STEPS: u64 = 32;
const IDLE_SCENES: u64 = 4096;
/// Walls are sorted into strips this high, in metres, so that those of a leaf lie together.
const STRIP: f32 = 8.0;

/// A tree that has its items and not yet its boxes.
#[derive(Debug)]
pub(crate) struct Unindexed {
    pub(crate) pass: Pass,
    pub(crate) buffer: wgpu::Buffer,
    pub(crate) nodes: u32,
}

/// What the views of one scene hold besides its people and its walls.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extras<'a> {
    /// Whether any [sees heights](passerby_eye::Eye::sees_heights).
    pub(crate) heights: bool,
    /// They come after the low walls among the panels.
    pub(crate) signs: &'a [Panel],
}

/// One scene on the device.
#[derive(Debug)]
pub(crate) struct Uploaded {
    pub(crate) bodies: wgpu::Buffer,
    pub(crate) walls: wgpu::Buffer,
    pub(crate) panels: wgpu::Buffer,
    pub(crate) has_walls: bool,
    pub(crate) has_solids: bool,
    pub(crate) largest_radius: f32,
    /// The next submission must index these first.
    pub(crate) unindexed: Vec<Unindexed>,
    pub(crate) bytes: usize,
}

#[derive(Debug)]
struct KeptFloor {
    walls: wgpu::Buffer,
    low_walls: wgpu::Buffer,
    last_step: u64,
    last_scene: u64,
}

#[derive(Debug)]
pub(crate) struct Trees {
    /// For each scene of a step.
    bodies: Vec<GrowableBuffer>,
    /// By [`Floor::revision`]. In a building, each step shows several.
    floors: HashMap<u64, KeptFloor>,
    time: f64,
    steps: u64,
    scenes: u64,
    staged: Vec<[u32; 4]>,
}

impl Trees {
    pub(crate) fn new() -> Self {
        let (bodies, floors, time, steps, scenes, staged) = Default::default();
        Self { bodies, floors, time, steps, scenes, staged }
    }

    /// Sends the bodies of the scene with this `place` in its step, and its walls unless the device has them.
    pub(crate) fn upload(
        &mut self,
        gpu: &Gpu,
        place: usize,
        scene: &Scene,
        extras: Extras,
    ) -> Result<Uploaded, GpuError> {
        self.bodies.resize_with(self.bodies.len().max(place + 1), || GrowableBuffer::storage("passerby bodies"));
        self.drop_idle_floors(scene.time());
        let (floor, staged) = (scene.opaque().floor(), &mut self.staged);
        stage(staged, scene.bodies().iter().map(|body| [body.position.x, body.position.y, body.radius, body.height]));
        let mut unindexed = vec![send(gpu, staged, &mut self.bodies[place], Pass::IndexBodies)?];
        let (bodies, mut bytes) = (unindexed[0].buffer.clone(), size_of_val(&**staged));
        let low_walls = || scene.low_walls().iter().map(|&low| Panel::from(low));
        let (walls, kept_low_walls) = match self.floors.remove(&floor.revision()) {
            Some(kept) => (kept.walls, kept.low_walls),
            None => {
                let walls = wall_order(floor).into_iter().map(|index| floor.walls()[index]);
                stage(staged, walls.map(|wall| [wall.from.x, wall.from.y, wall.to.x, wall.to.y]));
                unindexed.push(send(gpu, staged, &mut GrowableBuffer::storage("passerby walls"), Pass::IndexWalls)?);
                bytes += size_of_val(&**staged);
                unindexed.push(send_panels(gpu, staged, &Vec::from_iter(low_walls()))?);
                bytes += size_of_val(&**staged);
                (unindexed[1].buffer.clone(), unindexed[2].buffer.clone())
            }
        };
        let mut panels = kept_low_walls.clone();
        if !extras.signs.is_empty() {
            let with_signs =
                send_panels(gpu, staged, &Vec::from_iter(low_walls().chain(extras.signs.iter().copied())))?;
            (panels, bytes) = (with_signs.buffer.clone(), bytes + size_of_val(&**staged));
            unindexed.push(with_signs);
        }
        let (last_step, last_scene) = (self.steps, self.scenes);
        let kept = KeptFloor { walls: walls.clone(), low_walls: kept_low_walls, last_step, last_scene };
        self.floors.insert(floor.revision(), kept);
        let (has_walls, has_solids) = (!floor.walls().is_empty(), extras.heights || !extras.signs.is_empty());
        let largest_radius = scene.largest_radius();
        Ok(Uploaded { bodies, walls, panels, has_walls, has_solids, largest_radius, unindexed, bytes })
    }

    fn drop_idle_floors(&mut self, time: f64) {
        self.steps += u64::from(std::mem::replace(&mut self.time, time) != time);
        self.scenes += 1;
        let (steps, scenes) = (self.steps, self.scenes);
        self.floors.retain(|_, kept| steps - kept.last_step <= IDLE_STEPS && scenes - kept.last_scene <= IDLE_SCENES);
    }
}

/// For each wall on the device, its index in [`Floor::walls`].
pub(crate) fn wall_order(floor: &Floor) -> Vec<usize> {
    let mut order: Vec<_> = (0..floor.walls().len()).collect();
    order.sort_by_cached_key(|&index| {
        let middle = floor.walls()[index].from.midpoint(floor.walls()[index].to);
        ((middle.y / STRIP).floor() as i32, middle.x as i32)
    });
    order
}

/// Replaces `staged` with the start of the shaders' `Tree`: its header and its items.
fn stage(staged: &mut Vec<[u32; 4]>, items: impl ExactSizeIterator<Item = [f32; 4]>) {
    let len = items.len() as u32;
    let nodes = len.div_ceil(LEAF * LANES);
    staged.clear();
    staged.push([len, nodes, len, len + nodes * LANES]);
    staged.extend(items.map(|[a, b, c, d]| [a.to_bits(), b.to_bits(), c.to_bits(), d.to_bits()]));
}

fn send(gpu: &Gpu, staged: &[[u32; 4]], buffer: &mut GrowableBuffer, pass: Pass) -> Result<Unindexed, GpuError> {
    let [_, nodes, _, first_node] = staged[0];
    let buffer = buffer.reserve(gpu, size_of::<[u32; 4]>() * staged.len().max((1 + first_node + nodes) as usize))?;
    gpu.queue.write_buffer(&buffer, 0, bytemuck::cast_slice(staged));
    Ok(Unindexed { pass, buffer, nodes })
}

fn send_panels(gpu: &Gpu, staged: &mut Vec<[u32; 4]>, panels: &[Panel]) -> Result<Unindexed, GpuError> {
    stage(staged, panels.iter().map(|panel| [panel.from.x, panel.from.y, panel.to.x, panel.to.y]));
    let [_, nodes, _, first_node] = staged[0];
    staged.resize((1 + first_node + nodes) as usize, [0; 4]);
    staged.extend(panels.iter().map(|panel| [panel.bottom.to_bits(), panel.top.to_bits(), 0, 0]));
    send(gpu, staged, &mut GrowableBuffer::storage("passerby panels"), Pass::IndexWalls)
}
