//! Curves as chords.

use std::f64::consts::{PI, TAU};

use super::pairs::{BULGE, Record, X};
use crate::polygon::validity::check_vertex_count;
use crate::{Error, Point};

const MAX_DEGREE: usize = 11;

/// The angle by which one chord may turn.
#[derive(Clone, Copy)]
pub(super) struct Fineness(f64);

impl Fineness {
    pub(super) const COARSE: Self = Self(PI / 12.0);
    /// For walls, which are then simplified to a tolerance in metres.
    pub(super) const FINE: Self = Self(PI / 90.0);

    fn steps(self, angle: f64) -> usize {
        (angle.abs() / self.0 - 1e-9).ceil() as usize
    }
}

/// A vertex with the bulge of the edge that leaves it: the tangent of a quarter of the arc's angle.
pub(super) fn corner(vertex: Record) -> Result<(Point, f64), Error> {
    Ok((vertex.point(X)?, vertex.number(BULGE)?))
}

pub(super) fn polyline(corners: &[(Point, f64)], is_closed: bool, fineness: Fineness) -> Result<Vec<Point>, Error> {
    let mut points = Vec::new();
    let ends = corners.iter().skip(1).chain(corners.first().filter(|_| is_closed));
    for (&(from, bulge), &(to, _)) in corners.iter().zip(ends) {
        points.extend(bulged(from, to, bulge, fineness));
        check_vertex_count(points.len())?;
    }
    points.extend(corners.last().filter(|_| !is_closed).map(|last| last.0));
    Ok(points)
}

/// The points of an edge without its end.
fn bulged(from: Point, to: Point, bulge: f64, fineness: Fineness) -> impl Iterator<Item = Point> {
    let angle = 4.0 * libm::atan(bulge);
    let steps = fineness.steps(angle);
    let lean = (1.0 / bulge - bulge) / 4.0;
    let chord = [to[0] - from[0], to[1] - from[1]];
    let spoke = [lean * chord[1] - chord[0] / 2.0, -lean * chord[0] - chord[1] / 2.0];
    std::iter::once(from).chain((1..steps).map(move |step| {
        let (sin, cos) = libm::sincos(angle * step as f64 / steps as f64);
        [from[0] + spoke[0] * (cos - 1.0) - spoke[1] * sin, from[1] + spoke[0] * sin + spoke[1] * (cos - 1.0)]
    }))
}

/// The points `centre + cos * axes[0] + sin * axes[1]` from one angle to another. Equal angles go once round.
pub(super) fn ellipse(centre: Point, axes: [Point; 2], [start, end]: [f64; 2], fineness: Fineness) -> Vec<Point> {
    let sweep = Some((end - start).rem_euclid(TAU)).filter(|sweep| (1e-6..TAU - 1e-6).contains(sweep));
    let steps = fineness.steps(sweep.unwrap_or(TAU)).max(1);
    let point = |step: usize| {
        let turned = sweep.map_or(TAU * (step % steps) as f64, |sweep| sweep * step as f64) / steps as f64;
        let (sin, cos) = libm::sincos(start + turned);
        [0, 1].map(|axis| centre[axis] + cos * axes[0][axis] + sin * axes[1][axis])
    };
    (0..=steps).map(point).collect()
}

/// A rational B-spline, by de Boor's method. The weights may be left out.
pub(super) fn spline(
    degree: usize,
    controls: &[Point],
    knots: &[f64],
    weights: &[f64],
    fineness: Fineness,
) -> Result<Vec<Point>, Error> {
    let is_whole = (1..=MAX_DEGREE).contains(&degree) && controls.len() > degree;
    if !is_whole || knots.len() != controls.len() + degree + 1 || !knots.is_sorted() {
        return Err(Error::new("a spline's degree, knots and control points do not fit together"));
    }
    let steps = if degree == 1 { 1 } else { fineness.steps(PI / 2.0) };
    check_vertex_count(steps * controls.len())?;
    let at = |span: usize, place: f64| {
        let weighted = |index: usize| {
            [controls[index][0], controls[index][1], 1.0].map(|it| it * weights.get(index).unwrap_or(&1.0))
        };
        let mut points: Vec<[f64; 3]> = (span - degree..=span).map(weighted).collect();
        for round in 1..=degree {
            for index in (round..=degree).rev() {
                let (low, high) = (knots[span - degree + index], knots[span + 1 + index - round]);
                let (share, before, own) = ((place - low) / (high - low), points[index - 1], points[index]);
                points[index] = [0, 1, 2].map(|axis| before[axis] + share * (own[axis] - before[axis]));
            }
        }
        [0, 1].map(|axis| points[degree][axis] / points[degree][2])
    };
    let mut points = Vec::new();
    for span in (degree..controls.len()).filter(|&span| knots[span] < knots[span + 1]) {
        let place = |step: usize| knots[span] + (knots[span + 1] - knots[span]) * step as f64 / steps as f64;
        points.extend((usize::from(!points.is_empty())..=steps).map(|step| at(span, place(step))));
    }
    Ok(points)
}

/// A smooth curve through points, for a spline that comes without its control points. It is Catmull and Rom's.
pub(super) fn through(points: &[Point], is_closed: bool, fineness: Fineness) -> Result<Vec<Point>, Error> {
    let (count, steps) = (points.len() as isize, fineness.steps(PI / 2.0));
    check_vertex_count(steps * points.len())?;
    let point = |at: isize| points[if is_closed { at.rem_euclid(count) } else { at.clamp(0, count - 1) } as usize];
    let on_span = |span: isize, t: f64| {
        [0, 1].map(|axis| {
            let [a, b, c, d] = [-1, 0, 1, 2].map(|offset| point(span + offset)[axis]);
            b + t / 2.0 * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a)))
        })
    };
    let places = (0..count - isize::from(!is_closed)).flat_map(|span| (0..steps).map(move |step| (span, step)));
    let curve = places.map(|(span, step)| on_span(span, step as f64 / steps as f64));
    Ok(curve.chain(points.last().copied().filter(|_| !is_closed)).collect())
}
