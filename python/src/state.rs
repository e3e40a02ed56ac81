//! Everybody present, as arrays in order of number.

use passerby_core::{Agent, Status, Vec2, World};
use pyo3::prelude::*;

use crate::arrays::{Array, degrees, list, pair, table};
use crate::error::{Failure, Result};
use crate::simulation::Simulation;

/// Numbers that are spread no more thinly than one in so many are put in order by a table, and not by sorting.
const SPARSEST: usize = 8;

#[pyfunction]
pub(crate) fn column<'py>(py: Python<'py>, simulation: &Simulation, name: &str) -> Result<Array<'py>> {
    let simulation = &simulation.lock()?.simulation;
    let (world, [x, y]) = (simulation.world(), simulation.to_map(Vec2::ZERO));
    let on_map = |local: Vec2| [f64::from(local.x) + x, f64::from(local.y) + y];
    Ok(match name {
        "ids" => list(py, in_order(world, Agent::number).map(i64::from)),
        "positions" => table(py, in_order(world, Agent::position).map(on_map))?,
        "elevations" => list(py, in_order(world, Agent::elevation).map(f64::from)),
        "levels" => list(py, in_order(world, Agent::level).map(|level| level.index() as i64)),
        "velocities" => table(py, in_order(world, Agent::velocity).map(pair))?,
        "headings" => list(py, in_order(world, Agent::heading).map(degrees)),
        "radii" => list(py, in_order(world, Agent::radius).map(f64::from)),
        _ => return Err(Failure::new(format!("there is no column {name:?}"))),
    })
}

#[pyfunction]
pub(crate) fn statuses(simulation: &Simulation) -> Result<Vec<&'static str>> {
    let word = |agent: &Agent| match agent.status() {
        Status::Driven => "driven",
        _ if agent.is_riding() => "riding",
        Status::Arrived => "arrived",
        Status::Blocked | Status::Faulted => "blocked",
        Status::NoRoute => "no_route",
        Status::Idle | Status::Standing | Status::AwaitingLift => "waiting",
        _ => "walking",
    };
    Ok(in_order(simulation.lock()?.simulation.world(), word).collect())
}

/// Agents are large and stored by place, so they are read in one pass, and only the values are put in order.
fn in_order<T: Copy>(world: &World, read: impl Fn(&Agent) -> T) -> impl Iterator<Item = T> {
    let mut rows = Vec::from_iter(world.agents().map(|agent| (agent.number(), read(agent))));
    let (low, high) = rows.iter().fold((u32::MAX, 0), |(low, high), row| (low.min(row.0), high.max(row.0)));
    let span = high.saturating_sub(low) as usize + 1;
    if span <= SPARSEST * rows.len() {
        let mut slots = vec![None; span];
        rows.iter().for_each(|&(number, value)| slots[(number - low) as usize] = Some(value));
        rows.iter_mut().zip(slots.into_iter().flatten()).for_each(|(row, value)| row.1 = value);
    } else {
        rows.sort_unstable_by_key(|row| row.0);
    }
    rows.into_iter().map(|row| row.1)
}
