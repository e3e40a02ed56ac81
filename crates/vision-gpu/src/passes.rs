//! One batch: the passes that take a batch of viewers from the scene to their sightings.

use crate::buffer::GrowableBuffer;
use crate::camera::{Camera, Viewer};
use crate::room::{ITEM, Lengths};
use crate::shaders::{Dispatcher, Pass};
use crate::timer::{TIMESTAMPS, Timer};
use crate::trees::{Unindexed, Uploaded};
use crate::wgsl::{HEADER_WORDS, LANES, WALL_WORDS};
use crate::{Gpu, GpuError};

/// The shaders' `Totals`, padded to where the timestamps go.
pub(crate) const TOTALS_WORDS: usize = 4;
/// What is read back begins with those and the timestamps.
pub(crate) const PREFIX_WORDS: usize = TOTALS_WORDS + TIMESTAMPS as usize / WORD;
const WORD: usize = size_of::<u32>();

/// What the device makes of the pixels that it draws.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Output {
    /// A list for each viewer.
    Sightings,
    /// A word for each pixel of a single viewer.
    Pixels,
}

#[derive(Clone, Copy)]
pub(crate) struct Batch<'a> {
    /// Its place in its round trip.
    pub(crate) place: usize,
    pub(crate) viewers: &'a [Viewer],
    pub(crate) room: Lengths,
    /// How many words of sightings to copy back.
    pub(crate) words: usize,
    pub(crate) output: Output,
}

/// What a batch does not share with the others of its round trip.
#[derive(Debug)]
struct Own {
    dispatcher: Dispatcher,
    viewers: GrowableBuffer,
    readable: GrowableBuffer,
}

#[derive(Debug)]
pub(crate) struct Passes {
    by_place: Vec<Own>,
    camera: wgpu::Buffer,
    tiles: [u32; 2],
    pixel_count: usize,
    lengths: GrowableBuffer,
    /// As they were found, and sorted.
    objects: [GrowableBuffer; 2],
    walls: [GrowableBuffer; 2],
    counts: GrowableBuffer,
    totals: GrowableBuffer,
    results: GrowableBuffer,
    pub(crate) staged: Vec<u8>,
}

impl Passes {
    pub(crate) fn new(gpu: &Gpu, camera: &Camera) -> Result<Self, GpuError> {
        let words = camera.words();
        let table = GrowableBuffer::storage("passerby camera").reserve(gpu, size_of_val(&*words))?;
        gpu.queue.write_buffer(&table, 0, bytemuck::cast_slice(&words));
        gpu.pipelines(false)?;
        Ok(Self {
            by_place: Vec::new(),
            camera: table,
            tiles: camera.tiles(),
            pixel_count: camera.pixel_count(),
            lengths: GrowableBuffer::storage("passerby lengths"),
            objects: ["passerby objects", "passerby sorted objects"].map(GrowableBuffer::storage),
            walls: ["passerby walls in range", "passerby sorted walls"].map(GrowableBuffer::storage),
            counts: GrowableBuffer::storage("passerby counts"),
            totals: GrowableBuffer::storage("passerby totals"),
            results: GrowableBuffer::storage("passerby results"),
            staged: Vec::new(),
        })
    }

