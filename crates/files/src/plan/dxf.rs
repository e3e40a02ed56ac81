//! ASCII DXF drawings with JuPedSim's layers. Only a few group codes matter, so the large `dxf` crate is not used.

use std::f64::consts::PI;

use super::{Plan, Role, assemble, warn_of_strays};
use crate::polygon::signed_area;
use crate::polygon::validity::{check_point, check_vertex_count, fault, for_each_contact};
use crate::{Error, Point, Polygon};

const TYPE: i32 = 0;
const NAME: i32 = 2;
const LAYER: i32 = 8;
const VARIABLE: i32 = 9;
const X: i32 = 10;
const Y: i32 = 20;
const RADIUS: i32 = 40;
const BULGE: i32 = 42;
const PAPER_SPACE: i32 = 67;
const FLAGS: i32 = 70;
const NORMAL_Z: i32 = 230;

/// Arcs become chords that each turn by at most this angle.
const ARC_STEP: f64 = PI / 12.0;

/// A drawing that names no unit and is wider than this is probably not in metres.
const MAX_UNITLESS_SIZE: f64 = 1000.0;

/// A group code and its value, which take a line each.
#[derive(Clone, Copy)]
struct Pair<'a> {
    code: i32,
    value: &'a str,
    line: usize,
}

impl Pair<'_> {
    fn is(&self, code: i32, value: &str) -> bool {
        self.code == code && self.value.eq_ignore_ascii_case(value)
    }

    fn number(&self) -> Result<f64, Error> {
        let number = self.value.parse().ok().filter(|number: &f64| number.is_finite());
        number.ok_or_else(|| Error::about(self.value, "is not a finite number").on_line(self.line))
    }
}

pub(super) fn read(text: &str) -> Result<Plan, Error> {
    let pairs = read_pairs(text)?;
    let unit = metres_per_unit(&pairs)?;
    let (mut shapes, mut strays, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
    let mut vertices = 0;
    for entity in entities(&pairs)? {
        let Some(role) = role_of(entity) else { continue };
        let place = format!("the {} on line {}", entity[0].value.escape_debug(), entity[0].line);
        let (polygon, closed) = outline(entity, unit.unwrap_or(1.0)).map_err(|error| error.on_line(entity[0].line))?;
        vertices += polygon.exterior.len();
        check_vertex_count(vertices)?;
        if signed_area(&polygon.exterior) == 0.0 {
            strays.push(place);
            continue;
        }
        if !closed {
            warnings.push(format!("{place} is open, and was closed with a straight edge"));
        }
        shapes.push((role, polygon));
    }
    if !shapes.iter().any(|(role, _)| *role == Role::Walkable) {
        return Err(Error::new("there is no closed polyline on a layer named walkablearea or jps-walkablearea"));
    }
    warnings.extend(warn_of_strays(&strays));
    let mut plan = assemble(&shapes, warnings)?;
    if unit.is_none() {
        let [width, height] = plan.bounds().size();
        if width.max(height) > MAX_UNITLESS_SIZE {
            let cause =
                format!("the drawing is {width:.0} by {height:.0} and names no unit; set its units ($INSUNITS)");
            return Err(Error::new(cause));
        }
        plan.warnings.push("the drawing names no unit ($INSUNITS), and was read as metres".to_owned());
    }
    Ok(plan)
}

fn read_pairs(text: &str) -> Result<Vec<Pair<'_>>, Error> {
    let mut lines = (1..).zip(text.lines().map(str::trim));
    let mut pairs = Vec::new();
    // A value may be empty, but a code may not.
    while let Some((line, code)) = lines.find(|(_, code)| !code.is_empty()) {
        let code = code.parse().map_err(|_| Error::about(code, "is not a DXF group code").on_line(line))?;
        let (line, value) = lines.next().ok_or_else(|| Error::new("the drawing is cut short").on_line(line))?;
        let pair = Pair { code, value, line };
        if pair.is(TYPE, "EOF") {
            break;
        }
        pairs.push(pair);
    }
    Ok(pairs)
}

fn metres_per_unit(pairs: &[Pair]) -> Result<Option<f64>, Error> {
    let Some([_, unit]) = pairs.windows(2).find(|window| window[0].is(VARIABLE, "$INSUNITS")) else { return Ok(None) };
    Ok(Some(match unit.value {
        "0" => return Ok(None),
        "1" => 0.0254,
        "2" => 0.3048,
        "4" => 0.001,
        "5" => 0.01,
        "6" => 1.0,
        "7" => 1000.0,
        "10" => 0.9144,
        "14" => 0.1,
        "21" => 1200.0 / 3937.0,
        other => return Err(Error::about(other, "is not a unit for a floor plan ($INSUNITS)").on_line(unit.line)),
    }))
}

