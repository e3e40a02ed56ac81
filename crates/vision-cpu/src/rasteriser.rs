//! An image at one bit a pixel, rasterised from front to back.
//!
//! A pixel goes to the first object that covers it, so counting the bits that each one adds gives its visible pixels
//! with real occlusion. Objects are taken sixteen at a time through every band, so that their outlines and their counts
//! never leave the stack.

use fearless_simd::{Simd, f32x16, i32x16, prelude::*, u32x16};
use glam::Vec2;
use passerby_eye::backend::{Cone, Patch, VisibleSet};

use crate::binning::Bins;
use crate::coverage::{CoverageSink, Place};
use crate::lanes::{LANES, Lanes};
use crate::outline::{Cut, Edges, Frame, Outlines, prepare};
use crate::tiling::{Band, Rows, Tile, Tiling};

/// One image in the making.
pub(crate) struct Rasteriser<'a, S: Simd, I> {
    pub(crate) simd: S,
    pub(crate) tiling: &'a Tiling,
    /// For each tile, the pixels that are taken.
    pub(crate) covered: &'a mut [Lanes<u32>],
    pub(crate) sink: &'a mut I,
}

/// Up to sixteen objects, made ready for one viewport.
struct Block<'a, O> {
    outlines: &'a O,
    /// The number of the first, and how many there are.
    first: usize,
    len: usize,
}

/// How the objects of a block are drawn. A trait, since a closure might not be compiled for the instruction set in use.
trait Style<O> {
    const COUNTS_LEFT: bool;

    fn rows(band: &Band) -> &Rows;

    /// The pixels of `tile` that an object covers, given its edges in columns.
    #[inline(always)]
    fn pixels<S: Simd>(&self, _: &Block<O>, _which: usize, _: &Band, edges: Edges<S>, tile: &Tile) -> u32x16<S> {
        between(edges.left, edges.right, tile)
    }

    #[inline(always)]
    fn draw<S: Simd, I: CoverageSink>(
        &self,
        block: &Block<O>,
        place: Place,
        edges: Edges<S>,
        covered: &mut Lanes<u32>,
        sink: &mut I,
        [all, left]: [&mut I::Tally; 2],
    ) {
        let pixels = cover(covered, self.pixels(block, place.which, place.band, edges, place.tile));
        sink.add(all, place, pixels);
        if Self::COUNTS_LEFT {
            I::add_left(left, place.which, pixels & left_of_axis(edges, place.tile));
        }
    }
}

/// People that no wall cuts. The halves of those who are `NEAR` are counted apart.
struct WholeCones<const NEAR: bool>;

/// People of whom walls may hide a part.
struct CutCones<'a> {
    visible: &'a VisibleSet,
    /// Turns an offset on the floor into the viewport's frame.
    rotation: Vec2,
}

struct Patches;

impl<S: Simd, I: CoverageSink> Rasteriser<'_, S, I> {
    /// Draws people from near to far, each cut to what the walls leave of it, and then the walls behind them all.
    #[inline(always)]
    pub(crate) fn draw<C: Cut<Object = Cone>, P: Outlines<Object = Patch>>(
        &mut self,
        visible: &VisibleSet,
        facing: Vec2,
        height: f32,
    ) {
        let (simd, tiling, has_walls) = (self.simd, self.tiling, !visible.patches().is_empty());
        let viewports = tiling
            .viewports
            .iter()
            .map(|viewport| (Frame::new(facing.rotate(viewport.turn), height), &tiling.bands[viewport.bands.clone()]));
        for (cones, first) in visible.cones().chunks(LANES).zip((0..).step_by(LANES)) {
            let numbers = first..first + cones.len();
            let is_cut = has_walls && numbers.clone().any(|cone| visible.parts(cone).is_some());
            for (frame, bands) in viewports.clone() {
                let block = Block { outlines: &prepare::<S, C>(simd, cones, frame), first, len: cones.len() };
                if is_cut {
                    self.draw_block(&block, bands, &CutCones { visible, rotation: frame.rotation });
                } else if first < visible.near_count() {
                    self.draw_block(&block, bands, &WholeCones::<true>);
                } else {
                    self.draw_block(&block, bands, &WholeCones::<false>);
                }
            }
            if !self.sink.wants_more(numbers) {
                break;
            }
        }
        for (patches, first) in visible.patches().chunks(LANES).zip((visible.cones().len()..).step_by(LANES)) {
            for (frame, bands) in viewports.clone() {
                let block = Block { outlines: &prepare::<S, P>(simd, patches, frame), first, len: patches.len() };
                self.draw_block(&block, bands, &Patches);
            }
        }
    }

    #[inline(always)]
    fn draw_block<O: Outlines, T: Style<O>>(&mut self, block: &Block<O>, bands: &[Band], style: &T) {
        let (simd, mut any_shows) = (self.simd, false);
        let (mut all, mut left) = (I::Tally::default(), I::Tally::default());
        for band in bands {
            let bins = Bins::of(simd, block.outlines.bounds(), block.len, band, T::rows(band));
            if bins.shown == 0 {
                continue;
            }
            any_shows = true;
            let tiles = &self.tiling.tiles[band.tiles.clone()];
            let covered = &mut self.covered[band.tiles.clone()][..tiles.len()];
            let (ahead, gain, mut shown) = (band.ahead.load(simd), T::rows(band).gain.load(simd), bins.shown);
            let mut next = block.outlines.edges(lowest(shown), ahead).times(gain);
            while shown != 0 {
                let (which, edges) = (lowest(shown), next);
                shown &= shown - 1;
                // Edges take long to work out, so the processor is given the next while it draws these.
                next = block.outlines.edges(lowest(shown), ahead).times(gain);
                let (first, end) = (bins.first.0[which] as usize, bins.end.0[which] as usize);
                let place = Place { object: block.first + which, which, band, tile: &tiles[first] };
                style.draw(block, place, edges, &mut covered[first], self.sink, [&mut all, &mut left]);
                if end - first > 1 {
                    for (tile, covered) in tiles[first + 1..end].iter().zip(&mut covered[first + 1..end]) {
                        style.draw(block, Place { tile, ..place }, edges, covered, self.sink, [&mut all, &mut left]);
                    }
                }
            }
        }
        if any_shows {
            self.sink.end_block(simd, block.first, &all, T::COUNTS_LEFT.then_some(&left));
        }
    }
}

