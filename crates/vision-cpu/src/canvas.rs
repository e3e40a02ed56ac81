//! A band of an image at one bit a pixel, painted from front to back.
//!
//! A pixel goes to the first object that covers it, so counting the bits that each one adds gives its visible pixels
//! with real occlusion. Strokes are painted sixteen at a time, in several short loops with no branch that depends on
//! the picture: a processor overlaps the turns of a short loop, and in one long one it would wait for each result.

use fearless_simd::{Simd, f32x16, i32x16, prelude::*, u32x16};
use glam::Vec2;
use passerby_eye::backend::{Cone, Patch, Stage};

use crate::ink::{Ink, Run};
use crate::lanes::{LANES, Lanes};
use crate::lens::{Lens, Tile};
use crate::outline::{Cut, Edges, Outlines, prepare};
use crate::strokes::Strokes;

/// The memory for drawing in one projection, whose outlines of cones and of patches are `C` and `P`.
#[derive(Debug, Default)]
pub(crate) struct Canvas<C, P> {
    cones: Vec<C>,
    patches: Vec<P>,
    strokes: Strokes,
    covered: Vec<Lanes<u32>>,
}

impl<C: Cut<Object = Cone>, P: Outlines<Object = Patch>> Canvas<C, P> {
    /// Draws people from near to far, each cut to what the walls leave of it, and then the walls behind them all.
    #[inline(always)]
    pub(crate) fn draw<S: Simd, I: Ink>(&mut self, simd: S, lens: &Lens, stage: &Stage, facing: Vec2, ink: &mut I) {
        let Self { cones, patches, strokes, covered } = self;
        let (cone_count, patch_count, mut brush) = (stage.cones().len(), stage.patches().len(), Brush::new(simd));
        for screen in &lens.screens {
            let rotation = facing.rotate(screen.turn) * Vec2::new(1.0, -1.0);
            prepare(simd, stage.cones(), rotation, cones);
            prepare(simd, stage.patches(), rotation, patches);
            for band in &lens.bands[screen.bands.clone()] {
                let tiles = &lens.tiles[band.tiles.clone()];
                covered.clear();
                covered.resize(tiles.len(), Lanes::default());
                for strokes in strokes.list(simd, cones, cone_count, band, &band.for_people).chunks(LANES) {
                    let run = Run { strokes, first_object: 0, band, tiles };
                    brush.trace(cones, run);
                    brush.paint_cones::<I>(cones, (stage, rotation), run, covered);
                    ink.take(simd, run, &brush.marks);
                }
                for strokes in strokes.list(simd, patches, patch_count, band, &band.for_walls).chunks(LANES) {
                    let run = Run { strokes, first_object: cone_count, band, tiles };
                    brush.trace(patches, run);
                    brush.paint_patches::<I>(run, covered);
                    ink.take(simd, run, &brush.marks);
                }
            }
        }
    }
}

/// What passes from one loop to the next, for each stroke of a run.
struct Brush<S: Simd> {
    simd: S,
    edges: [Edges<S>; LANES],
    marks: [Lanes<u32>; LANES],
}

impl<S: Simd> Brush<S> {
    #[inline(always)]
    fn new(simd: S) -> Self {
        let zero = f32x16::splat(simd, 0.0);
        let edges = Edges { left: zero, middle: zero, right: zero, mirrored: false };
        Self { simd, edges: [edges; LANES], marks: Default::default() }
    }

    #[inline(always)]
    fn trace(&mut self, outlines: &[impl Outlines], run: Run) {
        let ahead = run.band.ahead.load(self.simd);
        for (edges, stroke) in self.edges.iter_mut().zip(run.strokes) {
            *edges = outlines[stroke.object() / LANES].edges(stroke.object() % LANES, ahead);
        }
    }

    #[inline(always)]
    fn paint_cones<I: Ink>(
        &mut self,
        cones: &[impl Cut],
        (stage, rotation): (&Stage, Vec2),
        run: Run,
        covered: &mut [Lanes<u32>],
    ) {
        let (ahead, gain) = (run.band.ahead.load(self.simd), run.band.for_people.gain.load(self.simd));
        for ((mark, &edges), stroke) in self.marks.iter_mut().zip(&self.edges).zip(run.strokes) {
            let (object, tile) = (stroke.object(), &run.tiles[stroke.tile()]);
            let mut pixels = between(edges, gain, tile);
            if let Some(parts) = stage.parts(object) {
                pixels = u32x16::splat(self.simd, 0);
                for [right, left] in parts {
                    let wedge = [rotation.rotate(right), rotation.rotate(left)];
                    pixels |= between(cones[object / LANES].cut(object % LANES, ahead, wedge, edges), gain, tile);
                }
            }
            let left_half = past(edges.middle, gain, tile) ^ if edges.mirrored { 0 } else { u32::MAX };
            I::mark(cover(&mut covered[stroke.tile()], pixels), left_half).store_array(&mut mark.0);
        }
    }

    #[inline(always)]
    fn paint_patches<I: Ink>(&mut self, run: Run, covered: &mut [Lanes<u32>]) {
        let (gain, none) = (run.band.for_walls.gain.load(self.simd), u32x16::splat(self.simd, 0));
        for ((mark, &edges), stroke) in self.marks.iter_mut().zip(&self.edges).zip(run.strokes) {
            let pixels = between(edges, gain, &run.tiles[stroke.tile()]);
            I::mark(cover(&mut covered[stroke.tile()], pixels), none).store_array(&mut mark.0);
        }
    }
}

/// The bits of the columns whose centres are right of `edge`.
#[inline(always)]
fn past<S: Simd>(edge: f32x16<S>, gain: f32x16<S>, tile: &Tile) -> u32x16<S> {
    let simd = edge.simd;
    let column: i32x16<S> = (edge * gain + tile.origin.load(simd)).max(0.0).min(tile.width.load(simd)).to_int();
    u32x16::splat(simd, u32::MAX) << column.cast_unsigned()
}

#[inline(always)]
fn between<S: Simd>(edges: Edges<S>, gain: f32x16<S>, tile: &Tile) -> u32x16<S> {
    past(edges.left, gain, tile) & !past(edges.right, gain, tile)
}

/// Marks the pixels as covered, and returns those that were not already.
#[inline(always)]
fn cover<S: Simd>(covered: &mut Lanes<u32>, pixels: u32x16<S>) -> u32x16<S> {
    let before = u32x16::load_array_ref(pixels.simd, &covered.0);
    (before | pixels).store_array(&mut covered.0);
    pixels & !before
}
