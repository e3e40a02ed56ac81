//! Outlines at even steps of azimuth, where each row is a circle on the floor round the viewer.

use std::f32::consts::{FRAC_PI_2, PI};

use fearless_simd::{Simd, f32x16, prelude::*};
use glam::Vec2;
use passerby_core::math;
use passerby_eye::backend::{Cone, Patch};

use crate::lanes::{LANES, Lanes, Points, gather};
use crate::outline::{Bounds, Cut, Edges, FAR, Frame, Outlines, all};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SeamlessCones {
    bounds: Bounds,
    bearing: Lanes,
    distance: Lanes,
    radius: Lanes,
}

impl Outlines for SeamlessCones {
    type Object = Cone;

    #[inline(always)]
    fn new<S: Simd>(simd: S, cones: &[Cone; LANES], Frame { rotation, .. }: Frame) -> Self {
        let centre = Points::gather(simd, cones, rotation, |cone| cone.offset);
        let (bearing, radius) = (angle(centre), gather(simd, cones, |cone| cone.radius));
        let distance = centre.dot(centre).sqrt().max(1e-9);
        let widest = distance.simd_gt(radius).select(-acos(radius / distance) + FRAC_PI_2, all(radius, PI));
        Self {
            bounds: bounds(bearing - widest, bearing + widest, distance - radius),
            bearing: bearing.into(),
            distance: distance.into(),
            radius: radius.into(),
        }
    }

    #[inline(always)]
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    #[inline(always)]
    fn edges<S: Simd>(&self, which: usize, circle: f32x16<S>) -> Edges<S> {
        let (distance, radius, squared) = (self.distance.0[which], self.radius.0[which], circle * circle);
        // A circle crosses the strip behind the base, where the ratio is a sine, or the base, where it is a cosine.
        let on_strip = squared.simd_ge(distance * distance + radius * radius);
        let on_base = (squared + (distance * distance - radius * radius)) * (0.5 / distance);
        let angle = acos(on_strip.select(all(circle, radius), on_base) / circle.max(1e-6));
        let (middle, half) = (all(circle, self.bearing.0[which]), on_strip.select(-angle + FRAC_PI_2, angle));
        Edges { left: middle + half, middle, right: middle - half, mirrored: false }
    }
}

impl Cut for SeamlessCones {
    #[inline(always)]
    fn cut<S: Simd>(&self, which: usize, _: f32x16<S>, wedge: [Vec2; 2], edges: Edges<S>) -> Edges<S> {
        let bearing = self.bearing.0[which];
        let [right, left] = wedge.map(|side| bearing + math::angle(math::direction(-bearing).rotate(side)));
        Edges { left: edges.left.min(left), right: edges.right.max(right), ..edges }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SeamlessPatches {
    bounds: Bounds,
    /// The bearing of the nearest point of its line, which is `bounds.near` away.
    foot: Lanes,
}

impl Outlines for SeamlessPatches {
    type Object = Patch;

    #[inline(always)]
    fn new<S: Simd>(simd: S, patches: &[Patch; LANES], Frame { rotation, .. }: Frame) -> Self {
        let from = Points::gather(simd, patches, rotation, |patch| patch.from);
        let to = Points::gather(simd, patches, rotation, |patch| patch.to);
        let normal = from.minus(to).perp();
        let (foot, depth) = (angle(normal), normal.dot(from));
        let right = foot + angle(Points { x: depth, y: normal.perp().dot(from) });
        let left = foot + angle(Points { x: depth, y: normal.perp().dot(to) });
        Self { bounds: bounds(right, left, depth / normal.dot(normal).sqrt().max(1e-9)), foot: foot.into() }
    }

    #[inline(always)]
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    #[inline(always)]
    fn edges<S: Simd>(&self, which: usize, circle: f32x16<S>) -> Edges<S> {
        let Bounds { sides: [left, right], near, .. } = &self.bounds;
        let (middle, half) = (all(circle, self.foot.0[which]), acos(all(circle, near.0[which]) / circle.max(1e-6)));
        let (left, right) = ((middle + half).min(-left.0[which]), (middle - half).max(-right.0[which]));
        Edges { left, middle, right, mirrored: false }
    }
}

/// For shapes between two bearings.
#[inline(always)]
fn bounds<S: Simd>(right: f32x16<S>, left: f32x16<S>, near: f32x16<S>) -> Bounds {
    let sides = [(-left).into(), (-right).into()];
    Bounds { sides, near: near.into(), far: Lanes([FAR; LANES]), ..Bounds::default() }
}

/// The bearing of each point, by way of its smaller coordinate, since the arc cosine is coarse near 1.
#[inline(always)]
fn angle<S: Simd>(point: Points<S>) -> f32x16<S> {
    let (x, y) = (point.x.abs(), point.y.abs());
    let angle = acos(x.min(y) / point.dot(point).sqrt().max(1e-20));
    let angle = y.simd_lt(x).select(-angle + FRAC_PI_2, angle);
    point.x.simd_lt(0.0).select(-angle + PI, angle).copysign(point.y)
}

/// Abramowitz and Stegun 4.4.46, which is as good as an `f32`.
#[inline(always)]
fn acos<S: Simd>(cosine: f32x16<S>) -> f32x16<S> {
    const TERMS: [f32; 7] =
        [0.006_670_09, -0.017_088_126, 0.030_891_88, -0.050_174_303, 0.088_978_99, -0.214_598_8, FRAC_PI_2];
    let size = cosine.abs().min(1.0);
    let mut series = all(size, -0.001_262_491_1);
    for term in TERMS {
        series = series * size + term;
    }
    let angle = (-size + 1.0).sqrt() * series;
    cosine.simd_lt(0.0).select(-angle + PI, angle)
}
