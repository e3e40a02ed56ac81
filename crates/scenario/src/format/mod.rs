//! The scenario file's keys. Their comments become the descriptions in the JSON Schema.

mod building;
mod fastforward;
mod journeys;
mod markers;
mod people;
mod plan_file;
mod quantity;
mod sight;
mod values;

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Deserialize;
use serde::de::IgnoredAny;

pub(crate) use self::building::{
    CodeName, ConnectorName, DoorEntry, LiftEntry, StairEntry, StairKind, UpOrDown, ZoneEntry,
};
pub(crate) use self::fastforward::{FogEntry, JumpEntry, PersonalityEntry, Shape, ViewerEntry};
pub(crate) use self::journeys::{
    Choice, JourneyEntry, ServiceEntry, SignalEntry, StepEntry, WaitingAreaEntry, Waypoint,
};
pub(crate) use self::markers::{EraseEntry, SprayEntry};
pub(crate) use self::people::{AgentEntry, Circle, CrowdEntry, Grouping, SourceEntry, Spacing, Traits};
pub(crate) use self::plan_file::{LevelEntry, WorldEntry};
pub(crate) use self::quantity::Quantity;
pub(crate) use self::sight::{Knows, SignEntry, SmokeEntry, Visibility};
pub(crate) use self::values::{ActivityName, Area, Line, Names, Spot, Target, TargetWord};

/// The newest version of the format. Older files are migrated when they are read.
pub(crate) const VERSION: i64 = 1;

/// One table of parameters for each plug-in, by its name.
pub(crate) type Params = BTreeMap<String, toml::Table>;

/// A Passerby scenario. Units are metres, seconds and degrees.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
#[schemars(title = "Passerby scenario")]
pub(crate) struct File {
    /// The version of this format: 1.
    #[expect(dead_code, reason = "checked before the rest is read")]
    version: Option<u32>,
    /// Shown above pictures and replays.
    pub(crate) title: Option<String>,
    /// What the scenario is for.
    #[expect(dead_code, reason = "for people, and for the list of built-in scenes")]
    description: Option<String>,
    /// All chance follows from it. Default: 1.
    pub(crate) seed: Option<u64>,
    /// The length of a frame. Default: 0.1.
    pub(crate) dt: Option<f64>,
    /// The longest the run lasts. Left out: until nobody is on the way anywhere, and at most an hour.
    pub(crate) duration: Option<f64>,
    /// A code to whose flows every doorway, exit and stair is held. Left out: people pass as fast as they can.
    pub(crate) capacity: Option<CodeName>,
    /// The floor. Left out: open ground.
    pub(crate) world: Option<WorldEntry>,
    /// Instead, the storeys of a building.
    #[serde(default)]
    pub(crate) level: Vec<LevelEntry>,
    /// Stairs, ramps and escalators between levels.
    #[serde(default)]
    pub(crate) stair: Vec<StairEntry>,
    /// Lifts between levels.
    #[serde(default)]
    pub(crate) lift: Vec<LiftEntry>,
    /// Doors with a rate, a direction or opening times.
    #[serde(default)]
    pub(crate) door: Vec<DoorEntry>,
    /// Areas that change speed, or cost more to cross.
    #[serde(default)]
    pub(crate) zone: Vec<ZoneEntry>,
    /// Signs that tell of exits.
    #[serde(default)]
    pub(crate) sign: Vec<SignEntry>,
    /// Areas of smoke.
    #[serde(default)]
    pub(crate) smoke: Vec<SmokeEntry>,
    /// Desks that people queue for.
    #[serde(default)]
    pub(crate) service: Vec<ServiceEntry>,
    /// Areas in which people spread out to wait.
    #[serde(default)]
    pub(crate) waiting_area: Vec<WaitingAreaEntry>,
    /// What people can wait for.
    #[serde(default)]
    pub(crate) signal: Vec<SignalEntry>,
    /// Lists of steps that `via` can name.
    #[serde(default)]
    pub(crate) journey: Vec<JourneyEntry>,
    /// How people perceive and steer, unless their own entry says otherwise.
    pub(crate) model: Option<ModelEntry>,
    /// One table of parameters for each plug-in, by its name.
    #[serde(default)]
    #[schemars(skip)]
    pub(crate) params: Params,
    /// People listed one by one.
    #[serde(default)]
    #[schemars(with = "Vec<AgentEntry>")]
    #[expect(dead_code, reason = "read one at a time, since there may be millions")]
    agent: Vec<IgnoredAny>,
    /// People placed in an area, on a circle or from a spreadsheet.
    #[serde(default)]
    pub(crate) crowd: Vec<CrowdEntry>,
    /// Areas in which people keep appearing.
    #[serde(default)]
    pub(crate) source: Vec<SourceEntry>,
    /// Where people leave.
    #[serde(default)]
    pub(crate) exit: Vec<ExitEntry>,
    /// Areas taken out of the floor, for good or for a time.
    #[serde(default)]
    pub(crate) obstacle: Vec<ObstacleEntry>,
    /// Changes of goal or speed during the run.
    #[serde(default)]
    pub(crate) event: Vec<EventEntry>,
    /// Stretches of time that are reckoned and not stepped. Their method is in `[params.jump]`.
    #[serde(default)]
    pub(crate) jump: Vec<JumpEntry>,
    /// Fog of war.
    pub(crate) fog: Option<FogEntry>,
    /// Areas that get more of BioCrowds' markers, for good or for a time.
    #[serde(default)]
    pub(crate) spray: Vec<SprayEntry>,
    /// Areas that lose their markers.
    #[serde(default)]
    pub(crate) erase: Vec<EraseEntry>,
}

