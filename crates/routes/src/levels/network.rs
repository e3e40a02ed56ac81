//! The graph between levels: nodes before the ends of flights and links, and the costs of walking, climbing and riding.
//!
//! A cost is the metres of plain floor that could be walked in the same time.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use glam::Vec2;
use passerby_core::{
    Building, Connector, Flight, LevelId, LinkId, Mobility, Passage, Place, Surface, Transfer, Trip, math,
};

use crate::cache::{Memo, Roadmaps, hash, size_of};
use crate::cost::{COST_PER_METRE, Cost, cost};
use crate::graph::UNREACHED;
use crate::mesh::Spot;
use crate::roadmap::{Links, Roadmap};
use crate::search;

/// Nodes are about this far apart along the end of a flight, in metres, and there are at most twice this many and one.
const SPACING: f32 = 1.5;
const MOST_ASIDE: f32 = 4.0;
/// Speeds within this factor share a network. They matter only against escalators and lifts.
const SPEED_STEP: f32 = 1.2;

#[derive(Debug)]
pub(super) struct Node {
    pub(super) level: LevelId,
    pub(super) point: Vec2,
    spot: Spot,
    /// The cost from each node of its level's roadmap, and to each.
    inward: Vec<Cost>,
    outward: OnceLock<Vec<Cost>>,
    links: Links,
}

#[derive(Debug)]
pub(super) struct Edge {
    pub(super) to: usize,
    pub(super) cost: Cost,
    pub(super) step: Step,
}

#[derive(Debug)]
pub(super) enum Step {
    /// Across a level, by points that are found when they are first needed.
    Walk(OnceLock<Vec<Vec2>>),
    /// Along a flight, by these points on it if it is too skew to be taken straight.
    Climb {
        flight: u32,
        inside: Vec<Vec2>,
    },
    Ride(Transfer),
}

impl Edge {
    pub(super) fn is_walk(&self) -> bool {
        matches!(self.step, Step::Walk(_))
    }
}

#[derive(Debug, Default)]
pub(super) struct Network {
    pub(super) nodes: Vec<Node>,
    pub(super) edges: Vec<Vec<Edge>>,
    /// Of the levels that have nodes.
    pub(super) levels: BTreeMap<LevelId, (Arc<Roadmap>, Vec<usize>)>,
    /// The nodes at each end of each flight.
    ends: Vec<[Vec<usize>; 2]>,
}

/// The networks built so far: by the size of the body, its mobility, its speed, and the lifts that it shuns.
#[derive(Debug, Default)]
pub(crate) struct Networks(Memo<(u32, Mobility, i32, u64), Network>);

impl Networks {
    pub(super) fn get(&self, building: &Building, roadmaps: &Roadmaps, trip: &Trip) -> Arc<Network> {
        let minds_speed = !building.links().is_empty()
            || building.flights().iter().any(|flight| flight.kind() == Connector::Escalator);
        let step = if minds_speed { (math::ln(trip.speed.max(0.05)) / math::ln(SPEED_STEP)).round() } else { 0.0 };
        let shunned = hash(building.link_ids().filter(|&link| trip.shuns(link)).map(|link| link.index() as u64));
        let stamp =
            hash(building.doors().iter().map(|door| door.delay().to_bits().into()).chain([building.revision()]));
        let build = || Network::new(building, roadmaps, trip, math::powf(SPEED_STEP, step));
        self.0.get((size_of(trip.radius), trip.mobility, step as i32, shunned), stamp, |_, other| other == stamp, build)
    }
}

