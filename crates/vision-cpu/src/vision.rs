use std::cell::RefCell;

use fearless_simd::{Level, dispatch};
use glam::Vec2;
use passerby_core::{Agent, Error, Perception, Scene, Sighting};
use passerby_eye::backend::{Optics, Pose, Stage, Workshop, assemble};
use passerby_eye::{Eye, Image, Pixel, Projection};

use crate::canvas::Canvas;
use crate::ink::{Count, Ink, Plot};
use crate::lens::Lens;
use crate::seamless::{RoundCones, RoundPatches};
use crate::slices::{FlatCones, FlatPatches};

/// The eye on the CPU, using the widest vector instructions that the machine has.
#[derive(Debug)]
pub struct CpuVision {
    eye: Eye,
    /// For the eye's own tilt, which most viewers have.
    lens: Lens,
    level: Level,
}

#[derive(Default)]
struct Scratch {
    stage: Stage,
    workshop: Workshop,
    easel: Easel,
    counts: Vec<[u32; 2]>,
}

#[derive(Default)]
struct Easel {
    flat: Canvas<FlatCones, FlatPatches>,
    round: Canvas<RoundCones, RoundPatches>,
    /// The last lens made for a lowered or raised head, and the eye and tilt that it is for.
    tilted: Lens,
    tilted_for: Option<(Eye, f32)>,
}

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

impl CpuVision {
    /// Vision through `eye`, unless that cannot be rendered.
    pub fn new(eye: Eye) -> Result<Self, Error> {
        eye.validate()?;
        Ok(Self::unchecked(eye))
    }

    fn unchecked(eye: Eye) -> Self {
        let mut lens = Lens::default();
        lens.grind(&eye, eye.tilt);
        Self { eye, lens, level: Level::new() }
    }

    /// The image that `viewer` steers by.
    pub fn render(&self, scene: &Scene, viewer: &Agent) -> Image {
        let Scratch { stage, workshop, easel, .. } = &mut Scratch::default();
        let pose = stage.set(&self.eye, scene, viewer, workshop);
        let width = self.eye.width as usize;
        let mut pixels = vec![Pixel::Nothing; width * self.eye.height as usize];
        let mut plot = Plot(|object, column, row| pixels[row * width + column] = stage.pixel(object));
        self.draw(stage, pose, easel, &mut plot);
        assemble(&self.eye, pixels)
    }

    fn draw(&self, stage: &Stage, pose: Pose, easel: &mut Easel, ink: &mut impl Ink) {
        let Easel { flat, round, tilted, tilted_for } = easel;
        let lens = if pose.tilt == self.eye.tilt {
            &self.lens
        } else {
            let wanted = Some((self.eye.clone(), pose.tilt));
            if *tilted_for != wanted {
                tilted.grind(&self.eye, pose.tilt);
                *tilted_for = wanted;
            }
            tilted
        };
        if self.eye.projection == Projection::Seamless {
            dispatch!(self.level, simd => round.draw(simd, lens, stage, pose.facing, ink));
        } else {
            dispatch!(self.level, simd => flat.draw(simd, lens, stage, pose.facing, ink));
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
        SCRATCH.with_borrow_mut(|Scratch { stage, workshop, easel, counts }| {
            let pose = stage.set(&self.eye, scene, viewer, workshop);
            counts.clear();
            counts.resize(stage.object_count(), [0; 2]);
            self.draw(stage, pose, easel, &mut Count(counts));
            stage.report((&self.eye, pose), scene, counts, workshop, sightings);
        });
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
