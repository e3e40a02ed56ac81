//! What one agent sees.

use numpy::{PyArray1, PyArrayMethods};
use passerby_core::Wall;
use passerby_eye::{Eye, Pixel, backend::Ray};
use passerby_vision_cpu::CpuVision;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::Array;
use crate::error::Result;
use crate::model::{self, Seen, WALL};
use crate::simulation::Simulation;

#[pyfunction]
pub(crate) fn sightings<'py>(py: Python<'py>, simulation: &Simulation, number: i64) -> Result<Bound<'py, PyDict>> {
    let (session, mut seen) = (simulation.lock()?, Vec::new());
    session.simulation.world().inspect(&[session.viewer(number)?.id()], |scene, _, sightings, _| {
        seen.extend(sightings.iter().map(|sighting| Seen::new(sighting, sighting.body(scene))));
    })?;
    Ok(model::sightings(py, &[&seen])?)
}

/// The fields of `passerby.Image`. An agent that steers by another perception is lent the eye of `[params.vision]`.
#[pyfunction]
pub(crate) fn image<'py>(
    py: Python<'py>,
    simulation: &Simulation,
    number: i64,
) -> Result<(Array<'py>, Array<'py>, f32)> {
    let session = simulation.lock()?;
    let (simulation, viewer) = (&session.simulation, session.viewer(number)?);
    let eye: Eye =
        simulation.eye_of(viewer).cloned().or_else(|| simulation.parameters_of(viewer, "vision")).unwrap_or_default();
    let scene = simulation.world().scene_of(viewer);
    let image = CpuVision::new(eye.clone())?.render(&scene, viewer);
    let of_wall = |wall: Wall, ray: Ray| {
        let (from, along) = (wall.from - viewer.position(), wall.to - wall.from);
        let distance = from.perp_dot(along) / ray.across.perp_dot(along) * ray.across.length();
        (WALL, distance.abs().min(eye.range))
    };
    let shown = |(pixel, ray): (&Pixel, Ray)| match *pixel {
        Pixel::Body(index) => {
            let body = &scene.bodies()[index];
            (body.number.into(), body.position.distance(viewer.position()))
        }
        Pixel::Wall(index) => of_wall(scene.opaque().floor().walls()[index], ray),
        Pixel::LowWall(index) => of_wall(scene.low_walls()[index].wall, ray),
        _ => (0, f32::INFINITY),
    };
    let (ids, distances): (Vec<i64>, Vec<f32>) =
        image.pixels().iter().zip(eye.rays(eye.pose(viewer))).map(shown).unzip();
    let shape = [image.height() as usize, image.width() as usize];
    let ids = PyArray1::from_vec(py, ids).reshape(shape)?.into_any();
    Ok((ids, PyArray1::from_vec(py, distances).reshape(shape)?.into_any(), eye.range))
}
