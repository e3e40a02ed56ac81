//! Changes to single agents. Each works alike whether or not the agent is under fog.

use passerby_core::{Agent, AgentId, Error, Goal, Vec2};

use super::Crowd;

impl Crowd {
    /// Adds an agent. It enters in the next step or at its start time, as soon as its spot is free.
    pub fn spawn(&mut self, agent: Agent) -> Result<AgentId, Error> {
        self.run.world_mut().spawn(agent)
    }

    /// Takes an agent or a player out, and returns it. Those who arrive leave by themselves, unless told to stay.
    pub fn despawn(&mut self, id: AgentId) -> Result<Agent, Error> {
        self.players.remove(&id);
        self.run.edit_agents([id])?.remove(id)
    }

    /// Gives an agent a new goal, even if it has arrived at its old one.
    pub fn set_goal(&mut self, id: AgentId, goal: impl Into<Goal>) -> Result<(), Error> {
        self.run.edit_agents([id])?.set_goal(id, goal)
    }

    /// Changes an agent's desired speed, in metres a second.
    pub fn set_speed(&mut self, id: AgentId, speed: f32) -> Result<(), Error> {
        self.run.edit_agents([id])?.set_speed(id, speed)
    }

    /// Sets the seconds between one agent's images, say by distance from the camera; `None` is the model's own. Only
    /// models that see take notice. See [`World::set_perception_interval`](passerby_core::World::set_perception_interval).
    pub fn set_perception_interval(&mut self, id: AgentId, seconds: Option<f32>) -> Result<(), Error> {
        self.run.world_mut().set_perception_interval(id, seconds)
    }

    /// The agent with this id; `None` once it has left. Under fog it is as it was last seen.
    pub fn agent(&self, id: AgentId) -> Option<&Agent> {
        self.world().agent(id)
    }

    /// Where an agent is in this frame or, under fog, where it is reckoned to be; `None` once it has left.
    pub fn position(&self, id: AgentId) -> Option<Vec2> {
        let agent = self.world().agent(id)?;
        Some(self.fog().and_then(|fog| fog.position_of(id)).unwrap_or_else(|| self.drawn_position(agent)))
    }
}
