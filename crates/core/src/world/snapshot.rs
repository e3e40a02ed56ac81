use serde::{Deserialize, Serialize};

use super::{State, World};
use crate::{Agent, Error};

/// All that changes as a world runs: the clock, the floor, and every agent with its route and its model's memory.
///
/// Store it with any serde format that keeps floats exactly, infinities included. It carries its own version.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Snapshot(Versioned);

/// A new layout becomes a new variant at the end, and `restore` migrates the older ones.
#[derive(Clone, Debug, Serialize, Deserialize)]
enum Versioned {
    V1(State),
}

impl World {
    /// A copy of the world's state.
    pub fn snapshot(&self) -> Snapshot {
        Snapshot(Versioned::V1(self.state.clone()))
    }

    /// Goes back, or on, to a snapshot. Given the same behaviours and router, the run continues bit for bit.
    pub fn restore(&mut self, snapshot: Snapshot) -> Result<(), Error> {
        let Versioned::V1(state) = snapshot.0;
        if !state.roster.is_sound() {
            return Err(Error::invalid("snapshot", "is damaged: its list of agents contradicts itself"));
        }
        let agents = || state.roster.present().iter().chain(state.roster.absent());
        agents().try_for_each(Agent::validate)?;
        if agents().any(|agent| agent.behaviour.0 as usize >= self.behaviours.len()) {
            return Err(Error::invalid("snapshot", "comes from a world with more behaviours than this one"));
        }
        (self.state, self.revisions) = (state, Default::default());
        self.index_is_fresh = false;
        self.forget_last_step();
        Ok(())
    }
}
