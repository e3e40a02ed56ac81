use glam::Vec2;
use passerby_core::{Agent, AgentId, Perception, PerceptionError, Scene, Sighting};
use passerby_eye::{Eye, Image, Pixel, Sign};

use crate::camera::{Camera, Viewer};
use crate::passes::Output;
use crate::renderer::{Renderer, View};
use crate::results::Results;
use crate::trees::{Extras, wall_order};
use crate::{Gpu, GpuError, Traffic};

/// The eye on a GPU. [`Perception::prepare`] renders every viewer, and [`Perception::perceive`] looks up the result.
#[derive(Debug)]
pub struct GpuVision {
    renderer: Renderer,
    /// The viewers of the last `prepare`, and what they saw.
    viewers: Vec<Viewer>,
    /// Each one's id, and the number of bodies in its scene.
    ids: Vec<(AgentId, usize)>,
    results: Results,
    /// By [`AgentId::index`], each one's place among them. Stale entries stay, and `ids` tells which those are.
    places: Vec<u32>,
}

impl GpuVision {
    /// Vision through `eye` on `gpu`, unless the eye cannot be rendered or the device cannot run the shaders.
    pub fn new(gpu: &Gpu, eye: Eye) -> Result<Self, GpuError> {
        eye.validate()?;
        if gpu.is_lost() {
            return Err(GpuError::DeviceLost);
        }
        let (viewers, ids, results, places) = Default::default();
        Ok(Self { renderer: Renderer::new(gpu, Camera::new(eye))?, viewers, ids, results, places })
    }

    /// Renders at most this many viewers in a submission, and at least one. It changes no result: a smaller batch
    /// only leaves more gaps for the host's own work on the device.
    #[must_use]
    pub fn with_batch_size(mut self, viewers: usize) -> Self {
        self.renderer.batch_size = viewers.max(1);
        self
    }

    /// Measures [`Traffic::device_time`], if the device has `wgpu::Features::TIMESTAMP_QUERY`. [`Gpu::find`] asks for that.
    #[must_use]
    pub fn with_timestamps(mut self) -> Self {
        self.renderer.start_timing();
        self
    }

    /// The totals since this vision was made.
    pub fn traffic(&self) -> Traffic {
        self.renderer.traffic
    }

    /// The image that `viewer` steers by. This is the only time that pixels are read back.
    pub fn render(&mut self, scene: &Scene, viewer: &Agent) -> Result<Image, GpuError> {
        self.render_with_signs(scene, viewer, &[])
    }

    /// The same with signs in it.
    pub fn render_with_signs(&mut self, scene: &Scene, viewer: &Agent, signs: &[Sign]) -> Result<Image, GpuError> {
        let (camera, here, mut results) = (&self.renderer.camera, viewer.position(), Results::default());
        let legible =
            |at: usize| Some((Pixel::Sign(at), signs[at].panel(scene, here, camera.eye.range)?.seen_from(-here)));
        let (signs, faces): (Vec<Pixel>, Vec<_>) = (0..signs.len()).filter_map(legible).unzip();
        let (extras, viewer) =
            (Extras { heights: camera.eye.sees_heights(scene, viewer), signs: &faces }, camera.viewer(viewer));
        self.renderer.render(
            &[View { scene: *scene, extras, viewers: 0..1 }],
            &[viewer],
            Output::Pixels,
            &mut results,
        )?;
        let panels: Vec<Pixel> = (0..scene.low_walls().len()).map(Pixel::LowWall).chain(signs).collect();
        Ok(Image::new(&self.renderer.camera.eye, results.pixels(&wall_order(scene.opaque().floor()), &panels)))
    }
}

impl Perception for GpuVision {
    /// Fails with a boxed [`GpuError`].
    fn prepare(&mut self, scene: &Scene, viewers: &mut dyn Iterator<Item = &Agent>) -> Result<(), PerceptionError> {
        self.viewers.clear();
        self.ids.clear();
        let mut viewers = Vec::from_iter(viewers.map(|viewer| (scene.serving(viewer).number(), viewer)));
        viewers.sort_by_key(|viewer| viewer.0);
        let mut views = Vec::new();
        for together in viewers.chunk_by(|a, b| a.0 == b.0) {
            let (scene, first, camera) = (scene.serving(together[0].1), self.ids.len(), &self.renderer.camera);
            let mut heights = false;
            for &(_, viewer) in together {
                heights = heights || camera.eye.sees_heights(&scene, viewer);
                let index = viewer.id().index();
                self.places.resize(self.places.len().max(index + 1), 0);
                self.places[index] = self.ids.len() as u32;
                self.ids.push((viewer.id(), scene.bodies().len()));
                self.viewers.push(camera.viewer(viewer));
            }
            views.push(View { scene, extras: Extras { heights, signs: &[] }, viewers: first..self.ids.len() });
        }
        if views.is_empty() {
            return Ok(());
        }
        let rendered = self.renderer.render(&views, &self.viewers, Output::Sightings, &mut self.results);
        Ok(rendered.inspect_err(|_| self.ids.clear())?)
    }

    /// A viewer that was not in the last [`Self::prepare`], which must have had the same scene, sees nothing.
    fn perceive(&self, scene: &Scene, viewer: &Agent, sightings: &mut Vec<Sighting>) {
        if let Some(&place) = self.places.get(viewer.id().index())
            && self.ids.get(place as usize) == Some(&(viewer.id(), scene.bodies().len()))
        {
            let (eye, first) = (&self.renderer.camera.eye, sightings.len());
            self.results.report(place as usize, scene, viewer.position(), sightings);
            eye.weigh(eye.pose(viewer), sightings, first);
        }
    }

    fn prepares_each_scene(&self) -> bool {
        false
    }

    fn interval(&self) -> Option<f32> {
        Some(self.renderer.camera.eye.interval)
    }

    fn outline(&self, viewer: &Agent) -> Vec<Vec2> {
        self.renderer.camera.eye.outline(viewer)
    }
}
