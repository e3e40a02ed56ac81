//! A triangulation of free space, for finding what can be seen from a point without testing every corner.

use glam::DVec2;
use passerby_core::MAX_COORDINATE;
use spade::handles::{FixedDirectedEdgeHandle, FixedFaceHandle, FixedVertexHandle, InnerTag};
use spade::{
    ConstrainedDelaunayTriangulation, FloatTriangulation, HasPosition, HierarchyHintGenerator, Point2,
    PositionInTriangulation, Triangulation,
};

/// How far inside free space a point is put when it is moved on to its edge, in metres.
const INSET: f64 = 1e-3;

#[derive(Clone, Copy, Debug)]
struct Vertex(DVec2);

impl HasPosition for Vertex {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        Point2::new(self.0.x, self.0.y)
    }
}

/// A point in free space.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spot {
    pub(crate) point: DVec2,
    /// Two spots are joined by some route exactly if their regions are equal.
    pub(crate) region: u32,
    face: FixedFaceHandle<InnerTag>,
}

/// A vertex that juts into free space, and so may be a bend in a shortest route.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Corner {
    pub(crate) point: DVec2,
    vertex: FixedVertexHandle,
    /// Unit vectors along the two edges that meet here.
    sides: [DVec2; 2],
}

impl Corner {
    /// Whether the line from `other` grazes this corner rather than running into it.
    pub(crate) fn is_grazed_from(&self, other: DVec2) -> bool {
        let (line, slack) = (other - self.point, 1e-3 * other.distance(self.point));
        let [a, b] = self.sides.map(|side| line.perp_dot(side));
        a.min(b) >= -slack || a.max(b) <= slack
    }
}

#[derive(Debug)]
pub(crate) struct Mesh {
    triangles: ConstrainedDelaunayTriangulation<Vertex, (), (), (), HierarchyHintGenerator<f64>>,
    /// For each face, the connected part of free space that it is in.
    regions: Vec<Option<u32>>,
    /// For each vertex, the number of the corner that it is.
    corners: Vec<Option<u32>>,
}

impl Mesh {
    /// The mesh of the free space that lies on the left of `rings`, and its corners.
    pub(crate) fn new(rings: &[Vec<DVec2>], open: bool) -> (Self, Vec<Corner>) {
        let mut edges = Vec::new();
        for ring in rings {
            let first = edges.len();
            edges.extend((0..ring.len()).map(|at| [first + at, first + (at + 1) % ring.len()]));
        }
        let far = [DVec2::ONE, DVec2::new(-1.0, 1.0), DVec2::NEG_ONE, DVec2::new(1.0, -1.0)]
            .map(|corner| corner * 4.0 * f64::from(MAX_COORDINATE));
        let vertices = rings.iter().flatten().chain(far.iter().filter(|_| open)).map(|&point| Vertex(point)).collect();
        // The rings come from a boolean operation, so they are finite and no two edges cross.
        let triangles =
            ConstrainedDelaunayTriangulation::try_bulk_load_cdt(vertices, edges, |_| {}).unwrap_or_default();
        let (regions, corners) = (vec![None; triangles.num_all_faces()], vec![None; triangles.num_vertices()]);
        let mut mesh = Self { triangles, regions, corners };

        let mut corners = Vec::new();
        for (ring, region) in rings.iter().zip(0..) {
            for (at, &point) in ring.iter().enumerate() {
                let sides = [ring[(at + ring.len() - 1) % ring.len()], ring[(at + 1) % ring.len()]]
                    .map(|next| (next - point).normalize_or_zero());
                let Some(vertex) = mesh.triangles.locate_vertex(Vertex(point).position()) else { continue };
                if sides[0].perp_dot(sides[1]) > 0.0 {
                    mesh.corners[vertex.index()] = Some(corners.len() as u32);
                    corners.push(Corner { point, vertex: vertex.fix(), sides });
                }
                let walls = vertex.out_edges().filter(|edge| edge.is_constraint_edge());
                let onward =
                    walls.map(|edge| ((edge.to().data().0 - point).normalize().dot(sides[1]), edge.face().as_inner()));
                if let Some((_, Some(face))) = onward.max_by(|a, b| a.0.total_cmp(&b.0)) {
                    mesh.flood(face.fix(), region);
                }
            }
        }
        if open && rings.is_empty() {
            mesh.regions.fill(Some(0));
        }
        (mesh, corners)
    }

