#![doc = include_str!("../README.md")]

mod bench;
mod calibrate;
mod cells;
mod compare;
mod experiment;
mod measurement;
mod measurements;
mod outcome;
mod replay;
mod reproduce;
mod starter;
mod sweep;
mod view;

pub use bench::{Bench, Timing, Timings};
pub use calibrate::{Bottleneck, Calibration, Evidence, Fit, Fitted, KnownResult, Reading, Score, Street};
pub use compare::{Compare, Comparison, ModelResult};
pub use experiment::Experiment;
pub use measurement::{AreaMeasurement, LineMeasurement, Measurement, MeasurementSetup};
pub use measurements::Measurements;
pub use passerby_files::Error;
pub use passerby_report::seeds::Estimate;
pub use passerby_report::{Report, Reporter, Spread};
/// So that a program needs no other dependency than this crate.
pub use passerby_scenario;
pub use replay::{Pair, Replay, Replayed, Replays};
pub use reproduce::{Reproduction, Study};
pub use starter::{Starter, starter_scenario};
pub use sweep::{Shard, Sweep, SweepResults, SweepRun};
pub use view::{Colouring, View};

/// Another name for [`MeasurementSetup`].
pub type Gauge = MeasurementSetup;
/// Another name for [`ModelResult`].
pub type Entrant = ModelResult;
