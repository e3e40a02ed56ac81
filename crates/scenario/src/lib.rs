#![doc = include_str!("../README.md")]

mod build;
mod check;
mod document;
mod format;
mod plugins;
mod problem;
mod registry;
mod scenario;
mod scenes;
mod simulation;
mod systems;

pub use check::{Check, Finding};
/// So that a program needs no other dependency than this crate.
pub use passerby_core;
pub use passerby_fastforward::MarkerEdits;
pub use passerby_files::Error;
pub use passerby_journeys::Visit;
/// For [systems](passerby_run::System) of your own.
pub use passerby_run;
pub use passerby_wayfinding::{Closure, Fact, HiddenBy, Lesson, Source, Target};
pub use registry::{Description, Kind, Registry, Setting};
pub use scenario::Scenario;
pub use scenes::BuiltIn;
pub use simulation::{Departure, ExitUse, Outcome, OutcomeKind, Recorder, Simulation, Straggler, Summary, Viewsheds};

/// The most people that a scenario may list or place, and the most that its sources may have in the world at once.
pub const MAX_AGENTS: usize = 10_000_000;

/// Times are met to within this many seconds, since a frame's time is rounded.
const PUNCTUALITY: f64 = 1e-6;
