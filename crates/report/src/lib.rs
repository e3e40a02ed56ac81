#![doc = include_str!("../README.md")]

pub mod seeds;

mod charts;
mod csv;
mod density;
mod figures;
mod floor_area;
mod html;
mod lessons;
mod lifts;
mod method;
mod observer;
mod page;
mod passages;
mod reporter;
mod result;
mod save;
mod series;
mod services;
mod signs;
mod signs_page;
mod spread;
mod visibility;

pub use passerby_files::Error;
/// So that a program needs no other dependency than this crate.
pub use passerby_scenario;
pub use reporter::Reporter;
pub use result::Report;
pub use spread::Spread;
