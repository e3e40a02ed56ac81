#![doc = include_str!("../README.md")]

mod biocrowds;
mod bottleneck;
mod cells;
mod fog;
mod jump;
mod travel;

pub use biocrowds::{BioCrowds, BodyCell, MarkerEdits, Markers};
pub use fog::{Fog, FogChanges, FogGrid, Viewer, ViewerId};
pub use jump::{JumpMethod, Jumper, Jumping};
/// So that a program needs no other dependency than this crate.
pub use passerby_core;
pub use passerby_routes::{AStar, Routing};
pub use travel::Paces;
