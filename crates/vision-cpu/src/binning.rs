//! Tile binning: which objects may touch which tiles of a band.

use fearless_simd::{Simd, i32x16, prelude::*};

use crate::lanes::{LANES, Lanes};
use crate::outline::Outlines;
use crate::tiling::{Band, Rows};

/// The widest image has 531 tiles in a band.
const TILE_BITS: u32 = 10;
/// Entries are written this many at a time, which is nearly always enough for an object.
const BURST: usize = 8;

/// One object in one tile: the object's number, above [`TILE_BITS`] of the tile's.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct BinEntry(pub(crate) u32);

impl BinEntry {
    #[inline(always)]
    pub(crate) fn object(self) -> usize {
        (self.0 >> TILE_BITS) as usize
    }

    #[inline(always)]
    pub(crate) fn tile(self) -> usize {
        self.0 as usize % (1 << TILE_BITS)
    }
}

/// These lists only grow: what lies past the part in use is room to write whole vectors in.
#[derive(Debug, Default)]
pub(crate) struct Bins {
    /// For each object that may show, its first entry and how many it has.
    firsts: Vec<u32>,
    counts: Vec<u32>,
    all: Vec<BinEntry>,
}

impl Bins {
    /// Each of the first `count` objects of `outlines` with each tile of the band that it may touch, in order; and
    /// before that, the first of those entries of each object.
    #[inline(always)]
    pub(crate) fn list<S: Simd, O: Outlines>(
        &mut self,
        simd: S,
        outlines: &[O],
        count: usize,
        band: &Band,
        rows: &Rows,
    ) -> (&[u32], &[BinEntry]) {
        let (objects, total) = self.find_tile_ranges(simd, outlines, count, band, rows);
        self.all.resize(self.all.len().max(total + BURST), BinEntry::default());
        let (all, mut len) = (&mut self.all[..], 0);
        for (&first, &count) in self.firsts[..objects].iter().zip(&self.counts) {
            for (entry, step) in all[len..len + BURST].iter_mut().zip(0..) {
                *entry = BinEntry(first + step);
            }
            for step in BURST as u32..count {
                all[len + step as usize] = BinEntry(first + step);
            }
            len += count as usize;
        }
        (&self.firsts[..objects], &all[..len])
    }

    /// Fills `firsts` and `counts`, and returns the number of objects and of entries.
    #[inline(always)]
    fn find_tile_ranges<S: Simd>(
        &mut self,
        simd: S,
        outlines: &[impl Outlines],
        count: usize,
        band: &Band,
        rows: &Rows,
    ) -> (usize, usize) {
        let room = self.firsts.len().max(count + LANES);
        self.firsts.resize(room, 0);
        self.counts.resize(room, 0);
        let (mut objects, mut total, mut len) = (i32x16::from_fn(simd, |lane| lane as i32), i32x16::splat(simd, 0), 0);
        for bounds in outlines[..count.div_ceil(LANES)].iter().map(Outlines::bounds) {
            let (first, end) = (tile_at(simd, band, &bounds.sides, 0), tile_at(simd, band, &bounds.sides, 1));
            let shows = first.simd_lt(end)
                & objects.simd_lt(count as i32)
                & bounds.near.load(simd).simd_le(rows.farthest)
                & bounds.far.load(simd).simd_ge(rows.closest)
                & bounds.aside.load(simd).simd_le(rows.widest);
            let counts = shows.select(end - first, i32x16::splat(simd, 0));
            let firsts = objects.cast_unsigned() << TILE_BITS | first.cast_unsigned();
            firsts.compress(shows).store_slice(&mut self.firsts[len..len + LANES]);
            counts.cast_unsigned().compress(shows).store_slice(&mut self.counts[len..len + LANES]);
            len += shows.to_bitmask().count_ones() as usize;
            total += counts;
            objects += LANES as i32;
        }
        (len, total.reduce_sum() as usize)
    }
}

/// For side 0, the first tile that shapes touch; for side 1, the one after their last.
#[inline(always)]
fn tile_at<S: Simd>(simd: S, band: &Band, sides: &[Lanes; 2], side: usize) -> i32x16<S> {
    (sides[side].load(simd) * band.tiles_per_unit + band.shifts[side]).max(0.0).min(band.tiles.len() as f32).to_int()
}
