//! The frames of a run, in memory.

use std::path::PathBuf;
use std::sync::Arc;

use passerby_scenario::Simulation;
use passerby_trajectory::{Header, MAX_SAMPLES, Plan, Sample, StepsOut, Writer};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyType};
use serde::{Deserialize, Serialize};

use crate::arrays::{Array, list};
use crate::error::{Failure, Result};
use crate::events::{Event, Names, events};

/// Begins a pickle, whose layout follows the types below and holds no field names.
const RELEASE: &str = env!("CARGO_PKG_VERSION");

/// Copies share their frames.
#[pyclass(frozen, module = "passerby._native")]
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Recording {
    header: Header,
    frames: Vec<Arc<Frame>>,
    samples: usize,
    /// Of the building in the last frame.
    revision: u64,
}

#[derive(Serialize, Deserialize)]
struct Frame {
    number: u64,
    samples: Vec<Sample>,
    events: Vec<Event>,
    /// One for each level, if an obstacle has come or gone.
    plans: Vec<Plan>,
    opaque_plans: Vec<Plan>,
}

impl Recording {
    pub(crate) fn new(simulation: &Simulation) -> Self {
        let revision = simulation.world().building().revision();
        Self { header: simulation.header(), frames: Vec::new(), samples: 0, revision }
    }

    /// Adds the present frame, unless it is there.
    pub(crate) fn capture(&mut self, simulation: &Simulation, names: &Names) {
        if self.frames.last().is_some_and(|last| last.number == simulation.frame()) {
            return;
        }
        let (samples, revision) = (simulation.samples(), simulation.world().building().revision());
        self.samples += samples.len();
        let (mut plans, mut opaque_plans) = Default::default();
        if std::mem::replace(&mut self.revision, revision) != revision {
            let Header { plan, levels, opaque_plans: opaque, .. } = simulation.header();
            opaque_plans = opaque;
            plans = if levels.is_empty() { vec![plan] } else { levels.into_iter().map(|level| level.plan).collect() };
        }
        // Only those who were added without a crowd are in one that the scenario has no name for.
        if samples.iter().any(|sample| sample.crowd as usize == self.header.crowds.len()) {
            self.header.crowds.push("agents".to_owned());
        }
        self.frames.push(Arc::new(Frame {
            number: simulation.frame(),
            samples,
            events: events(simulation, names),
            plans,
            opaque_plans,
        }));
    }

    pub(crate) fn check_room(&self) -> Result<()> {
        if self.samples < MAX_SAMPLES {
            return Ok(());
        }
        Err(Failure::new(format!(
            "a result holds at most {MAX_SAMPLES} rows: with record=\"never\", run(out=...) writes any number to files"
        )))
    }

    fn rows(&self) -> impl Iterator<Item = (u64, &Sample)> {
        self.frames.iter().flat_map(|frame| frame.samples.iter().map(|sample| (frame.number, sample)))
    }
}

#[pymethods]
impl Recording {
    #[new]
    fn unpickle(pickled: &[u8]) -> Result<Self> {
        let opened = postcard::take_from_bytes::<&str>(pickled).ok().filter(|(release, _)| *release == RELEASE);
        opened
            .and_then(|(_, rest)| postcard::from_bytes(rest).ok())
            .ok_or_else(|| Failure::new("this result was pickled by another release, or is damaged"))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Result<(Bound<'py, PyType>, (Bound<'py, PyBytes>,))> {
        let pickled = postcard::to_stdvec(&(RELEASE, self)).map_err(Failure::new)?;
        Ok((py.get_type::<Self>(), (PyBytes::new(py, &pickled),)))
    }

    #[getter]
    fn frame_rate(&self) -> f64 {
        self.header.frame_rate
    }

    #[getter]
    fn frame_count(&self) -> usize {
        self.frames.len()
    }

    #[getter]
    fn levels(&self) -> Vec<String> {
        self.header.levels.iter().map(|level| level.name.clone()).collect()
    }

    #[getter]
    fn events(&self) -> Vec<Event> {
        self.frames.iter().flat_map(|frame| &frame.events).cloned().collect()
    }

