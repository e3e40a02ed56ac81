#![doc = include_str!("../README.md")]

mod eye;
mod image;
mod ray;
mod stage;

pub use eye::{Eye, Pose, Projection, Slice};
pub use image::{Image, Pixel};
pub use ray::Ray;
pub use stage::{Cone, Patch, Stage};

/// The height of every eye, and of the tip of every cone that stands for a person, in metres.
pub const EYE_HEIGHT: f32 = 1.7;
/// The height of every wall, in metres.
pub const WALL_HEIGHT: f32 = 3.0;
