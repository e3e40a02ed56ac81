//! Walls laid out for vector code.

use fearless_simd::{Simd, f32x8, prelude::*};
use glam::Vec2;

use crate::Wall;
use crate::geometry::lanes::LANES;

/// Eight walls. Unused lanes are far out of any range.
#[derive(Clone, Debug)]
pub(crate) struct WallBatch {
    /// The rows are x and y of the starts, then x and y of the ends.
    ends: [[f32; LANES]; 4],
    pub(crate) indices: [u32; LANES],
    /// None of them is nearer than this to any point that the list serves.
    pub(super) distance: f32,
}

impl WallBatch {
    /// Packs these walls, each given with the least distance that it can have, and appends them to `batches`.
    pub(super) fn pack(walls: &[Wall], chosen: impl Iterator<Item = (f32, usize)>, batches: &mut Vec<Self>) {
        for ((distance, index), lane) in chosen.zip((0..LANES).cycle()) {
            if lane == 0 {
                batches.push(Self { ends: [[1e12; LANES]; 4], indices: [0; LANES], distance });
            }
            let (last, Wall { from, to }) = (batches.len() - 1, walls[index]);
            batches[last].indices[lane] = index as u32;
            for (row, value) in batches[last].ends.iter_mut().zip([from.x, from.y, to.x, to.y]) {
                row[lane] = value;
            }
        }
    }

    /// How many of the walls are [to the right of](Wall::is_right_of) `point`.
    #[inline(always)]
    pub(super) fn count_right_of<S: Simd>(&self, simd: S, point: Vec2) -> u32 {
        let WideWalls { from_x, from_y, to_x, to_y } = self.seen_from(simd, Vec2::ZERO);
        let crosses = from_y.simd_gt(point.y) ^ to_y.simd_gt(point.y);
        let x = from_x + (-from_y + point.y) / (to_y - from_y) * (to_x - from_x);
        (crosses & x.simd_gt(point.x)).to_bitmask().count_ones()
    }

    /// The walls as offsets from `point`.
    #[inline(always)]
    pub(crate) fn seen_from<S: Simd>(&self, simd: S, point: Vec2) -> WideWalls<S> {
        WideWalls {
            from_x: f32x8::load_array_ref(simd, &self.ends[0]) - point.x,
            from_y: f32x8::load_array_ref(simd, &self.ends[1]) - point.y,
            to_x: f32x8::load_array_ref(simd, &self.ends[2]) - point.x,
            to_y: f32x8::load_array_ref(simd, &self.ends[3]) - point.y,
        }
    }
}

/// The ends of eight walls, as offsets from a point.
#[derive(Clone, Copy)]
pub(crate) struct WideWalls<S: Simd> {
    pub(crate) from_x: f32x8<S>,
    pub(crate) from_y: f32x8<S>,
    pub(crate) to_x: f32x8<S>,
    pub(crate) to_y: f32x8<S>,
}

impl<S: Simd> WideWalls<S> {
    #[inline(always)]
    pub(crate) fn squared_distances(self) -> f32x8<S> {
        let Self { from_x, from_y, to_x, to_y } = self;
        let (along_x, along_y) = (to_x - from_x, to_y - from_y);
        let part = -(from_x * along_x + from_y * along_y) / (along_x * along_x + along_y * along_y).max(1e-12);
        let part = part.max(0.0).min(1.0);
        let (x, y) = (from_x + along_x * part, from_y + along_y * part);
        x * x + y * y
    }
}
