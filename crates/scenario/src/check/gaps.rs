//! Gaps that are too narrow for a body.

use std::collections::HashSet;

use glam::{IVec2, Vec2};
use passerby_core::{Floor, Wall};

/// A body so thin that only a closed wall stops it, in metres.
pub(super) const THINNEST: f32 = 0.01;
/// A gap counts if there is room for a body within this many metres on both sides.
const GAP_REACH: f32 = 10.0;

/// The places where a corner comes nearer to another wall than a body is wide, with room for one on either side. Each
/// is given by its two ends, and of those close together only the narrowest is kept.
pub(super) fn gaps(floor: &Floor, radius: f32) -> Vec<[Vec2; 2]> {
    let across = |wall: &Wall| {
        let corner = wall.from;
        floor.walls_near(corner, 2.0 * radius).map(move |other| [corner, floor.walls()[other].nearest(corner)])
    };
    let is_gap = |&[from, to]: &[Vec2; 2]| {
        let (middle, through) = (from.midpoint(to), (to - from).perp().normalize_or_zero());
        (2.0 * THINNEST..2.0 * radius - 1e-4).contains(&from.distance(to))
            && floor.clearance(middle, radius) > 0.45 * from.distance(to)
            && floor.contains(middle)
            && [through, -through].iter().all(|&way| opens_out(floor, middle, way, radius))
    };
    let mut found: Vec<[Vec2; 2]> = floor.walls().iter().flat_map(across).filter(is_gap).collect();
    found.sort_by(|a, b| a[0].distance(a[1]).total_cmp(&b[0].distance(b[1])));
    let mut taken = HashSet::new();
    found.retain(|[from, to]| {
        let cell = (from.midpoint(*to) / (2.0 * radius)).floor().as_ivec2();
        (0..9).all(|at| !taken.contains(&(cell + IVec2::new(at % 3 - 1, at / 3 - 1)))) && taken.insert(cell)
    });
    found
}

/// Whether going straight on from `start` leads to room for a body, ahead or to one side, before it leads to a wall.
fn opens_out(floor: &Floor, start: Vec2, way: Vec2, radius: f32) -> bool {
    let mut point = start;
    while point.distance(start) < GAP_REACH {
        let is_roomy = |free: Vec2| floor.clearance(free, radius) >= 0.99 * radius && (free - start).dot(way) > 0.0;
        if floor.nearest_free(point, radius).is_some_and(is_roomy) {
            return true;
        }
        let next = point + way * radius / 2.0;
        if next == point || !floor.is_clear(point, next, 0.0) {
            break;
        }
        point = next;
    }
    false
}

pub(super) fn crosses(a: [Vec2; 2], b: [Vec2; 2]) -> bool {
    let parts = |[from, to]: [Vec2; 2], ends: [Vec2; 2]| {
        ends.iter().map(|&end| (to - from).perp_dot(end - from)).product::<f32>() <= 0.0
    };
    parts(a, b) && parts(b, a)
}
