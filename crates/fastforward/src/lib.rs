#![doc = include_str!("../README.md")]

mod biocrowds;
mod cells;
mod fog;
mod jump;
mod routes;
mod travel;

pub use biocrowds::{BioCrowds, Markers};
pub use fog::{Fog, FogChanges, FogGrid, Viewer, ViewerId};
pub use jump::{JumpMethod, Jumper, Jumping};
pub use routes::{AStar, Routing};
pub use travel::Paces;
