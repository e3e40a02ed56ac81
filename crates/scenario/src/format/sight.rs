//! The keys of signs and smoke.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Deserialize;

use super::{Area, Spot};

/// A sign that tells of an exit, and of the way to it. It concerns those who have `knows`.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub(crate) struct SignEntry {
    /// For pictures and reports. Left out: its number.
    pub(crate) name: Option<String>,
    /// Left out: the first level.
    pub(crate) level: Option<String>,
    /// Where it hangs.
    pub(crate) at: Spot,
    /// The name of its exit.
    pub(crate) exit: String,
    /// The way that it faces, anticlockwise from the x axis. Left out: it is legible from every side.
    pub(crate) facing: Option<f64>,
    /// The height of its middle. Default: 2.3.
    pub(crate) height: Option<f32>,
    /// [width, height]. Default: 0.4 by 0.2.
    pub(crate) size: Option<[f32; 2]>,
    /// The distance from which it can be read, from straight ahead. Default: 20.
    pub(crate) range: Option<f32>,
    /// The share of people who notice it on walking straight at it from 20 m, at the default size. Default: 0.38.
    pub(crate) notice: Option<f32>,
    /// Whether it gives light, and so shows farther through smoke. Default: false.
    pub(crate) lit: Option<bool>,
}

/// An area in which sight is shorter and walking slower.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub(crate) struct SmokeEntry {
    /// For pictures.
    pub(crate) name: Option<String>,
    /// Left out: the first level.
    pub(crate) level: Option<String>,
    /// Where it is.
    pub(crate) area: Area,
    /// How many metres one sees in it.
    pub(crate) visibility: Visibility,
    /// When it appears. Default: 0.
    pub(crate) from: Option<f64>,
    /// When it clears. Left out: never.
    pub(crate) until: Option<f64>,
}

/// A distance, or a list of [time, distance] between which it changes smoothly.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "must be a number of metres, or a list such as [[0, 30], [60, 2]] of times and metres")]
pub(crate) enum Visibility {
    Steady(f64),
    Changing(Vec<[f64; 2]>),
}

/// The names of exits, or for each name the share of the people who know it.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "must be a list of exits, or a table such as { main = 1, side = 0.3 } of shares")]
pub(crate) enum Knows {
    Exits(Vec<String>),
    Shares(BTreeMap<String, f64>),
}
