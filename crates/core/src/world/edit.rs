//! What a host can change between steps.

use glam::Vec2;

use super::World;
use crate::building::underfoot;
use crate::error::ensure_point;
use crate::{Agent, AgentId, Building, Error, Floor, Gaze, Goal, LevelId, Mobility, Status, Surface, ensure_within};

/// A point this near to a wall, on either side, counts as being on it.
const ON_THE_WALL: f32 = 1e-3;

impl World {
    /// Adds an agent. It enters at its start time, or as soon afterwards as its spot is free.
    pub fn spawn(&mut self, mut agent: Agent) -> Result<AgentId, Error> {
        agent.validate()?;
        if agent.behaviour.0 as usize >= self.behaviours.len() {
            return Err(Error::invalid("behaviour", "belongs to another world"));
        }
        let (state, surface) = (&mut self.state, agent.footing.surface);
        // The agent may be one that was read back from a world.
        agent.goal = agent.transit.take().map_or(agent.goal, |transit| transit.goal);
        state.building.check_surface(surface)?;
        check_levels(&state.building, &agent.goal)?;
        if !agent.driven {
            agent.position = onto_floor(floor_of(&state.building, surface, agent.position), agent.position)?;
        }
        underfoot::put_on(&mut agent, &state.building, surface);
        if agent.number == 0 {
            agent.number = state.highest_number.wrapping_add(1);
        }
        state.highest_number = state.highest_number.max(agent.number);
        state.tally.spawned += 1;
        let id = state.roster.new_id();
        (agent.id, agent.status, agent.clearance, agent.previous_position) = (id, Status::Waiting, 0.0, agent.position);
        agent.start = agent.start.abs();
        agent.route.forget();
        if agent.start <= state.time {
            state.roster.put_due(agent)
        } else {
            state.roster.put_scheduled(agent)
        }
        Ok(id)
    }

    /// Takes an agent out of the world, and returns it.
    pub fn remove(&mut self, id: AgentId) -> Result<Agent, Error> {
        let agent = self.state.roster.take(id).ok_or(Error::NoSuchAgent(id))?;
        self.state.roster.retire(id);
        self.state.redirected.remove(&id);
        self.state.tally.left += u64::from(agent.status != Status::Waiting);
        self.index_state.invalidate();
        Ok(agent)
    }

    /// Gives an agent a new goal, even if it has arrived at its old one. One that is riding finishes the ride first,
    /// and one that has a delay its delay.
    pub fn set_goal(&mut self, id: AgentId, goal: impl Into<Goal>) -> Result<(), Error> {
        let mut goal = goal.into();
        goal.validate()?;
        check_levels(&self.state.building, &goal)?;
        if let Some(wait) = &mut goal.wait {
            wait.since = goal.destinations.is_empty().then_some(self.state.time);
        }
        let agent = self.agent_mut(id)?;
        let had_arrived = agent.status == Status::Arrived;
        crate::routing::arrival::forget_search(agent);
        agent.transit.take_if(|transit| !transit.is_aboard);
        match &mut agent.transit {
            Some(transit) => transit.goal = goal,
            None => agent.redirect(goal),
        }
        if agent.status == Status::Suspended {
            self.state.redirected.insert(id);
        }
        self.state.tally.arrived = self.state.tally.arrived.saturating_sub(had_arrived.into());
        Ok(())
    }

    /// Changes an agent's preferred speed, in metres a second.
    pub fn set_speed(&mut self, id: AgentId, speed: f32) -> Result<(), Error> {
        ensure_within("speed", speed, 0.0..=100.0)?;
        self.agent_mut(id)?.preferred_speed = speed;
        Ok(())
    }

    /// Changes how closely an agent keeps to its group; see [`Agent::with_cohesion`].
    pub fn set_cohesion(&mut self, id: AgentId, cohesion: f32) -> Result<(), Error> {
        ensure_within("cohesion", cohesion, 0.0..=3.0)?;
        self.agent_mut(id)?.cohesion = Some(cohesion);
        Ok(())
    }

    /// Changes which stairs and lifts an agent takes, and which zones concern it.
    pub fn set_mobility(&mut self, id: AgentId, mobility: Mobility) -> Result<(), Error> {
        let agent = self.agent_mut(id)?;
        agent.mobility = mobility;
        agent.plan_again();
        Ok(())
    }

