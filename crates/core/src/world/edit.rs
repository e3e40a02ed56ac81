//! What a host can change between steps.

use glam::Vec2;

use super::World;
use super::displace::make_room;
use crate::error::ensure_point;
use crate::{Agent, AgentId, Error, Floor, Gaze, Goal, ObstacleId, Polygon, Status, ensure_within};

/// A point this near to a wall, on either side, counts as being on it.
const ON_THE_WALL: f32 = 1e-3;

impl World {
    /// Adds an agent. It enters at its start time, or as soon afterwards as its spot is free.
    pub fn spawn(&mut self, mut agent: Agent) -> Result<AgentId, Error> {
        agent.validate()?;
        if agent.behaviour.0 as usize >= self.behaviours.len() {
            return Err(Error::invalid("behaviour", "belongs to another world"));
        }
        if !agent.driven {
            agent.position = onto_floor(&self.state.floor, agent.position)?;
        }
        let state = &mut self.state;
        if agent.number == 0 {
            agent.number = state.highest_number.wrapping_add(1);
        }
        state.highest_number = state.highest_number.max(agent.number);
        state.tally.spawned += 1;
        let id = state.roster.new_id();
        // The agent may be one that was read back from a world.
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
        self.state.tally.left += u64::from(agent.status != Status::Waiting);
        self.index_state.invalidate();
        Ok(agent)
    }

    /// Gives an agent a new goal, even if it has arrived at its old one.
    pub fn set_goal(&mut self, id: AgentId, goal: impl Into<Goal>) -> Result<(), Error> {
        let goal = goal.into();
        goal.validate()?;
        let agent = self.agent_mut(id)?;
        agent.goal = goal;
        agent.route = Default::default();
        crate::arrival::forget_search(agent);
        let had_arrived = agent.status == Status::Arrived;
        if !matches!(agent.status, Status::Waiting | Status::Suspended) {
            agent.status = agent.first_status();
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

    /// Puts an agent at `position`, moving at `velocity`: to drive a player, to teleport someone, or to report where
    /// the host's own physics took a body after [`Self::steer`]. Only a driven agent may be put off the floor.
    pub fn place(&mut self, id: AgentId, position: impl Into<Vec2>, velocity: impl Into<Vec2>) -> Result<(), Error> {
        let (mut position, velocity) = (position.into(), velocity.into());
        ensure_point("position", position)?;
        ensure_within("velocity", velocity.length(), 0.0..=1000.0)?;
        if !self.agent(id).ok_or(Error::NoSuchAgent(id))?.driven {
            position = onto_floor(&self.state.floor, position)?;
        }
        let agent = self.agent_mut(id)?;
        agent.move_to(position, velocity);
        if agent.status == Status::NoRoute {
            agent.status = Status::Walking;
        }
        if agent.driven && velocity.length() > 0.05 {
            agent.heading = velocity.normalize();
            agent.gaze = Gaze::along(agent.heading);
        }
        Ok(())
    }

    /// Adds an obstacle. Everyone plans again, and anyone standing there is moved to the nearest floor that nobody
    /// stands on: on their own side of the walls, if it has room.
    pub fn add_obstacle(&mut self, obstacle: Polygon) -> ObstacleId {
        let (before, (low, high)) = (self.state.floor.clone(), obstacle.bounds());
        let id = self.state.floor.add_obstacle(obstacle);
        make_room(self.state.roster.all_mut(), &before, &self.state.floor, low.distance(high));
        self.floor_changed();
        id
    }

    /// Removes an obstacle. Everyone plans again.
    pub fn remove_obstacle(&mut self, id: ObstacleId) -> Result<(), Error> {
        let before = self.state.floor.clone();
        self.state.floor.remove_obstacle(id)?;
        // People stay under an obstacle while there is no floor at all.
        make_room(self.state.roster.all_mut(), &before, &self.state.floor, 0.0);
        self.floor_changed();
        Ok(())
    }

    fn floor_changed(&mut self) {
        self.end_outflow(|_| true);
        self.index_state.invalidate();
        for agent in self.state.roster.all_mut() {
            agent.clearance = 0.0;
            agent.route.forget();
            if agent.status == Status::NoRoute {
                agent.status = Status::Walking;
            }
        }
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
