//! Saved games.

use passerby_core::{AgentId, Error, Snapshot};
use passerby_fastforward::Fog;
use passerby_journeys::{Journeys, SavedJourneys};
use passerby_run::SavedRun;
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
    V2 {
        run: SavedRun,
        clock: Clock,
        players: Vec<(AgentId, Player)>,
    },
}

impl Crowd {
    /// A copy of the crowd's state.
    pub fn save(&self) -> SavedCrowd {
        let players = self.players.iter().map(|(&id, &player)| (id, player)).collect();
        SavedCrowd(Versioned::V2 { run: self.run.save(), clock: self.clock, players })
    }

    /// Goes back, or on, to a saved state. Given the same model and routing, the crowd continues bit for bit.
    pub fn load(&mut self, saved: SavedCrowd) -> Result<(), Error> {
        let (run, clock, players) = match saved.0 {
            Versioned::V1 { world, clock, fog, viewers, players, journeys } => {
                (SavedRun::from_parts(world, fog, viewers).with_system::<Journeys>(journeys), clock, players)
            }
            Versioned::V2 { run, clock, players } => (run, clock, players),
        };
        let clock = clock.checked()?;
        self.run.restore(run)?;
        (self.clock, self.players) = (clock, players.into_iter().collect());
        self.run.set_time_step(clock.step)
    }
}
