#![doc = include_str!("../README.md")]

// The replay page repeats these modules in `crates/viewer/page/animation`, and `tests/interop` holds the two together.
mod animator;
mod character;
mod flight;
mod gait;
mod layers;
mod legs;
mod math;
mod upper_body;
mod wheelchair;

mod mesh;
mod skeleton;
mod state;

pub use animator::Animator;
pub use character::Character;
pub use flight::Flight;
pub use glam;
pub use layers::Blend;
pub use mesh::{Detail, Mesh, Part, Vertex};
pub use skeleton::{Bone, Pose, REFERENCE_HEIGHT};
pub use state::{Activity, State};
