//! Saved games.

use passerby_core::{AgentId, Error, Snapshot};
use passerby_fastforward::Fog;
use passerby_journeys::SavedJourneys;
use serde::{Deserialize, Serialize};

use super::{Crowd, Player};
use crate::clock::Clock;

/// All that changes as a crowd runs. Store it with any serde format that keeps floats exactly, infinities included.
/// It carries its own version, and later releases load it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SavedCrowd(Versioned);

/// A new layout becomes a new variant at the end.
#[derive(Clone, Debug, Serialize, Deserialize)]
enum Versioned {
    V1 {
        world: Snapshot,
        clock: Clock,
        fog: Fog,
        viewers: usize,
        players: Vec<(AgentId, Player)>,
        journeys: SavedJourneys,
    },
}

impl Crowd {
    /// A copy of the crowd's state.
    pub fn save(&self) -> SavedCrowd {
        let Self { clock, viewers, .. } = *self;
        let players = self.players.iter().map(|(&id, &player)| (id, player)).collect();
        SavedCrowd(Versioned::V1 {
            world: self.world.snapshot(),
            clock,
            fog: self.fog.clone(),
            viewers,
            players,
            journeys: self.journeys.save(),
        })
    }

    /// Goes back, or on, to a saved state. Given the same model and routing, the crowd continues bit for bit.
    pub fn load(&mut self, saved: SavedCrowd) -> Result<(), Error> {
        let Versioned::V1 { world, clock, fog, viewers, players, journeys } = saved.0;
        let clock = clock.checked()?;
        let mut restored = self.journeys.clone();
        restored.restore(journeys)?;
        self.world.restore(world)?;
        self.journeys = restored;
        (self.clock, self.fog, self.viewers, self.players) = (clock, fog, viewers, players.into_iter().collect());
        self.reported.clear();
        Ok(())
    }
}
