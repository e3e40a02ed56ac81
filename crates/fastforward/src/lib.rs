#![doc = include_str!("../README.md")]

mod routes;

pub use routes::{AStar, Routing};
