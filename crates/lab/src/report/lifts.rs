//! Who takes the lifts, and how long they wait for them.

use std::collections::HashMap;

use passerby_core::{AgentId, EventKind, Status, World};
use passerby_trajectory::{FeatureKind, Header};

use super::figures::{COUNT, FIRST, LAST, LONGEST_WAIT, MEAN_WAIT, Subject};
use crate::estimate::mean;

pub(super) struct Lifts {
    /// Since when each has been in a lobby.
    waiting: HashMap<AgentId, f64>,
    /// For each lift, with its name.
    rides: Vec<(String, Vec<Ride>)>,
}

struct Ride {
    boarded: f64,
    /// Unknown in a jump.
    wait: Option<f64>,
}

impl Lifts {
    pub(super) fn new(header: &Header, world: &World) -> Self {
        // A lift has a feature at each of its stops.
        let mut stops = header.features.iter().filter(|feature| matches!(feature.kind, FeatureKind::Lift(_)));
        let names = world.building().links().iter().filter_map(|link| stops.nth(link.stops().len() - 1));
        Self { waiting: HashMap::new(), rides: names.map(|stop| (stop.name.clone(), Vec::new())).collect() }
    }

    pub(super) fn observe(&mut self, world: &World) {
        if self.rides.is_empty() {
            return;
        }
        let boarding = |kind| if let EventKind::EntersLink(link) = kind { Some(link) } else { None };
        for (event, link) in world.events().iter().filter_map(|event| Some((event, boarding(event.kind)?))) {
            let wait = self.waiting.remove(&event.agent).map(|since| event.time - since);
            self.rides[link.index()].1.push(Ride { boarded: event.time, wait });
        }
        let in_lobbies = world.agents().filter(|agent| agent.transfer().is_some() && agent.status() != Status::Riding);
        self.waiting = in_lobbies.map(|it| (it.id(), *self.waiting.get(&it.id()).unwrap_or(&world.time()))).collect();
    }

    pub(super) fn subjects(&self) -> impl Iterator<Item = Subject<Option<f64>>> {
        self.rides.iter().map(|(name, rides)| {
            let waits = || rides.iter().filter_map(|ride| ride.wait);
            let figures = vec![
                (COUNT, Some(rides.len() as f64)),
                (FIRST, rides.first().map(|ride| ride.boarded)),
                (LAST, rides.last().map(|ride| ride.boarded)),
                (MEAN_WAIT, mean(waits())),
                (LONGEST_WAIT, waits().reduce(f64::max)),
            ];
            Subject::new("lift", name, None, figures)
        })
    }
}
