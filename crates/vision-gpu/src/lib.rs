#![doc = include_str!("../README.md")]

mod buffer;
mod camera;
mod error;
mod gpu;
mod passes;
mod readback;
mod renderer;
mod results;
mod room;
mod shaders;
mod timer;
mod trees;
mod vision;
mod wgsl;

pub use error::GpuError;
pub use gpu::Gpu;
/// So that a program needs no other dependency than this crate.
pub use passerby_core;
pub use passerby_eye::{BodyShape, Eye, Image, Pixel, Projection, Sign};
pub use renderer::Traffic;
pub use vision::GpuVision;
/// The version of wgpu whose devices [`Gpu::new`] takes.
pub use wgpu;
