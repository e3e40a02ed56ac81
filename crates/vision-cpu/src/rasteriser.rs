//! A band of an image at one bit a pixel, rasterised from front to back.
//!
//! A pixel goes to the first object that covers it, so counting the bits that each one adds gives its visible pixels
//! with real occlusion. The work is done in several short loops with no branch that depends on the picture: a
//! processor overlaps the turns of a short loop, and in one long one it would wait for each result.

use fearless_simd::{Simd, f32x16, i32x16, prelude::*, u32x16};
use glam::Vec2;
use passerby_eye::backend::{Cone, Patch, VisibleSet};

use crate::binning::{BinEntry, Bins};
use crate::coverage::{Batch, CoverageMasks, CoverageSink};
use crate::lanes::{LANES, Lanes};
use crate::outline::{Cut, Outlines, prepare};
use crate::tiling::{Band, Rows, Tile, Tiling};

/// The memory for drawing in one projection, whose outlines of cones and of patches are `C` and `P`.
#[derive(Debug, Default)]
pub(crate) struct Rasteriser<C, P> {
    cones: Vec<C>,
    patches: Vec<P>,
    bins: Bins,
    spans: Vec<Span>,
    covered: Vec<Lanes<u32>>,
    masks: CoverageMasks,
}

/// One object's [edges](crate::outline::Edges) in the rows of a band, in columns from the middle of the viewport.
#[derive(Clone, Copy, Debug, Default)]
struct Span {
    left: Lanes,
    middle: Lanes,
    right: Lanes,
    /// All ones if its left half lies right of `middle`.
    mirror: u32,
}

/// The people in view, made ready for one viewport.
struct Cones<'a, C> {
    visible: &'a VisibleSet,
    outlines: &'a [C],
    /// Turns an offset on the floor into the viewport's frame.
    rotation: Vec2,
}

impl<C: Cut<Object = Cone>, P: Outlines<Object = Patch>> Rasteriser<C, P> {
    /// Draws people from near to far, each cut to what the walls leave of it, and then the walls behind them all.
    #[inline(always)]
    pub(crate) fn draw<S: Simd, I: CoverageSink>(
        &mut self,
        simd: S,
        tiling: &Tiling,
        visible: &VisibleSet,
        facing: Vec2,
        sink: &mut I,
    ) {
        let Self { cones, patches, bins, spans, covered, masks } = self;
        let (cone_count, patch_count) = (visible.cones().len(), visible.patches().len());
        spans.resize(spans.len().max(cone_count).max(patch_count), Span::default());
        for viewport in &tiling.viewports {
            let rotation = facing.rotate(viewport.turn) * Vec2::new(1.0, -1.0);
            prepare(simd, visible.cones(), rotation, cones);
            prepare(simd, visible.patches(), rotation, patches);
            for band in &tiling.bands[viewport.bands.clone()] {
                let tiles = &tiling.tiles[band.tiles.clone()];
                covered.clear();
                covered.resize(tiles.len(), Lanes::default());

                let (firsts, all) = bins.list(simd, cones, cone_count, band, &band.for_people);
                find_spans(simd, cones, firsts, band, &band.for_people, spans);
                for entries in all.chunks(LANES) {
                    let batch = Batch { entries, first_object: 0, band, tiles };
                    rasterise_cones(simd, Cones { visible, outlines: cones, rotation }, spans, batch, covered, masks);
                    sink.add(simd, batch, masks);
                    let near_count = entries.iter().filter(|entry| entry.object() < visible.near_count()).count();
                    let batch = Batch { entries: &entries[..near_count], ..batch };
                    keep_left_halves(simd, spans, batch, masks);
                    sink.add_left(simd, batch, masks);
                }
                if patch_count == 0 {
                    continue;
                }
                let (firsts, all) = bins.list(simd, patches, patch_count, band, &band.for_walls);
                find_spans(simd, patches, firsts, band, &band.for_walls, spans);
                for entries in all.chunks(LANES) {
                    let batch = Batch { entries, first_object: cone_count, band, tiles };
                    rasterise_patches(simd, spans, batch, covered, masks);
                    sink.add(simd, batch, masks);
                }
            }
        }
    }
}

/// Fills the span of each object that has an entry in `firsts`.
#[inline(always)]
fn find_spans<S: Simd>(
    simd: S,
    outlines: &[impl Outlines],
    firsts: &[u32],
    band: &Band,
    rows: &Rows,
    spans: &mut [Span],
) {
    let (ahead, gain) = (band.ahead.load(simd), rows.gain.load(simd));
    for object in firsts.iter().map(|&first| BinEntry(first).object()) {
        let edges = outlines[object / LANES].edges(object % LANES, ahead);
        spans[object] = Span {
            left: (edges.left * gain).into(),
            middle: (edges.middle * gain).into(),
            right: (edges.right * gain).into(),
            mirror: if edges.mirrored { u32::MAX } else { 0 },
        };
    }
}

#[inline(always)]
fn rasterise_cones<S: Simd>(
    simd: S,
    cones: Cones<impl Cut>,
    spans: &[Span],
    batch: Batch,
    covered: &mut [Lanes<u32>],
    masks: &mut CoverageMasks,
) {
    for (mask, entry) in masks.iter_mut().zip(batch.entries) {
        let (object, tile) = (entry.object(), &batch.tiles[entry.tile()]);
        let span = &spans[object];
        let mut pixels = between(span.left.load(simd), span.right.load(simd), tile);
        if let Some(parts) = cones.visible.parts(object) {
            let (ahead, gain) = (batch.band.ahead.load(simd), batch.band.for_people.gain.load(simd));
            let (outlines, which) = (&cones.outlines[object / LANES], object % LANES);
            pixels = u32x16::splat(simd, 0);
            for [right, left] in parts {
                let wedge = [cones.rotation.rotate(right), cones.rotation.rotate(left)];
                let part = outlines.cut(which, ahead, wedge, outlines.edges(which, ahead));
                pixels |= between(part.left * gain, part.right * gain, tile);
            }
        }
        cover(&mut covered[entry.tile()], pixels).store_array(&mut mask.0);
    }
}

/// Clears what is right of each cone's axis.
#[inline(always)]
fn keep_left_halves<S: Simd>(simd: S, spans: &[Span], batch: Batch, masks: &mut CoverageMasks) {
    for (mask, entry) in masks.iter_mut().zip(batch.entries) {
        let span = &spans[entry.object()];
        let middle = column(span.middle.load(simd), f32x16::splat(simd, 0.0), &batch.tiles[entry.tile()]);
        (u32x16::load_array_ref(simd, &mask.0) & ((bit(middle) - 1) ^ span.mirror)).store_array(&mut mask.0);
    }
}

#[inline(always)]
fn rasterise_patches<S: Simd>(
    simd: S,
    spans: &[Span],
    batch: Batch,
    covered: &mut [Lanes<u32>],
    masks: &mut CoverageMasks,
) {
    for (mask, entry) in masks.iter_mut().zip(batch.entries) {
        let span = &spans[entry.object()];
        let pixels = between(span.left.load(simd), span.right.load(simd), &batch.tiles[entry.tile()]);
        cover(&mut covered[entry.tile()], pixels).store_array(&mut mask.0);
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
