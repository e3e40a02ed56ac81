#![doc = include_str!("../README.md")]

mod encounter;
mod models;
mod perceptions;
mod surface;
mod walker;
mod wide;

pub use models::{Flocking, Gbm, Orca, Osv, Social, SocialForce};
pub use perceptions::{GazeSector, Nearest, Triangle, TriangleCounts, TrianglePerception};
pub use walker::{Attention, Groups, Manners, Walker};
