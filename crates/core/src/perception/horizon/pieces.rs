use fearless_simd::{Simd, f32x8, mask32x8, prelude::*, u32x8};
use glam::Vec2;

use crate::geometry::lanes::Column;

pub(super) const NO_WALL: u32 = u32::MAX;

/// Ranges of directions, each with the wall that lies there, column by column.
#[derive(Clone, Debug, Default)]
pub(super) struct Pieces {
    pub(super) len: usize,
    /// The direction in which each begins.
    pub(super) from: Column<f32>,
    /// The wall lies on the line `offset · normal = 1`; zero where there is no wall.
    pub(super) normal_x: Column<f32>,
    pub(super) normal_y: Column<f32>,
    pub(super) wall: Column<u32>,
}

impl Pieces {
    /// Empties the list and makes room for `most` pieces.
    #[inline(always)]
    pub(super) fn clear_for(&mut self, most: usize) {
        self.len = 0;
        self.from.make_room(most + 1);
        self.normal_x.make_room(most);
        self.normal_y.make_room(most);
        self.wall.make_room(most);
    }

    /// Appends the `wanted` ones of eight pieces.
    #[inline(always)]
    pub(super) fn push<S: Simd>(&mut self, from: f32x8<S>, normal: [f32x8<S>; 2], wall: u32x8<S>, wanted: mask32x8<S>) {
        let at = self.len;
        self.from.store(at, from.compress(wanted));
        self.normal_x.store(at, normal[0].compress(wanted));
        self.normal_y.store(at, normal[1].compress(wanted));
        self.wall.store(at, wall.compress(wanted));
        self.len = at + wanted.to_bitmask().count_ones() as usize;
    }

    #[inline(always)]
    pub(super) fn normal(&self, piece: usize) -> Vec2 {
        Vec2::new(self.normal_x[piece], self.normal_y[piece])
    }
}
