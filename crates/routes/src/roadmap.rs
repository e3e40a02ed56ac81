//! The graph of corners that can see each other, for one floor and one body size.

use std::collections::HashMap;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use glam::DVec2;
use passerby_core::Floor;
use petgraph::algo::dijkstra;
use petgraph::csr::Csr;
use petgraph::visit::EdgeRef;

use crate::cost::{COST_PER_METRE, Cost, cost};
use crate::detour::Detour;
use crate::free_space;
use crate::landmarks::{Bounds, Landmarks};
use crate::mesh::{Corner, Mesh, Spot};

/// A goal asked for this often gets the distance from every corner, after which a search goes straight to it.
const POPULAR: u32 = 12;
/// The goals remembered hold at most about this many distances between them.
const CACHE_LIMIT: usize = 1 << 22;

/// A goal joined to the roadmap.
#[derive(Debug)]
pub(crate) struct Target {
    point: DVec2,
    /// The corners from which it can be walked to, in order, each with the cost.
    pub(crate) links: Vec<(u32, Cost)>,
    bounds: Option<Bounds>,
    uses: AtomicU32,
    distances: OnceLock<Vec<Cost>>,
}

#[derive(Debug, Default)]
struct Targets {
    by_point: HashMap<[u64; 2], Arc<Target>>,
    size: usize,
}

#[derive(Debug)]
pub(crate) struct Roadmap {
    pub(crate) radius: f32,
    pub(crate) mesh: Mesh,
    pub(crate) corners: Vec<Corner>,
    pub(crate) graph: Csr<(), Cost>,
    corner_at_vertex: Vec<Option<u32>>,
    landmarks: Landmarks,
    targets: Mutex<Targets>,
}

impl Roadmap {
    pub(crate) fn new(floor: &Floor, radius: f32) -> Self {
        let (mesh, corners) = Mesh::new(&free_space::rings(floor, radius.into()), floor.is_open());
        let mut corner_at_vertex = vec![None; mesh.vertex_count()];
        for (corner, number) in corners.iter().zip(0..) {
            corner_at_vertex[corner.vertex.index()] = Some(number);
        }
        let mut graph = Csr::with_nodes(corners.len());
        let mut edges = Vec::new();
        for (corner, number) in corners.iter().zip(0..) {
            mesh.look_from_corner(corner, |vertex| {
                let Some(other) = corner_at_vertex[vertex.index()].filter(|&other| other > number) else { return };
                let far = &corners[other as usize];
                if far.is_grazed_from(corner.point) && corner.is_grazed_from(far.point) {
                    let cost = cost(corner.point, far.point);
                    edges.extend([(number, other, cost), (other, number, cost)]);
                }
            });
        }
        edges.sort_unstable();
        edges.dedup();
        if let Ok(filled) = Csr::from_sorted_edges(&edges) {
            graph = filled;
            while graph.node_count() < corners.len() {
                graph.add_node(());
            }
        }
        let landmarks = Landmarks::place(&graph);
        Self { radius, mesh, corners, graph, corner_at_vertex, landmarks, targets: Mutex::default() }
    }

    /// The corners that a shortest route from `spot` may turn at first, in order, each with the cost.
    pub(crate) fn links(&self, spot: Spot) -> Vec<(u32, Cost)> {
        let mut links = Vec::new();
        self.mesh.look_from_spot(spot, |vertex| {
            let Some(number) = self.corner_at_vertex[vertex.index()] else { return };
            let corner = &self.corners[number as usize];
            if corner.is_grazed_from(spot.point) {
                links.push((number, cost(spot.point, corner.point)));
            }
        });
        links.sort_unstable();
        links
    }

    /// The target at `spot`, shared with everyone else who is going there.
    pub(crate) fn target(&self, spot: Spot) -> Arc<Target> {
        let key = spot.point.to_array().map(f64::to_bits);
        let lock = || self.targets.lock().unwrap_or_else(PoisonError::into_inner);
        let known = lock().by_point.get(&key).cloned();
        let (target, mut added) = known.map_or_else(|| (Arc::new(self.new_target(spot)), 256), |target| (target, 0));
        if target.uses.fetch_add(1, Ordering::Relaxed) == POPULAR {
            target.distances.get_or_init(|| self.distances_to(&target));
            added += self.corners.len();
        }
        if added > 0 {
            let mut targets = lock();
            if targets.size > CACHE_LIMIT {
                *targets = Targets::default();
            }
            targets.size += added;
            targets.by_point.insert(key, target.clone());
        }
        target
    }

    fn new_target(&self, spot: Spot) -> Target {
        let links = self.links(spot);
        let bounds = self.landmarks.bounds(&links);
        Target { point: spot.point, links, bounds, uses: AtomicU32::new(0), distances: OnceLock::new() }
    }

    fn distances_to(&self, target: &Target) -> Vec<Cost> {
        let outward = Detour { graph: &self.graph, first: &target.links, last: &[], direct: None };
        let mut distances = vec![0; self.corners.len()];
        for (node, distance) in dijkstra(outward, Detour::START, None, |edge| *edge.weight()) {
            if let Some(slot) = distances.get_mut(node as usize) {
                *slot = distance;
            }
        }
        distances
    }

    /// A cost that the way from `corner` to `target` is sure to reach.
    pub(crate) fn estimate(&self, corner: u32, target: &Target) -> Cost {
        let Some(Corner { point, .. }) = self.corners.get(corner as usize) else { return 0 };
        if let Some(distances) = target.distances.get() {
            return distances[corner as usize];
        }
        let direct = (point.distance(target.point) * COST_PER_METRE * (1.0 - 1e-9)) as Cost;
        target.bounds.as_ref().map_or(direct, |bounds| direct.max(self.landmarks.estimate(corner, bounds)))
    }
}