    /// Hands an agent to the host, as [`Agent::driven`] does, or back to its model. The host cannot take one that has
    /// a [transfer](Agent::transfer).
    pub fn set_driven(&mut self, id: AgentId, driven: bool) -> Result<(), Error> {
        let agent = self.agent_mut(id)?;
        if agent.driven == driven {
            return Ok(());
        }
        if agent.transit.is_some() {
            return Err(Error::NoSuchAgent(id));
        }
        agent.driven = driven;
        let goal = agent.goal.clone();
        self.set_goal(id, goal)
    }

    /// Puts an agent at `position`, moving at `velocity`: to drive a player, to teleport someone, or to report where
    /// the host's own physics took a body after [`Self::steer`]. Only a driven or riding agent may be put off the
    /// floor.
    ///
    /// In a building, the agent is taken to have gone straight there, up or down any flight on the way.
    pub fn place(&mut self, id: AgentId, position: impl Into<Vec2>, velocity: impl Into<Vec2>) -> Result<(), Error> {
        let (agent, position) = (self.agent(id).ok_or(Error::NoSuchAgent(id))?, position.into());
        let surface = self.state.building.follow(agent.footing.surface, agent.footing.at, position);
        self.place_at(id, surface, position, velocity.into())
    }

    /// As [`Self::place`], on any level.
    pub fn place_on(
        &mut self,
        id: AgentId,
        level: LevelId,
        position: impl Into<Vec2>,
        velocity: impl Into<Vec2>,
    ) -> Result<(), Error> {
        self.state.building.check_level(level)?;
        let has_changed_level = self.agent(id).is_some_and(|agent| !agent.stands_on(level));
        self.place_at(id, level.into(), position.into(), velocity.into())?;
        if has_changed_level {
            self.agent_mut(id)?.plan_again();
        }
        Ok(())
    }

    fn place_at(&mut self, id: AgentId, surface: Surface, mut position: Vec2, velocity: Vec2) -> Result<(), Error> {
        ensure_point("position", position)?;
        ensure_within("velocity", velocity.length(), 0.0..=1000.0)?;
        self.index_state.invalidate();
        let (building, agent) = (&self.state.building, self.state.roster.get_mut(id).ok_or(Error::NoSuchAgent(id))?);
        if agent.status == Status::Riding {
            agent.move_to(position, velocity);
            return Ok(());
        }
        if !agent.driven {
            position = onto_floor(floor_of(building, surface, position), position)?;
        }
        agent.move_to(position, velocity);
        if !building.is_one_surface() {
            underfoot::put_on(agent, building, surface);
        }
        if agent.status == Status::NoRoute {
            agent.status = Status::Walking;
        }
        if agent.driven && velocity.length() > 0.05 {
            agent.heading = velocity.normalize();
            agent.gaze = Gaze::along(agent.heading);
        }
        Ok(())
    }

    pub(super) fn agent_mut(&mut self, id: AgentId) -> Result<&mut Agent, Error> {
        self.index_state.invalidate();
        self.state.roster.get_mut(id).ok_or(Error::NoSuchAgent(id))
    }
}

/// `point` if it is on the floor, or a point just inside if it is on a wall.
pub(super) fn onto_floor(floor: &Floor, point: Vec2) -> Result<Vec2, Error> {
    let off_floor = Error::OffFloor { name: "position", point };
    if floor.clearance(point, 1.0) < ON_THE_WALL {
        return floor.nearest_free(point, 10.0 * ON_THE_WALL).ok_or(off_floor);
    }
    if floor.contains(point) { Ok(point) } else { Err(off_floor) }
}

/// The floor that someone on `surface` must be on.
pub(super) fn floor_of(building: &Building, surface: Surface, point: Vec2) -> &Floor {
    match surface {
        Surface::Level(level) => building.floor(level),
        Surface::Flight(_) => building.floor_at(surface, point),
    }
}

pub(super) fn check_levels(building: &Building, goal: &Goal) -> Result<(), Error> {
    goal.waypoints.iter().chain(&goal.destinations).try_for_each(|place| building.check_level(place.level))
}
