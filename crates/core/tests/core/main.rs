//! The core, from outside.

mod bodies;
mod embedding;
mod searching;
mod support;
mod walls;
