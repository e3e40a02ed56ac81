//! The layout of version 2, which adds the outflow to that of version 1.

use super::migrate::{Migrate, frozen};
use super::v1::{Agent, Roster, Tally};
use crate::Floor;

frozen! {
    State => crate::world::State {
        seed: u64,
        time: f64,
        steps: u64,
        last_dt: f32,
        highest_number: u32,
        tally: Tally,
        floor: Floor,
        roster: Roster,
        outflow: Vec<Agent>,
    }
}
