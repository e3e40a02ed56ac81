//! The layout of version 2, which adds journeys, wayfinding and the use of exits to that of version 1.

use passerby_journeys::SavedJourneys;
use passerby_wayfinding::SavedWayfinding;
use serde::Deserialize;

use super::v1;

#[derive(Deserialize)]
pub(super) struct Checkpoint {
    first: v1::Checkpoint,
    /// For each exit, how many have left by it, and when the first and the last did.
    exits: Vec<(u64, f64, f64)>,
    journeys: Option<SavedJourneys>,
    wayfinding: Option<SavedWayfinding>,
}

impl From<Checkpoint> for super::Checkpoint {
    fn from(Checkpoint { first, exits, journeys, wayfinding }: Checkpoint) -> Self {
        Self { exits, journeys, wayfinding, ..first.into() }
    }
}
