//! What becomes of the pixels that are rasterised.

use std::ops::Range;

use fearless_simd::{Simd, prelude::*, u32x16};

use crate::lanes::{LANES, Lanes};
use crate::tiling::{Band, Tile};

/// Pixels come a tile at a time, with a lane for each row and a bit for each column.
pub(crate) trait CoverageSink {
    /// What is kept while one block of sixteen objects is drawn.
    type Tally: Default;

    /// Receives the pixels that an object adds to a tile.
    fn add<S: Simd>(&mut self, tally: &mut Self::Tally, place: Place, pixels: u32x16<S>);

    /// Receives those of them that are left of a cone's axis.
    fn add_left<S: Simd>(_: &mut Self::Tally, _which: usize, _: u32x16<S>) {}

    /// Whether it wants more people, now that those of `block` are drawn.
    fn wants_more(&mut self, _block: Range<usize>) -> bool {
        true
    }

    /// The block that begins with the object `first` is done.
    fn end_block<S: Simd>(&mut self, _: S, _first: usize, _all: &Self::Tally, _left: Option<&Self::Tally>) {}
}

#[derive(Clone, Copy)]
pub(crate) struct Place<'a> {
    pub(crate) object: usize,
    /// The object's place in its block.
    pub(crate) which: usize,
    pub(crate) band: &'a Band,
    pub(crate) tile: &'a Tile,
}

pub(crate) struct CountPixels<'a> {
    /// Each object's pixels, and for a cone those of them left of its axis. It needs room for a block past the last.
    pub(crate) counts: &'a mut [[u32; 2]],
    /// How many more people with pixels can be reported.
    pub(crate) people_wanted: usize,
    pub(crate) people_drawn: usize,
}

/// For each object of a block, its pixels in each lane.
type RowCounts = [Lanes<u32>; LANES];

impl CoverageSink for CountPixels<'_> {
    type Tally = RowCounts;

    #[inline(always)]
    fn add<S: Simd>(&mut self, all: &mut RowCounts, place: Place, pixels: u32x16<S>) {
        count(&mut all[place.which], pixels);
    }

    #[inline(always)]
    fn add_left<S: Simd>(left: &mut RowCounts, which: usize, pixels: u32x16<S>) {
        count(&mut left[which], pixels);
    }

    #[inline(always)]
    fn wants_more(&mut self, block: Range<usize>) -> bool {
        self.people_drawn = block.end;
        let shown = self.counts[block].iter().filter(|[pixels, _]| *pixels > 0).count();
        self.people_wanted = self.people_wanted.saturating_sub(shown);
        self.people_wanted > 0
    }

    #[inline(always)]
    fn end_block<S: Simd>(&mut self, simd: S, first: usize, all: &RowCounts, left: Option<&RowCounts>) {
        let left = if let Some(left) = left { totals(simd, left) } else { u32x16::splat(simd, 0) };
        let (low, high) = totals(simd, all).interleave(left);
        for (counts, more) in
            self.counts[first..first + LANES].as_flattened_mut().chunks_exact_mut(LANES).zip([low, high])
        {
            (u32x16::from_slice(simd, counts) + more).store_slice(counts);
        }
    }
}

#[inline(always)]
fn count<S: Simd>(counts: &mut Lanes<u32>, pixels: u32x16<S>) {
    (u32x16::load_array_ref(pixels.simd, &counts.0) + pixels.count_ones()).store_array(&mut counts.0);
}

/// The sum of each vector. They are folded together in pairs, which takes a third of the work of summing each.
#[inline(always)]
fn totals<S: Simd>(simd: S, counts: &RowCounts) -> u32x16<S> {
    let low = fold(fold_four(simd, &counts[..4]), fold_four(simd, &counts[4..8]));
    fold(low, fold(fold_four(simd, &counts[8..12]), fold_four(simd, &counts[12..])))
}

#[inline(always)]
fn fold_four<S: Simd>(simd: S, counts: &[Lanes<u32>]) -> u32x16<S> {
    fold(fold_halves(simd, &counts[0], &counts[1]), fold_halves(simd, &counts[2], &counts[3]))
}

#[inline(always)]
fn fold_halves<S: Simd>(simd: S, first: &Lanes<u32>, second: &Lanes<u32>) -> u32x16<S> {
    let (first, second) =
        (u32x16::load_array_ref(simd, &first.0).split(), u32x16::load_array_ref(simd, &second.0).split());
    (first.0 + first.1).combine(second.0 + second.1)
}

/// The sums of neighbouring lanes: those of `first`, and then those of `second`.
#[inline(always)]
fn fold<S: Simd>(first: u32x16<S>, second: u32x16<S>) -> u32x16<S> {
    let (even, odd) = first.deinterleave(second);
    even + odd
}

/// Calls its function with the object, the column and the row of each pixel.
pub(crate) struct VisitPixels<F>(pub(crate) F);

impl<F: FnMut(usize, usize, usize)> CoverageSink for VisitPixels<F> {
    type Tally = ();

    fn add<S: Simd>(&mut self, (): &mut (), place: Place, pixels: u32x16<S>) {
        for (lane, (bits, first)) in pixels.to_array().into_iter().zip(place.tile.first_column.0).enumerate() {
            for bit in (0..u32::BITS as usize).filter(|bit| bits >> bit & 1 == 1) {
                self.0(place.object, first as usize + bit, place.band.first_row + lane);
            }
        }
    }
}
