//! What a calibration compares simulations with.

use std::fmt::Debug;
use std::ops::RangeInclusive;
use std::path::Path;

use passerby_files::{Row, Table};
use passerby_scenario::Scenario;
use serde::Serialize;

use crate::Error;
use crate::outcome::with_settings;

/// How many times more an error counts that would make an evacuation look quicker than it is, or that passes a limit.
const UNSAFE_SIDE: f64 = 2.0;
const SQUARED: f64 = 3.0;
const OUT_OF_BOUNDS: f64 = 40.0;

pub(crate) type Settings = Vec<(String, String)>;

/// What kind of measurement a calibration is held to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Evidence {
    /// A recording that is replayed: see [`Replay`](crate::Replay).
    Recording,
    /// See [`Street`](crate::Street).
    Street,
    /// See [`Bottleneck`](crate::Bottleneck).
    Bottleneck,
    /// See [`KnownResult`](crate::KnownResult).
    #[serde(rename = "known result")]
    KnownResult,
}

/// One figure, as measured and as simulated.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Reading {
    /// What it is of.
    pub name: &'static str,
    /// Of real people.
    pub real: f64,
    /// Of simulated ones; `None` if too few arrived.
    pub simulated: Option<f64>,
    /// Whether `real` is only the most that is allowed.
    pub is_limit: bool,
}

impl Reading {
    pub(crate) fn new(name: &'static str, real: f64, simulated: Option<f64>) -> Self {
        Self { name, real, simulated, is_limit: false }
    }

    /// The relative error, from -1 to 1. That of a run which failed is -1.
    pub(super) fn residual(&self) -> f64 {
        match self.simulated {
            Some(ours) if ours == self.real || (self.is_limit && ours < self.real) => 0.0,
            Some(ours) => (ours / self.real - 1.0).clamp(-1.0, 1.0),
            None => -1.0,
        }
    }

    /// What the search counts for it. The square makes one large error worse than several small ones.
    pub(super) fn cost(&self, flow_errors: &RangeInclusive<f64>) -> f64 {
        let residual = self.residual();
        let is_unsafe = match self.name {
            "flow" => residual > 0.0,
            "last_arrival" => residual < 0.0,
            _ => false,
        };
        let size = residual.abs() * if is_unsafe || self.is_limit { UNSAFE_SIDE } else { 1.0 };
        let beyond =
            if self.name == "flow" { residual - residual.clamp(*flow_errors.start(), *flow_errors.end()) } else { 0.0 };
        size + SQUARED * size * size + OUT_OF_BOUNDS * beyond.abs()
    }
}

/// Measurements of real people, and the scenario that should give the same.
pub(crate) trait Target: Debug + Sync {
    fn subject(&self) -> Subject<'_>;

    /// Runs a variant of the subject's scenario.
    fn read(&self, scenario: &Scenario) -> Result<Vec<Reading>, Error>;
}

/// What a target is called, what kind it is, and what is simulated for it.
pub(crate) struct Subject<'a> {
    pub(super) name: &'a str,
    pub(super) evidence: Evidence,
    pub(super) scenario: &'a Scenario,
}

/// Reads a target from each row of a table, which must have some.
pub(super) fn read_table<T>(
    path: &Path,
    required: &[&str],
    known: &[&str],
    read: impl Fn(&Row) -> Result<T, Error>,
) -> Result<Vec<T>, Error> {
    let table = Table::open(path, required)?;
    table.refuse_other_columns(known)?;
    let located = |row: Row| read(&row).map_err(|error| error.on_line(row.line()).in_file(path));
    let all: Vec<T> = table.rows().map(|row| located(row?)).collect::<Result<_, _>>()?;
    if all.is_empty() { Err(Error::new("the table has no rows").in_file(path)) } else { Ok(all) }
}

/// The scenario with `settings`, and a seed `repeat` above its own.
pub(super) fn variant(target: &dyn Target, settings: &Settings, repeat: usize) -> Result<Scenario, Error> {
    let seed = settings.iter().rfind(|setting| setting.0 == "seed").and_then(|setting| setting.1.parse().ok());
    with_settings(target.subject().scenario.clone(), settings)?.set("seed", seed.unwrap_or(1) + repeat as u64)
}

/// The mean size of the residuals, with any excess over a limit on top.
pub(super) fn weights(readings: &[Reading]) -> impl Iterator<Item = f64> {
    let measured = readings.iter().filter(|reading| !reading.is_limit).count().max(1);
    readings.iter().map(move |_| 1.0 / measured as f64)
}

pub(super) fn error(readings: &[Reading]) -> f64 {
    readings
        .iter()
        .zip(weights(readings))
        .map(|(reading, weight)| weight * reading.residual().abs())
        .sum::<f64>()
        .min(1.0)
}
