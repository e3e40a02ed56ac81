//! Arithmetic on points.

use super::Point;

pub(crate) fn minus(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1]]
}

/// `from`, moved by `times` of `way`.
pub(crate) fn moved(from: Point, way: Point, times: f64) -> Point {
    [from[0] + times * way[0], from[1] + times * way[1]]
}

pub(crate) fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

/// Turned a quarter to the left.
pub(crate) fn left([x, y]: Point) -> Point {
    [-y, x]
}

pub(crate) fn length([a, b]: [Point; 2]) -> f64 {
    dot(minus(b, a), minus(b, a)).sqrt()
}

/// The unit vector along a line; zero if it has no length.
pub(crate) fn direction(line: [Point; 2]) -> Point {
    minus(line[1], line[0]).map(|part| part / length(line).max(f64::MIN_POSITIVE))
}

/// The point at a share of the way along a line.
pub(crate) fn along([a, b]: [Point; 2], share: f64) -> Point {
    moved(a, minus(b, a), share)
}

pub(crate) fn nearest_on(line: [Point; 2], point: Point) -> Point {
    let way = direction(line);
    moved(line[0], way, dot(minus(point, line[0]), way).max(0.0).min(length(line)))
}

/// The line of this width that runs along `way`, with `middle` in its middle.
pub(crate) fn centred(middle: Point, way: Point, width: f64) -> [Point; 2] {
    [moved(middle, way, -width / 2.0), moved(middle, way, width / 2.0)]
}

pub(crate) fn segments(path: &[Point]) -> impl Iterator<Item = [Point; 2]> {
    path.windows(2).map(|pair| [pair[0], pair[1]])
}
