//! Quick questions about many edges.

use rstar::primitives::{GeomWithData, Line};
use rstar::{AABB, RTree};

use super::vector::{length, nearest_on};
use super::{Point, Polygon, edges, turn};
use crate::Bounds;

/// Edges, each with the number of what it belongs to.
pub(crate) struct EdgeIndex(RTree<GeomWithData<Line<Point>, usize>>);

#[derive(Clone, Copy)]
pub(crate) struct Nearest {
    pub(crate) edge: [Point; 2],
    pub(crate) point: Point,
    pub(crate) owner: usize,
}

impl EdgeIndex {
    pub(crate) fn new(edges: impl IntoIterator<Item = ([Point; 2], usize)>) -> Self {
        let edges = edges.into_iter().filter(|(edge, _)| length(*edge) > 1e-9);
        Self(RTree::bulk_load(edges.map(|([a, b], owner)| GeomWithData::new(Line::new(a, b), owner)).collect()))
    }

    pub(crate) fn of(polygons: &[Polygon]) -> Self {
        let numbered = polygons.iter().enumerate();
        Self::new(numbered.flat_map(|(owner, it)| it.rings().flat_map(edges).map(move |edge| (edge, owner))))
    }

    /// The edges whose boxes come within `reach` of that of `line`.
    pub(crate) fn near(&self, line: [Point; 2], reach: f64) -> impl Iterator<Item = ([Point; 2], usize)> {
        let Bounds { min, max } = Bounds::from_iter(line).grown(reach);
        let found = self.0.locate_in_envelope_intersecting(&AABB::from_corners(min, max));
        found.map(|edge| ([edge.geom().from, edge.geom().to], edge.data))
    }

    pub(crate) fn nearest(&self, to: Point, reach: f64) -> Option<Nearest> {
        let found = self.near([to; 2], reach).map(|(edge, owner)| Nearest { edge, point: nearest_on(edge, to), owner });
        let measured = found.map(|it| (length([to, it.point]), it)).filter(|it| it.0 <= reach);
        measured.min_by(|a, b| a.0.total_cmp(&b.0)).map(|it| it.1)
    }

    /// Whether a point is inside, if the edges are those of polygons that do not overlap.
    pub(crate) fn contains(&self, point: Point) -> bool {
        let crosses = |&([a, b], _): &([Point; 2], usize)| {
            let rises = b[1] > point[1];
            (a[1] > point[1]) != rises && (turn(a, b, point) > 0.0) == rises
        };
        self.near([point, [f64::MAX, point[1]]], 0.0).filter(crosses).count() % 2 == 1
    }
}
