use glam::Vec2;
use passerby_core::{Agent, AgentId, Perception, PerceptionError, Scene, Sighting};
use passerby_eye::backend::Optics;
use passerby_eye::{Eye, Image};
use rayon::prelude::*;

use crate::drawing::Drawing;
use crate::lens::Lens;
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
    lens: Lens,
    renderer: Renderer,
    batch_size: usize,
    /// The drawings of two batches: one is culled while the device renders the other.
    drawings: [Vec<Drawing>; 2],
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
        let lens = Lens::new(eye);
        let renderer = Renderer::new(gpu, &lens)?;
        let batch_size = (TILES_IN_A_BATCH / lens.tile_count()).clamp(1, MOST_VIEWERS_IN_A_BATCH);
        let (drawings, counts, seen, places) = Default::default();
        Ok(Self { lens, renderer, batch_size, drawings, counts, seen, places })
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
        let (mut drawing, mut painted) = (Drawing::default(), Vec::new());
        drawing.set(&self.lens, scene, viewer);
        self.renderer.start(std::slice::from_ref(&drawing), Output::Pixels)?;
        self.renderer.finish(&mut painted)?;
        Ok(drawing.image(&self.lens, &painted))
    }

    /// Fills `seen`. Culling the next batch and reporting on the last both overlap with the device's work.
    fn look(&mut self, scene: &Scene, viewers: &[&Agent]) -> Result<(), GpuError> {
        let Self { lens, renderer, batch_size, drawings: [next, last], counts, seen, .. } = self;
        seen.resize_with(viewers.len(), Vec::new);
        let mut awaited: &mut [Vec<Sighting>] = &mut [];
        for (viewers, seen) in viewers.chunks(*batch_size).zip(seen.chunks_mut(*batch_size)) {
            next.resize_with(next.len().max(viewers.len()), Drawing::default);
            next.par_iter_mut()
                .zip(viewers)
                .with_min_len(16)
                .for_each(|(drawing, viewer)| drawing.set(lens, scene, viewer));
            renderer.finish(counts)?;
            renderer.start(&next[..viewers.len()], Output::Counts)?;
            report(lens, scene, last, counts, awaited);
            std::mem::swap(next, last);
            awaited = seen;
        }
        renderer.finish(counts)?;
        report(lens, scene, last, counts, awaited);
        Ok(())
    }
}

/// Shares a batch's counts out among its drawings, and turns them into sightings.
fn report(lens: &Lens, scene: &Scene, drawings: &mut [Drawing], mut counts: &[u32], seen: &mut [Vec<Sighting>]) {
    let share = |drawing: &Drawing| counts.split_off(..2 * drawing.shapes.len()).unwrap_or_default();
    let shares: Vec<_> = drawings.iter().take(seen.len()).map(share).collect();
    (drawings, shares, seen).into_par_iter().with_min_len(16).for_each(|(drawing, counts, sightings)| {
        sightings.clear();
        drawing.report(lens, scene, counts, sightings);
    });
}

impl Perception for GpuVision {
    /// Fails with a boxed [`GpuError`].
    fn prepare(&mut self, scene: &Scene, viewers: &mut dyn Iterator<Item = &Agent>) -> Result<(), PerceptionError> {
        let viewers: Vec<_> = viewers.collect();
        self.places.clear();
        self.look(scene, &viewers)?;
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
        self.lens.eye.outline(viewer)
    }
}