/// A steering model and the perception that feeds it.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table, such as { steering = \"osv\" }")]
pub(crate) struct ModelEntry {
    /// The steering model. Default: gbm.
    pub(crate) steering: Option<String>,
    /// The perception. Each model has its own default.
    pub(crate) perception: Option<String>,
    /// "default" adds manners to the model, "plain" only those that break deadlocks, and "paper" is the model as published.
    pub(crate) preset: Option<String>,
}

/// Where people leave: an area or a line.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub(crate) struct ExitEntry {
    /// What `exit` keys call it.
    pub(crate) name: Option<String>,
    /// Left out: the first level.
    pub(crate) level: Option<String>,
    /// The area in which people leave.
    pub(crate) area: Option<Area>,
    /// Instead, the two ends of a doorway, which may be in the outer wall.
    pub(crate) line: Option<Line>,
}

/// An area taken out of the floor.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub(crate) struct ObstacleEntry {
    /// Left out: the first level.
    pub(crate) level: Option<String>,
    /// Where it is.
    pub(crate) area: Area,
    /// How high it is, if people can see over it. Left out: as high as a wall.
    pub(crate) height: Option<f64>,
    /// Instead, whether people see through it.
    pub(crate) glass: Option<bool>,
    /// When it appears. Default: 0.
    pub(crate) from: Option<f64>,
    /// When it goes. Left out: never.
    pub(crate) until: Option<f64>,
}

/// A change to one agent, to one crowd or source, or else to everybody.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub(crate) struct EventEntry {
    /// When.
    pub(crate) at: f64,
    /// The number of the agent.
    pub(crate) agent: Option<u32>,
    /// The name of the crowd or source.
    pub(crate) crowd: Option<String>,
    /// The new goal.
    pub(crate) goal: Option<Target>,
    /// Its level. Left out: the first.
    pub(crate) goal_level: Option<String>,
    /// How near to it is near enough. Default: 0.5.
    pub(crate) goal_radius: Option<f64>,
    /// The exit, or exits, to make for instead.
    pub(crate) exit: Option<Names>,
    /// Whether to stay at the new goal.
    pub(crate) stay: Option<bool>,
    /// The new preferred speed.
    pub(crate) speed: Option<Quantity>,
}
