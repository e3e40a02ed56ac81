#![doc = include_str!("../README.md")]

mod canvas;
mod ink;
mod lanes;
mod lens;
mod outline;
mod reference;
mod seamless;
mod slices;
mod strokes;
mod vision;

/// So that a program needs no other dependency than this crate.
pub use passerby_core;
pub use passerby_eye::{Eye, Image, Pixel, Projection};
pub use reference::render_reference;
pub use vision::CpuVision;
