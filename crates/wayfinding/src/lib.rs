#![doc = include_str!("../README.md")]

mod closures;
mod decide;
mod hearsay;
mod lesson;
mod lines;
mod look;
mod person;
mod plan;
mod search;
mod target;
mod update;
mod viewpoints;
mod wayfinding;

pub use lesson::{Closure, Fact, Lesson, Source};
/// So that a program needs no other dependency than this crate.
pub use passerby_core;
pub use passerby_eye::Sign;
pub use person::{SavedWayfinding, Sight};
pub use plan::{ExitSign, Looking};
pub use target::{HiddenBy, Target};
pub use wayfinding::{Wayfinding, WayfindingBuilder};
