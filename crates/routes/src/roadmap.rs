//! The graph that is searched: a floor's visibility graph, with any tolls laid over it, and the goals joined to it.

use std::collections::HashMap;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use glam::{DVec2, Vec2};
use passerby_core::Floor;

use crate::cost::{COST_PER_METRE, Cost, cost};
use crate::graph::{self, Graph, UNREACHED};
use crate::landmarks::Bounds;
use crate::mesh::Spot;
use crate::tolls::Tolls;
use crate::visibility::Visibility;

/// A goal asked for this often gets the distance from every corner, after which a search goes straight to it.
const POPULAR: u32 = 12;
/// The goals remembered hold at most about this many distances between them.
const CACHE_LIMIT: usize = 1 << 22;
/// Each of the tolls' bends is joined to at most this many of the others.
const MOST_NEIGHBOURS: usize = 100;
/// A way by such a bend costs a millimetre more, so that it never undercuts the estimates of the graph without them.
const BENDING: Cost = (1e-3 * COST_PER_METRE) as Cost;

/// The corners that can be walked to from a point, or from which it can be, in order, each with the cost.
pub(crate) type Links = Vec<(u32, Cost)>;

/// A goal joined to the roadmap.
#[derive(Debug)]
pub(crate) struct Target {
    point: DVec2,
    pub(crate) links: Links,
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
    pub(crate) visibility: Arc<Visibility>,
    pub(crate) tolls: Tolls,
    /// The tolls' own nodes, which are numbered after the corners.
    bends: Vec<DVec2>,
    /// Only if there are tolls: the graph, which may be directed, and its components.
    tolled: Option<(Graph, Vec<u32>)>,
    reversed: OnceLock<Graph>,
    targets: Mutex<Targets>,
}

impl Roadmap {
    /// `floor` has the tolls' obstacles on it, and the floor of `visibility` has not.
    pub(crate) fn new(visibility: Arc<Visibility>, floor: &Floor, tolls: Tolls) -> Self {
        let (bends, tolled, reversed, targets) = Default::default();
        let mut this = Self { visibility, tolls, bends, tolled, reversed, targets };
        if !this.tolls.is_empty() {
            this.lay_tolls(floor);
        }
        this
    }

    fn lay_tolls(&mut self, floor: &Floor) {
        let Visibility { mesh, corners, graph, radius, .. } = &*self.visibility;
        let spots: Vec<Spot> = self.tolls.bends(*radius).into_iter().filter_map(|point| mesh.spot(point)).collect();
        self.bends = spots.iter().map(|spot| spot.point).collect();
        let tolled =
            |from: u32, to: u32, cost: Cost| Some((from, to, cost + self.toll(self.point(from), self.point(to))?));
        let mut edges: Vec<_> = graph::edges(graph).filter_map(|(from, to, cost)| tolled(from, to, cost)).collect();
        for (spot, bend) in spots.iter().zip(corners.len() as u32..) {
            self.look_from(*spot, floor, |other, point| {
                let cost = cost(spot.point, point) + BENDING;
                let both_ways = [tolled(bend, other, cost), tolled(other, bend, cost)];
                edges.extend(both_ways.into_iter().flatten().filter(|_| other != bend));
            });
        }
        let graph = graph::of(edges, corners.len() + spots.len());
        let components = graph::components(&graph);
        self.tolled = Some((graph, components));
    }

    #[inline]
    pub(crate) fn radius(&self) -> f32 {
        self.visibility.radius
    }

    #[inline]
    pub(crate) fn graph(&self) -> &Graph {
        self.tolled.as_ref().map_or(&self.visibility.graph, |tolled| &tolled.0)
    }

    #[inline]
    pub(crate) fn point(&self, node: u32) -> DVec2 {
        let corners = &self.visibility.corners;
        corners.get(node as usize).map_or_else(|| self.bends[node as usize - corners.len()], |corner| corner.point)
    }

    #[inline]
    pub(crate) fn toll(&self, from: DVec2, to: DVec2) -> Option<Cost> {
        if self.tolls.is_empty() { Some(0) } else { self.tolls.between(from.as_vec2(), to.as_vec2(), self.radius()) }
    }

    /// The cost of going straight, if that can be done.
    pub(crate) fn direct(&self, floor: &Floor, from: DVec2, to: DVec2) -> Option<Cost> {
        self.is_clear(floor, from.as_vec2(), to.as_vec2()).then(|| Some(cost(from, to) + self.toll(from, to)?))?
    }

    fn is_clear(&self, floor: &Floor, from: Vec2, to: Vec2) -> bool {
        floor.is_clear(from, to, 0.98 * self.radius())
    }

