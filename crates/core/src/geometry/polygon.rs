use glam::Vec2;
use serde::{Deserialize, Serialize};

use crate::error::ensure_point;
use crate::{Error, Wall};

/// An area with an outline and any number of holes. Rings may wind either way, and need not repeat their first point.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Unchecked")]
pub struct Polygon {
    /// The outline, anticlockwise, then the holes, clockwise: the inside is always on the left.
    rings: Vec<Vec<Vec2>>,
}

/// A polygon as it is read, which may be from a damaged file.
#[derive(Deserialize)]
struct Unchecked {
    rings: Vec<Vec<Vec2>>,
}

impl TryFrom<Unchecked> for Polygon {
    type Error = Error;

    fn try_from(Unchecked { rings }: Unchecked) -> Result<Self, Error> {
        if rings.is_empty() || rings.iter().any(|ring| ring.len() < 3) {
            return Err(Error::invalid("polygon", "needs at least three corners in each ring"));
        }
        rings.iter().flatten().try_for_each(|&point| ensure_point("polygon", point))?;
        Ok(Self { rings })
    }
}

impl Polygon {
    /// The area inside `outline`.
    pub fn new(outline: impl IntoIterator<Item = impl Into<Vec2>>) -> Result<Self, Error> {
        Ok(Self { rings: vec![ring(outline, 1.0)?] })
    }

    /// The upright rectangle with these opposite corners.
    pub fn rectangle(corner: impl Into<Vec2>, opposite: impl Into<Vec2>) -> Result<Self, Error> {
        let (a, b) = (corner.into(), opposite.into());
        Self::new([a, Vec2::new(b.x, a.y), b, Vec2::new(a.x, b.y)])
    }

    /// This area less the inside of `hole`.
    pub fn with_hole(mut self, hole: impl IntoIterator<Item = impl Into<Vec2>>) -> Result<Self, Error> {
        self.rings.push(ring(hole, -1.0)?);
        Ok(self)
    }

    /// The area inside the first ring and outside the rest, less any rings that enclose nothing.
    pub(crate) fn of_rings(mut rings: impl Iterator<Item = Vec<Vec2>>) -> Option<Self> {
        let outline = ring(rings.next()?, 1.0).ok()?;
        Some(Self { rings: std::iter::once(outline).chain(rings.filter_map(|hole| ring(hole, -1.0).ok())).collect() })
    }

    /// The outline and then the holes, each with the inside on its left.
    pub fn rings(&self) -> impl Iterator<Item = &[Vec2]> {
        self.rings.iter().map(Vec::as_slice)
    }

    /// Whether `point` is inside.
    pub fn contains(&self, point: Vec2) -> bool {
        self.edges().filter(|edge| edge.is_right_of(point)).count() % 2 == 1
    }

    /// Whether the way from `from` to `to` crosses the area's edge.
    pub(crate) fn is_crossed(&self, from: Vec2, to: Vec2) -> bool {
        self.edges().any(|edge| edge.obstructs(from, to, 0.0))
    }

    /// The shares of the way from `from` to `to` at which it crosses the area's edge, in no order.
    pub fn crossings(&self, from: Vec2, to: Vec2) -> impl Iterator<Item = f32> {
        self.edges().filter(move |edge| edge.obstructs(from, to, 0.0)).map(move |edge| {
            let [before, after] = [from, to].map(|end| (edge.to - edge.from).perp_dot(end - edge.from));
            before / (before - after)
        })
    }

    /// How many metres of the way from `from` to `to` lie inside.
    pub(crate) fn length_inside(&self, from: Vec2, to: Vec2) -> f32 {
        // A corner on the way counts for one side of it, so that every entry has its exit.
        let is_left = |corner: Vec2| (to - from).perp_dot(corner - from) > 0.0;
        let inside_before = |edge: Wall| {
            let [before, after] = [from, to].map(|end| (edge.to - edge.from).perp_dot(end - edge.from));
            (before / (before - after)).clamp(0.0, 1.0) * if is_left(edge.to) { 1.0 } else { -1.0 }
        };
        let share: f32 = self.edges().filter(|edge| is_left(edge.from) != is_left(edge.to)).map(inside_before).sum();
        share.max(0.0) * from.distance(to)
    }

    /// The point of the area nearest to `point`.
    pub fn nearest(&self, point: Vec2) -> Vec2 {
        if self.contains(point) {
            return point;
        }
        let on_edges = self.edges().map(|edge| edge.nearest(point));
        on_edges.min_by(|a, b| a.distance_squared(point).total_cmp(&b.distance_squared(point))).unwrap_or(point)
    }

    /// The lower left and upper right corners of the box round the area.
    pub fn bounds(&self) -> (Vec2, Vec2) {
        self.rings[0].iter().fold((Vec2::MAX, Vec2::MIN), |(low, high), &point| (low.min(point), high.max(point)))
    }

    /// A point inside: the middle of the longest stretch of the area at half its height.
    pub(crate) fn inner_point(&self) -> Vec2 {
        let (low, high) = self.bounds();
        let y = (low.y + high.y) / 2.0;
        let mut crossings: Vec<f32> = self.edges().filter_map(|edge| edge.crossing_at(y)).collect();
        crossings.sort_by(f32::total_cmp);
        let widest = crossings.chunks_exact(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
        widest.map_or(self.rings[0][0], |stretch| Vec2::new((stretch[0] + stretch[1]) / 2.0, y))
    }

    pub(crate) fn edges(&self) -> impl Iterator<Item = Wall> {
        self.rings().flat_map(Wall::round)
    }
}

fn ring(points: impl IntoIterator<Item = impl Into<Vec2>>, winding: f64) -> Result<Vec<Vec2>, Error> {
    let mut points: Vec<Vec2> = points.into_iter().map(Into::into).collect();
    points.iter().try_for_each(|&point| ensure_point("polygon", point))?;
    points.dedup();
    if points.len() > 1 && points.first() == points.last() {
        points.pop();
    }
    let area: f64 = Wall::round(&points).map(|edge| edge.from.as_dvec2().perp_dot(edge.to.as_dvec2())).sum();
    if points.len() < 3 || area == 0.0 {
        return Err(Error::invalid("polygon", "has a ring that encloses no area"));
    }
    if area * winding < 0.0 {
        points.reverse();
    }
    // Starting at the same corner makes a run independent of how the ring was listed.
    let order = |&a: &usize, &b: &usize| points[a].x.total_cmp(&points[b].x).then(points[a].y.total_cmp(&points[b].y));
    let first = (0..points.len()).min_by(order).unwrap_or(0);
    points.rotate_left(first);
    Ok(points)
}
