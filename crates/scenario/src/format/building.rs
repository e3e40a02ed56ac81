//! The keys of what joins and divides levels.

use schemars::JsonSchema;
use serde::Deserialize;

use super::{Area, Line, Names, Spot};

/// A stair, a ramp or an escalator: the quadrilateral between two lines, each on the edge of its level or on its floor.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub(crate) struct StairEntry {
    /// For pictures and reports. Left out: its kind and number.
    pub(crate) name: Option<String>,
    /// Default: stair. A ramp between equal elevations is plain floor.
    pub(crate) kind: Option<StairKind>,
    /// One end.
    pub(crate) foot: StairEnd,
    /// The other.
    pub(crate) head: StairEnd,
    /// The horizontal speed upwards of someone who walks at 1.3. Default for steps: 0.61.
    pub(crate) speed_up: Option<f32>,
    /// The same downwards. Default for steps: 0.69.
    pub(crate) speed_down: Option<f32>,
    /// An escalator's speed along its slope; 0 if it has stopped. Default: 0.5.
    pub(crate) speed: Option<f32>,
    /// The way that an escalator runs. Left out: from its foot to its head.
    pub(crate) direction: Option<UpOrDown>,
    /// How many times a second on it counts when a route is chosen. Default: 1.
    pub(crate) cost: Option<f32>,
}

/// One end of a stair.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table, such as { level = \"ground\", line = [[0, 0], [0, 2]] }")]
pub(crate) struct StairEnd {
    /// Left out: the first level.
    pub(crate) level: Option<String>,
    /// Its two ends.
    pub(crate) line: Line,
}

/// What a `[[stair]]` is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum StairKind {
    #[default]
    Stair,
    Ramp,
    Escalator,
}

/// The way that an escalator runs.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum UpOrDown {
    Up,
    Down,
}

/// A kind of way between levels.
#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum ConnectorName {
    Stair,
    Ramp,
    Escalator,
    Lift,
}

/// A lift, with its door at the same place on every level that it serves.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub(crate) struct LiftEntry {
    /// For pictures and reports.
    pub(crate) name: Option<String>,
    /// Its door. The car is on the side without floor or, if both have, on the left from the first point to the second.
    pub(crate) line: Line,
    /// The levels that it serves. It starts at the first. Left out: all whose floor is within 1 m of its door.
    pub(crate) levels: Option<Vec<String>>,
    /// How many it holds. Default: 13.
    pub(crate) capacity: Option<u32>,
    /// Its top speed. Default: 1.6.
    pub(crate) speed: Option<f32>,
    /// The time that its door takes to open, and again to close. Default: 2.
    pub(crate) door_time: Option<f32>,
    /// The least time between two people getting in or out. Default: 1.
    pub(crate) boarding_time: Option<f32>,
}

/// A line that people may cross only so fast, one way, or at certain times. Draw it from wall to wall.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub(crate) struct DoorEntry {
    /// For pictures and reports.
    pub(crate) name: Option<String>,
    /// Left out: the first level.
    pub(crate) level: Option<String>,
    /// Its two ends.
    pub(crate) line: Line,
    /// At most this many people a second.
    pub(crate) rate: Option<f32>,
    /// [dx, dy]: people pass only towards the side that this points to.
    pub(crate) direction: Option<Spot>,
    /// The times at which it is open, each as [from, until]. Left out: always.
    pub(crate) open: Option<Vec<[f64; 2]>>,
}

/// An area in which people walk at another speed, or which they would rather not cross.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub(crate) struct ZoneEntry {
    /// For pictures.
    pub(crate) name: Option<String>,
    /// Left out: the first level.
    pub(crate) level: Option<String>,
    /// Where it is.
    pub(crate) area: Area,
    /// The factor on people's speed. Default: 1.
    pub(crate) speed: Option<f32>,
    /// How many times a second in it counts when a route is chosen. Default: 1.
    pub(crate) cost: Option<f32>,
    /// The crowds or sources that it concerns. Left out: everybody.
    pub(crate) crowd: Option<Names>,
}

/// The codes that limit flows.
#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum CodeName {
    /// The SFPE handbook's hand calculation.
    Sfpe,
    /// IMO MSC.1/Circ.1533, for ships.
    Imo,
}
