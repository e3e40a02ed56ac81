//! Markers that are sprayed and erased during a run.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use glam::Vec2;
use passerby_core::{Error, Polygon, ensure_within};

/// Times are met to within this many seconds, since a clock that adds up tenths drifts by rounding.
const PUNCTUALITY: f64 = 1e-6;

#[derive(Debug)]
pub(super) struct Edit {
    pub(super) area: Polygon,
    bounds: (Vec2, Vec2),
    /// How many markers are added to a square metre. `None` erases those that were there.
    pub(super) density: Option<f32>,
    during: Range<f64>,
    /// How many edits were made before it, from which the places of its markers follow.
    pub(super) number: u64,
}

impl Edit {
    pub(super) fn is_near(&self, point: Vec2, range: f32) -> bool {
        point.clamp(self.bounds.0, self.bounds.1).distance_squared(point) <= range * range
    }
}

/// Areas in which markers are sprayed or erased. Clones share one list, so a host can keep one and add to it between
/// steps.
///
/// Edits act in the order in which they begin, and those that begin together in the order in which they were made.
/// A snapshot of the world does not hold them: make the same ones again, and the run resumes exactly.
///
/// ```
/// use passerby_core::{Behaviour, Polygon, World};
/// use passerby_fastforward::{BioCrowds, MarkerEdits, Markers};
///
/// let edits = MarkerEdits::default();
/// let mut world = World::builder(Behaviour::new(Markers::paper().edited_by(&edits), BioCrowds::paper())?).build();
/// world.step(1.0)?;
/// edits.spray(Polygon::rectangle([0.0, 1.0], [20.0, 2.0])?, 60.0, world.time()..f64::INFINITY)?;
/// # Ok::<(), passerby_core::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct MarkerEdits(Arc<Mutex<Vec<Arc<Edit>>>>);

impl MarkerEdits {
    /// Adds `density` markers to each square metre of `area`, `during` these seconds of the world's time.
    pub fn spray(&self, area: Polygon, density: f32, during: Range<f64>) -> Result<(), Error> {
        ensure_within("density", density, 1.0..=400.0)?;
        self.add(area, Some(density), during)
    }

    /// Takes the floor's own markers, and those sprayed earlier, out of `area` `during` these seconds.
    pub fn erase(&self, area: Polygon, during: Range<f64>) -> Result<(), Error> {
        self.add(area, None, during)
    }

    pub(super) fn in_force_at(&self, time: f64, found: &mut Vec<Arc<Edit>>) {
        let edits = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        found.clear();
        found.extend(edits.iter().filter(|edit| edit.during.contains(&(time + PUNCTUALITY))).cloned());
    }

    fn add(&self, area: Polygon, density: Option<f32>, during: Range<f64>) -> Result<(), Error> {
        let Range { start, end } = during;
        if !(0.0..f64::INFINITY).contains(&start) {
            return Err(Error::invalid("from", format!("must be a time from 0 on, not {start}")));
        }
        if !(start..=f64::INFINITY).contains(&end) {
            return Err(Error::invalid("until", format!("must be {start} or later, not {end}")));
        }
        let mut edits = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let edit = Edit { bounds: area.bounds(), area, density, during, number: edits.len() as u64 };
        let place = edits.partition_point(|other| other.during.start <= start);
        edits.insert(place, Arc::new(edit));
        Ok(())
    }
}
