//! A band of an image at one bit a pixel, painted from front to back.
//!
//! A pixel goes to the first object that covers it, so counting the bits that each one adds gives its visible pixels
//! with real occlusion. The work is done in several short loops with no branch that depends on the picture: a
//! processor overlaps the turns of a short loop, and in one long one it would wait for each result.

use fearless_simd::{Simd, f32x16, i32x16, prelude::*, u32x16};
use glam::Vec2;
use passerby_eye::backend::{Cone, Patch, Stage};

use crate::ink::{Ink, Marks, Run};
use crate::lanes::{LANES, Lanes};
use crate::lens::{Band, Lens, Rows, Tile};
use crate::outline::{Cut, Outlines, prepare};
use crate::strokes::{Stroke, Strokes};

/// The memory for drawing in one projection, whose outlines of cones and of patches are `C` and `P`.
#[derive(Debug, Default)]
pub(crate) struct Canvas<C, P> {
    cones: Vec<C>,
    patches: Vec<P>,
    strokes: Strokes,
    traces: Vec<Trace>,
    covered: Vec<Lanes<u32>>,
    marks: Marks,
}

/// One object's [edges](crate::outline::Edges) in the rows of a band, in columns from the middle of the screen.
#[derive(Clone, Copy, Debug, Default)]
struct Trace {
    left: Lanes,
    middle: Lanes,
    right: Lanes,
    /// All ones if its left half lies right of `middle`.
    mirror: u32,
}

impl<C: Cut<Object = Cone>, P: Outlines<Object = Patch>> Canvas<C, P> {
    /// Draws people from near to far, each cut to what the walls leave of it, and then the walls behind them all.
    #[inline(always)]
    pub(crate) fn draw<S: Simd, I: Ink>(&mut self, simd: S, lens: &Lens, stage: &Stage, facing: Vec2, ink: &mut I) {
        let Self { cones, patches, strokes, traces, covered, marks } = self;
        let (cone_count, patch_count) = (stage.cones().len(), stage.patches().len());
        traces.resize(traces.len().max(cone_count).max(patch_count), Trace::default());
        for screen in &lens.screens {
            let rotation = facing.rotate(screen.turn) * Vec2::new(1.0, -1.0);
            prepare(simd, stage.cones(), rotation, cones);
            prepare(simd, stage.patches(), rotation, patches);
            for band in &lens.bands[screen.bands.clone()] {
                let tiles = &lens.tiles[band.tiles.clone()];
                covered.clear();
                covered.resize(tiles.len(), Lanes::default());

                let (firsts, all) = strokes.list(simd, cones, cone_count, band, &band.for_people);
                trace(simd, cones, firsts, (band, &band.for_people), traces);
                for strokes in all.chunks(LANES) {
                    let run = Run { strokes, first_object: 0, band, tiles };
                    paint_cones(simd, (cones, traces), (stage, rotation), run, covered, marks);
                    ink.take(simd, run, marks);
                    let sided = strokes.iter().filter(|stroke| stroke.object() < stage.sided()).count();
                    let run = Run { strokes: &strokes[..sided], ..run };
                    keep_left_halves(simd, traces, run, marks);
                    ink.take_left(simd, run, marks);
                }
                if patch_count == 0 {
                    continue;
                }
                let (firsts, all) = strokes.list(simd, patches, patch_count, band, &band.for_walls);
                trace(simd, patches, firsts, (band, &band.for_walls), traces);
                for strokes in all.chunks(LANES) {
                    let run = Run { strokes, first_object: cone_count, band, tiles };
                    paint_patches(simd, traces, run, covered, marks);
                    ink.take(simd, run, marks);
                }
            }
        }
    }
}

