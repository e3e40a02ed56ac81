//! The kinds of value that several keys take.

use passerby_core::{Activity, Random};
use passerby_files::Point;
use schemars::JsonSchema;
use serde::Deserialize;

use crate::problem::{Problem, within};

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

/// A number, or a distribution to draw one from for each person.
#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(untagged, deny_unknown_fields, expecting = "must be a number, { mean, sd } or { min, max }")]
pub(crate) enum Quantity {
    /// The same for all.
    Fixed(f64),
    /// A normal distribution, cut off at `min` and `max`, or else at three standard deviations.
    Normal { mean: f64, sd: f64, min: Option<f64>, max: Option<f64> },
    /// A uniform distribution.
    Uniform { min: f64, max: f64 },
}

impl Quantity {
    /// The least and the greatest that can be drawn.
    pub(crate) fn bounds(self) -> (f64, f64) {
        match self {
            Self::Fixed(value) => (value, value),
            Self::Uniform { min, max } => (min, max),
            Self::Normal { mean, sd, min, max } => (min.unwrap_or(mean - 3.0 * sd), max.unwrap_or(mean + 3.0 * sd)),
        }
    }

    /// Refuses what cannot lie between `least` and `most`, and cuts the tails of a normal distribution there.
    pub(crate) fn between(self, key: &str, least: f64, most: f64) -> Result<Self, Problem> {
        let (mut low, mut high) = self.bounds();
        let mut cut = self;
        if let Self::Normal { mean, sd, min, max } = self {
            within(&format!("{key}.sd"), sd, 0.0..=most)?;
            (low, high) = (min.unwrap_or(low.max(least)), max.unwrap_or(high.min(most)));
            within(&format!("{key}.mean"), mean, min.unwrap_or(least)..=max.unwrap_or(most))?;
            cut = Self::Normal { mean, sd, min: Some(low), max: Some(high) };
        }
        if within(key, low, least..=most)? > within(key, high, least..=most)? {
            return Err(Problem::at(key, "has a `min` above its `max`"));
        }
        Ok(cut)
    }

    pub(crate) fn draw(self, random: &mut Random) -> f64 {
        let (low, high) = self.bounds();
        let mut draws = std::iter::repeat_with(|| f64::from(random.normal(0.0, 1.0))).take(20);
        let normal = match self {
            Self::Normal { mean, sd, .. } => {
                draws.find_map(|z| Some(mean + sd * z).filter(|x| (low..=high).contains(x)))
            }
            _ => None,
        };
        normal.unwrap_or_else(|| low + (high - low) * f64::from(random.unit()))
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

/// A place to pass through.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(untagged, deny_unknown_fields, expecting = "must be [x, y], { at = [x, y], radius = ... } or { area = ... }")]
pub(crate) enum Waypoint {
    /// A point that guides: a crowd passes it as wide as it needs to.
    Point(Spot),
    /// A disc.
    Disc { at: Spot, radius: f64 },
    /// An area.
    Within { area: Area },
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
