//! The layout of version 1. The fields and their order never change; only how they become today's types does.
//!
//! The world's snapshot and the fog carry versions of their own.

use std::collections::BTreeMap;

use passerby_core::{ObstacleId, Snapshot};
use passerby_fastforward::{Fog, ViewerId};
use serde::Deserialize;

use crate::build::Fingerprint;
use crate::simulation::{self, ActiveFog};

#[derive(Deserialize)]
pub(super) struct Checkpoint {
    fingerprint: Fingerprint,
    progress: Progress,
    world: Snapshot,
}

#[derive(Deserialize)]
struct Progress {
    frame: u64,
    happened: usize,
    made: Vec<u64>,
    obstacles: BTreeMap<usize, ObstacleId>,
    /// Their count, total time, longest time, and the time of the last.
    arrivals: (u64, f64, f64, f64),
    fog: Option<(Fog, Vec<ViewerId>)>,
}

impl From<Checkpoint> for super::Checkpoint {
    fn from(Checkpoint { fingerprint, progress, world }: Checkpoint) -> Self {
        let Progress { frame, happened, made, obstacles, arrivals, fog } = progress;
        let (count, total_time, longest_time, last) = arrivals;
        let arrivals = simulation::Arrivals { count, total_time, longest_time, last };
        let fog = fog.map(|(fog, viewers)| ActiveFog { fog, viewers });
        let progress = simulation::Progress { frame, happened, made, obstacles, arrivals, fog };
        Self { fingerprint, progress, world, exits: Vec::new(), journeys: None, wayfinding: None }
    }
}
