//! Saving and restoring.

use passerby_core::{Error, Snapshot};
use passerby_fastforward::Fog;
use serde::{Deserialize, Serialize};

use super::system::encode;
use super::{FogOfWar, Run};
use crate::System;

/// All that changes in a [`Run`]. Store it with any serde format that keeps floats exactly, infinities included. It
/// carries its own version, and later releases load it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SavedRun(Versioned);

/// A new layout becomes a new variant at the end.
#[derive(Clone, Debug, Serialize, Deserialize)]
enum Versioned {
    V1 { world: Snapshot, fog: FogOfWar, systems: Vec<(String, Vec<u8>)> },
}

impl SavedRun {
    /// A save put together from parts that were stored apart: a world, and a fog with this many viewers.
    pub fn from_parts(world: Snapshot, fog: Fog, viewers: usize) -> Self {
        let is_kept = viewers == 0 && fog.hidden() > 0;
        Self(Versioned::V1 { world, fog: FogOfWar { fog, viewers, is_kept }, systems: Vec::new() })
    }

    /// Adds the state of a system.
    #[must_use]
    pub fn with_system<S: System>(mut self, saved: S::Saved) -> Self {
        let Versioned::V1 { systems, .. } = &mut self.0;
        systems.push((S::NAME.to_owned(), encode(&saved)));
        self
    }

    /// The world as it stood.
    pub fn world(&self) -> &Snapshot {
        let Versioned::V1 { world, .. } = &self.0;
        world
    }
}

impl Run {
    /// A copy of the run's state.
    pub fn save(&self) -> SavedRun {
        SavedRun(Versioned::V1 { world: self.world.snapshot(), fog: self.fog.clone(), systems: self.save_systems() })
    }

    /// Goes back, or on, to a saved state. Given the same models and systems, the run continues bit for bit. A system
    /// that the save does not have stays as it is. If the save is refused, nothing changes.
    pub fn restore(&mut self, saved: SavedRun) -> Result<(), Error> {
        self.ensure_no_system_acts()?;
        let (Versioned::V1 { world, fog, systems }, before) = (saved.0, self.save_systems());
        let restored = self.restore_systems(&systems).and_then(|()| self.world.restore(world));
        restored.inspect_err(|_| _ = self.restore_systems(&before))?;
        (self.fog, self.log) = (fog, Default::default());
        Ok(())
    }

    fn save_systems(&self) -> Vec<(String, Vec<u8>)> {
        self.systems().map(|system| (system.name().to_owned(), system.save())).collect()
    }

    /// Systems of one name take their states in order.
    fn restore_systems(&mut self, saved: &[(String, Vec<u8>)]) -> Result<(), Error> {
        let mut rest = Vec::from_iter(self.systems.iter_mut().flatten());
        saved.iter().try_for_each(|(name, state)| {
            let missing =
                || Error::invalid("system", format!("{name:?} is in the save, and must be added before loading"));
            let at = rest.iter().position(|system| system.name() == name).ok_or_else(missing)?;
            rest.remove(at).restore(state)
        })
    }
}
