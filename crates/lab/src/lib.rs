#![doc = include_str!("../README.md")]

mod bench;
mod calibrate;
mod compare;
mod estimate;
mod experiment;
mod gauge;
mod outcome;
mod parallel;
mod replay;
mod reproduce;
mod starter;
mod sweep;
mod table;
mod view;

pub use bench::{Bench, Timing, Timings};
pub use calibrate::{Bottleneck, Calibration, Evidence, Fit, Fitted, Reading, Score, Street};
pub use compare::{Compare, Comparison, Entrant};
pub use estimate::Estimate;
pub use experiment::Experiment;
pub use gauge::{Gauge, Measurement, Measurements};
pub use passerby_files::Error;
/// So that a program needs no other dependency than this crate.
pub use passerby_scenario;
pub use replay::{Pair, Replay, Replayed, Replays};
pub use reproduce::{Reproduction, Study};
#[doc(hidden)]
pub use starter::starter_scenario;
pub use sweep::{Shard, Sweep, SweepResults, SweepRun};
pub use view::{Colouring, View};
