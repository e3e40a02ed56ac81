//! What becomes of the pixels that are rasterised.

use fearless_simd::{Simd, prelude::*, u8x64, u32x8, u32x16};

use crate::binning::BinEntry;
use crate::lanes::{LANES, Lanes};
use crate::tiling::{Band, Tile};

/// For each entry of a batch, some pixels of its tile, with a lane for each row and a bit for each column.
pub(crate) type CoverageMasks = [Lanes<u32>; LANES];

pub(crate) trait CoverageSink {
    /// Receives the pixels that each entry adds to its tile.
    fn add<S: Simd>(&mut self, simd: S, batch: Batch, masks: &CoverageMasks);

    /// Receives those of them that are left of their cone's axis.
    fn add_left<S: Simd>(&mut self, _: S, _: Batch, _: &CoverageMasks) {}
}

/// Entries that are rasterised together.
#[derive(Clone, Copy)]
pub(crate) struct Batch<'a> {
    pub(crate) entries: &'a [BinEntry],
    /// Their objects count from this one.
    pub(crate) first_object: usize,
    pub(crate) band: &'a Band,
    pub(crate) tiles: &'a [Tile],
}

/// Each object's pixels, and for a cone those of them left of its axis.
pub(crate) struct CountPixels<'a>(pub(crate) &'a mut [[u32; 2]]);

impl CoverageSink for CountPixels<'_> {
    #[inline(always)]
    fn add<S: Simd>(&mut self, simd: S, batch: Batch, masks: &CoverageMasks) {
        self.add_to_column(simd, batch, masks, 0);
    }

    #[inline(always)]
    fn add_left<S: Simd>(&mut self, simd: S, batch: Batch, masks: &CoverageMasks) {
        self.add_to_column(simd, batch, masks, 1);
    }
}

impl CountPixels<'_> {
    #[inline(always)]
    fn add_to_column<S: Simd>(&mut self, simd: S, batch: Batch, masks: &CoverageMasks, column: usize) {
        let counts = &mut self.0[batch.first_object..];
        for (entries, masks) in batch.entries.chunks(8).zip(masks.as_chunks().0) {
            for (entry, pixels) in entries.iter().zip(count_bits(simd, masks)) {
                counts[entry.object()][column] += pixels;
            }
        }
    }
}

/// The bits that are set in each mask. They are summed bytewise, and the vectors are folded together in pairs, which
/// takes a third of the work of summing them one by one.
#[inline(always)]
fn count_bits<S: Simd>(simd: S, masks: &[Lanes<u32>; 8]) -> [u32; 8] {
    let low = fold(fold_pair(simd, &masks[0], &masks[1]), fold_pair(simd, &masks[2], &masks[3]));
    let high = fold(fold_pair(simd, &masks[4], &masks[5]), fold_pair(simd, &masks[6], &masks[7]));
    let bytes = fold(low, high);
    // No byte has overflowed: each has counted eight bits of sixteen rows.
    let halves = (bytes & 0x00FF_00FF) + (bytes >> 8 & 0x00FF_00FF);
    ((halves & 0xFFFF) + (halves >> 16)).to_array()
}

#[inline(always)]
fn fold_pair<S: Simd>(simd: S, first: &Lanes<u32>, second: &Lanes<u32>) -> u32x8<S> {
    fold(bits_by_byte(simd, first), bits_by_byte(simd, second))
}

#[inline(always)]
fn bits_by_byte<S: Simd>(simd: S, rows: &Lanes<u32>) -> u32x8<S> {
    let (low, high) = u32x16::load_array_ref(simd, &rows.0).bitcast::<u8x64<S>>().count_ones().split();
    (low + high).bitcast()
}

/// The sums of neighbouring lanes: those of `first`, and then those of `second`.
#[inline(always)]
fn fold<S: Simd>(first: u32x8<S>, second: u32x8<S>) -> u32x8<S> {
    let (even, odd) = first.deinterleave(second);
    even + odd
}

/// Calls its function with the object, the column and the row of each pixel.
pub(crate) struct VisitPixels<F>(pub(crate) F);

impl<F: FnMut(usize, usize, usize)> CoverageSink for VisitPixels<F> {
    fn add<S: Simd>(&mut self, _: S, batch: Batch, masks: &CoverageMasks) {
        for (entry, mask) in batch.entries.iter().zip(masks) {
            let first_columns = batch.tiles[entry.tile()].first_column.0;
            for (lane, (bits, first)) in mask.0.into_iter().zip(first_columns).enumerate() {
                for bit in (0..u32::BITS as usize).filter(|bit| bits >> bit & 1 == 1) {
                    self.0(batch.first_object + entry.object(), first as usize + bit, batch.band.first_row + lane);
                }
            }
        }
    }
}
