//! What happened in a frame.

use std::borrow::Cow;

use passerby_core::{AgentId, EventKind, PassageId};
use passerby_scenario::Simulation;
use passerby_trajectory::FeatureKind;
use passerby_wayfinding::{Fact, Source};

/// The fields of `passerby.Event`: time, kind, id, other and name.
pub(crate) type Event = (f64, Cow<'static, str>, u32, Option<u32>, Option<String>);

/// What a scenario calls its exits and services, by their indices.
pub(crate) struct Names {
    exits: Vec<String>,
    services: Vec<String>,
}

impl Names {
    pub(crate) fn of(simulation: &Simulation) -> Self {
        let features = simulation.header().features;
        let desks = features.into_iter().filter(|it| matches!(it.kind, FeatureKind::Desks(_)));
        let exits = simulation.summary().exits.into_iter().map(|exit| exit.name).collect();
        Self { exits, services: desks.map(|desks| desks.name).collect() }
    }
}

/// Those of the present frame, or of the jump that led to it, in order of time.
pub(crate) fn events(simulation: &Simulation, names: &Names) -> Vec<Event> {
    let world = simulation.world();
    let number = |id: AgentId| {
        world.agent(id).or_else(|| world.departed().iter().find(|agent| agent.id() == id)).map(|agent| agent.number())
    };
    let of_world = world.events().iter().filter_map(|event| {
        let (kind, other) = match event.kind {
            EventKind::Entered => ("entered", None),
            EventKind::Waypoint => ("waypoint", None),
            // Those who leave are among the departures, which hold all of a jump's.
            EventKind::Arrived if world.agent(event.agent).is_some() => ("arrived", None),
            EventKind::Bump(other) => ("bump", number(other)),
            EventKind::Coordination(other) => ("coordination", number(other)),
            EventKind::TalkBegins => ("talk_begins", None),
            EventKind::Fault => ("fault", None),
            EventKind::EntersLink(_) => ("enters_lift", None),
            EventKind::LeavesLink(_) => ("leaves_lift", None),
            _ => return None,
        };
        let lift = match event.kind {
            EventKind::EntersLink(link) | EventKind::LeavesLink(link) => {
                simulation.name_of_passage(PassageId::Link(link)).map(str::to_owned)
            }
            _ => None,
        };
        Some((event.time, kind, event.number, other, lift))
    });
    let exit = |index: Option<usize>| names.exits.get(index?).cloned();
    let left = simulation.departures().iter().map(|it| (it.time, "arrived", it.id, None, exit(it.exit)));
    let service = |index: usize| names.services.get(index).cloned();
    let served = simulation.visits().iter().map(|it| (it.ended, "served", it.agent, None, service(it.service)));
    let learnt = simulation.lessons().iter().filter_map(|it| match it.fact {
        Fact::Exit(index) if it.source != Source::Start => {
            Some((it.time, "learns_exit", it.agent, None, exit(Some(index))))
        }
        _ => None,
    });
    // A clock that adds up tenths shows its rounding.
    let rounded = |time: f64| (time * 1e6).round() / 1e6;
    let all = of_world.chain(left).chain(served).chain(learnt);
    let mut events: Vec<Event> =
        all.map(|(time, kind, id, other, name)| (rounded(time), kind.into(), id, other, name)).collect();
    events.sort_by(|a, b| a.0.total_cmp(&b.0));
    events
}
