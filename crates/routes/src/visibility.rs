//! The graph of corners that can see each other, for one floor and one body size.

use glam::DVec2;
use passerby_core::Floor;

use crate::cost::cost;
use crate::free_space;
use crate::graph::{self, Graph};
use crate::landmarks::Landmarks;
use crate::mesh::{Corner, Mesh, Spot};

/// The whole graph is built if that takes no more than this many triangles of looking, and this many for each corner.
const AFFORDABLE: (usize, usize) = (10_000_000, 500);
const SAMPLES: usize = 64;
/// Otherwise, as in a hall of columns, each corner looks past no more than this many others.
const SHORT_SIGHT: u32 = 7;
/// Such a floor is so open that more landmarks than this cost more than they save.
const FEW_LANDMARKS: usize = 6;

#[derive(Debug)]
pub(crate) struct Visibility {
    pub(crate) radius: f32,
    pub(crate) mesh: Mesh,
    pub(crate) corners: Vec<Corner>,
    pub(crate) graph: Graph,
    pub(crate) landmarks: Landmarks,
    sight: u32,
}

impl Visibility {
    pub(crate) fn new(floor: &Floor, radius: f32) -> Self {
        let (mesh, corners) = Mesh::new(&free_space::rings(floor, radius.into()), floor.is_open());
        let stride = corners.len().div_ceil(SAMPLES).max(1);
        let work: usize =
            corners.iter().step_by(stride).map(|corner| mesh.look_from_corner(corner, u32::MAX, |_, _| {})).sum();
        let sight = if work * stride <= AFFORDABLE.0 + AFFORDABLE.1 * corners.len() { u32::MAX } else { SHORT_SIGHT };
        let (graph, landmarks) = Default::default();
        let mut this = Self { radius, mesh, corners, graph, landmarks, sight };
        let mut edges = Vec::new();
        for (corner, number) in this.corners.iter().zip(0..) {
            this.mesh.look_from_corner(corner, sight, |other, passed| {
                let far = &this.corners[other as usize];
                let is_useful = far.is_grazed_from(corner.point) && corner.is_grazed_from(far.point);
                // Short sight need not be mutual.
                if (other > number || this.is_short_sighted()) && (is_useful || this.is_needed(passed)) {
                    let cost = cost(corner.point, far.point);
                    edges.extend([(number, other, cost), (other, number, cost)]);
                }
            });
        }
        this.graph = graph::of(edges, this.corners.len());
        this.landmarks =
            Landmarks::place(&this.graph, if this.is_short_sighted() { FEW_LANDMARKS } else { usize::MAX });
        this
    }

    /// Whether long edges are missing, so that routes need pulling taut and may be a little longer than the shortest.
    pub(crate) fn is_short_sighted(&self) -> bool {
        self.sight < u32::MAX
    }

    /// With short sight, the first corner in each direction stands in for those behind it, so that every way is found.
    fn is_needed(&self, passed: u32) -> bool {
        passed == 0 && self.is_short_sighted()
    }

    /// Calls `visit` with the corners that a shortest route from `spot` may turn at first.
    pub(crate) fn look_from(&self, spot: Spot, mut visit: impl FnMut(u32, DVec2)) {
        self.mesh.look_from_spot(spot, self.sight, |number, passed| {
            let corner = &self.corners[number as usize];
            if corner.is_grazed_from(spot.point) || self.is_needed(passed) {
                visit(number, corner.point);
            }
        });
    }
}
