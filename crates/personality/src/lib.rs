#![doc = include_str!("../README.md")]

mod ocean;
mod temper;

pub use ocean::{Ocean, Population};
pub use temper::Temper;
