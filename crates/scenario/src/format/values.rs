//! The kinds of value that several keys take.

use passerby_core::Activity;
use passerby_files::Point;
use schemars::JsonSchema;
use serde::Deserialize;

/// A point, as x and y.
#[derive(Clone, Copy, Debug, Default, Deserialize, JsonSchema)]
#[serde(try_from = "Vec<f64>")]
#[schemars(with = "[f64; 2]")]
pub(crate) struct Spot(pub(crate) Point);

impl TryFrom<Vec<f64>> for Spot {
    type Error = String;

    fn try_from(numbers: Vec<f64>) -> Result<Self, String> {
        let count = numbers.len();
        numbers.try_into().map(Self).map_err(|_| format!("must be two numbers, [x, y], not {count}"))
    }
}

/// An area.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "must be a rectangle as [[x, y], [x, y]], a list of corners, or a POLYGON in quotes")]
pub(crate) enum Area {
    /// Two opposite corners of a rectangle, or the corners of a polygon.
    Corners(Vec<Spot>),
    /// A polygon as well-known text.
    Text(String),
}

/// The two ends of a line.
#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(try_from = "Vec<Spot>")]
#[schemars(with = "[Spot; 2]")]
pub(crate) struct Line(pub(crate) [Point; 2]);

impl TryFrom<Vec<Spot>> for Line {
    type Error = &'static str;

    fn try_from(spots: Vec<Spot>) -> Result<Self, Self::Error> {
        if let [from, to] = spots[..] { Ok(Self([from.0, to.0])) } else { Err("must be two points, [[x, y], [x, y]]") }
    }
}

/// Where to go.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(
    untagged,
    deny_unknown_fields,
    expecting = "must be [x, y], \"opposite\", \"random\", \"none\", { area = ... } or { shift = [dx, dy] }"
)]
pub(crate) enum Target {
    /// One point for all.
    Point(Spot),
    /// A rule.
    Word(TargetWord),
    /// A random point in this area for each. Those who come to stay fill it from its far side.
    Within { area: Area },
    /// This far from where each starts.
    Shift { shift: Spot },
}

/// A rule for finding goals.
#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum TargetWord {
    /// Across the centre of the crowd's circle.
    Opposite,
    /// Anywhere on the floor that can be reached.
    Random,
    /// Nowhere: stand still.
    None,
}

/// One name or several.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "must be a name in quotes, or a list of them")]
pub(crate) enum Names {
    /// One.
    One(String),
    /// Several.
    Many(Vec<String>),
}

impl Names {
    pub(crate) fn as_slice(&self) -> &[String] {
        match self {
            Self::One(name) => std::slice::from_ref(name),
            Self::Many(names) => names,
        }
    }
}

/// What the upper body does.
#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum ActivityName {
    Walk,
    Talk,
    Phone,
}

impl From<ActivityName> for Activity {
    fn from(name: ActivityName) -> Self {
        match name {
            ActivityName::Walk => Self::Walk,
            ActivityName::Talk => Self::Talk,
            ActivityName::Phone => Self::Phone,
        }
    }
}
