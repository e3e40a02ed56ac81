//! `passerby._native`, which the Python sources in `passerby/` wrap. Its types are in `passerby/_native.pyi`.

mod arrays;
mod driving;
mod error;
mod events;
mod model;
mod recording;
mod sensors;
mod session;
mod sight;
mod simulation;
mod state;
mod threads;
mod values;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        error::Error,
        recording::Recording,
        sensors::{bounds, clearance, gaps, neighbours, progress, rays, surroundings},
        sight::{image, sightings},
        simulation::Simulation,
        state::{column, statuses},
        values::plain,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn command(py: Python, start: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| passerby::main(start, arguments))
    }
}
