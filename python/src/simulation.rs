//! The class behind `passerby.Simulation`.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, TryLockError};

use numpy::PyReadonlyArray2;
use passerby_core::{Status, Vec2};
use passerby_fastforward::Viewer;
use passerby_scenario::{Recorder, Scenario};
use passerby_trajectory::Point;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyMapping};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::arrays::vectors;
use crate::error::{Failure, Result};
use crate::events::{Event, events};
use crate::recording::Recording;
use crate::session::Session;
use crate::threads;
use crate::values::{value_of, value_under};

#[pyclass(frozen, module = "passerby._native")]
pub(crate) struct Simulation(Mutex<Session>);

impl Simulation {
    /// Never waits: whoever has the lock may be waiting for this thread.
    pub(crate) fn lock(&self) -> Result<MutexGuard<'_, Session>> {
        threads::enlist()?;
        match self.0.try_lock() {
            Ok(session) => Ok(session),
            Err(TryLockError::Poisoned(poisoned)) => Ok(poisoned.into_inner()),
            Err(TryLockError::WouldBlock) => {
                Err(Failure::new("the simulation is in the middle of a step, and can be used only between steps"))
            }
        }
    }

    /// Does `work`, in which the Python model is `steer`.
    fn steered<T>(&self, steer: Option<Py<PyAny>>, work: impl FnOnce(&mut Session) -> Result<T>) -> Result<T> {
        let mut session = self.lock()?;
        let Some(callback) = session.callback.clone() else { return work(&mut session) };
        let origin = session.simulation.to_map(Vec2::ZERO);
        callback.set_function(steer, origin);
        let done = work(&mut session);
        callback.set_function(None, origin);
        done
    }
}

#[pymethods]
impl Simulation {
    #[new]
    fn new(
        scenario: &Bound<PyAny>,
        settings: Vec<(String, Bound<PyAny>)>,
        calls_back: bool,
        threads: Option<usize>,
    ) -> Result<Self> {
        let py = scenario.py();
        let mut scenario = if scenario.cast::<PyMapping>().is_ok() {
            Scenario::from_table(value_of(scenario)?)?
        } else {
            let path: PathBuf = scenario.extract()?;
            py.detach(|| Scenario::open(path))?
        };
        for (key, value) in settings {
            scenario = scenario.set(&key, value_under(&key, &value)?)?;
        }
        let session = py.detach(|| threads::install(threads, || Session::new(&scenario, calls_back, threads)))?;
        Ok(Self(Mutex::new(session)))
    }

    fn findings(&self, py: Python) -> Result<Vec<String>> {
        let session = &mut *self.lock()?;
        let findings = py.detach(|| threads::install(session.threads(), || Ok(session.simulation.findings()?)))?;
        Ok(findings.into_iter().map(|finding| finding.message).collect())
    }

    fn step(&self, py: Python, records: bool, steer: Option<Py<PyAny>>, jump_to: Option<f64>) -> Result<()> {
        self.steered(steer, |session| {
            py.detach(|| threads::install(session.threads(), || session.step(records, jump_to)))
        })
    }

    /// Returns the files' warnings.
    fn run(
        &self,
        py: Python,
        until: f64,
        out: Vec<PathBuf>,
        records: bool,
        steer: Option<Py<PyAny>>,
    ) -> Result<Vec<String>> {
        self.steered(steer, |session| {
            let mut files = Recorder::create(out, &session.simulation)?;
            let mut stepped = files.capture(&mut session.simulation).map_err(Failure::from);
            while stepped.is_ok() && !session.has_reached(until) {
                let threads = session.threads();
                stepped = py.detach(|| threads::install(threads, || session.run_a_while(until, records, &mut files)));
                stepped = stepped.and_then(|()| Ok(py.check_signals()?));
            }
            if records {
                session.keep_frame();
            }
            let warnings = files.warnings();
            // The files are completed however the run ends.
            let written = py.detach(|| threads::install(session.threads(), || Ok(files.finish()?)));
            stepped.and(written).map(|()| warnings)
        })
    }

    fn recording(&self, records: bool) -> Result<Recording> {
        Ok(self.lock()?.recording(records))
    }

    #[getter]
    fn frame(&self) -> Result<u64> {
        Ok(self.lock()?.simulation.frame())
    }

    #[getter]
    fn time(&self) -> Result<f64> {
        Ok(self.lock()?.simulation.time())
    }

    #[getter]
    fn dt(&self) -> Result<f64> {
        Ok(self.lock()?.dt)
    }

    #[getter]
    fn is_over(&self) -> Result<bool> {
        Ok(self.lock()?.simulation.is_over())
    }