    fn look_from(&self, spot: Spot, floor: &Floor, mut visit: impl FnMut(u32, DVec2)) {
        self.visibility.look_from(spot, &mut visit);
        let mut bends: Vec<(DVec2, u32)> =
            self.bends.iter().copied().zip(self.visibility.corners.len() as u32..).collect();
        if bends.len() > MOST_NEIGHBOURS {
            bends.sort_by_key(|bend| bend.0.distance_squared(spot.point).to_bits());
            bends.truncate(MOST_NEIGHBOURS);
        }
        let in_sight = bends.into_iter().filter(|bend| self.is_clear(floor, spot.point.as_vec2(), bend.0.as_vec2()));
        in_sight.for_each(|(point, bend)| visit(bend, point));
    }

    pub(crate) fn links_from(&self, spot: Spot, floor: &Floor) -> Links {
        self.links(spot, floor, |corner| self.toll(spot.point, corner))
    }

    pub(crate) fn links_to(&self, spot: Spot, floor: &Floor) -> Links {
        self.links(spot, floor, |corner| self.toll(corner, spot.point))
    }

    fn links(&self, spot: Spot, floor: &Floor, toll: impl Fn(DVec2) -> Option<Cost>) -> Links {
        let mut links = Vec::new();
        self.look_from(spot, floor, |node, point| {
            links.extend(toll(point).map(|toll| (node, cost(spot.point, point) + toll)))
        });
        links.sort_unstable();
        links
    }

    /// False if tolls are sure to bar every way between two points that the floor itself joins.
    pub(crate) fn may_join(&self, first: &Links, last: &Links) -> bool {
        let Some((_, components)) = &self.tolled else { return true };
        let mut starts: Vec<u32> = first.iter().map(|link| components[link.0 as usize]).collect();
        starts.sort_unstable();
        last.iter().any(|link| starts.binary_search(&components[link.0 as usize]).is_ok())
    }

    /// The cost to every node from a point with these links.
    pub(crate) fn distances_from(&self, links: &Links) -> Vec<Cost> {
        graph::distances(self.graph(), links)
    }

    /// The cost from every node to a point with these links.
    pub(crate) fn distances_to(&self, links: &Links) -> Vec<Cost> {
        let graph = self.graph();
        let edges = || graph::edges(graph).map(|(from, to, cost)| (to, from, cost)).collect();
        let turned = || graph::of(edges(), graph.node_count());
        graph::distances(if self.tolls.doors.is_empty() { graph } else { self.reversed.get_or_init(turned) }, links)
    }

    /// The target at `spot`, shared with everyone else who is going there.
    pub(crate) fn target(&self, spot: Spot, floor: &Floor) -> Arc<Target> {
        let key = spot.point.to_array().map(f64::to_bits);
        let lock = || self.targets.lock().unwrap_or_else(PoisonError::into_inner);
        let known = lock().by_point.get(&key).cloned();
        let (target, mut added) =
            known.map_or_else(|| (Arc::new(self.new_target(spot, floor)), 256), |target| (target, 0));
        if target.uses.fetch_add(1, Ordering::Relaxed) == POPULAR {
            target.distances.get_or_init(|| self.distances_to(&target.links));
            added += self.graph().node_count();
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

    fn new_target(&self, spot: Spot, floor: &Floor) -> Target {
        let (links, Visibility { landmarks, .. }) = (self.links_to(spot, floor), &*self.visibility);
        let bounds = if self.tolls.is_empty() {
            landmarks.bounds(&links)
        } else {
            // The landmarks know the floor without tolls, which is never dearer unless bends make up for short sight.
            let mut untolled = Vec::new();
            self.visibility.look_from(spot, |corner, point| untolled.push((corner, cost(spot.point, point))));
            landmarks.bounds(&untolled).filter(|_| !self.visibility.is_short_sighted())
        };
        Target { point: spot.point, links, bounds, uses: AtomicU32::new(0), distances: OnceLock::new() }
    }

    /// A cost that the way from `node` to `target` is sure to reach.
    pub(crate) fn estimate(&self, node: u32, target: &Target) -> Cost {
        if node as usize >= self.graph().node_count() {
            return 0;
        }
        if let Some(distances) = target.distances.get() {
            return distances[node as usize].min(UNREACHED);
        }
        let direct = (self.point(node).distance(target.point) * COST_PER_METRE * (1.0 - 1e-9)) as Cost;
        let bounds = target.bounds.as_ref().filter(|_| (node as usize) < self.visibility.corners.len());
        bounds.map_or(direct, |bounds| direct.max(self.visibility.landmarks.estimate(node, bounds)))
    }
}
