use passerby_fastforward::MarkerEdits;

use super::{Assembled, FastForward, Fingerprint, Itineraries, Numbering, Site, Source, TimedChange};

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
