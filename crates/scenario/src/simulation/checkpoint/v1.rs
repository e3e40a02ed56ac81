//! The layout of version 1. The fields and their order never change; only how they become today's types does.
//!
//! The world's snapshot and the fog carry versions of their own.

use std::collections::BTreeMap;

use passerby_core::{ObstacleId, Snapshot};
use passerby_fastforward::{Fog, ViewerId};
use passerby_run::SavedRun;
use serde::Deserialize;

use crate::build::{Fingerprint, Setup};
use crate::simulation::Arrivals;
use crate::systems::{Sources, Timeline, Viewers};

#[derive(Deserialize)]
pub(super) struct Checkpoint {
    fingerprint: Fingerprint,
    progress: Progress,
    world: Snapshot,
}

#[derive(Deserialize)]
struct Progress {
    /// It follows from the world's time.
    _frame: u64,
    happened: usize,
    made: Vec<u64>,
    obstacles: BTreeMap<usize, ObstacleId>,
    /// Their count, total time, longest time, and the time of the last.
    arrivals: (u64, f64, f64, f64),
    fog: Option<(Fog, Vec<ViewerId>)>,
}

impl Checkpoint {
    pub(super) fn migrate(self, setup: &Setup) -> super::Checkpoint {
        let Progress { happened, made, obstacles, arrivals: (count, total_time, longest_time, last), fog, .. } =
            self.progress;
        let (fog, viewers) = fog.unwrap_or_else(|| (setup.fast_forward.fresh_fog.clone(), Vec::new()));
        let run = SavedRun::from_parts(self.world, fog, viewers.len()).with_system::<Viewers>(viewers);
        let run = run.with_system::<Sources>(made).with_system::<Timeline>((happened, obstacles));
        let arrivals = Arrivals { count, total_time, longest_time, last, exits: Vec::new() };
        super::Checkpoint { fingerprint: self.fingerprint, arrivals, revisions: Default::default(), run }
    }
}
