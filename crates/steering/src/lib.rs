#![doc = include_str!("../README.md")]

mod encounter;
mod models;
mod perceptions;
mod surface;
mod walker;
mod wide;

pub use models::{Flocking, Gbm, Orca, Osv, Social, SocialForce};
/// So that a program needs no other dependency than this crate.
pub use passerby_core;
pub use perceptions::TriangleCounts;
pub use perceptions::{GazeSector, Nearest, Triangle, TrianglePerception};
pub use walker::{Attention, Groups, Manners, Walker};