    fn column<'py>(&self, py: Python<'py>, name: &str) -> Result<Array<'py>> {
        let real = |read: fn(&Sample) -> f64| list(py, self.rows().map(|row| read(row.1)));
        let whole = |read: fn(&Sample) -> i64| list(py, self.rows().map(|row| read(row.1)));
        Ok(match name {
            "frame" => list(py, self.rows().map(|row| row.0 as i64)),
            "time" => list(py, self.rows().map(|row| self.header.time_of(row.0))),
            "id" => whole(|sample| sample.id as i64),
            "x" => real(|sample| sample.position[0]),
            "y" => real(|sample| sample.position[1]),
            "z" => real(|sample| sample.z),
            "level" => whole(|sample| sample.level.into()),
            "vx" => real(|sample| sample.velocity[0]),
            "vy" => real(|sample| sample.velocity[1]),
            "heading" => real(|sample| sample.heading.to_degrees()),
            "gaze" => real(|sample| sample.gaze.to_degrees()),
            "radius" => real(|sample| sample.radius),
            "group" => whole(|sample| sample.group.map_or(0, i64::from)),
            _ => return Err(Failure::new(format!("there is no column {name:?}"))),
        })
    }

    /// A column of words, as indices into a list of them.
    fn words<'py>(&self, py: Python<'py>, name: &str) -> Result<(Array<'py>, Vec<String>)> {
        let read: fn(&Sample) -> &'static str = match name {
            "crowd" => return Ok((list(py, self.rows().map(|row| row.1.crowd as i32)), self.header.crowds.clone())),
            "activity" => |sample| sample.activity.name(),
            "status" => |sample| sample.status.name(),
            _ => return Err(Failure::new(format!("there is no column {name:?}"))),
        };
        let mut words: Vec<&str> = Vec::new();
        let index = |word| {
            words.iter().position(|known| *known == word).unwrap_or_else(|| {
                words.push(word);
                words.len() - 1
            }) as i32
        };
        let indices = list(py, self.rows().map(|row| read(row.1)).map(index));
        Ok((indices, words.into_iter().map(str::to_owned).collect()))
    }

    /// The columns id, frame, x, y and level, with the rows of the files that PedPy reads.
    fn for_pedpy<'py>(&self, py: Python<'py>) -> Result<[Array<'py>; 5]> {
        let (mut steps_out, mut rows) = (StepsOut::new(&self.header), Vec::with_capacity(self.samples));
        let mut keep = |frame: u64, samples: &[Sample]| {
            rows.extend(samples.iter().map(|sample| (sample.id, frame, sample.position, sample.level)));
            Ok(())
        };
        self.frames.iter().try_for_each(|frame| steps_out.pass_on(frame.number, &frame.samples, &mut keep))?;
        steps_out.finish(keep)?;
        Ok([
            list(py, rows.iter().map(|&(id, ..)| id as i64)),
            list(py, rows.iter().map(|&(_, frame, ..)| frame as i64)),
            list(py, rows.iter().map(|&(_, _, [x, _], _)| x)),
            list(py, rows.iter().map(|&(_, _, [_, y], _)| y)),
            list(py, rows.iter().map(|&(.., level)| i64::from(level))),
        ])
    }

    /// As WKT, or `None` on open ground.
    fn floor(&self, level: u32) -> Result<Option<String>> {
        Ok(Some(self.header.floor_of(level)?).filter(|plan| !plan.walkable.is_empty()).map(|plan| plan.to_wkt()))
    }

    /// Returns the file's warnings.
    fn save(&self, py: Python, path: PathBuf) -> Result<Vec<String>> {
        let write = || {
            let mut writer = Writer::create(path, &self.header)?;
            for frame in &self.frames {
                frame.plans.iter().zip(0..).for_each(|(plan, level)| writer.set_level_plan(level, plan));
                frame.opaque_plans.iter().zip(0..).for_each(|(plan, level)| writer.set_opaque_plan(level, plan));
                writer.write_frame(frame.number, &frame.samples)?;
            }
            let warnings = writer.warnings();
            Ok(writer.finish().map(|()| warnings)?)
        };
        py.detach(|| crate::threads::install(None, write))
    }
}
