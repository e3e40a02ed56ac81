//! Who takes the lifts, and how long they wait for them.

use std::collections::HashMap;

use passerby_core::{AgentId, EventKind, PassageId, World};
use passerby_scenario::Simulation;

use crate::figures::{COUNT, FIRST, LAST, LONGEST_WAIT, MEAN_WAIT, Subject};
use crate::seeds::mean;

pub(crate) struct Lifts {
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
    pub(crate) fn new(simulation: &Simulation) -> Self {
        let lifts =
            simulation.world().building().link_ids().filter_map(|id| simulation.name_of_passage(PassageId::Link(id)));
        Self { waiting: HashMap::new(), rides: lifts.map(|name| (name.to_owned(), Vec::new())).collect() }
    }

    pub(crate) fn observe(&mut self, world: &World) {
        if self.rides.is_empty() {
            return;
        }
        let boarding = |kind| if let EventKind::EntersLink(link) = kind { Some(link) } else { None };
        for (event, link) in world.events().iter().filter_map(|event| Some((event, boarding(event.kind)?))) {
            let wait = self.waiting.remove(&event.agent).map(|since| event.time - since);
            self.rides[link.index()].1.push(Ride { boarded: event.time, wait });
        }
        let in_lobbies =
            world.agents().filter(|agent| matches!(world.passage_awaited_by(agent), Some(PassageId::Link(_))));
        self.waiting = in_lobbies.map(|it| (it.id(), *self.waiting.get(&it.id()).unwrap_or(&world.time()))).collect();
    }

    pub(crate) fn subjects(&self) -> impl Iterator<Item = Subject<Option<f64>>> {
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
