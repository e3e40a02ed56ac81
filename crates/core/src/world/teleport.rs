//! Moving agents by other means than steps: what jumps in time and fog of war are built from.

use glam::Vec2;

use super::agent_step::finish_leg;
use super::edit::onto_floor;
use super::{State, World, event};
use crate::agents::agent::HAD_ARRIVED;
use crate::agents::route::Route;
use crate::building::underfoot;
use crate::error::ensure_point;
use crate::{Agent, AgentId, Error, EventKind, Floor, Gaze, Place, Router, Status, Surface, ensure_within};

/// Where an agent has got to without being stepped, and what it did on the way; see [`World::land`].
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Landing {
    agent: AgentId,
    position: Vec2,
    velocity: Vec2,
    surface: Option<Surface>,
    entered: Option<f64>,
    reached: Vec<(Place, f64)>,
}

impl Landing {
    /// `agent` is now at `position`, moving at `velocity`.
    pub fn new(agent: AgentId, position: Vec2, velocity: Vec2) -> Self {
        Self { agent, position, velocity, surface: None, entered: None, reached: Vec::new() }
    }

    /// It is on this surface, and not on the one that it was on.
    pub fn on(self, surface: impl Into<Surface>) -> Self {
        Self { surface: Some(surface.into()), ..self }
    }

    /// An agent that was waiting entered at `time`, and not just now.
    pub fn entered_at(self, time: f64) -> Self {
        Self { entered: Some(time), ..self }
    }

    /// It got to `place` at `time`. That counts if the place is its next waypoint or, after the last, a destination.
    pub fn reached(mut self, place: Place, time: f64) -> Self {
        self.reached.push((place, time));
        self
    }
}

impl World {
    /// Takes an agent off the floor until it is [landed](Self::land). Meanwhile it costs a step nothing, keeps its id,
    /// and nobody perceives it. One that has a [transfer](Agent::transfer) is refused.
    pub fn suspend(&mut self, id: AgentId) -> Result<(), Error> {
        let on_floor =
            |agent: &&Agent| !matches!(agent.status, Status::Waiting | Status::Suspended) && agent.transit.is_none();
        self.agent(id).filter(on_floor).ok_or(Error::NoSuchAgent(id))?;
        let mut agent = self.state.roster.take(id).ok_or(Error::NoSuchAgent(id))?;
        if agent.status == Status::Arrived {
            agent.memory.set(HAD_ARRIVED, 1);
        }
        agent.status = Status::Suspended;
        self.state.roster.put_parked(agent);
        self.index_state.invalidate();
        Ok(())
    }

    /// The suspended agents that have been given a new goal, in order: they are no longer on the way that was foreseen.
    pub fn redirected(&self) -> impl Iterator<Item = AgentId> {
        self.state.redirected.iter().copied()
    }

    /// Puts agents on the floor, whether they were on it, waiting or suspended, and adds what they did on the way to
    /// the [events](Self::events). Keeping them apart is the caller's job. If one landing is refused, none is made.
    pub fn land(&mut self, mut landings: Vec<Landing>) -> Result<(), Error> {
        for landing in &mut landings {
            ensure_point("position", landing.position)?;
            ensure_within("velocity", landing.velocity.length(), 0.0..=1000.0)?;
            let mut times = landing.reached.iter().map(|reached| reached.1).chain(landing.entered);
            times.try_for_each(|time| ensure_within("time", time as f32, 0.0..=1e9))?;
            let agent = self
                .agent(landing.agent)
                .filter(|agent| agent.status != Status::Riding)
                .ok_or(Error::NoSuchAgent(landing.agent))?;
            let (building, surface) = (&self.state.building, *landing.surface.get_or_insert(agent.footing.surface));
            building.check_surface(surface)?;
            if !agent.driven {
                let position = onto_floor(building.floor_at(surface, landing.position), landing.position)?;
                (landing.surface, landing.position) =
                    (Some(building.follow(surface, landing.position, position)), position);
            }
        }
        let first_event = self.events.len();
        landings.into_iter().for_each(|landing| self.land_one(landing));
        self.remove_arrived(first_event);
        self.events.sort_by_key(|event| event.time.to_bits());
        Ok(())
    }

