//! The lines and fills that each kind of entity draws.

use glam::{DAffine3, DVec3};

use super::curves::{self, Fineness};
use super::document::Entity;
use super::hatch;
use super::pairs::{END_ANGLE, FLAGS, RADIUS, Record, SECOND_X, START_ANGLE, TYPE, X};
use super::transform::{is_upright, normal_of, plane_of, widening};
use crate::plan::drawing::Shape;
use crate::polygon::vector::{length, moved};
use crate::{Error, Point};

const ELEVATION: i32 = 38;
const WIDTHS: [i32; 2] = [40, 41];
const CONSTANT_WIDTH: i32 = 43;

const CLOSED: u32 = 1;
const IN_SPACE: u32 = 8;
const MESH: u32 = 16 | 64;
const CONTROL_POINT: u32 = 16;

/// An entity as seen from above, in the drawing's unit.
pub(super) struct Flat {
    pub(super) shapes: Vec<Shape>,
    pub(super) height: f64,
    pub(super) is_upright: bool,
}

/// `None` for a kind that has no lines that can be read.
pub(super) fn flatten(entity: &Entity, placing: DAffine3, fineness: Fineness) -> Result<Option<Flat>, Error> {
    let own = entity.own;
    let in_plane = |shapes: Vec<Shape>| {
        let elevation = own.number_or(ELEVATION, own.number(X + 20)?)?;
        Ok(Some(Flat::of(shapes, placing * plane_of(own)?, elevation)))
    };
    let in_space = |points: Result<Vec<DVec3>, Error>, shape: &dyn Fn(Vec<Point>) -> Result<Shape, Error>| {
        let points: Vec<DVec3> = points?.into_iter().map(|point| placing.transform_point3(point)).collect();
        let height = points.iter().map(|point| point.z).reduce(f64::min).unwrap_or(0.0);
        let shapes = vec![shape(points.iter().map(|point| point.truncate().into()).collect())?];
        Ok(Some(Flat { shapes, height, is_upright: false }))
    };
    let line = |is_closed: bool| move |points| Ok(Shape::line(points, is_closed));
    let all = |code: i32| own.split(code).map(|point| point.point_in_space(code)).collect();
    let is_closed = own.has(FLAGS, CLOSED);
    // A spline that is fitted to a polyline keeps its control points among the vertices.
    let vertices = entity.children.split(TYPE).filter(|it| it.0[0].is(TYPE, "VERTEX") && !it.has(FLAGS, CONTROL_POINT));
    match entity.kind.as_str() {
        "LINE" => in_space([X, SECOND_X].into_iter().map(|code| own.point_in_space(code)).collect(), &line(false)),
        "LWPOLYLINE" => in_plane(polyline(own.split(X), is_closed, own.number(CONSTANT_WIDTH)?, fineness)?),
        "POLYLINE" if own.has(FLAGS, MESH) => Ok(None),
        "POLYLINE" if own.has(FLAGS, IN_SPACE) => {
            in_space(vertices.map(|it| it.point_in_space(X)).collect(), &line(is_closed))
        }
        "POLYLINE" => in_plane(polyline(vertices, is_closed, width_of(own)?, fineness)?),
        "CIRCLE" => {
            let ([x, y], radius) = (own.point(X)?, own.number(RADIUS)?);
            let halves = [([x + radius, y], 1.0), ([x - radius, y], 1.0)];
            in_plane(vec![Shape::line(curves::polyline(&halves, true, fineness)?, true)])
        }
        "ARC" => {
            let radius = own.number(RADIUS)?;
            let angles = [own.number(START_ANGLE)?, own.number(END_ANGLE)?].map(f64::to_radians);
            let points = curves::ellipse(own.point(X)?, [[radius, 0.0], [0.0, radius]], angles, fineness);
            in_plane(vec![Shape::line(points, false)])
        }
        "ELLIPSE" => ellipse(own, placing, fineness).map(Some),
        "SPLINE" if own.text(X).is_none() => {
            in_space(all(SECOND_X), &|fitted| line(is_closed)(curves::through(&fitted, is_closed, fineness)?))
        }
        "SPLINE" => in_space(all(X), &|controls| {
            let (degree, knots, weights) = (own.number(71)? as usize, own.numbers(40)?, own.numbers(41)?);
            line(is_closed)(curves::spline(degree, &controls, &knots, &weights, fineness)?)
        }),
        // The corners are listed as a Z is written.
        "SOLID" | "TRACE" => {
            let corners = [X, X + 1, X + 3, X + 2].into_iter().filter(|&code| own.text(code).is_some());
            in_plane(vec![Shape::Fill(vec![corners.map(|code| own.point(code)).collect::<Result<_, _>>()?])])
        }
        "HATCH" => in_plane(vec![Shape::Fill(hatch::rings(own, fineness)?)]),
        "MLINE" => Ok(Some(Flat::of(multiline(own)?, placing, own.number(X + 20)?))),
        _ => Ok(None),
    }
}