/// The pairs of each entity. An old-style `POLYLINE` keeps the `VERTEX` entities that follow it.
fn entities<'a>(pairs: &'a [Pair<'a>]) -> Result<impl Iterator<Item = &'a [Pair<'a>]>, Error> {
    let start = pairs.windows(2).position(|window| window[0].is(TYPE, "SECTION") && window[1].is(NAME, "ENTITIES"));
    let section = &pairs[start.ok_or_else(|| Error::new("the drawing has no ENTITIES section"))? + 2..];
    let end = section.iter().position(|pair| pair.is(TYPE, "ENDSEC"));
    let end = end.ok_or_else(|| Error::new("the drawing is cut short inside its ENTITIES section"))?;
    Ok(section[..end].chunk_by(|_, next| next.code != TYPE || next.is(TYPE, "VERTEX") || next.is(TYPE, "SEQEND")))
}

fn role_of(entity: &[Pair]) -> Option<Role> {
    if entity.iter().any(|pair| pair.is(PAPER_SPACE, "1")) {
        return None;
    }
    let layer = entity.iter().find(|pair| pair.code == LAYER)?.value.to_lowercase();
    match layer.strip_prefix("jps-").unwrap_or(&layer) {
        "walkablearea" => Some(Role::Walkable),
        "obstacles" => Some(Role::Obstacle),
        "exits" => Some(Role::Exit),
        "distributions" => Some(Role::Start),
        _ => None,
    }
}

/// The entity's ring in metres, which is empty for lines and labels, and whether it was drawn closed.
fn outline(entity: &[Pair], unit: f64) -> Result<(Polygon, bool), Error> {
    let own_end = entity.iter().skip(1).position(|pair| pair.code == TYPE).map_or(entity.len(), |index| index + 1);
    let (own, children) = entity.split_at(own_end);
    let number = |code| own.iter().find(|pair| pair.code == code).map_or(Ok(0.0), Pair::number);
    let kind = own[0].value.to_uppercase();
    let corners = match kind.as_str() {
        "LWPOLYLINE" => corners(own)?,
        "POLYLINE" => corners(children)?,
        "CIRCLE" => {
            let (x, y, radius) = (number(X)?, number(Y)?, number(RADIUS)?);
            vec![([x + radius, y], 1.0), ([x - radius, y], 1.0)]
        }
        "INSERT" | "SPLINE" | "ELLIPSE" => {
            return Err(Error::new(format!("a {kind} on a plan layer cannot be read; turn it into closed polylines")));
        }
        _ => Vec::new(),
    };
    let ends_meet = corners.first().map(|corner| corner.0) == corners.last().map(|corner| corner.0);
    let closed = kind == "CIRCLE" || number(FLAGS)? % 2.0 == 1.0 || ends_meet;
    // Mirroring in a CAD program flips the entity's normal and leaves its numbers.
    let x_unit = if number(NORMAL_Z)? < 0.0 { -unit } else { unit };
    let mut ring = Vec::new();
    for (&(from, bulge), &(to, _)) in corners.iter().zip(corners.iter().cycle().skip(1)) {
        for [x, y] in arc(from, to, bulge) {
            ring.push(check_point([x * x_unit, y * unit])?);
        }
        check_vertex_count(ring.len())?;
    }
    let polygon = Polygon::from_rings([ring]);
    // Touching is allowed, since drawings reach an inner courtyard by a slit.
    for_each_contact(&[&polygon.exterior], |contact| {
        if contact.crosses { Err(fault("the polyline crosses itself", contact.place)) } else { Ok(()) }
    })?;
    Ok((polygon, closed))
}

/// Each vertex with the bulge of the edge that leaves it.
fn corners(pairs: &[Pair]) -> Result<Vec<(Point, f64)>, Error> {
    let mut corners: Vec<(Point, f64)> = Vec::new();
    for pair in pairs {
        match (pair.code, corners.last_mut()) {
            // A vertex that never gets its y fails the check for finite points.
            (X, _) => corners.push(([pair.number()?, f64::NAN], 0.0)),
            (Y, Some((point, _))) => point[1] = pair.number()?,
            (BULGE, Some((_, bulge))) => *bulge = pair.number()?,
            _ => {}
        }
    }
    Ok(corners)
}

/// The points of an edge without its end. A bulge is the tangent of a quarter of the arc's angle.
fn arc(from: Point, to: Point, bulge: f64) -> impl Iterator<Item = Point> {
    let angle = 4.0 * libm::atan(bulge);
    let steps = (angle.abs() / ARC_STEP - 1e-9).ceil() as usize;
    let lean = (1.0 / bulge - bulge) / 4.0;
    let chord = [to[0] - from[0], to[1] - from[1]];
    let spoke = [lean * chord[1] - chord[0] / 2.0, -lean * chord[0] - chord[1] / 2.0];
    std::iter::once(from).chain((1..steps).map(move |step| {
        let (sin, cos) = libm::sincos(angle * step as f64 / steps as f64);
        [from[0] + spoke[0] * (cos - 1.0) - spoke[1] * sin, from[1] + spoke[0] * sin + spoke[1] * (cos - 1.0)]
    }))
}
