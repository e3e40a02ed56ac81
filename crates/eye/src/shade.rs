//! The floor that walls hide, in a form that tests many people at once.

use fearless_simd::{Simd, f32x16, mask32x16, prelude::*};
use glam::Vec2;
use passerby_core::VisibleWall;

/// The wedge behind one stretch of wall: where `offset · normal >= least` for all three of its sides.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shade {
    sides: [(Vec2, f32); 3],
}

impl Shade {
    #[inline]
    pub(crate) fn behind(wall: VisibleWall) -> Self {
        let [right, left, away] =
            [wall.from.perp(), -wall.to.perp(), (wall.from - wall.to).perp()].map(Vec2::normalize_or_zero);
        Self { sides: [(right, 0.0), (left, 0.0), (away, wall.from.dot(away))] }
    }
}

/// Which of sixteen discs lie wholly in one shade, and which may touch one.
#[inline(always)]
pub(crate) fn sort_out<S: Simd>(
    shades: &[Shade],
    x: f32x16<S>,
    y: f32x16<S>,
    radius: f32,
) -> (mask32x16<S>, mask32x16<S>) {
    let mut deepest = f32x16::splat(x.simd, f32::MIN);
    for shade in shades {
        let mut depth = f32x16::splat(x.simd, f32::MAX);
        for (normal, least) in shade.sides {
            depth = depth.min(x * normal.x + y * normal.y - least);
        }
        deepest = deepest.max(depth);
    }
    (deepest.simd_gt(radius), deepest.simd_gt(-radius))
}
