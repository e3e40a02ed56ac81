use std::cell::RefCell;

use fearless_simd::{Level, Simd, dispatch};
use glam::Vec2;
use passerby_core::{Agent, Error, Perception, Scene, Sighting};
use passerby_eye::{Eye, Image, Pixel, Pose, Projection, Stage};

use crate::canvas::Canvas;
use crate::rows::Rows;
use crate::seamless::Drum;
use crate::slices::{Pen, Screen};

/// The eye on the CPU, using the widest vector instructions that the machine has.
#[derive(Debug)]
pub struct CpuVision {
    eye: Eye,
    /// For the eye's own tilt, which most viewers have.
    lens: Lens,
    level: Level,
}

/// What depends on the eye and its tilt, but not on the viewer.
#[derive(Debug)]
struct Lens {
    tilt: f32,
    rows: Rows,
    screens: Vec<Screen>,
}

impl Lens {
    fn new(eye: &Eye, tilt: f32) -> Self {
        Self { tilt, rows: Rows::new(eye, tilt), screens: Screen::all(eye, tilt) }
    }
}

#[derive(Default)]
struct Scratch {
    stage: Stage,
    canvas: Canvas,
    counts: Vec<[u32; 2]>,
    /// The cones that no wall hides altogether, each with the part of it that is in view.
    parts: Vec<(usize, Option<(Vec2, Vec2)>)>,
    /// The last lens made for a lowered or raised head.
    tilted: Option<(Eye, Lens)>,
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
        Self { lens: Lens::new(&eye, eye.tilt), eye, level: Level::new() }
    }

    /// The image that `viewer` steers by.
    pub fn render(&self, scene: &Scene, viewer: &Agent) -> Image {
        let mut scratch = Scratch::default();
        let pose = scratch.stage.set(&self.eye, scene, viewer);
        let width = self.eye.width as usize;
        let mut pixels = vec![Pixel::Nothing; width * self.eye.height as usize];
        let cones = scratch.stage.cones().iter().map(|cone| Pixel::Body(cone.body as usize));
        let objects: Vec<Pixel> =
            cones.chain(scratch.stage.patches().iter().map(|patch| Pixel::Wall(patch.wall as usize))).collect();
        dispatch!(self.level, simd => {
            self.draw(simd, pose, &mut scratch);
            scratch.canvas.paint_pixels(simd, |object, column, row| pixels[row * width + column] = objects[object]);
        });
        Image::new(self.eye.width, pixels)
    }

    /// Queues people from near to far, each cut to what the walls leave of it, and then the walls behind them all.
    #[inline(always)]
    fn draw<S: Simd>(&self, simd: S, pose: Pose, scratch: &mut Scratch) {
        let Scratch { stage, canvas, parts, tilted, .. } = scratch;
        let lens = if pose.tilt == self.lens.tilt {
            &self.lens
        } else {
            tilted.take_if(|(eye, lens)| lens.tilt != pose.tilt || *eye != self.eye);
            &tilted.get_or_insert_with(|| (self.eye.clone(), Lens::new(&self.eye, pose.tilt))).1
        };
        let cones = stage.cones();
        parts.clear();
        for (object, cone) in cones.iter().enumerate() {
            stage.horizon().visible_parts(cone.offset, cone.radius, |part| parts.push((object, part)));
        }
        canvas.clear(self.eye.width, self.eye.height);
        let mut pen = Pen { canvas, rows: &lens.rows, rotation: pose.facing * Vec2::new(1.0, -1.0) };
        if self.eye.projection == Projection::Seamless {
            let drum = Drum::new(&self.eye);
            for &(object, part) in parts.iter() {
                drum.draw_cone(simd, &mut pen, object, &cones[object], part);
            }
            for (object, patch) in (cones.len()..).zip(stage.patches()) {
                drum.draw_patch(simd, &mut pen, object, patch);
            }
            return;
        }
        for screen in &lens.screens {
            pen.rotation = screen.rotation(pose.facing);
            for &(object, part) in parts.iter() {
                screen.draw_cone(simd, &mut pen, object, &cones[object], part);
            }
            for (object, patch) in (cones.len()..).zip(stage.patches()) {
                screen.draw_patch(simd, &mut pen, object, patch);
            }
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
        SCRATCH.with_borrow_mut(|scratch| {
            let pose = scratch.stage.set(&self.eye, scene, viewer);
            scratch.counts.clear();
            scratch.counts.resize(scratch.stage.cones().len() + scratch.stage.patches().len(), [0; 2]);
            dispatch!(self.level, simd => {
                self.draw(simd, pose, scratch);
                scratch.canvas.paint(simd, &mut scratch.counts);
            });
            scratch.stage.report(&self.eye, pose, scene, &scratch.counts, sightings);
        });
    }

    fn outline(&self, viewer: &Agent) -> Vec<Vec2> {
        self.eye.outline(viewer)
    }
}
