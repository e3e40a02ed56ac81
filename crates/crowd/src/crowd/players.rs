//! Bodies that the game moves.

use passerby_core::{Agent, AgentId, Error, MAX_COORDINATE, Vec2, ensure_within};
use serde::{Deserialize, Serialize};

use super::Crowd;

/// A player who moves faster than this, in metres a second, has been teleported.
const FASTEST: f32 = 100.0;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Player {
    position: Vec2,
    /// Where it was at the last update, and how it moved in the frame that ended then.
    before: Vec2,
    velocity: Vec2,
}

impl Player {
    pub(super) fn at(position: Vec2) -> Self {
        Self { position, before: position, velocity: Vec2::ZERO }
    }

    pub(super) fn position(&self) -> Vec2 {
        self.position
    }

    pub(super) fn follow(&mut self, frame_time: f64) {
        if frame_time > 0.0 {
            let velocity = (self.position - std::mem::replace(&mut self.before, self.position)) / frame_time as f32;
            self.velocity = if velocity.length() <= FASTEST { velocity } else { Vec2::ZERO };
        }
    }
}

impl Crowd {
    /// Adds a body that the game moves with [`Self::move_player`]: a player, a vehicle, or a character of its own.
    /// Agents see and avoid it, and nothing displaces it. Its goal is ignored.
    pub fn spawn_player(&mut self, body: Agent) -> Result<AgentId, Error> {
        let player = Player::at(body.position());
        let id = self.spawn(body.driven())?;
        self.players.insert(id, player);
        Ok(id)
    }

    /// Says where a player is in this frame. The velocity that agents see follows from that.
    pub fn move_player(&mut self, id: AgentId, position: impl Into<Vec2>) -> Result<(), Error> {
        let position = position.into();
        ensure_within("position", position.length(), 0.0..=MAX_COORDINATE)?;
        self.players.get_mut(&id).ok_or(Error::NoSuchAgent(id))?.position = position;
        Ok(())
    }

    /// Puts an agent or a player somewhere else, at rest.
    pub fn teleport(&mut self, id: AgentId, position: impl Into<Vec2>) -> Result<(), Error> {
        let position = position.into();
        self.run.edit_agents([id])?.place(id, position, Vec2::ZERO)?;
        self.players.entry(id).and_modify(|player| *player = Player::at(position));
        Ok(())
    }

    /// Puts each player where it was when the coming step begins, which may be some way back in a long frame.
    pub(super) fn place_players(&mut self) -> Result<(), Error> {
        self.players.retain(|&id, _| self.run.world().agent(id).is_some());
        let ago = self.clock.unspent() as f32;
        let place = |(&id, player): (&AgentId, &Player)| {
            self.run.world_mut().place(id, player.position - player.velocity * ago, player.velocity)
        };
        self.players.iter().try_for_each(place)
    }
}
