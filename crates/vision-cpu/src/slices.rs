//! Outlines in flat slices, where each row is a straight line across the floor.
//!
//! Seen from the height of its tip, a cone hides its base and a strip of the same width running away from the eye.
//! A patch of wall hides the wedge behind it.

use fearless_simd::{Simd, f32x16, prelude::*};
use glam::Vec2;
use passerby_eye::backend::{Cone, Patch};

use crate::lanes::{LANES, Lanes, Points, gather};
use crate::outline::{Bounds, Cut, Edges, FAR, Frame, Outlines, all};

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
    fn new<S: Simd>(simd: S, cones: &[Cone; LANES], Frame { rotation, .. }: Frame) -> Self {
        let centre = Points::gather(simd, cones, rotation, |cone| cone.offset);
        let (Points { x, y }, radius) = (centre, gather(simd, cones, |cone| cone.radius));
        let (distance, squared_radius) = (centre.dot(centre).sqrt(), radius * radius);
        let (away, per_ahead) = (x.simd_ge(0.0).select(all(x, 1.0), all(x, -1.0)), all(x, 1.0) / x.abs().max(1e-5));
        let tangent = radius * y / distance.max(1e-9);
        Self {
            bounds: disc_bounds(centre, radius),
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
    fn cut<S: Simd>(&self, _: usize, ahead: f32x16<S>, wedge: [Vec2; 2], edges: Edges<S>) -> Edges<S> {
        within_wedge(ahead, wedge, edges)
    }
}

/// Cones of any height, from an eye at any height, in rows that all end on the floor.
///
/// Each hides its base and the floor between two of its tangents. Behind someone shorter than the viewer those meet,
/// and behind someone taller they part.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct UnevenCones {
    bounds: Bounds,
    x: Lanes,
    y: Lanes,
    squared_radius: Lanes,
    /// The slope of the line of sight through the centre.
    slope: Lanes,
    /// The right tangent, the left one, and the chord between the points where they touch.
    borders: [Borders; 3],
}

impl Outlines for UnevenCones {
    type Object = Cone;

    #[inline(always)]
    fn new<S: Simd>(simd: S, cones: &[Cone; LANES], frame: Frame) -> Self {
        let centre = Points::gather(simd, cones, frame.rotation, |cone| cone.offset);
        let (Points { x, y }, radius) = (centre, gather(simd, cones, |cone| cone.radius) * frame.scale);
        let (height, distance) =
            (gather(simd, cones, |cone| cone.height).max(1e-3), centre.dot(centre).sqrt().max(1e-9));
        // Of the angle by which each tangent leans in.
        let sine = (radius * (-height + frame.height) / (distance * height)).max(-0.9999).min(0.9999);
        let cosine = (-(sine * sine) + 1.0).sqrt();
        let away = Points { x: x / distance, y: y / distance };
        let (back, aside) = (away.times(-sine), away.perp().times(cosine));
        let least = -(radius + distance * sine);
        let mut bounds = disc_bounds(centre, radius);
        // Tangents that part can lead across the line between ahead and behind.
        let is_across = x.abs().simd_lt(radius);
        bounds.near = is_across.select(all(x, -FAR), bounds.near.load(simd)).into();
        bounds.far = is_across.select(all(x, FAR), bounds.far.load(simd)).into();
        Self {
            bounds,
            x: x.into(),
            y: y.into(),
            squared_radius: (radius * radius).into(),
            slope: (y / x.abs().max(1e-5).copysign(x)).into(),
            borders: [
                Borders::new(back.plus(aside), least),
                Borders::new(back.minus(aside), least),
                Borders::new(away, distance + radius * sine),
            ],
        }
    }

    #[inline(always)]
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    #[inline(always)]
    fn edges<S: Simd>(&self, which: usize, ahead: f32x16<S>) -> Edges<S> {
        let (x, y, beyond) = (self.x.0[which], self.y.0[which], ahead - self.x.0[which]);
        let squared_chord = all(ahead, self.squared_radius.0[which]) - beyond * beyond;
        let half_chord = squared_chord.simd_gt(0.0).select(squared_chord.max(0.0).sqrt(), all(ahead, -FAR));
        let (behind, left, right) = (within(&self.borders, which, ahead), half_chord + y, -half_chord + y);
        let is_behind = behind.left.simd_gt(behind.right);
        Edges {
            left: is_behind.select(left.max(behind.left), left),
            middle: ahead * self.slope.0[which],
            right: is_behind.select(right.min(behind.right), right),
            mirrored: x.is_sign_negative(),
        }
    }
}

impl Cut for UnevenCones {
    #[inline(always)]
    fn cut<S: Simd>(&self, _: usize, ahead: f32x16<S>, wedge: [Vec2; 2], edges: Edges<S>) -> Edges<S> {
        within_wedge(ahead, wedge, edges)
    }
}

/// The bounds of what stands on a disc and hides the floor straight behind it.
#[inline(always)]
fn disc_bounds<S: Simd>(centre: Points<S>, radius: f32x16<S>) -> Bounds {
    let (Points { x, y }, squared, squared_radius) = (centre, centre.dot(centre), radius * radius);
    let to_tangent = (squared - squared_radius).max(0.0).sqrt();
    let right = Points { x: x * to_tangent + y * radius, y: y * to_tangent - x * radius };
    let left = Points { x: x * to_tangent - y * radius, y: y * to_tangent + x * radius };
    let (is_ahead, surrounds, [left_side, right_side]) =
        (x.simd_ge(0.0), squared.simd_le(squared_radius), sides(right, left));
    Bounds {
        sides: [surrounds.select(all(x, -FAR), left_side).into(), surrounds.select(all(x, FAR), right_side).into()],
        near: is_ahead.select(x - radius, all(x, -FAR)).into(),
        far: is_ahead.select(all(x, FAR), x + radius).into(),
        aside: (y.abs() - radius).into(),
    }
}

#[inline(always)]
fn within_wedge<S: Simd>(ahead: f32x16<S>, [right, left]: [Vec2; 2], mut edges: Edges<S>) -> Edges<S> {
    for normal in [right.perp(), -left.perp()] {
        let across = normal.y.abs().max(1e-7).copysign(normal.y);
        clip(&mut edges, ahead * (-normal.x / across), across);
    }
    edges
}

/// The part of each row that is inside all three borders of one shape.
#[inline(always)]
fn within<S: Simd>(borders: &[Borders; 3], which: usize, ahead: f32x16<S>) -> Edges<S> {
    let mut edges = Edges { left: all(ahead, FAR), middle: ahead, right: all(ahead, -FAR), mirrored: false };
    for Borders { slope, offset, side } in borders {
        clip(&mut edges, ahead * slope.0[which] + offset.0[which], side.0[which]);
    }
    edges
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
    fn new<S: Simd>(simd: S, patches: &[Patch; LANES], Frame { rotation, .. }: Frame) -> Self {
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
        within(&self.borders, which, ahead)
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
