#![doc = include_str!("../README.md")]

mod canvas;
mod reference;
mod rows;
mod seamless;
mod slices;
mod vision;

pub use passerby_eye::{Eye, Image, Pixel, Projection};
pub use reference::render_reference;
pub use vision::CpuVision;
