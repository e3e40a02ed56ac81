//! Floors as sets of contours, to be joined and cut.

use glam::Vec2;
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::single::SingleFloatOverlay;

use crate::geometry::floor::ring_of;
use crate::{Floor, Wall};

/// Floors that have less than this in common, in square metres, only touch.
const SLIVER: f64 = 0.05;

pub(super) type Contour = Vec<[f64; 2]>;

pub(super) fn contour(ring: &[Vec2]) -> Contour {
    ring.iter().map(|point| point.as_dvec2().into()).collect()
}

pub(super) fn contours(floor: &Floor) -> Vec<Contour> {
    floor.rings().map(contour).collect()
}

pub(super) fn combine(first: &Vec<Contour>, second: &Vec<Contour>, rule: OverlayRule) -> Vec<Contour> {
    first.overlay(second, rule, FillRule::NonZero).into_iter().flatten().collect()
}

pub(super) fn overlap(first: &Floor, second: &Floor) -> bool {
    // One wall well inside the other floor settles it, as for any two storeys of one building.
    let is_inside = |wall: &Wall| {
        let point = wall.from.midpoint(wall.to) + wall.normal() * 0.1;
        [first, second].iter().all(|floor| floor.contains(point) && floor.clearance(point, 0.05) >= 0.05)
    };
    let area = |contour: &Contour| {
        Wall::round(&ring_of(contour)).map(|it| it.from.as_dvec2().perp_dot(it.to.as_dvec2()) / 2.0).sum::<f64>()
    };
    first.walls().iter().take(64).any(is_inside)
        || combine(&contours(first), &contours(second), OverlayRule::Intersect).iter().map(area).sum::<f64>() > SLIVER
}
