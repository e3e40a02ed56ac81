use glam::Vec2;
use passerby_core::{Agent, AgentId, Perception, PerceptionError, Scene, Sighting};
use passerby_eye::{Eye, Image};
use rayon::prelude::*;

use crate::camera::Camera;
use crate::draw_list::DrawList;
use crate::renderer::{Output, Renderer};
use crate::{Gpu, GpuError, Traffic};

/// By default a batch holds as many whole images as make this many tiles. That bounds the memory in use, and keeps a
/// submission short of the few seconds after which a desktop resets its GPU.
const TILES_IN_A_BATCH: usize = 1 << 19;
/// However small the images, for the same reasons.
const MOST_VIEWERS_IN_A_BATCH: usize = 4096;

/// The eye on a GPU. [`Perception::prepare`] renders every viewer, and [`Perception::perceive`] looks up the result.
#[derive(Debug)]
pub struct GpuVision {
    camera: Camera,
    renderer: Renderer,
    batch_size: usize,
    /// The draw lists of two batches: one is culled while the device renders the other.
    lists: [Vec<DrawList>; 2],
    counts: Vec<u32>,
    /// What each viewer of the last `prepare` saw, in the order in which they came.
    seen: Vec<Vec<Sighting>>,
    /// By [`AgentId::index`]: the viewer, and its place in `seen`.
    places: Vec<Option<(AgentId, usize)>>,
}

impl GpuVision {
    /// Vision through `eye` on `gpu`, unless the eye cannot be rendered or the device cannot run the shader.
    pub fn new(gpu: &Gpu, eye: Eye) -> Result<Self, GpuError> {
        eye.validate()?;
        if gpu.is_lost() {
            return Err(GpuError::DeviceLost);
        }
        let camera = Camera::new(eye);
        let renderer = Renderer::new(gpu, &camera)?;
        let batch_size = (TILES_IN_A_BATCH / camera.tile_count()).clamp(1, MOST_VIEWERS_IN_A_BATCH);
        let (lists, counts, seen, places) = Default::default();
        Ok(Self { camera, renderer, batch_size, lists, counts, seen, places })
    }

    /// Renders at most this many viewers in a submission, and at least one. It changes no result: a smaller batch
    /// only leaves more gaps for the host's own work on the device.
    #[must_use]
    pub fn with_batch_size(self, viewers: usize) -> Self {
        Self { batch_size: viewers.max(1), ..self }
    }

    /// The totals since this vision was made.
    pub fn traffic(&self) -> Traffic {
        self.renderer.traffic
    }

    /// The image that `viewer` steers by. This is the only time that pixels are read back.
    pub fn render(&mut self, scene: &Scene, viewer: &Agent) -> Result<Image, GpuError> {
        let (mut list, mut ids) = (DrawList::default(), Vec::new());
        list.build(&self.camera, scene, viewer);
        self.renderer.start(std::slice::from_ref(&list), Output::Pixels)?;
        self.renderer.finish(&mut ids)?;
        Ok(list.image(&self.camera, &ids))
    }

    /// Fills `seen`. Culling the next batch and reporting on the last both overlap with the device's work.
    fn render_all(&mut self, scene: &Scene, viewers: &[&Agent]) -> Result<(), GpuError> {
        let Self { camera, renderer, batch_size, lists: [next, last], counts, seen, .. } = self;
        seen.resize_with(viewers.len(), Vec::new);
        let mut awaited: &mut [Vec<Sighting>] = &mut [];
        for (viewers, seen) in viewers.chunks(*batch_size).zip(seen.chunks_mut(*batch_size)) {
            next.resize_with(next.len().max(viewers.len()), DrawList::default);
            next.par_iter_mut()
                .zip(viewers)
                .with_min_len(16)
                .for_each(|(list, viewer)| list.build(camera, scene, viewer));
            renderer.finish(counts)?;
            renderer.start(&next[..viewers.len()], Output::Counts)?;
            report(camera, scene, last, counts, awaited);
            std::mem::swap(next, last);
            awaited = seen;
        }
        renderer.finish(counts)?;
        report(camera, scene, last, counts, awaited);
        Ok(())
    }
}

/// Shares a batch's counts out among its draw lists, and turns them into sightings.
fn report(camera: &Camera, scene: &Scene, lists: &mut [DrawList], mut counts: &[u32], seen: &mut [Vec<Sighting>]) {
    let share = |list: &DrawList| counts.split_off(..2 * list.shapes.len()).unwrap_or_default();
    let shares: Vec<_> = lists.iter().take(seen.len()).map(share).collect();
    (lists, shares, seen).into_par_iter().with_min_len(16).for_each(|(list, counts, sightings)| {
        sightings.clear();
        list.report(camera, scene, counts, sightings);
    });
}

impl Perception for GpuVision {
    /// Fails with a boxed [`GpuError`].
    fn prepare(&mut self, scene: &Scene, viewers: &mut dyn Iterator<Item = &Agent>) -> Result<(), PerceptionError> {
        let viewers: Vec<_> = viewers.collect();
        self.places.clear();
        self.render_all(scene, &viewers)?;
        self.places.resize(viewers.iter().map(|viewer| viewer.id().index() + 1).max().unwrap_or(0), None);
        for (place, viewer) in viewers.iter().enumerate() {
            self.places[viewer.id().index()] = Some((viewer.id(), place));
        }
        Ok(())
    }

    /// A viewer that was not in the last [`Self::prepare`] sees nothing.
    fn perceive(&self, _: &Scene, viewer: &Agent, sightings: &mut Vec<Sighting>) {
        if let Some(&Some((id, place))) = self.places.get(viewer.id().index())
            && id == viewer.id()
        {
            sightings.extend_from_slice(&self.seen[place]);
        }
    }

    fn outline(&self, viewer: &Agent) -> Vec<Vec2> {
        self.camera.eye.outline(viewer)
    }
}
