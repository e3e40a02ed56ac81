//! The renderer for views with shoulders, low walls or signs in them, or with heights above the horizon.
//!
//! The rasteriser owes its speed to a cone's simple outline, and to walls hiding all that is behind them. This one
//! needs neither, and keeps a depth for each pixel.

mod depth_buffer;
mod shapes;
mod tiles;

use std::cell::RefCell;
use std::sync::{Arc, Mutex, PoisonError};

use fearless_simd::{Level, Simd, dispatch};
use glam::Vec2;
use passerby_core::{Agent, Scene, Sighting};
use passerby_eye::backend::{Panel, Pose, Scratch, VisibleSet, WALL_HEIGHT};
use passerby_eye::{BodyShape, Eye, Image, Pixel, Sign};

use self::depth_buffer::DepthBuffer;
use self::shapes::{Figure, Upright};
use self::tiles::Tiles;

/// Rays are kept for this many tilts of the head.
const TILTS_KEPT: usize = 16;
/// As high as a wall needs to be to hide everything, in metres.
const CEILING: f32 = 1e6;

#[derive(Debug)]
pub(crate) struct Solids {
    eye: Eye,
    level: Level,
    /// By tilt, the last used last.
    tiles: Mutex<Vec<(f32, Arc<Tiles>)>>,
}

/// One view. Its objects are those of the visible set, and then the panels.
#[derive(Default)]
struct View {
    visible: VisibleSet,
    scratch: Scratch,
    /// As offsets from the viewer.
    panels: Vec<(Panel, Pixel)>,
    buffer: DepthBuffer,
    counts: Vec<[u32; 2]>,
}

thread_local! {
    static VIEW: RefCell<View> = RefCell::default();
}

/// Turns the scene into an eye's frame.
#[derive(Clone, Copy)]
struct Frame {
    rotation: Vec2,
    height: f32,
}

impl Frame {
    fn new(pose: Pose, viewer: &Agent) -> Self {
        Self { rotation: pose.facing * Vec2::new(1.0, -1.0), height: viewer.height() }
    }

    fn upright(self, Panel { from, to, bottom, top, .. }: Panel) -> Upright {
        Upright::new([from, to].map(|end| self.rotation.rotate(end)), [bottom - self.height, top - self.height])
    }
}

impl Solids {
    pub(crate) fn new(eye: Eye) -> Self {
        Self { eye, level: Level::new(), tiles: Mutex::default() }
    }

    pub(crate) fn perceive(&self, scene: &Scene, viewer: &Agent, sightings: &mut Vec<Sighting>) {
        VIEW.with_borrow_mut(|view| {
            let (pose, tiles) = self.begin(view, viewer);
            self.draw_scene(view, &tiles, (scene, viewer, &self.eye), 0);
            view.count(self.level, 0);
            let (of_set, of_panels) = view.counts.split_at(view.visible.object_count());
            view.visible.report(&self.eye, pose, scene, of_set, &mut view.scratch, sightings);
            let (first, per_pixel) = (sightings.len(), 1.0 / (self.eye.width * self.eye.height) as f32);
            for ((panel, _), &[pixels, _]) in view.panels.iter().zip(of_panels) {
                // The inside of an obstacle's far side stands in for its top, and is no wall to steer by.
                if pixels > 0 && panel.from.perp_dot(panel.to) > 0.0 {
                    let mut sighting = Sighting::of_wall(panel.from, panel.to);
                    sighting.share = pixels as f32 * per_pixel;
                    sightings.push(sighting);
                }
            }
            self.eye.weigh(pose, sightings, first);
        });
    }

    pub(crate) fn render(&self, scene: &Scene, viewer: &Agent, signs: &[Sign]) -> Image {
        let (view, width) = (&mut View::default(), self.eye.width as usize);
        let (pose, tiles) = self.begin(view, viewer);
        self.draw_scene(view, &tiles, (scene, viewer, &self.eye), 0);
        let (first, before) = (view.visible.object_count(), view.panels.len());
        view.panels.extend(self.legible(signs, scene, viewer).map(|(at, panel)| (panel, Pixel::Sign(at))));
        dispatch!(self.level, simd => view.draw_panels(simd, &tiles, Frame::new(pose, viewer), before, first));
        let mut pixels = vec![Pixel::Nothing; width * self.eye.height as usize];
        for (object, column, row) in view.buffer.pixels(&tiles) {
            pixels[row * width + column] =
                object.checked_sub(first).map_or_else(|| view.visible.pixel(object), |at| view.panels[at].1);
        }
        Image::new(&self.eye, pixels)
    }

