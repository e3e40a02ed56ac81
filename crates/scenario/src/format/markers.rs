//! The keys that spray and erase BioCrowds' markers.

use schemars::JsonSchema;
use serde::Deserialize;

use super::Area;

/// An area that gets more markers.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub(crate) struct SprayEntry {
    /// Where it is.
    pub(crate) area: Area,
    /// How many markers are added to a square metre: 1 to 400.
    pub(crate) density: f32,
    /// When they appear. Default: 0.
    pub(crate) from: Option<f64>,
    /// When they go. Left out: never.
    pub(crate) until: Option<f64>,
}

/// An area that loses the floor's own markers, and those sprayed earlier.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub(crate) struct EraseEntry {
    /// Where it is.
    pub(crate) area: Area,
    /// When they go. Default: 0.
    pub(crate) from: Option<f64>,
    /// When they come back. Left out: never.
    pub(crate) until: Option<f64>,
}