impl Network {
    fn new(building: &Building, roadmaps: &Roadmaps, trip: &Trip, speed: f32) -> Self {
        let mut network = Self::default();
        let radius = size_of(trip.radius) as f32 * crate::cache::RADIUS_STEP;
        let add = |network: &mut Self, level: LevelId, point: Vec2| {
            let roadmap = || (roadmaps.of_level(building, level, radius, trip.mobility, false), Vec::new());
            network.levels.entry(level).or_insert_with(roadmap);
            network.add_node(building, level, point)
        };
        for (flight, index) in building.flights().iter().zip(0..) {
            let ends = [0, 1].map(|end| {
                let points = before_the_end(flight, end, radius);
                Vec::from_iter(points.filter_map(|point| add(&mut network, flight.levels()[end], point)))
            });
            network.ends.push(ends);
            if trip.mobility.takes(flight.kind()) {
                (0..2).for_each(|from| network.add_climbs(building, (index, from), radius, speed));
            }
        }
        let is_taken = |&id: &LinkId| !trip.shuns(id) && building.links()[id.index()].serves(radius, trip.mobility);
        for id in building.link_ids().filter(is_taken) {
            let free = |&(level, point): &(LevelId, Vec2)| {
                // A lift does not serve a landing that an obstacle covers.
                let is_lift = building.links()[id.index()].kind() == Connector::Lift;
                let floor = Some(building.floor(level)).filter(|floor| !is_lift || floor.contains(point))?;
                add(&mut network, level, floor.nearest_free(point, 1.1 * radius + 0.02)?)
            };
            let stops: Vec<Option<usize>> = building.links()[id.index()].stops().iter().map(free).collect();
            network.add_rides(building, id, &stops, speed);
        }
        network.add_walks(building);
        network
    }

    fn add_node(&mut self, building: &Building, level: LevelId, point: Vec2) -> Option<usize> {
        let ((roadmap, nodes), floor) = (self.levels.get_mut(&level)?, building.floor(level));
        let is_free = !roadmap.tolls.is_obstructed(point, roadmap.radius());
        let spot = roadmap.visibility.mesh.spot(point.as_dvec2()).filter(|_| is_free)?;
        let (inward, links) = (roadmap.distances_to(&roadmap.links_to(spot, floor)), roadmap.links_from(spot, floor));
        nodes.push(self.nodes.len());
        self.nodes.push(Node { level, point, spot, inward, outward: OnceLock::new(), links });
        self.edges.push(Vec::new());
        nodes.last().copied()
    }

    fn add_climbs(&mut self, building: &Building, (index, from): (u32, usize), radius: f32, speed: f32) {
        let flight = &building.flights()[index as usize];
        let Some(on_the_flight) = flight.speed_from(from, speed) else { return };
        let (weight, [foot, head]) =
            (flight.cost() * speed / on_the_flight, flight.lines().map(|line| line[0].midpoint(line[1])));
        let [near, far] = if from == 0 { [foot, head] } else { [head, foot] };
        let middles = [near.move_towards(far, 0.04), far.move_towards(near, 0.04)];
        for &first in &self.ends[index as usize][from] {
            for &to in &self.ends[index as usize][1 - from] {
                let (start, end) = (&self.nodes[first], &self.nodes[to]);
                let by = |inside: &[Vec2], clearance: f32| {
                    let points = || std::iter::once(&start.point).chain(inside).chain([&end.point]);
                    let mut ways = points().zip(points().skip(1));
                    let ends_on = ways.try_fold(start.level.into(), |surface, (&from, &to)| {
                        building.walk(surface, from, to, clearance)
                    });
                    let length: Cost =
                        points().zip(points().skip(1)).map(|(from, to)| cost(from.as_dvec2(), to.as_dvec2())).sum();
                    // Of that length, the flight's own is what is slow.
                    let slowing = (f64::from(foot.distance(head) * (weight - 1.0)) * COST_PER_METRE) as Cost;
                    let step = Step::Climb { flight: index, inside: inside.to_vec() };
                    let middle = start.point.midpoint(end.point);
                    let doors = self.doors_on(start.level, start.point, middle)?
                        + self.doors_on(end.level, middle, end.point)?;
                    (ends_on == Some(end.level.into())).then(|| Edge {
                        to,
                        cost: (length + doors + slowing).max(1),
                        step,
                    })
                };
                let edge = by(&[], 0.98 * radius).or_else(|| by(&middles, 0.75 * radius));
                self.edges[first].extend(edge);
            }
        }
    }

