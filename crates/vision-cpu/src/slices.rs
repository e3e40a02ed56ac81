//! Outlines in flat slices, where each row is a straight line across the floor.
//!
//! Seen from the height of its tip, a cone hides its base and a strip of the same width running away from the eye.
//! A patch of wall hides the wedge behind it.

use fearless_simd::{Simd, f32x16, prelude::*};
use glam::Vec2;
use passerby_eye::backend::{Cone, Patch};

use crate::lanes::{LANES, Lanes, Points, gather};
use crate::outline::{Bounds, Cut, Edges, FAR, Outlines, all};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct FlatCones {
    bounds: Bounds,
    x: Lanes,
    y: Lanes,
    squared_radius: Lanes,
    /// 1 if it is ahead, and -1 if it is behind.
    away: Lanes,
    /// The strip's axis, and half its width along a row.
    slope: Lanes,
    half_width: Lanes,
    /// How far beyond the centre the strip's left edge leaves the base, and its right edge.
    tangents: [Lanes; 2],
}

impl Outlines for FlatCones {
    type Object = Cone;

    #[inline(always)]
    fn new<S: Simd>(simd: S, cones: &[Cone; LANES], rotation: Vec2) -> Self {
        let centre = Points::gather(simd, cones, rotation, |cone| cone.offset);
        let (Points { x, y }, radius) = (centre, gather(simd, cones, |cone| cone.radius));
        let (squared, squared_radius) = (centre.dot(centre), radius * radius);
        let (distance, to_tangent) = (squared.sqrt(), (squared - squared_radius).max(0.0).sqrt());
        let right = Points { x: x * to_tangent + y * radius, y: y * to_tangent - x * radius };
        let left = Points { x: x * to_tangent - y * radius, y: y * to_tangent + x * radius };
        let (is_ahead, surrounds) = (x.simd_ge(0.0), squared.simd_le(squared_radius));
        let (away, per_ahead) = (is_ahead.select(all(x, 1.0), all(x, -1.0)), all(x, 1.0) / x.abs().max(1e-5));
        let [left_side, right_side] = sides(right, left);
        let tangent = radius * y / distance.max(1e-9);
        Self {
            bounds: Bounds {
                sides: [
                    surrounds.select(all(x, -FAR), left_side).into(),
                    surrounds.select(all(x, FAR), right_side).into(),
                ],
                near: is_ahead.select(x - radius, all(x, -FAR)).into(),
                far: is_ahead.select(all(x, FAR), x + radius).into(),
                aside: (y.abs() - radius).into(),
            },
            x: x.into(),
            y: y.into(),
            squared_radius: squared_radius.into(),
            away: away.into(),
            slope: (y * per_ahead * away).into(),
            half_width: (radius * distance * per_ahead).into(),
            tangents: [(-tangent).into(), tangent.into()],
        }
    }

    #[inline(always)]
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    #[inline(always)]
    fn edges<S: Simd>(&self, which: usize, ahead: f32x16<S>) -> Edges<S> {
        let (y, away) = (self.y.0[which], self.away.0[which]);
        let half_width = self.half_width.0[which];
        let beyond = (ahead - self.x.0[which]) * away;
        let half_chord = (all(ahead, self.squared_radius.0[which]) - beyond * beyond).max(0.0).sqrt();
        let middle = ahead * self.slope.0[which];
        let left = beyond.simd_ge(self.tangents[0].0[which]).select(middle + half_width, half_chord + y);
        let right = beyond.simd_ge(self.tangents[1].0[which]).select(middle - half_width, all(ahead, y) - half_chord);
        Edges { left, middle, right, mirrored: away.is_sign_negative() }
    }
}

impl Cut for FlatCones {
    #[inline(always)]
    fn cut<S: Simd>(&self, _: usize, ahead: f32x16<S>, [right, left]: [Vec2; 2], mut edges: Edges<S>) -> Edges<S> {
        for normal in [right.perp(), -left.perp()] {
            let across = normal.y.abs().max(1e-7).copysign(normal.y);
            clip(&mut edges, ahead * (-normal.x / across), across);
        }
        edges
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct FlatPatches {
    bounds: Bounds,
    /// Its right side, its left side and its face.
    borders: [Borders; 3],
}

/// Half-planes: the points `(ahead, left)` with `left - (slope * ahead + offset)` of the sign of `side`.
#[derive(Clone, Copy, Debug, Default)]
struct Borders {
    slope: Lanes,
    offset: Lanes,
    side: Lanes,
}

impl Borders {
    /// The points with `point · normal >= least`.
    #[inline(always)]
    fn new<S: Simd>(normal: Points<S>, least: f32x16<S>) -> Self {
        let per_across = all(least, 1.0) / normal.y.abs().max(1e-7).copysign(normal.y);
        Self { slope: (-normal.x * per_across).into(), offset: (least * per_across).into(), side: per_across.into() }
    }
}

impl Outlines for FlatPatches {
    type Object = Patch;

    #[inline(always)]
    fn new<S: Simd>(simd: S, patches: &[Patch; LANES], rotation: Vec2) -> Self {
        let from = Points::gather(simd, patches, rotation, |patch| patch.from);
        let to = Points::gather(simd, patches, rotation, |patch| patch.to);
        let (near, far, zero) = (from.x.min(to.x), from.x.max(to.x), all(to.x, 0.0));
        let [left_side, right_side] = sides(from, to);
        Self {
            bounds: Bounds {
                sides: [left_side.into(), right_side.into()],
                near: near.simd_ge(0.0).select(near, all(near, -FAR)).into(),
                far: far.simd_le(0.0).select(far, all(far, FAR)).into(),
                aside: from.y.min(to.y).max(-from.y.max(to.y)).into(),
            },
            borders: [
                Borders::new(from.perp(), zero),
                Borders::new(Points { x: to.y, y: -to.x }, zero),
                Borders::new(from.minus(to).perp(), from.perp().dot(to)),
            ],
        }
    }

    #[inline(always)]
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    #[inline(always)]
    fn edges<S: Simd>(&self, which: usize, ahead: f32x16<S>) -> Edges<S> {
        let mut edges = Edges { left: all(ahead, FAR), middle: ahead, right: all(ahead, -FAR), mirrored: false };
        for Borders { slope, offset, side } in &self.borders {
            clip(&mut edges, ahead * slope.0[which] + offset.0[which], side.0[which]);
        }
        edges
    }
}

/// Keeps what is left of `border` if `side` is positive, and otherwise what is right of it.
#[inline(always)]
fn clip<S: Simd>(edges: &mut Edges<S>, border: f32x16<S>, side: f32) {
    let keeps_right = all(border, side).simd_lt(0.0);
    edges.left = keeps_right.select(edges.left.min(border), edges.left);
    edges.right = keeps_right.select(edges.right, edges.right.max(border));
}

/// The [`Bounds::sides`] of the wedges between two directions.
#[inline(always)]
fn sides<S: Simd>(right: Points<S>, left: Points<S>) -> [f32x16<S>; 2] {
    [
        left.x.simd_gt(1e-9).select(-left.y / left.x, all(left.x, -FAR)),
        right.x.simd_gt(1e-9).select(-right.y / right.x, all(right.x, FAR)),
    ]
}