    /// Draws the signs first, and then only what stands before them.
    pub(crate) fn count_signs(&self, scene: &Scene, viewer: &Agent, signs: &[Sign]) -> Vec<(usize, u32)> {
        let legible: Vec<(usize, Panel)> = self.legible(signs, scene, viewer).collect();
        if legible.is_empty() {
            return Vec::new();
        }
        VIEW.with_borrow_mut(|view| {
            let (pose, tiles) = self.begin(view, viewer);
            view.panels.extend(legible.iter().map(|&(at, panel)| (panel, Pixel::Sign(at))));
            dispatch!(self.level, simd => view.draw_panels(simd, &tiles, Frame::new(pose, viewer), 0, 0));
            let farthest = view.buffer.keep_to_what_is_drawn();
            if farthest == 0.0 {
                return Vec::new();
            }
            let mut nearer = self.eye.clone();
            nearer.range = self.eye.range.min(farthest + scene.largest_radius());
            view.panels.clear();
            self.draw_scene(view, &tiles, (scene, viewer, &nearer), legible.len());
            view.count(self.level, legible.len());
            legible.iter().zip(&view.counts).map(|(sign, count)| (sign.0, count[0])).filter(|sign| sign.1 > 0).collect()
        })
    }

    fn legible(&self, signs: &[Sign], scene: &Scene, viewer: &Agent) -> impl Iterator<Item = (usize, Panel)> {
        let (here, range) = (viewer.position(), self.eye.range);
        signs.iter().enumerate().filter_map(move |(at, sign)| Some((at, sign.panel(scene, here, range)?)))
    }

    fn begin(&self, view: &mut View, viewer: &Agent) -> (Pose, Arc<Tiles>) {
        let pose = self.eye.pose(viewer);
        let tiles = self.tiles_for(pose.tilt);
        view.buffer.clear(&tiles);
        view.panels.clear();
        view.counts.clear();
        (pose, tiles)
    }

    fn tiles_for(&self, tilt: f32) -> Arc<Tiles> {
        let kept = || self.tiles.lock().unwrap_or_else(PoisonError::into_inner);
        let found = {
            let mut kept = kept();
            kept.iter().rposition(|one| one.0 == tilt).map(|at| {
                kept[at..].rotate_left(1);
                kept[kept.len() - 1].1.clone()
            })
        };
        found.unwrap_or_else(|| {
            let (tiles, mut kept) = (Arc::new(Tiles::new(&self.eye, tilt)), kept());
            kept.push((tilt, tiles.clone()));
            if kept.len() > TILTS_KEPT {
                kept.remove(0);
            }
            tiles
        })
    }

    /// Draws people and walls, and numbers them from `first` on.
    fn draw_scene(&self, view: &mut View, tiles: &Tiles, (scene, viewer, eye): (&Scene, &Agent, &Eye), first: usize) {
        let frame = Frame::new(view.visible.gather(eye, &scene.opaque(), viewer, &mut view.scratch), viewer);
        let low_wall =
            |at: usize| (Panel::from(scene.low_walls()[at]).seen_from(viewer.position()), Pixel::LowWall(at));
        view.panels.extend(scene.low_walls_near(viewer.position(), eye.range).map(low_wall));
        dispatch!(self.level, simd => {
            if eye.bodies == BodyShape::Cone {
                view.draw_people::<_, false>(simd, tiles, frame, scene, first);
            } else {
                view.draw_people::<_, true>(simd, tiles, frame, scene, first);
            }
            view.draw_panels(simd, tiles, frame, 0, first + view.visible.object_count());
            view.draw_walls(simd, tiles, frame, first + view.visible.cones().len());
        });
    }
}

impl View {
    #[inline(always)]
    fn draw_people<S: Simd, const HAS_SHOULDERS: bool>(
        &mut self,
        simd: S,
        tiles: &Tiles,
        frame: Frame,
        scene: &Scene,
        first: usize,
    ) {
        for (at, cone) in self.visible.cones().iter().enumerate() {
            let Pixel::Body(body) = self.visible.pixel(at) else { continue };
            let (centre, top) = (frame.rotation.rotate(cone.offset), scene.bodies()[body].height - frame.height);
            let figure = Figure::<HAS_SHOULDERS> { centre, radius: cone.radius, floor: -frame.height, top };
            self.buffer.draw(simd, tiles, first + at, &figure);
        }
    }

    #[inline(always)]
    fn draw_walls<S: Simd>(&mut self, simd: S, tiles: &Tiles, frame: Frame, first: usize) {
        for (at, patch) in self.visible.patches().iter().enumerate() {
            let wall = frame.upright(Panel::new(patch.from, patch.to, [0.0, CEILING]));
            let wall = Upright { shown_up_to: Some(WALL_HEIGHT - frame.height), ..wall };
            self.buffer.draw(simd, tiles, first + at, &wall);
        }
    }

    /// Draws all panels but the first `done`.
    #[inline(always)]
    fn draw_panels<S: Simd>(&mut self, simd: S, tiles: &Tiles, frame: Frame, done: usize, first: usize) {
        for at in done..self.panels.len() {
            self.buffer.draw(simd, tiles, first + at, &frame.upright(self.panels[at].0));
        }
    }

    fn count(&mut self, level: Level, first: usize) {
        self.counts.resize(first + self.visible.object_count() + self.panels.len(), [0; 2]);
        dispatch!(level, simd => self.buffer.count(simd, &mut self.counts));
    }
}
