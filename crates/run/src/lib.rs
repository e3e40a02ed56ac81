#![doc = include_str!("../README.md")]

mod built_in;
mod run;

/// So that a program needs no other dependency than this crate.
pub use passerby_core;
pub use run::{Run, SavedRun, System};
