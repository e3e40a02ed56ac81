//! Fewer points for nearly the same shape.

use super::vector::{length, nearest_on};
use super::{Point, Polygon, turn};

/// Douglas and Peucker's method is quadratic at worst, so long paths are taken in parts of this many points.
const PART: usize = 2048;

/// The path without the points that lie within `tolerance` of what remains. Its ends stay.
pub(crate) fn path(points: &[Point], tolerance: f64) -> Vec<Point> {
    let last = points.len().saturating_sub(1);
    let mut spans: Vec<_> = (0..last).step_by(PART).map(|from| (from, last.min(from + PART))).rev().collect();
    let mut kept: Vec<Point> = points.first().copied().into_iter().collect();
    while let Some((from, to)) = spans.pop() {
        let offset = |at: usize| (at, length([points[at], nearest_on([points[from], points[to]], points[at])]));
        match (from + 1..to).map(offset).max_by(|a, b| a.1.total_cmp(&b.1)).filter(|far| far.1 > tolerance) {
            Some((farthest, _)) => spans.extend([(farthest, to), (from, farthest)]),
            None => kept.push(points[to]),
        }
    }
    kept
}

/// As [`path`], for each ring. The rings may then cross.
pub(crate) fn polygon(polygon: &Polygon, tolerance: f64) -> Polygon {
    Polygon::from_rings(polygon.rings().map(|ring| path(&closed(ring), tolerance)))
}

/// The ring as a path that ends where it begins.
pub(crate) fn closed(ring: &[Point]) -> Vec<Point> {
    ring.iter().chain(ring.first()).copied().collect()
}

pub(crate) fn convex_hull(mut points: Vec<Point>) -> Polygon {
    points.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    let mut hull = Vec::new();
    for _ in 0..2 {
        let start = hull.len();
        for &point in &points {
            while matches!(hull[start..], [.., a, b] if turn(a, b, point) <= 0.0) {
                hull.pop();
            }
            hull.push(point);
        }
        hull.pop();
        points.reverse();
    }
    Polygon::from_rings([hull])
}
