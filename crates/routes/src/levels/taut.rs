//! Taking out of a route the nodes before flights, wherever it can run straight across the flight's end.

use glam::Vec2;
use passerby_core::{Building, LevelId, Stretch, Surface, Trip};

use super::network::Network;

#[derive(Clone, Copy, Debug)]
pub(super) struct Bend {
    pub(super) point: Vec2,
    pub(super) surface: Surface,
    pub(super) is_optional: bool,
}

impl Bend {
    /// The bends of a walk across a level, the last of which is a node.
    pub(super) fn along(level: LevelId, points: &[Vec2]) -> impl Iterator<Item = Self> {
        let bend = move |(at, &point)| Self { point, surface: level.into(), is_optional: at + 1 == points.len() };
        points.iter().enumerate().map(bend)
    }
}

/// The points that are left of `bends`, which lead by these `flights` and must go by no other.
pub(super) fn pull_taut(
    building: &Building,
    network: &Network,
    trip: &Trip,
    bends: &[Bend],
    flights: &[u32],
) -> Vec<Vec2> {
    let is_free = |Stretch { surface, from, to, .. }: Stretch| match surface {
        Surface::Flight(flight) => flights.contains(&flight),
        Surface::Level(level) => network
            .levels
            .get(&level)
            .is_none_or(|(roadmap, _)| roadmap.toll(from.as_dvec2(), to.as_dvec2()) == Some(0)),
    };
    let (mut from, mut surface, mut points) = (trip.position, trip.surface, Vec::with_capacity(bends.len()));
    for (at, bend) in bends.iter().enumerate() {
        let is_skipped = |next: &Bend| {
            // Someone who starts against a wall has no more room than that.
            let clearance = if points.is_empty() { 0.75 } else { 0.98 } * trip.radius;
            building.walk(surface, from, next.point, clearance) == Some(next.surface)
                && building.stretches(surface, from, next.point).into_iter().all(is_free)
        };
        if !(bend.is_optional && bends.get(at + 1).is_some_and(is_skipped)) {
            (from, surface) = (bend.point, bend.surface);
            points.push(bend.point);
        }
    }
    points
}
