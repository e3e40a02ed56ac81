//! The trips that a scenario's people are to make.

use glam::Vec2;
use passerby_core::{Agent, Goal, LevelId, Place, Random, Surface, World};

use crate::Error;
use crate::build::{Change, Setup};

pub(super) struct Trip<'a> {
    pub(super) agent: &'a Agent,
    pub(super) goal: Goal,
    pub(super) time: f64,
    /// By a source, whose people may well be on their way at the end.
    pub(super) is_sent: bool,
    /// Whether its waypoints are all that a journey can lead to, of which it may visit only some.
    pub(super) is_journey: bool,
    /// The time by which it is over even if everybody queues; `None` once something is known to be wrong with it.
    pub(super) over_by: Option<f64>,
    /// The end of the last period in which it had no route.
    pub(super) held_until: f64,
}

/// Someone whose trips are planned, with their goal and the places that their journey can lead to first.
pub(super) struct Traveller<'a> {
    pub(super) agent: Agent,
    pub(super) journey: Option<&'a [Place]>,
}

/// The way of a trip.
#[derive(Default)]
pub(super) struct Route {
    /// Its parts, each on one level or on the nearer halves of its flights.
    pub(super) tracks: Vec<(LevelId, Vec<Vec2>)>,
    pub(super) duration: f32,
}

impl Traveller<'_> {
    /// Its own trip, and those that events give it.
    pub(super) fn trips(&self, setup: &Setup, world: &World) -> Result<Vec<Trip<'_>>, Error> {
        let agent = &self.agent;
        let own = match self.journey.and_then(<[_]>::split_last) {
            Some((last, before)) if agent.goal().destinations().is_empty() => {
                Goal::new(last.clone()).after(before.iter().cloned())
            }
            _ => agent.goal().clone().after(self.journey.into_iter().flatten().cloned()),
        };
        let mut goals = vec![(agent.start() + f64::from(agent.delay()), own, self.journey.is_some())];
        for happening in &setup.timeline {
            if let Change::Goal(recipients, goal_rule) = &happening.change
                && recipients.includes(agent)
            {
                let mut random = Random::new(world.seed(), agent.number().into(), "check");
                goals.push((happening.time, goal_rule.goal_for(agent, world, &mut random)?, false));
            }
        }
        goals.retain(|(_, goal, _)| !goal.destinations().is_empty());
        let is_sent = setup.sources.iter().any(|source| source.crowd() == agent.tag());
        let trip =
            |(time, goal, is_journey)| Trip { agent, goal, time, is_sent, is_journey, over_by: None, held_until: 0.0 };
        Ok(goals.into_iter().map(trip).collect())
    }
}

impl Trip<'_> {
    /// Its way for a body of this radius, or else the place that cannot be reached.
    pub(super) fn route(&self, world: &World, radius: f32) -> Result<Route, &Place> {
        let (building, start) = (world.building(), self.agent.position());
        let floor = building.floor_at(self.agent.surface(), start);
        let start = if floor.contains(start) { Some(start) } else { floor.nearest_free(start, radius) }
            .ok_or(&self.goal.destinations()[0])?;
        let mut from = passerby_core::Trip::from(self.agent).starting_at(start, self.agent.surface());
        (from.radius, from.speed) = (radius, from.speed.max(0.05));
        let (mut route, origin) = (Route::default(), from);
        for places in self.goal.waypoints().iter().map(std::slice::from_ref).chain([self.goal.destinations()]) {
            // A place in one branch of a journey need not be reachable from one in another.
            if self.is_journey && !places.iter().any(|place| world.can_make_trip(&from, place)) {
                from = origin;
            }
            for ride in 0..=building.links().len() {
                let path = world.plan_trip(&from, places).ok_or(&places[0])?;
                route.duration +=
                    if ride > 0 { 0.0 } else { path.duration.max(path.length(from.position) / from.speed) };
                for &point in &path.points {
                    from = from.starting_at(point, route.extend(world, from.surface, from.position, point));
                }
                let Some(transfer) = path.transfer else { break };
                let (level, point) = building.links()[transfer.link.index()].stops()[transfer.to];
                from = from.starting_at(point, level);
            }
        }
        Ok(route)
    }
}

impl Route {
    pub(super) fn length(&self) -> f32 {
        self.tracks.iter().flat_map(|track| track.1.windows(2)).map(|ends| ends[0].distance(ends[1])).sum()
    }

    /// Adds a straight way, and returns the surface that it ends on.
    fn extend(&mut self, world: &World, surface: Surface, from: Vec2, to: Vec2) -> Surface {
        let stretches = world.building().stretches(surface, from, to);
        for stretch in &stretches {
            let middle = stretch.from.midpoint(stretch.to);
            let halves = if matches!(stretch.surface, Surface::Flight(_)) {
                &[stretch.from, middle, stretch.to][..]
            } else {
                &[stretch.from, stretch.to]
            };
            for half in halves.windows(2) {
                let level = world.building().level_at(stretch.surface, half[0].midpoint(half[1]));
                match self.tracks.last_mut().filter(|last| last.0 == level && last.1.last() == Some(&half[0])) {
                    Some(last) => last.1.push(half[1]),
                    None => self.tracks.push((level, half.to_vec())),
                }
            }
        }
        stretches.last().map_or(surface, |last| last.surface)
    }
}
