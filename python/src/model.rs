//! A steering model that is a Python function.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use numpy::PyReadonlyArray2;
use passerby_core::{
    Agent, AgentId, Batch, Body, Error, Intent, Memory, Sighting, Situation, SteeringModel, Subject, Vec2,
};
use passerby_trajectory::Point;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict};

use crate::arrays::{degrees, list, pair, table, vectors};

/// What scenarios call it.
pub(crate) const NAME: &str = "python";
/// Stands for a wall among agents' numbers, which count from 1.
pub(crate) const WALL: i64 = -1;

/// Its copies are all one model.
#[derive(Clone, Default)]
pub(crate) struct Callback(Arc<Mutex<State>>);

#[derive(Default)]
struct State {
    /// Held only during a call from Python, since the garbage collector cannot see it here.
    function: Option<Py<PyAny>>,
    origin: Point,
    /// `None` while answers are being given.
    notes: Option<Vec<Note>>,
    answers: HashMap<AgentId, Vec2>,
    raised: Option<PyErr>,
}

/// What is kept of a [`Situation`].
struct Note {
    agent: Agent,
    course: Vec2,
    speed: f32,
    distance: f32,
    next_turn: f32,
    clock: (f64, f32),
    sightings: Vec<Seen>,
}

/// A sighting, with the number of whoever is in it.
pub(crate) struct Seen(Sighting, i64);

impl Seen {
    pub(crate) fn new(sighting: &Sighting, body: Option<&Body>) -> Self {
        let thing = if sighting.subject == Subject::Wall { WALL } else { 0 };
        Self(*sighting, body.map_or(thing, |body| body.number.into()))
    }
}

impl Callback {
    /// `origin` is that of the world on the map.
    pub(crate) fn set_function(&self, function: Option<Py<PyAny>>, origin: Point) {
        let mut state = self.state();
        (state.function, state.origin) = (function, origin);
    }

    /// What the function raised, if that is why the step failed.
    pub(crate) fn take_raised(&self) -> Option<PyErr> {
        self.state().raised.take()
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl SteeringModel for Callback {
    fn steer(&self, situation: &Situation, _: &mut Memory) -> Intent {
        let mut state = self.state();
        let Some(notes) = &mut state.notes else {
            return Intent::new(state.answers.get(&situation.agent.id()).copied().unwrap_or(Vec2::NAN));
        };
        let &Situation { agent, sightings, course, speed, distance, next_turn, dt, .. } = situation;
        let sightings = sightings.iter().map(|sighting| Seen::new(sighting, situation.body(sighting))).collect();
        let clock = (situation.time(), dt);
        notes.push(Note { agent: agent.clone(), course, speed, distance, next_turn, clock, sightings });
        Intent::default()
    }

    fn batch(&self) -> Option<&dyn Batch> {
        Some(self)
    }
}

impl Batch for Callback {
    fn begin(&self) {
        self.state().notes = Some(Vec::new());
    }

    fn decide(&self) -> Result<(), Error> {
        let state = &mut *self.state();
        let Some(mut notes) = state.notes.take().filter(|notes| !notes.is_empty()) else { return Ok(()) };
        notes.sort_unstable_by_key(|note| note.agent.number());
        let function = state.function.as_ref().ok_or_else(|| Error::invalid("model", "can only steer in a step"))?;
        let velocities = Python::attach(|py| {
            let answer = function.bind(py).call1((situation(py, &notes, state.origin)?,))?;
            vectors(&answer.extract::<PyReadonlyArray2<f64>>()?)
        });
        let velocities = velocities.map_err(|raised| {
            state.raised = Some(raised);
            Error::invalid("model", "raised an exception")
        })?;
        state.answers = notes.iter().map(|note| note.agent.id()).zip(velocities).collect();
        Ok(())
    }
}

/// The fields of `passerby.Situation`.
fn situation<'py>(py: Python<'py>, notes: &[Note], [x, y]: Point) -> PyResult<Bound<'py, PyDict>> {
    let numbers = |read: fn(&Note) -> f32| list(py, notes.iter().map(|note| f64::from(read(note))));
    let pairs = |read: fn(&Note) -> Vec2| table(py, notes.iter().map(|note| pair(read(note))));
    let on_map = notes.iter().map(|note| pair(note.agent.position())).map(|local| [local[0] + x, local[1] + y]);
    let seen = Vec::from_iter(notes.iter().map(|note| &note.sightings[..]));
    let fields = [
        ("ids", list(py, notes.iter().map(|note| i64::from(note.agent.number())))),
        ("positions", table(py, on_map)?),
        ("levels", list(py, notes.iter().map(|note| note.agent.level().index() as i64))),
        ("velocities", pairs(|note| note.agent.velocity())?),
        ("headings", list(py, notes.iter().map(|note| degrees(note.agent.heading())))),
        ("radii", numbers(|note| note.agent.radius())),
        ("courses", pairs(|note| note.course)?),
        ("speeds", numbers(|note| note.speed)),
        ("distances", numbers(|note| note.distance)),
        ("next_turns", numbers(|note| note.next_turn)),
        ("sightings", sightings(py, &seen)?.into_any()),
    ];
    let (fields, (time, dt)) = (fields.into_py_dict(py)?, notes[0].clock);
    fields.set_item("time", time)?;
    fields.set_item("dt", dt)?;
    Ok(fields)
}

/// The fields of `passerby.Sightings`, from a list for each viewer.
pub(crate) fn sightings<'py>(py: Python<'py>, seen: &[&[Seen]]) -> PyResult<Bound<'py, PyDict>> {
    let all = || seen.iter().copied().flatten();
    let numbers = |read: fn(&Sighting) -> f32| list(py, all().map(|seen| f64::from(read(&seen.0))));
    let pairs = |read: fn(&Sighting) -> Vec2| table(py, all().map(|seen| pair(read(&seen.0))));
    let fields = [
        ("viewers", list(py, seen.iter().zip(0_i64..).flat_map(|(own, row)| std::iter::repeat_n(row, own.len())))),
        ("ids", list(py, all().map(|seen| seen.1))),
        ("offsets", pairs(|sighting| sighting.offset)?),
        ("nearest", pairs(Sighting::nearest)?),
        ("extents", pairs(|sighting| sighting.extent)?),
        ("velocities", pairs(|sighting| sighting.velocity)?),
        ("radii", numbers(|sighting| sighting.radius)),
        ("shares", numbers(|sighting| sighting.share)),
    ];
    fields.into_py_dict(py)
}
