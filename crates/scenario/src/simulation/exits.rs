//! Who has left, and by which exit.

use std::collections::HashMap;

use passerby_core::{Agent, Event, EventKind, World};
use serde::{Deserialize, Serialize};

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

/// The totals of all arrivals. Its layout is part of the checkpoint format.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Arrivals {
    pub(super) count: u64,
    pub(super) total_time: f64,
    pub(super) longest_time: f64,
    pub(super) last: f64,
    /// For each exit, how many have left by it, and when the first and the last did.
    pub(super) exits: Vec<(u64, f64, f64)>,
}

impl Arrivals {
    pub(super) fn evacuated(&self) -> u64 {
        self.exits.iter().map(|exit| exit.0).sum()
    }

    /// Adds the arrivals among `events`, and returns those at which somebody left, in order.
    pub(super) fn count(&mut self, events: &[Event], departed: &[Agent], world: &World, site: &Site) -> Vec<Departure> {
        let departed: HashMap<_, &Agent> = departed.iter().map(|agent| (agent.id(), agent)).collect();
        let arrivals = events.iter().filter(|event| event.kind == EventKind::Arrived);
        // In a jump, someone may arrive and stay, and be sent on.
        let last_times: HashMap<_, _> = arrivals.clone().map(|event| (event.agent, event.time)).collect();
        let mut departures = Vec::new();
        self.exits.resize(site.exits.len(), Default::default());
        for &Event { agent: id, number, time, .. } in arrivals {
            let travel_time = time - departed.get(&id).copied().or_else(|| world.agent(id)).map_or(time, Agent::start);
            (self.count, self.total_time) = (self.count + 1, self.total_time + travel_time);
            (self.longest_time, self.last) = (self.longest_time.max(travel_time), self.last.max(time));
            let Some(agent) = departed.get(&id).filter(|_| last_times[&id] == time) else { continue };
            let exit = site.exits.iter().position(|exit| exit.1 == *agent.bound_for());
            if let Some((count, first, last)) = exit.map(|exit| &mut self.exits[exit]) {
                (*count, *first, *last) =
                    (*count + 1, if *count == 0 { time } else { first.min(time) }, last.max(time));
            }
            departures.push(Departure { id: number, time, exit });
        }
        departures
    }
}