    fn flood(&mut self, first: FixedFaceHandle<InnerTag>, region: u32) {
        let mut waiting = vec![first];
        while let Some(face) = waiting.pop() {
            if self.regions[face.index()].is_none() {
                self.regions[face.index()] = Some(region);
                let open_edges =
                    self.triangles.face(face).adjacent_edges().into_iter().filter(|edge| !edge.is_constraint_edge());
                waiting.extend(open_edges.filter_map(|edge| Some(edge.rev().face().as_inner()?.fix())));
            }
        }
    }

    /// `point`, if it is in free space.
    pub(crate) fn spot(&self, point: DVec2) -> Option<Spot> {
        // A point exactly on an edge or a vertex is in no one triangle: try beside it.
        let beside = [DVec2::ZERO, DVec2::new(1.3e-6, 0.7e-6), DVec2::new(-0.9e-6, -1.1e-6)].map(|nudge| point + nudge);
        beside.into_iter().find_map(|point| match self.triangles.locate(Vertex(point).position()) {
            PositionInTriangulation::OnFace(face) => Some(Spot { point, region: self.regions[face.index()]?, face }),
            _ => None,
        })
    }

    /// The nearest spot to `point` on each edge of free space within `range`, nearest first.
    pub(crate) fn spots_near(&self, point: DVec2, range: f64) -> impl Iterator<Item = Spot> {
        let mut points = Vec::new();
        let edges = self.triangles.get_edges_in_circle(Vertex(point).position(), range * range);
        for edge in edges.filter(|edge| edge.is_constraint_edge()) {
            let [from, to] = edge.vertices().map(|vertex| vertex.data().0);
            let (along, length) = (to - from).normalize_and_length();
            let end_margin = (3.0 * INSET).min(length / 2.0);
            let foot = from + along * (point - from).dot(along).clamp(end_margin, length - end_margin);
            points.extend([foot + along.perp() * INSET, foot - along.perp() * INSET]);
        }
        let key = |other: &DVec2| [other.distance_squared(point), other.x, other.y].map(f64::to_bits);
        points.sort_unstable_by_key(key);
        points.into_iter().filter_map(|point| self.spot(point))
    }

    /// Calls `visit` with every corner in sight of `spot`, and with how many others the view has passed on the way to
    /// it, which is at most `sight`.
    pub(crate) fn look_from_spot(&self, spot: Spot, sight: u32, mut visit: impl FnMut(u32, u32)) {
        let edges = self.triangles.face(spot.face).adjacent_edges();
        edges.iter().filter_map(|edge| self.corners[edge.from().index()]).for_each(|corner| visit(corner, 0));
        self.look_through(spot.point, edges.iter().map(|edge| edge.fix()), sight, visit);
    }

    /// The same from a corner, some of them twice. Returns how many triangles it took.
    pub(crate) fn look_from_corner(&self, corner: &Corner, sight: u32, mut visit: impl FnMut(u32, u32)) -> usize {
        let vertex = self.triangles.vertex(corner.vertex);
        let spokes = || vertex.out_edges().filter(|spoke| self.regions[spoke.face().index()].is_some());
        let neighbours = spokes().flat_map(|spoke| spoke.next().vertices());
        neighbours.filter_map(|vertex| self.corners[vertex.index()]).for_each(|corner| visit(corner, 0));
        self.look_through(corner.point, spokes().map(|spoke| spoke.next().fix()), sight, visit)
    }

    /// Follows the view from `eye` through `windows`, which have the eye on their left, from triangle to triangle.
    fn look_through(
        &self,
        eye: DVec2,
        windows: impl Iterator<Item = FixedDirectedEdgeHandle>,
        sight: u32,
        mut visit: impl FnMut(u32, u32),
    ) -> usize {
        let whole = |window| {
            let [right, left] = self.triangles.directed_edge(window).vertices().map(|vertex| vertex.data().0 - eye);
            (window, right, left, 0)
        };
        let (mut views, mut work) = (Vec::with_capacity(32), 0);
        views.extend(windows.map(whole));
        while let Some((window, right, left, mut passed)) = views.pop() {
            work += 1;
            let beyond = self.triangles.directed_edge(window).rev();
            let Some(tip) = beyond.opposite_vertex().filter(|_| !beyond.is_constraint_edge()) else { continue };
            let towards = tip.data().0 - eye;
            let (past_right, short_of_left) = (right.perp_dot(towards) > 0.0, towards.perp_dot(left) > 0.0);
            if let Some(corner) = self.corners[tip.index()].filter(|_| past_right && short_of_left) {
                visit(corner, passed);
                passed += 1;
            }
            if past_right && passed <= sight {
                views.push((beyond.next().fix(), right, if short_of_left { towards } else { left }, passed));
            }
            if short_of_left && passed <= sight {
                views.push((beyond.prev().fix(), if past_right { towards } else { right }, left, passed));
            }
        }
        work
    }
}
