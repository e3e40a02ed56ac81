//! What has become of everybody.

use std::collections::{BTreeMap, HashMap};

use passerby_core::{Agent, AgentId, PassageId, Status};
use passerby_journeys::{Awaited, Journeys};
use serde::Serialize;

use super::Simulation;
use crate::systems::Sources;

/// The people of a run who have fared alike. Everybody is counted in exactly one.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Outcome {
    /// How they have fared.
    pub kind: OutcomeKind,
    /// The name of the exit that they left by, or in words what they wait for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub detail: Option<String>,
    /// How many they are.
    pub count: u64,
}

/// The kinds of [`Outcome`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum OutcomeKind {
    /// They have passed an exit. Only these are evacuated.
    Left,
    /// They have reached a goal that is no exit, or stay at one.
    Arrived,
    /// They wait for something, or have not entered yet.
    Waiting,
    /// No way leads to their goal.
    Trapped,
    /// There is a way, but they make no headway on it.
    Stuck,
    /// They are on their way, on foot or in a lift.
    Walking,
    /// The host has taken them out.
    Removed,
}

/// How one person who is still in the world fares.
pub(super) struct Fate<'a> {
    pub(super) agent: &'a Agent,
    pub(super) kind: OutcomeKind,
    detail: Option<String>,
    /// Whether they wait for something that will let them go on.
    pub(super) has_prospects: bool,
}

impl Simulation {
    pub(super) fn fates(&self) -> Vec<Fate<'_>> {
        let on_journeys: HashMap<AgentId, Awaited> = self.system::<Journeys>().waiting().collect();
        let everyone = self.world().agents().chain(self.world().absent());
        everyone.map(|agent| self.fate_of(agent, on_journeys.get(&agent.id()).copied())).collect()
    }

    fn fate_of<'a>(&self, agent: &'a Agent, awaited: Option<Awaited>) -> Fate<'a> {
        let (world, goal) = (self.world(), agent.goal());
        let fate = |kind| Fate { agent, kind, detail: None, has_prospects: false };
        let waiting = |what: &str, has_prospects| Fate {
            detail: Some(what.to_owned()),
            has_prospects,
            ..fate(OutcomeKind::Waiting)
        };
        match (agent.status(), world.passage_awaited_by(agent), awaited) {
            _ if agent.has_arrived() => fate(OutcomeKind::Arrived),
            (Status::Waiting, ..) => waiting("their time and room to enter", false),
            _ if world.is_cut_off(agent) => fate(OutcomeKind::Trapped),
            (Status::Faulted, ..) => fate(OutcomeKind::Stuck),
            (Status::Riding, ..) => fate(OutcomeKind::Walking),
            (_, Some(passage), _) => {
                let kind = if matches!(passage, PassageId::Door(_)) { "door" } else { "lift" };
                waiting(&format!("the {kind} {:?}", self.name_of_passage(passage).unwrap_or_default()), true)
            }
            (Status::Blocked, ..) => fate(OutcomeKind::Stuck),
            (_, _, Some(awaited)) => waiting(&self.in_words(awaited), !matches!(awaited, Awaited::MissedSignal(_))),
            _ if agent.delay() > 0.0 => waiting("the end of their delay", true),
            (Status::Driven, ..) => waiting("the host", false),
            _ if goal.destinations().is_empty() && !goal.waits() => waiting("a goal", false),
            _ => fate(OutcomeKind::Walking),
        }
    }

    fn in_words(&self, awaited: Awaited) -> String {
        let facilities = &self.setup.itineraries.facilities;
        match awaited {
            Awaited::Service(id) => format!("the service {:?}", facilities.services.name_of(id.index())),
            Awaited::Signal(id) => format!("the signal {:?}", facilities.signals.name_of(id.index())),
            Awaited::MissedSignal(id) => {
                format!("the signal {:?}, which will not come", facilities.signals.name_of(id.index()))
            }
            _ => "the end of a pause".to_owned(),
        }
    }

    /// The exits come first, in their own order.
    pub(super) fn outcomes(&self, fates: &[Fate]) -> Vec<Outcome> {
        let (tally, mut counts) = (self.world().tally(), BTreeMap::new());
        for fate in fates {
            *counts.entry((fate.kind, fate.detail.clone())).or_insert(0) += 1;
        }
        let by_exits = self
            .setup
            .site
            .exits
            .iter()
            .zip(&self.arrivals.exits)
            .map(|(exit, used)| ((OutcomeKind::Left, Some(exit.0.clone())), used.0));
        let staying = counts.get(&(OutcomeKind::Arrived, None)).copied().unwrap_or(0);
        let gone = (tally.spawned - fates.len() as u64).saturating_sub(self.arrivals.evacuated());
        let elsewhere = tally.arrived.saturating_sub(staying + self.arrivals.evacuated()).min(gone);
        let covered = (OutcomeKind::Waiting, Some("an obstacle to leave their source".to_owned()));
        counts.insert(covered, self.system::<Sources>().held_back(&self.run));
        counts.extend([
            ((OutcomeKind::Arrived, None), staying + elsewhere),
            ((OutcomeKind::Removed, None), gone - elsewhere),
        ]);
        let all = by_exits.chain(counts).filter(|outcome| outcome.1 > 0);
        all.map(|((kind, detail), count)| Outcome { kind, detail, count }).collect()
    }
}