    #[getter]
    fn level_names(&self) -> Result<Vec<String>> {
        Ok(self.lock()?.simulation.header().levels.into_iter().map(|level| level.name).collect())
    }

    #[getter]
    fn events(&self) -> Result<Vec<Event>> {
        let session = self.lock()?;
        Ok(events(&session.simulation, &session.names))
    }

    /// As JSON.
    #[getter]
    fn summary(&self) -> Result<String> {
        serde_json::to_string(&self.lock()?.simulation.summary()).map_err(Failure::new)
    }

    fn add(&self, entries: Vec<Bound<PyAny>>) -> Result<Vec<u32>> {
        let entries = entries.iter().map(value_of).collect::<Result<Vec<_>>>()?;
        Ok(self.lock()?.simulation.add(&entries)?)
    }

    fn remove(&self, numbers: Vec<i64>) -> Result<()> {
        let mut session = self.lock()?;
        session.ids(&numbers)?.into_iter().try_for_each(|id| Ok(session.simulation.remove(id)?))
    }

    fn redirect(&self, numbers: Vec<i64>, keys: &Bound<PyAny>) -> Result<()> {
        let (keys, mut session) = (value_of(keys)?, self.lock()?);
        session.ids(&numbers)?.into_iter().try_for_each(|id| Ok(session.simulation.redirect(id, &keys)?))
    }

    fn drive(&self, numbers: Vec<i64>, velocities: PyReadonlyArray2<f64>) -> Result<()> {
        let mut session = self.lock()?;
        let agents = session.find(&numbers)?;
        // Someone in a lift is refused, and then nobody else should have been taken over.
        let riders_first =
            |is_riding| agents.iter().enumerate().filter(move |it| (it.1.status() == Status::Riding) == is_riding);
        let order = Vec::from_iter(riders_first(true).chain(riders_first(false)).map(|(row, agent)| (row, agent.id())));
        let velocities = vectors(&velocities)?;
        order.into_iter().try_for_each(|(row, id)| session.drive(id, velocities.get(row).copied().unwrap_or(Vec2::NAN)))
    }

    fn place(&self, number: i64, position: Point, level: Option<&str>) -> Result<()> {
        let mut session = self.lock()?;
        let id = session.ids(&[number])?[0];
        Ok(session.simulation.place(id, position, level)?)
    }

    fn hold_door(&self, name: &str, open: Option<bool>) -> Result<()> {
        Ok(self.lock()?.simulation.hold_door(name, open)?)
    }

    fn signal(&self, name: &str) -> Result<()> {
        Ok(self.lock()?.simulation.signal(name)?)
    }

    fn add_viewer(&self, position: Point, range: f32, level: Option<&str>, carrier: Option<i64>) -> Result<u64> {
        let mut session = self.lock()?;
        let viewer = session
            .ids(carrier.as_slice())?
            .into_iter()
            .fold(Viewer::round(session.simulation.to_world(position), range), Viewer::carried_by);
        let viewer = level.map(|name| session.simulation.level(name)).transpose()?.into_iter().fold(viewer, Viewer::on);
        convert(session.simulation.run_mut().add_viewer(viewer)?)
    }

    fn move_viewer(&self, viewer: u64, position: Point) -> Result<()> {
        let simulation = &mut self.lock()?.simulation;
        let position = simulation.to_world(position);
        Ok(simulation.run_mut().move_viewer(convert(viewer)?, position)?)
    }

    fn remove_viewer(&self, viewer: u64) -> Result<()> {
        Ok(self.lock()?.simulation.run_mut().remove_viewer(convert(viewer)?)?)
    }

    fn save(&self, path: PathBuf) -> Result<()> {
        Ok(self.lock()?.simulation.save(path)?)
    }

    fn checkpoint<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyBytes>> {
        Ok(PyBytes::new(py, &self.lock()?.simulation.checkpoint()?))
    }

    fn restore(&self, checkpoint: &Bound<PyAny>) -> Result<()> {
        let mut session = self.lock()?;
        match checkpoint.cast::<PyBytes>() {
            Ok(bytes) => session.simulation.resume_from(bytes.as_bytes())?,
            Err(_) => session.simulation.resume(checkpoint.extract::<PathBuf>()?)?,
        }
        session.start_afresh();
        Ok(())
    }
}

/// Between a viewer's id and the number that it is stored as, which is what Python holds.
fn convert<T: DeserializeOwned>(id: impl Serialize) -> Result<T> {
    serde_json::to_value(id).and_then(serde_json::from_value).map_err(Failure::new)
}
