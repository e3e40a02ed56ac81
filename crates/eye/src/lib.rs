#![doc = include_str!("../README.md")]

pub mod backend;

mod camera;
mod detail;
mod eye;
mod image;
mod occlusion;
mod ray;
mod sign;
mod solid;
mod visible_set;

pub use eye::{Eye, Projection};
pub use image::{Image, Pixel};
pub use sign::Sign;
pub use solid::BodyShape;
