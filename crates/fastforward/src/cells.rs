//! Sparse grids, whose memory follows the crowd and not the map.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use glam::{IVec2, Vec2};

/// People whose heights differ by this many metres are on different storeys, however near they are in plan.
pub(crate) const APART: f32 = 1.5;

pub(crate) type Cells<T> = HashMap<IVec2, T, BuildHasherDefault<CellHasher>>;

#[inline]
pub(crate) fn cell_at(point: Vec2, size: f32) -> IVec2 {
    let scaled = point / size;
    let whole = scaled.as_ivec2();
    whole - IVec2::from(scaled.cmplt(whole.as_vec2()))
}

/// The cells from `low` to `high`, both included.
#[inline]
pub(crate) fn cells_between(low: IVec2, high: IVec2) -> impl Iterator<Item = IVec2> {
    (low.y..=high.y).flat_map(move |y| (low.x..=high.x).map(move |x| IVec2::new(x, y)))
}

/// One multiplication for each coordinate. The standard hasher would take most of a jump's time.
#[derive(Default)]
pub(crate) struct CellHasher(u64);

impl Hasher for CellHasher {
    #[inline]
    fn write_u32(&mut self, value: u32) {
        self.0 = (self.0 ^ u64::from(value)).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(26);
    }

    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u32(byte.into()));
    }

    #[inline]
    fn write_i32(&mut self, value: i32) {
        self.write_u32(value as u32);
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }
}
