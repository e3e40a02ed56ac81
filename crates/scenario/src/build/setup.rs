use passerby_fastforward::MarkerEdits;

use super::{Assembled, FastForward, Fingerprint, Itineraries, Numbering, Site, Source, TimedChange};

/// How long a run without a `duration` may last, in seconds.
const LONGEST_OPEN_RUN: f64 = 3600.0;

/// What the scenario fixes.
#[derive(Debug)]
pub(crate) struct Setup {
    pub(crate) title: String,
    pub(crate) dt: f64,
    pub(crate) duration: Option<f64>,
    pub(crate) site: Site,
    pub(crate) crowds: Vec<String>,
    /// Those of them whose people enter at random spots.
    pub(crate) scattered: Vec<u32>,
    pub(super) groups: Numbering,
    pub(crate) behaviours: Vec<Assembled>,
    pub(crate) sources: Vec<Source>,
    pub(crate) itineraries: Itineraries,
    /// Whether any entry has `knows`.
    pub(crate) has_strangers: bool,
    pub(crate) timeline: Vec<TimedChange>,
    pub(crate) fast_forward: FastForward,
    pub(crate) marker_edits: MarkerEdits,
    pub(crate) fingerprint: Fingerprint,
    pub(crate) warnings: Vec<String>,
}

impl Setup {
    /// The frame at which the run ends if it has not before.
    pub(crate) fn last_frame(&self) -> u64 {
        (self.duration.unwrap_or(LONGEST_OPEN_RUN) / self.dt + 1e-6) as u64
    }
}