/// Fills the trace of each object that has a stroke in `firsts`.
#[inline(always)]
fn trace<S: Simd>(
    simd: S,
    outlines: &[impl Outlines],
    firsts: &[u32],
    (band, rows): (&Band, &Rows),
    traces: &mut [Trace],
) {
    let (ahead, gain) = (band.ahead.load(simd), rows.gain.load(simd));
    for object in firsts.iter().map(|&first| Stroke(first).object()) {
        let edges = outlines[object / LANES].edges(object % LANES, ahead);
        traces[object] = Trace {
            left: (edges.left * gain).into(),
            middle: (edges.middle * gain).into(),
            right: (edges.right * gain).into(),
            mirror: if edges.mirrored { u32::MAX } else { 0 },
        };
    }
}

#[inline(always)]
fn paint_cones<S: Simd>(
    simd: S,
    (cones, traces): (&[impl Cut], &[Trace]),
    (stage, rotation): (&Stage, Vec2),
    run: Run,
    covered: &mut [Lanes<u32>],
    marks: &mut Marks,
) {
    for (mark, stroke) in marks.iter_mut().zip(run.strokes) {
        let (object, tile) = (stroke.object(), &run.tiles[stroke.tile()]);
        let trace = &traces[object];
        let mut pixels = between(trace.left.load(simd), trace.right.load(simd), tile);
        if let Some(parts) = stage.parts(object) {
            let (ahead, gain) = (run.band.ahead.load(simd), run.band.for_people.gain.load(simd));
            let (cones, which) = (&cones[object / LANES], object % LANES);
            pixels = u32x16::splat(simd, 0);
            for [right, left] in parts {
                let wedge = [rotation.rotate(right), rotation.rotate(left)];
                let part = cones.cut(which, ahead, wedge, cones.edges(which, ahead));
                pixels |= between(part.left * gain, part.right * gain, tile);
            }
        }
        cover(&mut covered[stroke.tile()], pixels).store_array(&mut mark.0);
    }
}

/// Clears what is right of each cone's axis.
#[inline(always)]
fn keep_left_halves<S: Simd>(simd: S, traces: &[Trace], run: Run, marks: &mut Marks) {
    for (mark, stroke) in marks.iter_mut().zip(run.strokes) {
        let trace = &traces[stroke.object()];
        let middle = column(trace.middle.load(simd), f32x16::splat(simd, 0.0), &run.tiles[stroke.tile()]);
        (u32x16::load_array_ref(simd, &mark.0) & ((bit(middle) - 1) ^ trace.mirror)).store_array(&mut mark.0);
    }
}

#[inline(always)]
fn paint_patches<S: Simd>(simd: S, traces: &[Trace], run: Run, covered: &mut [Lanes<u32>], marks: &mut Marks) {
    for (mark, stroke) in marks.iter_mut().zip(run.strokes) {
        let trace = &traces[stroke.object()];
        let pixels = between(trace.left.load(simd), trace.right.load(simd), &run.tiles[stroke.tile()]);
        cover(&mut covered[stroke.tile()], pixels).store_array(&mut mark.0);
    }
}

/// The first column of the tile whose centre is right of `edge`, and not before `least`. It is not rounded down yet.
#[inline(always)]
fn column<S: Simd>(edge: f32x16<S>, least: f32x16<S>, tile: &Tile) -> f32x16<S> {
    (edge + tile.origin.load(edge.simd)).max(least).min(tile.width.load(edge.simd))
}

#[inline(always)]
fn bit<S: Simd>(column: f32x16<S>) -> u32x16<S> {
    u32x16::splat(column.simd, 1) << column.to_int::<i32x16<S>>().cast_unsigned()
}

/// The bits of the columns whose centres lie between two edges.
#[inline(always)]
fn between<S: Simd>(left: f32x16<S>, right: f32x16<S>, tile: &Tile) -> u32x16<S> {
    let first = column(left, f32x16::splat(left.simd, 0.0), tile);
    bit(column(right, first, tile)) - bit(first)
}

/// Marks the pixels as covered, and returns those that were not already.
#[inline(always)]
fn cover<S: Simd>(covered: &mut Lanes<u32>, pixels: u32x16<S>) -> u32x16<S> {
    let before = u32x16::load_array_ref(pixels.simd, &covered.0);
    (before | pixels).store_array(&mut covered.0);
    pixels & !before
}
