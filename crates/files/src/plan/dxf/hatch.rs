//! The boundaries of a `HATCH`, whatever its pattern.

use super::curves::{self, Fineness};
use super::pairs::{END_ANGLE, RADIUS, Record, SECOND_X, START_ANGLE, X};
use crate::polygon::validity::check_vertex_count;
use crate::polygon::vector::left;
use crate::{Error, Point};

const PATH: i32 = 92;
const IS_POLYLINE: u32 = 2;
const IS_TEXT_BOX: u32 = 8;
const EDGE: i32 = 72;
const ANTICLOCKWISE: i32 = 73;
const DEGREE: i32 = 94;
const KNOT: i32 = 40;
const WEIGHT: i32 = 42;
/// The first code after the boundaries.
const STYLE: i32 = 75;

pub(super) fn rings(hatch: Record, fineness: Fineness) -> Result<Vec<Vec<Point>>, Error> {
    let (mut rings, mut count) = (Vec::new(), 0);
    for path in hatch.before(STYLE).split(PATH).filter(|path| !path.has(PATH, IS_TEXT_BOX)) {
        let mut ring = Vec::new();
        if path.has(PATH, IS_POLYLINE) {
            ring =
                curves::polyline(&path.split(X).map(curves::corner).collect::<Result<Vec<_>, _>>()?, true, fineness)?;
        } else {
            for edge in path.split(EDGE) {
                ring.extend(points_of(edge, fineness)?);
                check_vertex_count(ring.len())?;
            }
        }
        count += ring.len();
        check_vertex_count(count)?;
        rings.push(ring);
    }
    Ok(rings)
}

fn points_of(edge: Record, fineness: Fineness) -> Result<Vec<Point>, Error> {
    let arc = |major: Point, ratio: f64| {
        let angles = [edge.number(START_ANGLE)?, edge.number(END_ANGLE)?].map(f64::to_radians);
        // These are true angles, where an ELLIPSE has parameters.
        let angles = angles.map(|angle| libm::atan2(libm::sin(angle) / ratio, libm::cos(angle)));
        // The angles of a clockwise arc are measured clockwise.
        let sense = if edge.number_or(ANTICLOCKWISE, 1.0)? == 0.0 { -ratio } else { ratio };
        Ok(curves::ellipse(edge.point(X)?, [major, left(major).map(|part| part * sense)], angles, fineness))
    };
    match edge.number(EDGE)? as u32 {
        1 => Ok(vec![edge.point(X)?, edge.point(SECOND_X)?]),
        2 => arc([edge.number(RADIUS)?, 0.0], 1.0),
        3 => arc(edge.point(SECOND_X)?, edge.number(RADIUS)?),
        4 => {
            let controls: Vec<Point> = edge.split(X).map(|control| control.point(X)).collect::<Result<_, _>>()?;
            let degree = edge.number(DEGREE)? as usize;
            curves::spline(degree, &controls, &edge.numbers(KNOT)?, &edge.numbers(WEIGHT)?, fineness)
        }
        kind => Err(Error::new(format!("a hatch has an edge of the unknown type {kind}"))),
    }
}
