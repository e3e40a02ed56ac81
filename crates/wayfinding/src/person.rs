//! What one person knows and is doing. The layout of these types is that of [`SavedWayfinding`].

use std::collections::{BTreeMap, BTreeSet};

use passerby_core::{Agent, AgentId, Goal, LevelId, Place};
use serde::{Deserialize, Serialize};

use crate::Closure;

/// How someone makes out signs and exits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Sight {
    /// By their pixels in an image.
    Eye,
    /// By three lines of sight to each.
    Lines,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Person {
    pub(crate) sight: Sight,
    pub(crate) known: BTreeSet<usize>,
    pub(crate) seen_shut: BTreeSet<Closure>,
    /// The exits that it would take if it knew them, and whether it stays there. None while it has another errand.
    pub(crate) wanted: Vec<usize>,
    pub(crate) stays: bool,
    pub(crate) aim: Aim,
    /// The destinations of the goal that it was last found with or given, and whether that ends in waiting.
    pub(crate) goal: (Vec<Place>, bool),
    /// The level on which it last decided, unless it must decide again.
    pub(crate) decided_on: Option<LevelId>,
    pub(crate) last_look: Option<f64>,
    pub(crate) next_look: f64,
    pub(crate) looks: u32,
    pub(crate) search: Search,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Aim {
    /// Whatever its goal is: exits that it knows, or something else altogether.
    Goal,
    /// The waypoints that come before the way out.
    Waypoints,
    /// A spot before a closure that it does not know of.
    Closure,
    /// It knows no way out, and has not set off.
    Lost,
    Viewpoint(usize),
    Leader(AgentId),
    /// It has searched everywhere.
    GivenUp,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Search {
    /// How many times it has been through all viewpoints, and a bit for each that it has seen this time.
    pub(crate) round: u32,
    pub(crate) seen: Vec<u64>,
    /// How many metres it has followed others.
    pub(crate) followed: f32,
}

impl Search {
    pub(crate) fn has_seen(&self, viewpoint: usize) -> bool {
        self.seen.get(viewpoint / 64).is_some_and(|bits| bits >> (viewpoint % 64) & 1 == 1)
    }

    pub(crate) fn see(&mut self, viewpoint: usize) {
        self.seen.resize(self.seen.len().max(viewpoint / 64 + 1), 0);
        self.seen[viewpoint / 64] |= 1 << (viewpoint % 64);
    }
}

impl Person {
    pub(crate) fn new(sight: Sight) -> Self {
        let (known, seen_shut, wanted, goal, search) = Default::default();
        let (stays, aim, decided_on, last_look, next_look, looks) = (false, Aim::Goal, None, None, 0.0, 0);
        Self { sight, known, seen_shut, wanted, stays, aim, goal, decided_on, last_look, next_look, looks, search }
    }

    pub(crate) fn is_lost(&self) -> bool {
        matches!(self.aim, Aim::Lost | Aim::Viewpoint(_) | Aim::Leader(_))
    }

    /// Takes note of a goal that someone else has given the agent.
    pub(crate) fn adopt_goal(&mut self, agent: &Agent, exits: &[Place]) {
        let (goal, (places, waits)) = (agent.goal(), &self.goal);
        if goal.waits() == *waits && (goal.destinations() == places || (*waits && goal.destinations().is_empty())) {
            return;
        }
        let exit_at = |place: &Place| exits.iter().position(|exit| exit == place).filter(|_| !goal.waits());
        self.wanted = goal.destinations().iter().map(exit_at).collect::<Option<_>>().unwrap_or_default();
        (self.stays, self.aim, self.decided_on) = (goal.stays(), Aim::Goal, None);
        self.remember(goal);
    }

    pub(crate) fn remember(&mut self, goal: &Goal) {
        self.goal = (goal.destinations().to_vec(), goal.waits());
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct State {
    #[serde(with = "as_list")]
    pub(crate) people: BTreeMap<AgentId, Person>,
    /// What was shut at the last update.
    pub(crate) shut: Vec<Closure>,
}

/// JSON has only strings for keys.
mod as_list {
    use serde::{Deserializer, Serializer};

    use super::{AgentId, BTreeMap, Deserialize, Person};

    pub(super) fn serialize<S: Serializer>(
        people: &BTreeMap<AgentId, Person>,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(people)
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<BTreeMap<AgentId, Person>, D::Error> {
        Vec::deserialize(from).map(BTreeMap::from_iter)
    }
}

/// All that changes about a [`Wayfinding`](crate::Wayfinding) as a world runs. Store it with any serde format that keeps
/// floats exactly. It carries its own version.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SavedWayfinding(pub(crate) Versioned);

/// A new layout becomes a new variant at the end, and the old one a copy of today's types.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Versioned {
    V1(State),
}
