//! Levels, links and doors.

use passerby_core::{Agent, AgentId, DoorId, Error, LevelId, Vec2};

use super::{Crowd, Player};

impl Crowd {
    /// The height in this frame of one of the [agents](Self::agents), in metres.
    pub fn elevation(&self, agent: &Agent) -> f32 {
        match self.players.get(&agent.id()) {
            Some(player) => {
                let building = self.world().building();
                building.elevation_at(
                    building.follow(agent.surface(), agent.position(), player.position()),
                    player.position(),
                )
            }
            None => agent.elevation_between(self.clock.fraction()),
        }
    }

    /// As [`Self::teleport`], to any level.
    pub fn teleport_to(&mut self, id: AgentId, level: LevelId, position: impl Into<Vec2>) -> Result<(), Error> {
        let position = position.into();
        self.run.edit_agents([id])?.place_on(id, level, position, Vec2::ZERO)?;
        self.players.entry(id).and_modify(|player| *player = Player::at(position));
        Ok(())
    }

    /// Sets down at the far end an agent that the game has taken along a [`Link`](passerby_core::Link).
    pub fn finish_link(&mut self, id: AgentId) -> Result<(), Error> {
        self.run.world_mut().finish_link(id)
    }

    /// Opens or shuts a door, whatever its opening times; `None` goes back to those.
    pub fn hold_door(&mut self, door: DoorId, open: Option<bool>) -> Result<(), Error> {
        // The hidden have their ways by the doors as they were.
        self.run.edit()?.hold_door(door, open)
    }
}
