#![doc = include_str!("../README.md")]

mod binning;
mod coverage;
mod lanes;
mod outline;
mod rasteriser;
mod reference;
mod seamless;
mod slices;
mod tiling;
mod vision;

/// So that a program needs no other dependency than this crate.
pub use passerby_core;
pub use passerby_eye::{Eye, Image, Pixel, Projection};
pub use reference::render_reference;
pub use vision::CpuVision;
