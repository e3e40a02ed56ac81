//! Where sixteen rays meet a body or a panel. Offsets are in the eye's frame, and heights are above the eye.

use fearless_simd::{Simd, f32x16, mask32x16, prelude::*};
use glam::Vec2;
use passerby_eye::backend::{HEAD_RADIUS, SHOULDER_HEIGHT};

use super::tiles::{Rays, Sector};

/// Panels are widened by this many radians, so that nothing shows through the crack between two.
const OVERLAP: f32 = 5e-6;

/// The distances at which rays meet a shape, and which of them do.
pub(super) type Hits<S> = (f32x16<S>, mask32x16<S>);

pub(super) trait Shape {
    /// The directions that hold it, and its least distance.
    fn bounds(&self) -> (Sector, f32);

    fn hits<S: Simd>(&self, simd: S, rays: &Rays) -> Hits<S>;

    /// The point that parts its left half from its right.
    fn axis(&self) -> Vec2;

    /// The height above which it hides things without showing.
    fn shown_up_to(&self) -> Option<f32> {
        None
    }
}

#[derive(Clone, Copy)]
pub(super) struct Figure<const HAS_SHOULDERS: bool> {
    pub(super) centre: Vec2,
    pub(super) radius: f32,
    pub(super) floor: f32,
    pub(super) top: f32,
}

#[derive(Clone, Copy)]
pub(super) struct Upright {
    pub(super) from: Vec2,
    pub(super) to: Vec2,
    pub(super) span: [f32; 2],
    pub(super) shown_up_to: Option<f32>,
}

/// The least and the greatest slope towards something between two heights and two distances.
fn rises([bottom, top]: [f32; 2], near: f32, far: f32) -> [f32; 2] {
    let near = near.max(1e-9);
    [(bottom / near).min(bottom / far), (top / near).max(top / far)]
}

impl<const HAS_SHOULDERS: bool> Shape for Figure<HAS_SHOULDERS> {
    #[inline(always)]
    fn bounds(&self) -> (Sector, f32) {
        let (middle, distance) = self.centre.normalize_and_length();
        let (sine, near) = (self.radius / distance, distance - self.radius);
        let rises = rises([self.floor, self.top], near, distance + self.radius);
        let half = Vec2::new((1.0 - sine * sine).sqrt(), sine);
        (if sine < 0.999 { Sector { middle, half, rises } } else { Sector::all_round(rises) }, near.max(0.0))
    }

    #[inline(always)]
    fn hits<S: Simd>(&self, simd: S, rays: &Rays) -> Hits<S> {
        let (x, y, rise, Self { centre, radius, floor, top }) =
            (rays.x.load(simd), rays.y.load(simd), rays.rise.load(simd), *self);
        let (along, aside) = (x * centre.x + y * centre.y, x * centre.y - y * centre.x);
        if HAS_SHOULDERS {
            let run = f32x16::splat(simd, 1.0) / rise;
            let trunk = on_cylinder(along, aside, run, radius, [floor, floor + SHOULDER_HEIGHT * (top - floor)]);
            let head = on_cylinder(along, aside, run, HEAD_RADIUS * radius, [floor, top]);
            let is_head = head.1 & (!trunk.1 | head.0.simd_lt(trunk.0));
            return (is_head.select(head.0, trunk.0), (trunk.1 | head.1) & rise.simd_eq(rise));
        }
        // At a distance t the cone's radius is `first + t * widening`.
        let (first, widening) = (radius * top / (top - floor), rise * (-radius / (top - floor)));
        let (lengthways, sideways) = (widening * along + first, widening * aside);
        let discriminant = lengthways * lengthways + sideways * sideways - aside * aside;
        let outside = (centre.length_squared() - first * first).max(0.0);
        let distance = f32x16::splat(simd, outside) / (along + widening * first + discriminant.max(0.0).sqrt());
        let height = distance * rise;
        (distance, discriminant.simd_ge(0.0) & distance.simd_gt(0.0) & height.simd_ge(floor) & height.simd_le(top))
    }

    #[inline(always)]
    fn axis(&self) -> Vec2 {
        self.centre
    }
}

#[inline(always)]
fn on_cylinder<S: Simd>(along: f32x16<S>, aside: f32x16<S>, run: f32x16<S>, radius: f32, span: [f32; 2]) -> Hits<S> {
    let discriminant = -(aside * aside) + radius * radius;
    let (half_chord, at_floor, at_top) = (discriminant.max(0.0).sqrt(), run * span[0], run * span[1]);
    let (enters, leaves) =
        ((along - half_chord).max(at_floor.min(at_top)), (along + half_chord).min(at_floor.max(at_top)));
    (enters, discriminant.simd_ge(0.0) & enters.simd_gt(0.0) & enters.simd_le(leaves))
}

impl Upright {
    /// The ends may come in either order.
    pub(super) fn new(ends: [Vec2; 2], span: [f32; 2]) -> Self {
        let [from, to] = if ends[0].perp_dot(ends[1]) >= 0.0 { ends } else { [ends[1], ends[0]] };
        Self { from: from - from.perp() * OVERLAP, to: to + to.perp() * OVERLAP, span, shown_up_to: None }
    }
}

impl Shape for Upright {
    #[inline(always)]
    fn bounds(&self) -> (Sector, f32) {
        let ((right, to_right), (left, to_left)) = (self.from.normalize_and_length(), self.to.normalize_and_length());
        let along = self.to - self.from;
        let near =
            (self.from + along * (-self.from.dot(along) / along.length_squared().max(1e-12)).clamp(0.0, 1.0)).length();
        let rises = rises(self.span, near, to_right.max(to_left));
        (Sector::round((right + left).normalize_or_zero(), [right, left].into_iter(), rises), near)
    }

    #[inline(always)]
    fn hits<S: Simd>(&self, simd: S, rays: &Rays) -> Hits<S> {
        let (x, y, Self { from, to, span, .. }) = (rays.x.load(simd), rays.y.load(simd), *self);
        let (past_right, short_of_left) = (y * from.x - x * from.y, x * to.y - y * to.x);
        let distance = f32x16::splat(simd, from.perp_dot(to)) / (past_right + short_of_left);
        let (height, between) = (distance * rays.rise.load(simd), past_right.simd_ge(0.0) & short_of_left.simd_ge(0.0));
        (distance, between & distance.simd_gt(0.0) & height.simd_ge(span[0]) & height.simd_le(span[1]))
    }

    #[inline(always)]
    fn axis(&self) -> Vec2 {
        Vec2::ZERO
    }

    #[inline(always)]
    fn shown_up_to(&self) -> Option<f32> {
        self.shown_up_to
    }
}
