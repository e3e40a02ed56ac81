#![doc = include_str!("../README.md")]

mod binning;
mod coverage;
mod lanes;
mod outline;
mod rasteriser;
mod reference;
mod seamless;
mod slices;
mod solids;
mod tiling;
mod vision;

/// So that a program needs no other dependency than this crate.
pub use passerby_core;
pub use passerby_eye::{BodyShape, Eye, Image, Pixel, Projection, Sign};
pub use reference::{render_reference, render_reference_with_signs};
pub use vision::CpuVision;
