#![doc = include_str!("../README.md")]

mod ocean;
mod temper;

pub use ocean::{Ocean, Population};
/// So that a program needs no other dependency than this crate.
pub use passerby_core;
pub use temper::Temper;
