//! The layout of version 2, which adds journeys, wayfinding and the use of exits to that of version 1.

use passerby_journeys::{Journeys, SavedJourneys};
use passerby_run::SavedRun;
use passerby_wayfinding::{SavedWayfinding, Wayfinding};
use serde::Deserialize;

use super::v1;
use crate::build::Setup;
use crate::simulation::Arrivals;

#[derive(Deserialize)]
pub(super) struct Checkpoint {
    first: v1::Checkpoint,
    /// For each exit, how many have left by it, and when the first and the last did.
    exits: Vec<(u64, f64, f64)>,
    journeys: Option<SavedJourneys>,
    wayfinding: Option<SavedWayfinding>,
}

impl Checkpoint {
    pub(super) fn migrate(self, setup: &Setup) -> super::Checkpoint {
        let super::Checkpoint { fingerprint, arrivals, revisions, run } = self.first.migrate(setup);
        let run = self.journeys.into_iter().fold(run, SavedRun::with_system::<Journeys>);
        let run = self.wayfinding.into_iter().fold(run, SavedRun::with_system::<Wayfinding>);
        super::Checkpoint { fingerprint, arrivals: Arrivals { exits: self.exits, ..arrivals }, revisions, run }
    }
}
