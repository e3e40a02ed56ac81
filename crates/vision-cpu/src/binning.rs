//! Tile binning: which objects may touch which tiles of a band.

use fearless_simd::{Simd, i32x16, prelude::*};

use crate::lanes::Lanes;
use crate::outline::Bounds;
use crate::tiling::{Band, Rows};

/// Where in one band sixteen objects may show.
pub(crate) struct Bins {
    /// A bit for each that may show at all.
    pub(crate) shown: u32,
    /// For each of those, its first tile and the one after its last.
    pub(crate) first: Lanes<u32>,
    pub(crate) end: Lanes<u32>,
}

impl Bins {
    /// Only the first `len` objects count.
    #[inline(always)]
    pub(crate) fn of<S: Simd>(simd: S, bounds: &Bounds, len: usize, band: &Band, rows: &Rows) -> Self {
        let (first, end) = (tile_at(simd, band, &bounds.sides, 0), tile_at(simd, band, &bounds.sides, 1));
        let shows = first.simd_lt(end)
            & bounds.near.load(simd).simd_le(rows.farthest)
            & bounds.far.load(simd).simd_ge(rows.closest)
            & bounds.aside.load(simd).simd_le(rows.widest);
        Self {
            shown: shows.to_bitmask() as u32 & ((1 << len) - 1),
            first: Lanes(first.cast_unsigned().to_array()),
            end: Lanes(end.cast_unsigned().to_array()),
        }
    }
}

/// For side 0, the first tile that shapes touch; for side 1, the one after their last.
#[inline(always)]
fn tile_at<S: Simd>(simd: S, band: &Band, sides: &[Lanes; 2], side: usize) -> i32x16<S> {
    (sides[side].load(simd) * band.tiles_per_unit + band.shifts[side]).max(0.0).min(band.tiles.len() as f32).to_int()
}