    /// What a level's doors cost on a way along a flight. Nodes lie before its ends, where doors often are.
    fn doors_on(&self, level: LevelId, from: Vec2, to: Vec2) -> Option<Cost> {
        let roadmap = &self.levels[&level].0;
        roadmap.tolls.with_doors(0.0, from, to, roadmap.radius())
    }

    fn add_rides(&mut self, building: &Building, link: LinkId, stops: &[Option<usize>], speed: f32) {
        let served = || stops.iter().enumerate().filter_map(|(stop, node)| Some((stop, (*node)?)));
        for ((from, first), (to, last)) in served().flat_map(|from| served().map(move |to| (from, to))) {
            let Some(time) = building.links()[link.index()].time(from, to) else { continue };
            let cost = (f64::from(time * speed) * COST_PER_METRE) as Cost + 1;
            self.edges[first].push(Edge { to: last, cost, step: Step::Ride(Transfer::new(link, from, to)) });
        }
    }

    fn add_walks(&mut self, building: &Building) {
        for (from, node) in self.nodes.iter().enumerate() {
            let others = self.levels[&node.level].1.iter().filter(|&&to| to != from);
            let costs = others.map(|&to| (to, self.cost_to(building, node.spot, &node.links, to)));
            let walk = |(to, cost)| Edge { to, cost, step: Step::Walk(OnceLock::new()) };
            let edges: Vec<Edge> = costs.filter(|found| found.1 < UNREACHED).map(walk).collect();
            self.edges[from].extend(edges);
        }
    }

    /// The cost to a node from a spot of its level that has these links.
    fn cost_to(&self, building: &Building, from: Spot, links: &Links, to: usize) -> Cost {
        let Node { level, spot, inward, .. } = &self.nodes[to];
        let direct = self.levels[level].0.direct(building.floor(*level), from.point, spot.point);
        links.iter().map(|&(corner, cost)| cost + inward[corner as usize]).chain(direct).fold(UNREACHED, Cost::min)
    }

    /// The nodes of `level` that can be walked to from `point` for less than `limit`.
    pub(super) fn on_the_level(
        &self,
        building: &Building,
        level: LevelId,
        point: Vec2,
        limit: Cost,
    ) -> Vec<(usize, Cost)> {
        let (Some((roadmap, nodes)), floor) = (self.levels.get(&level), building.floor(level)) else {
            return Vec::new();
        };
        let mut near =
            nodes.iter().filter(|&&node| cost(point.as_dvec2(), self.nodes[node].spot.point) < limit).peekable();
        let Some(spot) = near.peek().and_then(|_| search::start_spot(roadmap, floor, point)) else { return Vec::new() };
        let links = roadmap.links_from(spot, floor);
        near.map(|&node| (node, self.cost_to(building, spot, &links, node))).filter(|found| found.1 < limit).collect()
    }

