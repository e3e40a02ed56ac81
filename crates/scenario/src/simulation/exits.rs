//! Who has left, and by which exit.

use std::collections::HashMap;

use passerby_core::{Agent, EventKind, World};
use serde::Serialize;

use crate::build::Site;

/// How much one exit has been used. Times are in seconds.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ExitUse {
    /// The exit's name.
    pub name: String,
    /// How many have left by it.
    pub count: u64,
    /// When the first did.
    pub first: Option<f64>,
    /// When the last did.
    pub last: Option<f64>,
}

/// Somebody's leaving the world at their goal.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Departure {
    /// The agent's number.
    pub id: u32,
    /// When, in seconds.
    pub time: f64,
    /// The index in [`Summary::exits`](crate::Summary::exits), if the goal was an exit.
    pub exit: Option<usize>,
}

/// Those who left in the world's last step, in order.
pub(super) fn departures(world: &World, site: &Site) -> Vec<Departure> {
    let departed: HashMap<_, &Agent> = world.departed().iter().map(|agent| (agent.id(), agent)).collect();
    let arrivals = world.events().iter().filter(|event| event.kind == EventKind::Arrived);
    let departure = |event: &passerby_core::Event| {
        let place = departed.get(&event.agent)?.bound_for();
        Some(Departure {
            id: event.number,
            time: event.time,
            exit: site.exits.iter().position(|exit| exit.1 == *place),
        })
    };
    arrivals.filter_map(departure).collect()
}
