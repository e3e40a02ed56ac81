//! Foreseeing the ways that agents will take.

use glam::Vec2;

use super::World;
use crate::routing::gates;
use crate::{Agent, Floor, Path, Place, Status, Trip};

/// The near side of an area is looked for from this many of the last corners of a route.
const LAST_CORNERS: usize = 5;

/// The way to one waypoint or destination.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Leg {
    /// Where it leads.
    pub place: Place,
    /// Its corners, and then the point at which a walker has got there. The start is not among them.
    pub points: Vec<Vec2>,
    /// Whether it ends short of the place, at a lift or a link. No leg follows it then.
    pub ends_at_link: bool,
    /// Whether the walker has reached its destination at the end.
    pub is_last: bool,
}

/// Foresees the ways that agents will take; see [`World::planner`]. It can be shared between threads.
#[derive(Clone, Copy, Debug)]
pub struct Planner<'a>(&'a World);

impl<'a> Planner<'a> {
    /// The world that it plans in.
    pub fn world(self) -> &'a World {
        self.0
    }

    /// The legs that remain of an agent's walk, each planned when it is asked for. They end early at a place that
    /// cannot be reached.
    pub fn legs(self, agent: &'a Agent) -> impl Iterator<Item = Leg> {
        self.legs_to(agent, &agent.goal.destinations)
    }

    /// As [`Self::legs`], with only these of its destinations to choose from if it has not chosen yet.
    pub fn legs_to(self, agent: &'a Agent, destinations: &'a [Place]) -> impl Iterator<Item = Leg> {
        // Someone who waits for a lift walks to a place before it.
        let destinations = if agent.transit.is_some() { &agent.goal.destinations } else { destinations };
        let stages = agent.goal.waypoints.iter().map(std::slice::from_ref).chain([destinations]);
        let walks = !agent.driven && agent.status != Status::Arrived;
        let (points, ends_at_link) = (agent.route.points().collect(), agent.route.transfer.is_some());
        let mut known = Some(Leg { place: agent.route.place.clone(), points, ends_at_link, is_last: false })
            .filter(|leg| !leg.points.is_empty() && self.still_leads_there(agent, leg));
        let mut trip = Some(Trip::from(agent)).filter(|_| walks);
        stages.enumerate().take_while(|(_, places)| !places.is_empty()).map_while(move |(stage, places)| {
            let from = trip.take()?;
            let mut leg = known.take().or_else(|| self.leg_of(&from, places))?;
            if let Some(points) = self.by_own_gate(agent, &from, &leg) {
                leg.points = points;
            }
            if !leg.ends_at_link {
                let building = self.0.building();
                let floor = building.is_one_floor().then(|| building.floor_at(from.surface, from.position));
                leg.end_on_arrival(floor, from.position, agent.radius);
                trip = Some(from.starting_at(*leg.points.last()?, leg.place.level));
                leg.is_last = stage == agent.goal.waypoints.len();
            }
            Some(leg)
        })
    }

    /// The way from `from` on the first level to the best of `places`, all the way to its centre.
    pub fn leg(self, from: Vec2, radius: f32, places: &[Place]) -> Option<Leg> {
        self.leg_of(&Trip::from(&Agent::new(from).with_radius(radius)), places)
    }

    /// Someone who has been pushed aside before a flight may have a route that now misses it, until they next check.
    fn still_leads_there(self, agent: &Agent, leg: &Leg) -> bool {
        let building = self.0.building();
        let onward = |(from, surface), &to: &Vec2| (to, building.follow(surface, from, to));
        let end = || leg.points.iter().fold((agent.position, agent.surface()), onward).1;
        building.flights().is_empty()
            || (building.walk(agent.surface(), agent.position, leg.points[0], 0.0).is_some()
                && (leg.ends_at_link || end() == leg.place.level.into()))
    }

    fn by_own_gate(self, agent: &Agent, trip: &Trip, leg: &Leg) -> Option<Vec<Vec2>> {
        let (path, places) =
            (Path::new(0, self.0.building().rows().first().map(|_| leg.points.clone())?), [leg.place.clone()]);
        let path = gates::shared_out(&*self.0.router, &self.0.scene_at(trip), trip, agent.number, &path, &places)?;
        (path.transfer.is_some() == leg.ends_at_link).then_some(path.points)
    }

    fn leg_of(self, trip: &Trip, places: &[Place]) -> Option<Leg> {
        let path = self.0.plan_trip(trip, places)?;
        Some(Leg {
            place: places[path.place].clone(),
            points: path.points,
            ends_at_link: path.transfer.is_some(),
            is_last: false,
        })
    }
}

impl Leg {
    /// Cuts the leg short as a walker does, who makes for the near side of an area and has arrived at a place's edge.
    /// Corners are cut only on a `floor` that is all there is.
    fn end_on_arrival(&mut self, floor: Option<&Floor>, from: Vec2, radius: f32) {
        let Self { place, points, .. } = self;
        let before = |points: &[Vec2], at: usize| at.checked_sub(1).map_or(from, |at| points[at]);
        if let Some(floor) = floor.filter(|_| place.is_area()) {
            let shortcut = (points.len().saturating_sub(LAST_CORNERS)..points.len()).find_map(|at| {
                let (corner, entrance) = (before(points, at), place.entrance(before(points, at)));
                (place.contains(entrance) && floor.is_clear(corner, entrance, 0.9 * radius)).then_some((at, entrance))
            });
            if let Some((at, entrance)) = shortcut {
                points.splice(at.., [entrance]);
            }
        }
        let mut outside = before(points, points.len() - 1);
        if let Some(end) = points.last_mut().filter(|end| place.contains(**end)) {
            for _ in 0..16 {
                let middle = outside.midpoint(*end);
                if place.contains(middle) { *end = middle } else { outside = middle }
            }
        }
    }
}

impl World {
    /// Something that foresees agents' ways in the world as it stands.
    pub fn planner(&self) -> Planner<'_> {
        Planner(self)
    }
}
