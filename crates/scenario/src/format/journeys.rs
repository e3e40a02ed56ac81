//! The keys of journeys, and of the places where people wait.

use std::fmt;

use schemars::JsonSchema;
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::{Area, Names, Quantity, Spot};

/// One step of a journey.
#[derive(Clone, Debug, JsonSchema)]
#[schemars(untagged)]
pub(crate) enum Waypoint {
    /// A point that guides: a crowd passes it as wide as it needs to.
    Point(Spot),
    /// Anything else.
    Step(Box<StepEntry>),
}

/// A place to go to, a wait, a service, a choice, a loop, another journey, or an exit.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct StepEntry {
    /// A point to go to.
    pub(crate) at: Option<Spot>,
    /// How near to it is near enough. Left out, the point only guides.
    pub(crate) radius: Option<f64>,
    /// Instead, an area to step into.
    pub(crate) area: Option<Area>,
    /// The level of either. Left out: that of the step before, or else the one where the person starts.
    pub(crate) level: Option<String>,
    /// Instead, the name of a waiting area to find a place in.
    pub(crate) wait_in: Option<String>,
    /// How long to wait there.
    pub(crate) wait: Option<Quantity>,
    /// Instead, the name of a signal to wait for.
    pub(crate) until: Option<String>,
    /// The service to queue for, or a list from which the one with the shortest queue is taken.
    pub(crate) service: Option<Names>,
    /// Branches, each a list of steps, of which one is taken.
    pub(crate) choose: Option<Vec<Vec<Waypoint>>>,
    /// How a branch is chosen. Default: shares.
    pub(crate) by: Option<Choice>,
    /// How often each branch is taken, relative to the others. Default: all alike.
    pub(crate) shares: Option<Vec<f32>>,
    /// Steps to do over and over.
    pub(crate) repeat: Option<Vec<Waypoint>>,
    /// How many times. Left out: until one of them is an `exit`.
    pub(crate) times: Option<Quantity>,
    /// The name of a journey whose steps are done here.
    pub(crate) journey: Option<String>,
    /// Ends the journey at this exit, or the nearest of these, in place of the person's own goal.
    pub(crate) exit: Option<Names>,
}

/// How a branch is chosen.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Choice {
    /// By chance.
    Shares,
    /// Each after the other.
    Turn,
    /// The one whose first service has the shortest queue.
    Queue,
}

/// Steps with a name, for several crowds to share.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub(crate) struct JourneyEntry {
    /// What `journey` keys call it.
    pub(crate) name: String,
    /// Its steps.
    pub(crate) via: Vec<Waypoint>,
}

/// One or more desks with a single line.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub(crate) struct ServiceEntry {
    /// What `service` keys call it.
    pub(crate) name: String,
    /// Left out: the first level.
    pub(crate) level: Option<String>,
    /// The points at which customers stand.
    pub(crate) desks: Vec<Spot>,
    /// How long each is served for.
    pub(crate) time: Quantity,
    /// The line, from its head backwards. Left out: from the desks to where there is most room.
    pub(crate) queue: Option<Vec<Spot>>,
    /// The distance from one person in the line to the next. Default: 0.7.
    pub(crate) spacing: Option<f32>,
}

/// An area in which people spread out to wait.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub(crate) struct WaitingAreaEntry {
    /// What `wait_in` keys call it.
    pub(crate) name: String,
    /// Left out: the first level.
    pub(crate) level: Option<String>,
    /// Where it is.
    pub(crate) area: Area,
    /// The way that all face, anticlockwise from the x axis.
    pub(crate) facing: Option<f64>,
}

/// What people wait for.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub(crate) struct SignalEntry {
    /// What `until` keys call it.
    pub(crate) name: String,
    /// The times at which it is given.
    pub(crate) times: Option<Vec<f64>>,
    /// The interval at which it is given again, after the last of those.
    pub(crate) every: Option<f64>,
    /// How long it stays on, for those who come late. Default: 0.
    pub(crate) lasts: Option<f64>,
    /// How many may go each time. Left out: all.
    pub(crate) capacity: Option<u32>,
}

/// Told apart by hand, since serde's `untagged` would lose the place and the cause of an error in a table.
impl<'de> Deserialize<'de> for Waypoint {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(PointOrStep)
    }
}

struct PointOrStep;

impl<'de> Visitor<'de> for PointOrStep {
    type Value = Waypoint;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("[x, y], or a table such as { at = [x, y], wait = 10 }")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, numbers: A) -> Result<Waypoint, A::Error> {
        Spot::deserialize(SeqAccessDeserializer::new(numbers)).map(Waypoint::Point)
    }

    fn visit_map<A: MapAccess<'de>>(self, keys: A) -> Result<Waypoint, A::Error> {
        Box::deserialize(MapAccessDeserializer::new(keys)).map(Waypoint::Step)
    }
}
