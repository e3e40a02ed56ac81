//! Finds where a polygon is broken.

use rstar::primitives::{GeomWithData, Line, Rectangle};
use rstar::{RTree, RTreeObject};

use super::{MAX_COORDINATE, MAX_VERTICES, Point, Polygon, Side, edges, in_box, side, signed_area, turn};
use crate::{Bounds, Error};

/// Edges that all span each other take quadratic time. Real plans need a few tests an edge.
const MAX_EDGE_TESTS: usize = 50_000_000;

/// A point this close to an edge touches it rather than crosses it: decimals do not land exactly on a slanted wall.
const TOUCH_DISTANCE: f64 = 1e-7;

pub(crate) fn check_point(point: Point) -> Result<Point, Error> {
    if point.iter().all(|value| value.abs() <= MAX_COORDINATE) {
        return Ok(point);
    }
    let [x, y] = point;
    Err(Error::new(format!("the point ({x:?}, {y:?}) is not finite, or further out than {MAX_COORDINATE:e} m")))
}

pub(crate) fn check_vertex_count(count: usize) -> Result<(), Error> {
    if count > MAX_VERTICES {
        return Err(Error::new(format!("there are more vertices than the limit of {MAX_VERTICES}")));
    }
    Ok(())
}

pub(super) fn check_polygon(polygon: &Polygon) -> Result<(), Error> {
    let rings: Vec<&[Point]> = polygon.rings().collect();
    check_vertex_count(rings.iter().map(|ring| ring.len()).sum())?;
    for ring in &rings {
        ring.iter().try_for_each(|&point| check_point(point).map(drop))?;
        if ring.len() < 3 {
            return Err(Error::new("a ring needs at least three different points"));
        }
    }
    for_each_contact(&rings, |contact| match (contact.same_ring, contact.crosses) {
        (true, _) => Err(fault("the outline crosses or touches itself", contact.place)),
        (false, true) => Err(fault("a hole crosses the outline or another hole", contact.place)),
        (false, false) => Ok(()),
    })?;
    if let Some(flat) = rings.iter().find(|ring| signed_area(ring) == 0.0) {
        return Err(fault("a ring encloses no area", flat[0]));
    }
    check_nesting(polygon)
}

pub(crate) fn fault(what: &str, place: Point) -> Error {
    let [x, y] = place.map(|value| (value * 1e6).round() / 1e6 + 0.0);
    Error::new(format!("{what} at ({x}, {y})"))
}

/// Where two edges that are not neighbours meet.
pub(crate) struct Contact {
    pub(crate) place: Point,
    pub(crate) crosses: bool,
    same_ring: bool,
}

pub(crate) fn for_each_contact(
    rings: &[&[Point]],
    mut visit: impl FnMut(Contact) -> Result<(), Error>,
) -> Result<(), Error> {
    let numbered = rings.iter().enumerate().flat_map(|(ring, points)| {
        edges(points).enumerate().map(move |(index, [a, b])| GeomWithData::new(Line::new(a, b), (ring, index)))
    });
    let all: Vec<_> = numbered.collect();
    let tree = RTree::bulk_load(all.clone());
    let mut budget = WorkBudget::default();
    for edge in &all {
        for other in tree.locate_in_envelope_intersecting(&edge.envelope()).filter(|other| other.data > edge.data) {
            budget.spend(1)?;
            let ((ring, index), (other_ring, other_index)) = (edge.data, other.data);
            let same_ring = ring == other_ring;
            if same_ring && [1, rings[ring].len() - 1].contains(&(other_index - index)) {
                continue;
            }
            if let Some((place, crosses)) = meeting(edge.geom(), other.geom()) {
                visit(Contact { place, crosses, same_ring })?;
            }
        }
    }
    Ok(())
}

/// Where two edges meet, and whether they pass through each other.
fn meeting(first: &Line<Point>, second: &Line<Point>) -> Option<(Point, bool)> {
    let offsets = |line: &Line<Point>, other: &Line<Point>| {
        let length = libm::hypot(line.to[0] - line.from[0], line.to[1] - line.from[1]);
        [other.from, other.to].map(|point| turn(line.from, line.to, point) / length)
    };
    let straddles = |[a, b]: [f64; 2]| a.min(b) < -TOUCH_DISTANCE && a.max(b) > TOUCH_DISTANCE;
    let [from, to] = offsets(second, first);
    if straddles([from, to]) && straddles(offsets(first, second)) {
        let share = from / (from - to);
        return Some(([0, 1].map(|axis| first.from[axis] + share * (first.to[axis] - first.from[axis])), true));
    }
    [(first, second.from), (first, second.to), (second, first.from), (second, first.to)]
        .into_iter()
        .find(|(line, end)| turn(line.from, line.to, *end) == 0.0 && in_box(line.from, line.to, *end))
        .map(|(_, end)| (end, false))
}

/// With no edges crossing, one inner point of a hole tells where all of it lies.
fn check_nesting(polygon: &Polygon) -> Result<(), Error> {
    let boxes = polygon.holes.iter().enumerate().map(|(index, hole)| {
        let bounds: Bounds = hole.iter().copied().collect();
        GeomWithData::new(Rectangle::from_corners(bounds.min, bounds.max), index)
    });
    let tree = RTree::bulk_load(boxes.collect());
    let mut budget = WorkBudget::default();
    for (index, hole) in polygon.holes.iter().enumerate() {
        let probe = inner_point(hole);
        // A containment test is far cheaper per edge than a search of the tree.
        budget.spend(polygon.exterior.len() / 16)?;
        if side(&polygon.exterior, probe) == Side::Outside {
            return Err(fault("a hole lies outside the outline", hole[0]));
        }
        for other in tree.locate_all_at_point(&probe).filter(|other| other.data != index) {
            let other = &polygon.holes[other.data];
            budget.spend(1 + other.len() / 16)?;
            if side(other, probe) == Side::Inside {
                return Err(fault("a hole overlaps another hole", hole[0]));
            }
        }
    }
    Ok(())
}

/// A point just inside the middle of a ring's first edge.
fn inner_point(ring: &[Point]) -> Point {
    let (a, b) = (ring[0], ring[1]);
    let step = 10.0 * TOUCH_DISTANCE * signed_area(ring).signum() / libm::hypot(b[0] - a[0], b[1] - a[1]).max(1e-300);
    [(a[0] + b[0]) / 2.0 - (b[1] - a[1]) * step, (a[1] + b[1]) / 2.0 + (b[0] - a[0]) * step]
}

#[derive(Default)]
struct WorkBudget(usize);

impl WorkBudget {
    fn spend(&mut self, tests: usize) -> Result<(), Error> {
        self.0 += tests;
        if self.0 > MAX_EDGE_TESTS {
            return Err(Error::new("too many edges lie across each other to check; simplify the plan"));
        }
        Ok(())
    }
}
