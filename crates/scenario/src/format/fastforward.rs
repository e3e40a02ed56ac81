//! The keys of personality, jumps and fog.

use schemars::JsonSchema;
use serde::Deserialize;

use super::{Quantity, Spot};

/// The five OCEAN traits, each from 0 to 1. Default: 0.5.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table, such as { extraversion = 0.8 }")]
pub(crate) struct PersonalityEntry {
    /// Has no effect on walking.
    pub(crate) openness: Option<Quantity>,
    /// Makes for patience, and so for close groups.
    pub(crate) conscientiousness: Option<Quantity>,
    /// Makes for speed and leadership.
    pub(crate) extraversion: Option<Quantity>,
    /// Makes for patience, and so for close groups.
    pub(crate) agreeableness: Option<Quantity>,
    /// Counts against leadership.
    pub(crate) neuroticism: Option<Quantity>,
}

/// A stretch of time that is reckoned and not stepped.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub(crate) struct JumpEntry {
    /// When it begins.
    pub(crate) from: f64,
    /// When it ends.
    pub(crate) to: f64,
}

/// Fog of war: whoever no viewer sees is not stepped, and is in no frame.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub(crate) struct FogEntry {
    /// The side of a cell of the floor. Default: 2.
    pub(crate) cell: Option<f32>,
    /// How many fog cells lie along that side. Default: 2.
    pub(crate) subdivision: Option<u32>,
    /// When the fog falls. Default: 0.
    pub(crate) from: Option<f64>,
    /// When it lifts. Left out: never.
    pub(crate) until: Option<f64>,
    /// Watchtowers, patrols and scouts.
    #[serde(default)]
    pub(crate) viewer: Vec<ViewerEntry>,
}

/// Something that sees through the fog, placed by one of `position`, `path` and `agent`.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub(crate) struct ViewerEntry {
    /// Where it stands.
    pub(crate) position: Option<Spot>,
    /// The level that it sees, unless it is carried. Left out: the first.
    pub(crate) level: Option<String>,
    /// The points between which it goes to and fro.
    pub(crate) path: Option<Vec<Spot>>,
    /// How fast it goes along the path. Default: 1.3.
    pub(crate) speed: Option<f64>,
    /// The number of the agent who carries it.
    pub(crate) agent: Option<u32>,
    /// How far it sees: the radius of a round view, or half the side of a square one.
    pub(crate) range: f64,
    /// The shape of its view. Default: round.
    pub(crate) shape: Option<Shape>,
    /// When it begins to see. Default: 0.
    pub(crate) from: Option<f64>,
    /// When it stops. Left out: never.
    pub(crate) until: Option<f64>,
}

/// The shape of a view.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Shape {
    /// A disc.
    Round,
    /// An upright square.
    Square,
}
