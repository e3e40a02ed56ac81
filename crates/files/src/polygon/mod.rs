pub(crate) mod edge_index;
pub(crate) mod offset;
pub(crate) mod overlay;
pub(crate) mod simplify;
pub(crate) mod validity;
pub(crate) mod vector;
pub(crate) mod wkt;

use serde::{Deserialize, Serialize};

use crate::Error;

/// A place in map coordinates: metres east and north.
pub type Point = [f64; 2];

/// The most vertices that a plan may have.
pub const MAX_VERTICES: usize = 1_000_000;

/// The largest distance of a coordinate from zero, in metres. Every map projection stays well within it.
pub const MAX_COORDINATE: f64 = 1e8;

/// An area with holes. Rings may wind either way, and do not repeat their first point at the end.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Polygon {
    /// The outer ring.
    pub exterior: Vec<Point>,
    /// The rings that are cut out of it.
    pub holes: Vec<Vec<Point>>,
}

impl Polygon {
    /// The rectangle between two opposite corners.
    pub fn rectangle(min: Point, max: Point) -> Self {
        Self { exterior: vec![min, [max[0], min[1]], max, [min[0], max[1]]], holes: Vec::new() }
    }

    /// Reads and [validates](Polygon::validate) well-known text that holds exactly one polygon.
    pub fn from_wkt(text: &str) -> Result<Self, Error> {
        let found = wkt::read(text)?;
        if let Some(stray) = found.strays.first() {
            return Err(Error::new(format!("{stray} stands where a POLYGON should be")));
        }
        let [polygon] = <[Self; 1]>::try_from(found.polygons)
            .map_err(|polygons| Error::new(format!("expected one polygon, found {}", polygons.len())))?;
        Ok(polygon)
    }

    /// Well-known text that reads back to the same numbers.
    pub fn to_wkt(&self) -> String {
        wkt::write(std::slice::from_ref(self))
    }

    /// Refuses, with the place, a coordinate that is not finite, a ring without area, rings that cross themselves or
    /// each other, and a hole that is outside the exterior or inside another hole. Different rings may touch.
    pub fn validate(&self) -> Result<(), Error> {
        validity::check_polygon(self)
    }

    /// Whether a point is strictly inside: one on an edge is not, as in Shapely and PedPy.
    pub fn contains(&self, point: Point) -> bool {
        side(&self.exterior, point) == Side::Inside && self.holes.iter().all(|hole| side(hole, point) == Side::Outside)
    }

    /// The area without the holes, in square metres.
    pub fn area(&self) -> f64 {
        signed_area(&self.exterior).abs() - self.holes.iter().map(|hole| signed_area(hole).abs()).sum::<f64>()
    }

    /// The box round the exterior.
    pub fn bounds(&self) -> Bounds {
        self.exterior.iter().copied().collect()
    }

    /// The exterior, then the holes.
    pub fn rings(&self) -> impl Iterator<Item = &[Point]> {
        std::iter::once(&self.exterior).chain(&self.holes).map(Vec::as_slice)
    }

    /// A polygon from rings as files list them: exterior first, perhaps closed, perhaps with repeated points.
    pub(crate) fn from_rings(rings: impl IntoIterator<Item = Vec<Point>>) -> Self {
        let mut rings = rings.into_iter().map(|mut ring| {
            ring.dedup();
            if ring.len() > 1 && ring.first() == ring.last() {
                ring.pop();
            }
            ring
        });
        Self { exterior: rings.next().unwrap_or_default(), holes: rings.collect() }
    }

    pub(crate) fn points_mut(&mut self) -> impl Iterator<Item = &mut Point> {
        self.exterior.iter_mut().chain(self.holes.iter_mut().flatten())
    }
}

/// A box whose sides follow the axes. Collect points into one; the default holds none.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The south-west corner.
    pub min: Point,
    /// The north-east corner.
    pub max: Point,
}

impl Bounds {
    /// Whether it holds no point.
    pub fn is_empty(&self) -> bool {
        self.min[0] > self.max[0]
    }

    /// Width and height; zero if it is empty.
    pub fn size(&self) -> [f64; 2] {
        [0, 1].map(|axis| (self.max[axis] - self.min[axis]).max(0.0))
    }

    /// The middle; the origin if it is empty.
    pub fn centre(&self) -> Point {
        if self.is_empty() { [0.0; 2] } else { [0, 1].map(|axis| (self.min[axis] + self.max[axis]) / 2.0) }
    }

    #[cfg(feature = "images")]
    pub(crate) fn overlaps(&self, other: &Self) -> bool {
        (0..2).all(|axis| self.min[axis] <= other.max[axis] && other.min[axis] <= self.max[axis])
    }

    /// The box with a margin on every side.
    #[must_use]
    pub fn grown(&self, margin: f64) -> Self {
        Self { min: self.min.map(|value| value - margin), max: self.max.map(|value| value + margin) }
    }
}

impl Default for Bounds {
    fn default() -> Self {
        Self { min: [f64::INFINITY; 2], max: [f64::NEG_INFINITY; 2] }
    }
}

impl Extend<Point> for Bounds {
    fn extend<I: IntoIterator<Item = Point>>(&mut self, points: I) {
        for [x, y] in points {
            self.min = [self.min[0].min(x), self.min[1].min(y)];
            self.max = [self.max[0].max(x), self.max[1].max(y)];
        }
    }
}

impl FromIterator<Point> for Bounds {
    fn from_iter<I: IntoIterator<Item = Point>>(points: I) -> Self {
        let mut bounds = Self::default();
        bounds.extend(points);
        bounds
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Side {
    Inside,
    Edge,
    Outside,
}

fn side(ring: &[Point], point: Point) -> Side {
    let mut inside = false;
    for [a, b] in edges(ring) {
        let turn = turn(a, b, point);
        if turn == 0.0 && in_box(a, b, point) {
            return Side::Edge;
        }
        let rises = b[1] > point[1];
        inside ^= (a[1] > point[1]) != rises && (turn > 0.0) == rises;
    }
    if inside { Side::Inside } else { Side::Outside }
}

pub(crate) fn perimeter(polygons: &[Polygon]) -> f64 {
    polygons.iter().flat_map(Polygon::rings).flat_map(edges).map(vector::length).sum()
}

pub(crate) fn edges(ring: &[Point]) -> impl Iterator<Item = [Point; 2]> {
    ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&a, &b)| [a, b])
}

/// Positive when `point` is left of the line from `a` to `b`.
fn turn(a: Point, b: Point, point: Point) -> f64 {
    (b[0] - a[0]) * (point[1] - a[1]) - (b[1] - a[1]) * (point[0] - a[0])
}

fn in_box(a: Point, b: Point, point: Point) -> bool {
    (0..2).all(|axis| a[axis].min(b[axis]) <= point[axis] && point[axis] <= a[axis].max(b[axis]))
}

/// Positive for an anticlockwise ring. Summed about the first point, since map coordinates would swamp the area.
pub(crate) fn signed_area(ring: &[Point]) -> f64 {
    edges(ring).map(|[a, b]| turn(ring[0], a, b)).sum::<f64>() / 2.0
}
