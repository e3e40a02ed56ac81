//! The floor after each change: who is cut off by it, and who cannot enter.

use std::collections::BTreeMap;
use std::ops::Range;

use passerby_core::{Building, Door, DoorId, LevelId, Polygon};

use crate::build::Change;
use crate::build::Setup;
use crate::problem::Problem;

/// A stretch of the run in which no obstacle comes or goes.
#[derive(Clone, Default)]
pub(super) struct Period<'a> {
    pub(super) during: Range<f64>,
    /// The obstacles that are there, by their index in the file, less the fixed ones.
    pub(super) obstacles: BTreeMap<usize, (LevelId, &'a Polygon)>,
    /// The doors that never open again.
    pub(super) shut: Vec<DoorId>,
}

/// The periods of a run that ends at `end`, in order. There is at least one.
pub(super) fn periods(setup: &Setup, end: f64) -> Vec<Period<'_>> {
    let mut periods = Vec::new();
    let mut now = Period { during: 0.0..end, obstacles: BTreeMap::new(), shut: Vec::new() };
    for happening in setup.timeline.iter().filter(|happening| happening.time == 0.0 || happening.time < end) {
        let (index, area) = match &happening.change {
            Change::AddObstacle(index, level, area, _) => (*index, Some((*level, area))),
            Change::RemoveObstacle(index, _) => (*index, None),
            Change::Goal(..) | Change::Speed(..) => continue,
        };
        if happening.time > now.during.start {
            periods.push(Period { during: now.during.start..happening.time, ..now.clone() });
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

/// The time to `end` from each moment at which a door shuts for good, in order.
pub(super) fn after_doors_shut(setup: &Setup, end: f64) -> Vec<Period<'_>> {
    let building = &setup.site.building;
    let shuts = |(id, door): (DoorId, &Door)| {
        let changes = std::iter::successors(door.next_change(0.0), |&time| door.next_change(time));
        Some((id, changes.last().filter(|&last| last < end && door.opens(last).is_none())?))
    };
    let mut doors = Vec::from_iter(building.door_ids().zip(building.doors()).filter_map(shuts));
    doors.sort_by(|a, b| a.1.total_cmp(&b.1));
    let mut shut = Vec::new();
    let period = |together: &[(DoorId, f64)]| {
        shut.extend(together.iter().map(|door| door.0));
        Period { during: together[0].1..end, shut: shut.clone(), ..Period::default() }
    };
    doors.chunk_by(|a, b| a.1 == b.1).map(period).collect()
}

/// The scenario's building with `obstacles` in it.
pub(super) fn building_with<'a>(
    setup: &Setup,
    obstacles: impl Iterator<Item = (LevelId, &'a Polygon)>,
) -> Result<Building, Problem> {
    let (mut building, mut by_level) = (setup.site.building.clone(), BTreeMap::<_, Vec<Polygon>>::new());
    obstacles.for_each(|(level, area)| by_level.entry(level).or_default().push(area.clone()));
    by_level.into_iter().try_for_each(|(level, areas)| building.add_obstacles(level, areas).map(drop))?;
    Ok(building)
}
