//! The floor after each change: who is cut off by it, and who cannot enter.

use std::collections::BTreeMap;
use std::ops::Range;

use passerby_core::{Floor, Polygon};

use crate::build::Change;
use crate::build::Setup;

/// A stretch of the run in which no obstacle comes or goes.
pub(super) struct Period<'a> {
    pub(super) during: Range<f64>,
    /// The obstacles that are there, by their index in the file, less the fixed ones.
    pub(super) obstacles: BTreeMap<usize, &'a Polygon>,
}

/// The periods of a run that ends at `end`, in order. There is at least one.
pub(super) fn periods(setup: &Setup, end: f64) -> Vec<Period<'_>> {
    let mut periods = Vec::new();
    let mut now = Period { during: 0.0..end, obstacles: BTreeMap::new() };
    for happening in setup.timeline.iter().filter(|happening| happening.time == 0.0 || happening.time < end) {
        let (index, area) = match &happening.change {
            Change::AddObstacle(index, area) => (*index, Some(area)),
            Change::RemoveObstacle(index) => (*index, None),
            Change::Goal(..) | Change::Speed(..) => continue,
        };
        if happening.time > now.during.start {
            periods.push(Period { during: now.during.start..happening.time, obstacles: now.obstacles.clone() });
            now.during.start = happening.time;
        }
        match area {
            Some(area) => now.obstacles.insert(index, area),
            None => now.obstacles.remove(&index),
        };
    }
    periods.push(now);
    periods
}

/// The scenario's floor with `obstacles` on it.
pub(super) fn floor_with<'a>(setup: &Setup, obstacles: impl Iterator<Item = &'a Polygon>) -> Floor {
    let (mut floor, obstacles) = (setup.site.floor.clone(), Vec::from_iter(obstacles.cloned()));
    if !obstacles.is_empty() {
        floor.add_obstacles(obstacles);
    }
    floor
}
