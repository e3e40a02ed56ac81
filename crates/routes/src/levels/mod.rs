//! Routes through a building: choosing among its flights and links by travel time, and walking each level between them.

mod network;
mod taut;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::Vec2;
use passerby_core::{LevelId, Path, Place, Scene, Surface, Trip};

pub(crate) use self::network::Networks;
use self::network::{Network, Step};
use self::taut::{Bend, pull_taut};
use crate::cache::Roadmaps;
use crate::congestion::{Congestion, Crowds};
use crate::cost::{COST_PER_METRE, Cost};
use crate::graph::UNREACHED;
use crate::search::{self, needs_exact_roadmap};

/// One search.
pub(crate) struct TripSearch<'a> {
    pub(crate) scene: &'a Scene<'a>,
    pub(crate) roadmaps: &'a Roadmaps,
    pub(crate) trip: &'a Trip,
    pub(crate) places: &'a [Place],
    /// How much crowds count, on the level where it starts.
    pub(crate) congestion: Crowds,
}

impl TripSearch<'_> {
    pub(crate) fn best_path(&self, networks: &Networks) -> Option<Path> {
        let (building, trip) = (self.scene.building(), self.trip);
        let on_the_level = match trip.surface {
            Surface::Level(level) => self.walk(level, trip.position, self.congestion),
            Surface::Flight(_) => None,
        };
        let network = (!building.flights().is_empty() || !building.links().is_empty())
            .then(|| networks.get(building, self.roadmaps, trip));
        let to_beat = on_the_level.as_ref().map_or(UNREACHED, |found| found.0);
        let (cost, mut path) = network.and_then(|network| self.by_other_levels(&network, to_beat)).or(on_the_level)?;
        path.duration = (cost as f64 / COST_PER_METRE) as f32 / trip.speed.max(0.05);
        Some(path)
    }

    /// The best way from a point of `level` to the places on it.
    fn walk(&self, level: LevelId, from: Vec2, congestion: Crowds) -> Option<(Cost, Path)> {
        let is_here = |at: &usize| self.places[*at].level() == level;
        let (numbers, here): (Vec<usize>, Vec<Place>) =
            (0..self.places.len()).filter(is_here).map(|at| (at, self.places[at].clone())).unzip();
        let (cost, path) = (!here.is_empty()).then(|| self.walk_to(level, from, &here, congestion))??;
        Some((cost, Path::new(numbers[path.place], path.points)))
    }

    fn walk_to(&self, level: LevelId, from: Vec2, places: &[Place], congestion: Crowds) -> Option<(Cost, Path)> {
        let (building, Trip { radius, mobility, .. }) = (self.scene.building(), *self.trip);
        let floor = building.floor(level);
        let roadmap =
            self.roadmaps.of_level(building, level, radius, mobility, needs_exact_roadmap(floor, radius, places));
        search::best_path(&roadmap, floor, from, places, Congestion::new(self.scene, congestion, self.trip.position))
    }

    /// Dijkstra over the network's nodes, for a way that costs less than `to_beat`.
    fn by_other_levels(&self, network: &Network, mut to_beat: Cost) -> Option<(Cost, Path)> {
        let mut reached: Vec<(Cost, Option<(usize, usize)>)> = vec![(UNREACHED, None); network.nodes.len()];
        let mut open = BinaryHeap::new();
        for (node, cost) in self.first_steps(network, to_beat) {
            reached[node].0 = cost;
            open.push(Reverse((cost, node)));
        }
        let (mut last, mut goals) = (None, network.goals(self.scene.building(), self.places));
        while let Some(Reverse((cost, node))) = open.pop().filter(|next| next.0.0 < to_beat) {
            if cost > reached[node].0 {
                continue;
            }
            // Someone who has not left their level yet has a way of their own to the places on it.
            if reached[node].1.is_some() || matches!(self.trip.surface, Surface::Flight(_)) {
                let total = cost + goals.cost_from(node);
                (to_beat, last) = if total < to_beat { (total, Some(node)) } else { (to_beat, last) };
            }
            // One walk across a level is enough, and crowds are counted only on the first.
            let has_walked = reached[node]
                .1
                .map_or(matches!(self.trip.surface, Surface::Level(_)), |(from, at)| network.edges[from][at].is_walk());
            for (at, edge) in network.edges[node].iter().enumerate().filter(|(_, edge)| !(has_walked && edge.is_walk()))
            {
                if cost + edge.cost < reached[edge.to].0 {
                    reached[edge.to] = (cost + edge.cost, Some((node, at)));
                    open.push(Reverse((cost + edge.cost, edge.to)));
                }
            }
        }
        let mut edges: Vec<(usize, usize)> =
            std::iter::successors(reached[last?].1, |edge| reached[edge.0].1).collect();
        edges.reverse();
        Some((to_beat, self.assemble(network, &edges, last?)?))
    }

    /// The nodes that can be walked to from the start without passing another, each with the cost.
    fn first_steps(&self, network: &Network, to_beat: Cost) -> Vec<(usize, Cost)> {
        let Trip { position, surface, .. } = *self.trip;
        let level = match surface {
            Surface::Flight(flight) => return network.off_the_flight(self.scene.building(), self.trip, flight),
            Surface::Level(level) => level,
        };
        let mut steps = network.on_the_level(self.scene.building(), level, position, to_beat);
        if self.congestion.weight > 0.0 {
            for (node, cost) in &mut steps {
                let place = [Place::disc(network.nodes[*node].point, 0.0)];
                *cost = self.walk_to(level, position, &place, self.congestion).map_or(UNREACHED, |found| found.0);
            }
        }
        steps
    }

    /// The points of a way by these edges, each given as its node and its place among that node's.
    fn assemble(&self, network: &Network, edges: &[(usize, usize)], last: usize) -> Option<Path> {
        let (building, first) = (self.scene.building(), &network.nodes[edges.first().map_or(last, |edge| edge.0)]);
        let (mut bends, mut flights) = (Vec::new(), Vec::new());
        match self.trip.surface {
            Surface::Level(level) => {
                let (_, way) =
                    self.walk_to(level, self.trip.position, &[Place::disc(first.point, 0.0)], self.congestion)?;
                bends.extend(Bend::along(level, &way.points));
            }
            Surface::Flight(flight) => {
                flights.push(flight);
                bends.extend(Bend::along(first.level, &[first.point]));
            }
        }
        let (_, mut path) = self.walk(network.nodes[last].level, network.nodes[last].point, Crowds::default())?;
        for &(from, at) in edges {
            let (edge, level) = (&network.edges[from][at], network.nodes[network.edges[from][at].to].level);
            match &edge.step {
                Step::Walk(_) => bends.extend(Bend::along(level, network.walk(building, from, edge))),
                Step::Climb { flight, inside } => {
                    flights.push(*flight);
                    let surface = Surface::Flight(*flight);
                    bends.extend(inside.iter().map(|&point| Bend { point, surface, is_optional: true }));
                    bends.extend(Bend::along(level, &[network.nodes[edge.to].point]));
                }
                Step::Ride(transfer) => {
                    path.transfer = Some(*transfer);
                    break;
                }
            }
        }
        if path.transfer.is_none() {
            bends.extend(Bend::along(network.nodes[last].level, &path.points));
        }
        path.points = pull_taut(building, network, self.trip, &bends, &flights);
        Some(path)
    }
}