    fn land_one(&mut self, landing: Landing) {
        self.state.redirected.remove(&landing.agent);
        let Self { state: State { building, roster, tally, time, .. }, events, .. } = self;
        let absent = |agent: &Agent| matches!(agent.status, Status::Waiting | Status::Suspended);
        if roster.get(landing.agent).is_some_and(absent) {
            roster.take(landing.agent).into_iter().for_each(|agent| roster.put_present(agent));
        }
        let Some(agent) = roster.get_mut(landing.agent) else { return };
        if agent.status == Status::Waiting {
            agent.start = landing.entered.unwrap_or(*time);
            events.push(event(agent, agent.start, EventKind::Entered));
            tally.entered += 1;
        }
        if landing.velocity != Vec2::ZERO || !landing.reached.is_empty() {
            agent.delay = 0.0;
        }
        restart_at(agent, landing.position, landing.velocity);
        underfoot::put_on(agent, building, landing.surface.unwrap_or(agent.footing.surface));
        for (place, time) in landing.reached {
            if !agent.status.is_underway() || !agent.goal.next_places().contains(&place) {
                break;
            }
            agent.route.place = place;
            let kind = finish_leg(agent, time);
            events.push(event(agent, time, kind));
        }
        self.index_state.invalidate();
    }

    /// Sets the clock forward to `time`, in seconds, and moves nobody: for after [landing](Self::land) them where they
    /// would be by then. Lifts go on meanwhile, so in a building that has any, skip a second or so at a time.
    pub fn skip_to(&mut self, time: f64) -> Result<(), Error> {
        if !(self.state.time..=1e9).contains(&time) {
            return Err(Error::invalid("time", format!("must be between {} and 1e9 s, not {time}", self.state.time)));
        }
        let elapsed = time - std::mem::replace(&mut self.state.time, time);
        self.state.roster.present_mut().iter_mut().for_each(|agent| agent.end_delay(time));
        self.catch_up_passages(elapsed, |world| world.follow_routes(0.0));
        Ok(())
    }

    /// Lends this world's behaviours to an empty one on `floor` for as long as `trial` runs: to find out how its
    /// people would act somewhere else. This world is unchanged.
    pub fn with_trial_world<T>(
        &mut self,
        floor: Floor,
        router: impl Router + 'static,
        trial: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let mut trial_world =
            Self::builder(self.behaviours.remove(0)).floor(floor).router(router).seed(self.seed()).build();
        trial_world.behaviours.append(&mut self.behaviours);
        let lent = trial_world.behaviours.len();
        let outcome = trial(&mut trial_world);
        trial_world.behaviours.truncate(lent);
        self.behaviours = trial_world.behaviours;
        outcome
    }
}

/// Starts an agent afresh at `position`.
fn restart_at(agent: &mut Agent, position: Vec2, velocity: Vec2) {
    let had_arrived = agent.memory.get(HAD_ARRIVED) == Some(1);
    if had_arrived {
        agent.memory.set(HAD_ARRIVED, 0);
    }
    // A new goal wipes the place from the route.
    let rests =
        (had_arrived || agent.status == Status::Arrived) && agent.goal.destinations.contains(&agent.route.place);
    agent.move_to(position, velocity);
    (agent.previous_position, agent.wanted_velocity, agent.signals) = (position, velocity, Default::default());
    if let Some(heading) = velocity.try_normalize() {
        (agent.heading, agent.gaze, agent.oriented) = (heading, Gaze::along(heading), true);
    }
    if rests {
        agent.status = Status::Arrived;
    } else {
        (agent.status, agent.route) =
            (agent.first_status(), Route { shunned: agent.route.shunned, ..Route::default() });
    }
}