impl<O, const NEAR: bool> Style<O> for WholeCones<NEAR> {
    const COUNTS_LEFT: bool = NEAR;

    #[inline(always)]
    fn rows(band: &Band) -> &Rows {
        &band.for_people
    }
}

impl<C: Cut> Style<C> for CutCones<'_> {
    const COUNTS_LEFT: bool = true;

    #[inline(always)]
    fn rows(band: &Band) -> &Rows {
        &band.for_people
    }

    #[inline(always)]
    fn pixels<S: Simd>(&self, block: &Block<C>, which: usize, band: &Band, edges: Edges<S>, tile: &Tile) -> u32x16<S> {
        let Some(parts) = self.visible.parts(block.first + which) else {
            return between(edges.left, edges.right, tile);
        };
        let simd = edges.left.simd;
        let (ahead, gain) = (band.ahead.load(simd), band.for_people.gain.load(simd));
        let mut pixels = u32x16::splat(simd, 0);
        for [right, left] in parts {
            let wedge = [self.rotation.rotate(right), self.rotation.rotate(left)];
            let part = block.outlines.cut(which, ahead, wedge, block.outlines.edges(which, ahead)).times(gain);
            pixels |= between(part.left, part.right, tile);
        }
        pixels
    }
}

impl<O> Style<O> for Patches {
    const COUNTS_LEFT: bool = false;

    #[inline(always)]
    fn rows(band: &Band) -> &Rows {
        &band.for_walls
    }
}

/// The lowest lane that is set, or any if none is.
#[inline(always)]
fn lowest(lanes: u32) -> usize {
    lanes.trailing_zeros() as usize % LANES
}

/// The bits of the columns that are on the side of a cone's left half.
#[inline(always)]
fn left_of_axis<S: Simd>(edges: Edges<S>, tile: &Tile) -> u32x16<S> {
    from_column(column(edges.middle, tile) & 31) ^ if edges.mirrored { 0 } else { u32::MAX }
}

/// The bits of the columns whose centres lie between two edges.
#[inline(always)]
fn between<S: Simd>(left: f32x16<S>, right: f32x16<S>, tile: &Tile) -> u32x16<S> {
    // The mask changes no column. Without it the compiler adds a longer check for shifts past the last bit.
    from_column(column(left, tile)) & !from_column(column(right, tile) & 31)
}

/// The first column of the tile whose centre is right of `edge`.
#[inline(always)]
fn column<S: Simd>(edge: f32x16<S>, tile: &Tile) -> u32x16<S> {
    let column = (edge + tile.origin.load(edge.simd)).max(0.0).min(tile.width.load(edge.simd));
    column.to_int::<i32x16<S>>().cast_unsigned()
}

#[inline(always)]
fn from_column<S: Simd>(column: u32x16<S>) -> u32x16<S> {
    u32x16::splat(column.simd, u32::MAX) << column
}

/// Marks the pixels as covered, and returns those that were not already.
#[inline(always)]
fn cover<S: Simd>(covered: &mut Lanes<u32>, pixels: u32x16<S>) -> u32x16<S> {
    let before = u32x16::load_array_ref(pixels.simd, &covered.0);
    (before | pixels).store_array(&mut covered.0);
    pixels & !before
}