impl Flat {
    fn of(mut shapes: Vec<Shape>, transform: DAffine3, elevation: f64) -> Self {
        let place = |[x, y]: Point| transform.transform_point3(DVec3::new(x, y, elevation));
        let first = shapes.iter().flat_map(Shape::paths).flatten().next();
        let height = place(first.copied().unwrap_or_default()).z;
        let seen = |point: Point| place(point).truncate().into();
        shapes.iter_mut().for_each(|shape| shape.transform(seen, widening(transform)));
        Self { shapes, height, is_upright: is_upright(transform) }
    }
}

/// A stretch that tapers counts as wide as its wider end.
fn width_of(record: Record) -> Result<f64, Error> {
    Ok(record.number(WIDTHS[0])?.max(record.number(WIDTHS[1])?))
}

/// One line or, if its width changes, a thin one with a wide one along each stretch that has a width.
fn polyline<'a>(
    vertices: impl Iterator<Item = Record<'a>>,
    is_closed: bool,
    usual_width: f64,
    fineness: Fineness,
) -> Result<Vec<Shape>, Error> {
    let (mut corners, mut widths) = (Vec::new(), Vec::new());
    for vertex in vertices {
        corners.push(curves::corner(vertex)?);
        widths.push(Some(width_of(vertex)?).filter(|&width| width > 0.0).unwrap_or(usual_width));
    }
    widths.truncate(corners.len().saturating_sub(usize::from(!is_closed)));
    let points = curves::polyline(&corners, is_closed, fineness)?;
    let least = widths.iter().copied().reduce(f64::min).unwrap_or(0.0);
    let mut shapes = vec![Shape::Line { points, is_closed, width: least }];
    for (index, &width) in widths.iter().enumerate().filter(|it| *it.1 > least) {
        let points = curves::polyline(&[corners[index], corners[(index + 1) % corners.len()]], false, fineness)?;
        shapes.push(Shape::Line { points, is_closed: false, width });
    }
    Ok(shapes)
}

fn ellipse(own: Record, placing: DAffine3, fineness: Fineness) -> Result<Flat, Error> {
    let (centre, major, normal) = (own.point_in_space(X)?, own.point_in_space(SECOND_X)?, normal_of(own)?);
    let minor = normal.cross(major) * own.number_or(RADIUS, 1.0)?;
    let (axes, range) = ([major, minor].map(|axis| axis.truncate().into()), [own.number(41)?, own.number(42)?]);
    let points = curves::ellipse(centre.truncate().into(), axes, range, fineness);
    let is_upright = is_upright(placing * plane_of(own)?);
    Ok(Flat { is_upright, ..Flat::of(vec![Shape::line(points, false)], placing, centre.z) })
}

/// Parallel lines. Each vertex gives the direction of its mitre, and for each line how far along that it passes.
fn multiline(own: Record) -> Result<Vec<Shape>, Error> {
    const MITRE_X: i32 = 13;
    let mut lines: Vec<Vec<Point>> = Vec::new();
    for vertex in own.split(SECOND_X) {
        let (at, mitre) = (vertex.point(SECOND_X)?, vertex.point(MITRE_X)?);
        for (index, element) in vertex.split(74).enumerate() {
            lines.resize(lines.len().max(index + 1), Vec::new());
            lines[index].push(moved(at, mitre, element.number(41)? / length([[0.0; 2], mitre])));
        }
    }
    Ok(lines.into_iter().map(|points| Shape::line(points, own.has(71, 2))).collect())
}

/// The radius of an arc that could be the swing of a door.
pub(super) fn swing(entity: &Entity) -> Option<f64> {
    let number = |code| entity.own.number(code).ok().filter(|_| entity.kind == "ARC");
    let sweep = (number(END_ANGLE)? - number(START_ANGLE)?).rem_euclid(360.0);
    number(RADIUS).filter(|_| (60.0..=120.0).contains(&sweep))
}
