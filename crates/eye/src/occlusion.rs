//! The floor that walls hide, in a form that tests many people at once.
//!
//! What is in view is bounded by walls and by the lines of sight that graze their ends. Nobody stands in a wall, so
//! someone who stands on none of those lines is wholly in view or wholly hidden.

use fearless_simd::{Simd, f32x16, mask32x16, prelude::*};
use glam::Vec2;
use passerby_core::VisibleWall;

/// Directions that differ by less than this many radians are the same, and so are points this many metres apart.
const ROUNDING: f32 = 1e-4;

#[derive(Debug, Default)]
pub(crate) struct Occlusion {
    /// The wedge behind each wall: where `offset · normal >= least` for all three of its sides.
    wedges: Vec<[(Vec2, f32); 3]>,
    borders: Vec<Border>,
}

/// A stretch of a line of sight with an occluded area on one side of it.
#[derive(Clone, Copy, Debug)]
struct Border {
    direction: Vec2,
    near: f32,
    far: f32,
}

impl Occlusion {
    /// Makes this the area occluded by `walls`, which go anticlockwise.
    pub(crate) fn build(&mut self, walls: &[VisibleWall]) {
        self.wedges.clear();
        self.borders.clear();
        let Some(last) = walls.last() else { return };
        let beyond = |end: Vec2| {
            let (direction, near) = end.normalize_and_length();
            Border { direction, near, far: f32::MAX }
        };
        let mut before = beyond(last.to);
        for wall in walls {
            let (right, left, away) = (beyond(wall.from), beyond(wall.to), (wall.from - wall.to).perp());
            let sides = [(right.direction.perp(), -ROUNDING), (-left.direction.perp(), -ROUNDING)];
            self.wedges.push([sides[0], sides[1], (away, wall.from.dot(away))]);
            if before.direction.distance_squared(right.direction) > ROUNDING * ROUNDING {
                self.borders.extend([before, right]);
            } else if (before.near - right.near).abs() > ROUNDING {
                self.borders.push(Border {
                    near: before.near.min(right.near),
                    far: before.near.max(right.near),
                    ..right
                });
            }
            before = left;
        }
    }

    /// Which of sixteen points are behind a wall.
    #[inline(always)]
    pub(crate) fn hides<S: Simd>(&self, x: f32x16<S>, y: f32x16<S>) -> mask32x16<S> {
        let mut hidden = mask32x16::splat(x.simd, false);
        for wedge in &self.wedges {
            let mut inside = mask32x16::splat(x.simd, true);
            for &(normal, least) in wedge {
                inside &= (x * normal.x + y * normal.y).simd_ge(least);
            }
            hidden |= inside;
        }
        hidden
    }

    /// Which of sixteen discs may be partly in view and partly hidden.
    #[inline(always)]
    pub(crate) fn may_cut<S: Simd>(&self, x: f32x16<S>, y: f32x16<S>, radius: f32) -> mask32x16<S> {
        let mut cut = mask32x16::splat(x.simd, false);
        for &Border { direction, near, far } in &self.borders {
            let (along, aside) = (x * direction.x + y * direction.y, y * direction.x - x * direction.y);
            cut |= aside.abs().simd_lt(radius) & along.simd_gt(near - radius) & along.simd_lt(far + radius);
        }
        cut
    }
}