    /// The nodes that someone on a flight can go to. Whoever should not be on it leaves by the nearer end.
    pub(super) fn off_the_flight(&self, building: &Building, trip: &Trip, index: u32) -> Vec<(usize, Cost)> {
        let (flight, speed) = (&building.flights()[index as usize], trip.speed.max(0.05));
        let is_nearer = |end: usize| flight.levels()[end] == building.level_at(trip.surface, trip.position);
        let is_allowed = |&end: &usize| {
            trip.mobility.takes(flight.kind()) || flight.kind() == Connector::Escalator || is_nearer(end)
        };
        let mut steps = Vec::new();
        for (end, on_the_flight) in
            (0..2).filter(is_allowed).filter_map(|end| Some((end, flight.speed_from(1 - end, speed)?)))
        {
            let in_sight = |clearance: f32| {
                let is_seen = |&node: &usize| {
                    building.walk(trip.surface, trip.position, self.nodes[node].point, clearance)
                        == Some(Surface::Level(self.nodes[node].level))
                };
                Some(Vec::from_iter(self.ends[index as usize][end].iter().copied().filter(is_seen)))
                    .filter(|nodes| !nodes.is_empty())
            };
            let [left, right] = flight.lines()[end];
            let to_the_end = (right - left).normalize().perp_dot(trip.position - left).max(0.0);
            let slowing =
                (f64::from(to_the_end * (flight.cost() * speed / on_the_flight - 1.0)) * COST_PER_METRE) as Cost;
            let nodes = in_sight(0.75 * trip.radius).or_else(|| in_sight(0.0)).unwrap_or_default();
            steps.extend(nodes.into_iter().filter_map(|node| {
                let Node { level, point, spot, .. } = self.nodes[node];
                let middle = flight.lines().map(|line| line[0].midpoint(line[1]));
                let from = if is_nearer(end) { trip.position } else { middle[0].midpoint(middle[1]) };
                let doors = self.doors_on(level, from, point)?;
                Some((node, (cost(trip.position.as_dvec2(), spot.point) + doors + slowing).max(1)))
            }));
        }
        steps
    }

    /// The points of a walk from the node `from`.
    pub(super) fn walk<'a>(&'a self, building: &Building, from: usize, edge: &'a Edge) -> &'a [Vec2] {
        let Step::Walk(points) = &edge.step else { return &[] };
        let (Node { level, point, .. }, end) = (&self.nodes[from], self.nodes[edge.to].point);
        let way =
            || search::best_path(&self.levels[level].0, building.floor(*level), *point, &[Place::disc(end, 0.0)], None);
        points.get_or_init(|| way().map_or(vec![end], |found| found.1.points))
    }

    pub(super) fn goals<'a>(&'a self, building: &'a Building, places: &'a [Place]) -> Goals<'a> {
        Goals { network: self, building, places, joined: BTreeMap::new() }
    }
}

/// The places of one search, joined to their levels' roadmaps as the search gets there.
pub(super) struct Goals<'a> {
    network: &'a Network,
    building: &'a Building,
    places: &'a [Place],
    /// By level and by region of it.
    joined: BTreeMap<(LevelId, u32), Vec<(Spot, Links)>>,
}

impl Goals<'_> {
    /// The cost from a node to the best of the places on its level.
    pub(super) fn cost_from(&mut self, node: usize) -> Cost {
        let Node { level, spot, outward, links, .. } = &self.network.nodes[node];
        let (roadmap, floor) = (&self.network.levels[level].0, self.building.floor(*level));
        let ends = self.joined.entry((*level, spot.region)).or_insert_with(|| {
            let here = self.places.iter().filter(|place| place.level() == *level);
            here.filter_map(|place| search::end_spot(roadmap, floor, place, spot.region))
                .map(|end| (end, roadmap.links_to(end, floor)))
                .collect()
        });
        let to_end = |(end, last): &(Spot, Links)| {
            let outward = outward.get_or_init(|| roadmap.distances_from(links));
            let by_corners = last.iter().map(|&(corner, cost)| cost + outward[corner as usize]);
            by_corners.chain(roadmap.direct(floor, spot.point, end.point)).min()
        };
        ends.iter().filter_map(to_end).fold(UNREACHED, Cost::min)
    }
}

/// Points across one end of a flight, just clear of it on the level, if a body of this radius fits.
fn before_the_end(flight: &Flight, end: usize, radius: f32) -> impl Iterator<Item = Vec2> {
    let ([left, right], inset) = (flight.lines()[end], 1.1 * radius + 0.02);
    let (along, width) = (right - left).normalize_and_length();
    let (middle, half) = (left.midpoint(right) - along.perp() * inset, (width / 2.0 - inset).max(0.0));
    let aside = (half / SPACING).ceil().min(MOST_ASIDE) as i32;
    let places = (-aside..=aside).filter(move |_| width > 2.0 * radius);
    places.map(move |at| middle + along * half * at as f32 / aside.max(1) as f32)
}