    /// Adds a batch to `commands`. Returns the buffer that will hold its prefix and its results, and their size.
    pub(crate) fn record(
        &mut self,
        gpu: &Gpu,
        commands: &mut wgpu::CommandEncoder,
        scene: &mut Uploaded,
        batch: Batch,
        timer: Option<&Timer>,
    ) -> Result<(wgpu::Buffer, u64), GpuError> {
        if batch.place == self.by_place.len() {
            self.by_place.push(Own {
                dispatcher: Dispatcher::new(&gpu.device, gpu.pipelines(false)?),
                viewers: GrowableBuffer::storage("passerby viewers"),
                readable: GrowableBuffer::readable("passerby results read back"),
            });
        }
        let (len, room, camera) = (batch.viewers.len(), batch.room, &self.camera.clone());
        let (object_slots, wall_slots) = (len * room.objects as usize, len * room.walls as usize);
        let viewers = &self.send_viewers(gpu, batch, scene.largest_radius)?;
        let lengths = &self.lengths.reserve(gpu, 3 * WORD * len)?;
        let [found_objects, objects] = &reserve_both(&mut self.objects, gpu, ITEM * object_slots)?;
        let [found_walls, walls] = &reserve_both(&mut self.walls, gpu, ITEM * wall_slots)?;
        let counts = &self.counts.reserve(gpu, 2 * WORD * object_slots)?;
        let totals = &self.totals.reserve(gpu, WORD * TOTALS_WORDS)?;
        let image_words = if batch.output == Output::Pixels { self.pixel_count } else { 0 };
        let list_words = HEADER_WORDS * len + WALL_WORDS * object_slots;
        let results = &self.results.reserve(gpu, WORD * image_words.max(list_words))?;
        let Own { dispatcher, readable, .. } = &mut self.by_place[batch.place];

        let [count, write] = if scene.has_solids {
            dispatcher.add_solids(gpu.pipelines(true)?);
            [Pass::CountSolids, Pass::WriteSolids]
        } else {
            [Pass::CountPixels, Pass::WritePixels]
        };

        commands.clear_buffer(counts, 0, Some((2 * WORD * object_slots) as u64));
        commands.clear_buffer(totals, 0, None);
        let timestamp_writes = timer.map(Timer::round_a_pass);
        let mut recording = commands.begin_compute_pass(&wgpu::ComputePassDescriptor { label: None, timestamp_writes });
        let mut run = |pass, buffers: &[&_], groups| dispatcher.dispatch(&mut recording, pass, buffers, groups);
        let (len, [across, down]) = (len as u32, self.tiles);
        for Unindexed { pass, buffer, nodes } in scene.unindexed.drain(..) {
            run(pass, &[&buffer], [nodes, 1, 1]);
        }
        let buffers =
            [camera, viewers, &scene.bodies, &scene.walls, lengths, found_objects, found_walls, &scene.panels];
        run(Pass::Cull, &buffers, [1, 1, len]);
        if scene.has_walls {
            run(Pass::SortWalls, &[viewers, lengths, found_walls, walls], [room.walls / LANES, 1, len]);
            run(Pass::FindPatches, &[viewers, walls, lengths, found_objects], [room.walls / LANES, 1, len]);
        }
        run(Pass::SortObjects, &[viewers, lengths, found_objects, objects], [room.objects / LANES, 1, len]);
        if batch.output == Output::Sightings {
            run(count, &[camera, viewers, lengths, objects, counts], [across, down, len]);
        }
        run(Pass::Reduce, &[camera, viewers, lengths, objects, counts, totals, results], [1, 1, len]);
        if batch.output == Output::Pixels {
            run(write, &[camera, viewers, lengths, objects, results], [across, down, 1]);
        }
        drop(recording);

        let words = if batch.output == Output::Pixels { image_words } else { batch.words.min(list_words) };
        let readable = readable.reserve(gpu, WORD * (PREFIX_WORDS + words))?;
        let [totals_size, prefix_size, size] = [TOTALS_WORDS, PREFIX_WORDS, words].map(|words| (WORD * words) as u64);
        commands.copy_buffer_to_buffer(totals, 0, &readable, 0, totals_size);
        timer.inspect(|timer| timer.copy_to(commands, &readable, totals_size));
        commands.copy_buffer_to_buffer(results, 0, &readable, prefix_size, size);
        Ok((readable, prefix_size + size))
    }

    /// Sends the shaders' `Batch`.
    fn send_viewers(&mut self, gpu: &Gpu, batch: Batch, largest_radius: f32) -> Result<wgpu::Buffer, GpuError> {
        let header = [batch.viewers.len() as u32, batch.room.objects, batch.room.walls, largest_radius.to_bits()];
        self.staged.clear();
        self.staged.extend_from_slice(bytemuck::bytes_of(&header));
        self.staged.extend_from_slice(bytemuck::cast_slice(batch.viewers));
        let buffer = self.by_place[batch.place].viewers.reserve(gpu, self.staged.len())?;
        gpu.queue.write_buffer(&buffer, 0, &self.staged);
        Ok(buffer)
    }
}

fn reserve_both([one, other]: &mut [GrowableBuffer; 2], gpu: &Gpu, size: usize) -> Result<[wgpu::Buffer; 2], GpuError> {
    Ok([one.reserve(gpu, size)?, other.reserve(gpu, size)?])
}
