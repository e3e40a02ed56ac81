use std::cell::RefCell;

use fearless_simd::{Level, dispatch};
use glam::Vec2;
use passerby_core::{Agent, Error, Perception, Scene, Sighting};
use passerby_eye::backend::{Pose, RING, Scratch, VisibleSet};
use passerby_eye::{BodyShape, Eye, Image, Pixel, Projection, Sign};

use crate::coverage::{CountPixels, CoverageSink, VisitPixels};
use crate::lanes::{LANES, Lanes};
use crate::rasteriser::Rasteriser;
use crate::seamless::{SeamlessCones, SeamlessPatches};
use crate::slices::{FlatCones, FlatPatches, UnevenCones};
use crate::solids::Solids;
use crate::tiling::Tiling;

/// People are gathered from this many times as far as the last viewer needed.
const SPARE_REACH: f32 = 1.35;

/// The eye on the CPU, using the widest vector instructions that the machine has.
///
/// Use it as the perception of any model that should steer by a rendered view.
///
/// ```
/// use passerby_vision_cpu::{CpuVision, Eye};
///
/// let mut eye = Eye::default();
/// eye.range = 4.0;
/// let short_sighted = CpuVision::new(eye)?;
/// # Ok::<(), passerby_core::Error>(())
/// ```
#[derive(Debug)]
pub struct CpuVision {
    eye: Eye,
    /// For the eye's own tilt, which most viewers have.
    tiling: Tiling,
    level: Level,
    solids: Solids,
}

#[derive(Default)]
struct ThreadScratch {
    visible: VisibleSet,
    scratch: Scratch,
    raster: RasterScratch,
    counts: Vec<[u32; 2]>,
    /// How far off people must be gathered, to judge by the last viewer, who stood near by. It changes no result.
    likely_reach: Option<f32>,
}

#[derive(Default)]
struct RasterScratch {
    covered: Vec<Lanes<u32>>,
    /// The last tiling made for a lowered or raised head, and the eye and tilt that it is for.
    tilted: Tiling,
    tilted_for: Option<(Eye, f32)>,
}

/// Which outlines people are given.
#[derive(Clone, Copy)]
enum Cones {
    Flat,
    Uneven,
    Seamless,
}

#[derive(Clone, Copy)]
struct View {
    pose: Pose,
    height: f32,
    cones: Cones,
}

thread_local! {
    static SCRATCH: RefCell<ThreadScratch> = RefCell::default();
}

impl CpuVision {
    /// Vision through `eye`, unless that cannot be rendered.
    pub fn new(eye: Eye) -> Result<Self, Error> {
        eye.validate()?;
        Ok(Self::unchecked(eye))
    }

    fn unchecked(eye: Eye) -> Self {
        let mut tiling = Tiling::default();
        tiling.build(&eye, eye.tilt);
        Self { solids: Solids::new(eye.clone()), eye, tiling, level: Level::new() }
    }

    /// The image that `viewer` steers by.
    pub fn render(&self, scene: &Scene, viewer: &Agent) -> Image {
        let Some(cones) = self.cones_for(scene, viewer) else {
            return self.solids.render(scene, viewer, &[]);
        };
        let ThreadScratch { visible, scratch, raster, .. } = &mut ThreadScratch::default();
        let pose = visible.gather(&self.eye, &scene.opaque(), viewer, scratch);
        let width = self.eye.width as usize;
        let mut pixels = vec![Pixel::Nothing; width * self.eye.height as usize];
        let mut visit = VisitPixels(|object, column, row| pixels[row * width + column] = visible.pixel(object));
        self.draw(visible, View { pose, height: viewer.height(), cones }, raster, &mut visit);
        Image::new(&self.eye, pixels)
    }

    /// The same with signs in it.
    pub fn render_with_signs(&self, scene: &Scene, viewer: &Agent, signs: &[Sign]) -> Image {
        self.solids.render(scene, viewer, signs)
    }

    /// The index of each sign that shows in that image, with its number of pixels. The rest of the image is not drawn.
    pub fn count_signs(&self, scene: &Scene, viewer: &Agent, signs: &[Sign]) -> Vec<(usize, u32)> {
        self.solids.count_signs(scene, viewer, signs)
    }

    /// How the rasteriser draws people in this view, unless it takes a depth buffer.
    #[inline]
    fn cones_for(&self, scene: &Scene, viewer: &Agent) -> Option<Cones> {
        let (eye, is_flat) = (&self.eye, self.eye.projection == Projection::Slices);
        if !eye.sees_heights(scene, viewer) {
            return Some(if is_flat { Cones::Flat } else { Cones::Seamless });
        }
        let looks_down = eye.pose(viewer).tilt + eye.fov_y / 2.0 <= 0.0;
        let sees_low_walls = || scene.low_walls_near(viewer.position(), eye.range).next().is_some();
        (is_flat && looks_down && eye.bodies == BodyShape::Cone && !sees_low_walls()).then_some(Cones::Uneven)
    }

