#![doc = include_str!("../README.md")]

mod eye;
mod image;
mod optics;
mod ray;
mod shade;
mod stage;

pub use eye::{Eye, Projection};
pub use image::{Image, Pixel};

/// What Passerby's own renderers share. It is no part of the public interface, and may change in any release.
#[doc(hidden)]
pub mod backend {
    pub use crate::image::{assemble, differences};
    pub use crate::optics::{Optics, Pose, Slice};
    pub use crate::ray::Ray;
    pub use crate::stage::{Cone, Patch, Stage, Workshop};

    /// The height of every eye, and of the tip of every cone that stands for a person, in metres.
    pub const EYE_HEIGHT: f32 = 1.7;
    /// The height of every wall, in metres.
    pub const WALL_HEIGHT: f32 = 3.0;
}