    fn draw(&self, visible: &VisibleSet, view: View, raster: &mut RasterScratch, sink: &mut impl CoverageSink) {
        let View { pose, height, cones } = view;
        let RasterScratch { covered, tilted, tilted_for } = raster;
        let tiling = if pose.tilt == self.eye.tilt {
            &self.tiling
        } else {
            let wanted = Some((self.eye.clone(), pose.tilt));
            if *tilted_for != wanted {
                tilted.build(&self.eye, pose.tilt);
                *tilted_for = wanted;
            }
            tilted
        };
        covered.clear();
        covered.resize(tiling.tiles.len(), Lanes::default());
        match cones {
            Cones::Flat => dispatch!(self.level, simd => {
                Rasteriser { simd, tiling, covered, sink }.draw::<FlatCones, FlatPatches>(visible, pose.facing, height);
            }),
            Cones::Uneven => dispatch!(self.level, simd => {
                Rasteriser { simd, tiling, covered, sink }.draw::<UnevenCones, FlatPatches>(visible, pose.facing, height);
            }),
            Cones::Seamless => dispatch!(self.level, simd => {
                let mut rasteriser = Rasteriser { simd, tiling, covered, sink };
                rasteriser.draw::<SeamlessCones, SeamlessPatches>(visible, pose.facing, height);
            }),
        }
    }
}

impl Default for CpuVision {
    fn default() -> Self {
        Self::unchecked(Eye::default())
    }
}

impl Perception for CpuVision {
    fn perceive(&self, scene: &Scene, viewer: &Agent, sightings: &mut Vec<Sighting>) {
        let Some(cones) = self.cones_for(scene, viewer) else {
            return self.solids.perceive(scene, viewer, sightings);
        };
        SCRATCH.with_borrow_mut(|ThreadScratch { visible, scratch, raster, counts, likely_reach }| {
            let pose = loop {
                let reach = likely_reach.take().unwrap_or(f32::INFINITY);
                let pose = visible.gather_within(reach, &self.eye, &scene.opaque(), viewer, scratch);
                counts.clear();
                counts.resize(visible.object_count() + LANES, [0; 2]);
                let mut sink = CountPixels { counts, people_wanted: self.eye.most_people as usize, people_drawn: 0 };
                self.draw(visible, View { pose, height: viewer.height(), cones }, raster, &mut sink);
                // If drawing stopped after a whole block well within reach, those left out would not have been drawn.
                let has_stopped = sink.people_wanted == 0 && sink.people_drawn.is_multiple_of(LANES);
                let farthest = has_stopped.then(|| visible.cones()[sink.people_drawn - 1].offset.length() + 2.0 * RING);
                if reach >= self.eye.range || farthest.is_some_and(|farthest| farthest < reach) {
                    *likely_reach = farthest.map(|farthest| SPARE_REACH * farthest);
                    break pose;
                }
            };
            visible.report(&self.eye, pose, scene, &counts[..visible.object_count()], scratch, sightings);
        });
    }

    fn prepares_each_scene(&self) -> bool {
        false
    }

    fn interval(&self) -> Option<f32> {
        Some(self.eye.interval)
    }

    fn outline(&self, viewer: &Agent) -> Vec<Vec2> {
        self.eye.outline(viewer)
    }
}

#[cfg(test)]
mod tests {
    use passerby_core::{Behaviour, Floor, Intent, Memory, Polygon, Situation, SteeringModel, World};

    use super::*;

    struct Stand;

    impl SteeringModel for Stand {
        fn steer(&self, _: &Situation, _: &mut Memory) -> Intent {
            Intent::default()
        }
    }

    #[test]
    fn every_instruction_set_gives_the_same_sightings() {
        let mut floor = Floor::open();
        floor.add_obstacle(Polygon::rectangle([-0.4, -1.0], [0.4, 1.0]).unwrap());
        let mut world = World::builder(Behaviour::new(CpuVision::default(), Stand).unwrap()).floor(floor).build();
        for turn in (4..100).map(|number| number as f32) {
            let position = Vec2::from_angle(2.4 * turn) * 0.8 * turn.sqrt();
            world.spawn(Agent::new(position).with_heading(Vec2::from_angle(turn))).unwrap();
        }
        world.admit();
        let (scene, agents) = world.scene();
        let mut levels = vec![Level::baseline()];
        #[cfg(target_arch = "x86_64")]
        levels.extend(Level::new().as_avx2().map(Level::Avx2));
        for projection in [Projection::Slices, Projection::Seamless] {
            let seen_with = |level| {
                let (mut eye, mut sightings) = (Eye::default(), Vec::new());
                eye.projection = projection;
                let vision = CpuVision { level, ..CpuVision::unchecked(eye) };
                agents.iter().for_each(|viewer| vision.perceive(&scene, viewer, &mut sightings));
                sightings
            };
            let expected = seen_with(Level::new());
            assert!(expected.len() > 1000 && levels.iter().all(|&level| seen_with(level) == expected));
        }
    }
}
