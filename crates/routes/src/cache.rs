//! The roadmaps that have been built, each kept for as long as its floor is in use.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use passerby_core::{Building, Floor, LevelId, Mobility, Random};

use crate::roadmap::Roadmap;
use crate::tolls::Tolls;
use crate::visibility::Visibility;

/// Radii are rounded up to a multiple of this, in metres, so that bodies of about one size share a roadmap.
pub(crate) const RADIUS_STEP: f32 = 0.01;

pub(crate) fn size_of(radius: f32) -> u32 {
    (radius / RADIUS_STEP - 1e-3).ceil().max(1.0) as u32
}

/// The level whose tolls a roadmap has, if any, and a hash of the zones among them.
type Tolled = Option<(LevelId, u64)>;

/// Values that are each built once, by the first thread to ask, and again when their stamp changes.
#[derive(Debug)]
pub(crate) struct Memo<K, V>(Mutex<HashMap<K, Stamped<V>>>);

type Stamped<V> = (u64, Arc<OnceLock<Arc<V>>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Eq + Hash, V> Memo<K, V> {
    /// Whenever something is built, the entries that `is_live` refuses are dropped.
    pub(crate) fn get(
        &self,
        key: K,
        stamp: u64,
        is_live: impl Fn(&K, u64) -> bool,
        build: impl FnOnce() -> V,
    ) -> Arc<V> {
        let mut entries = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let cell = match entries.get(&key).filter(|entry| entry.0 == stamp) {
            Some(entry) => entry.1.clone(),
            None => {
                entries.retain(|key, entry| is_live(key, entry.0));
                entries.entry(key).insert_entry((stamp, Arc::default())).get().1.clone()
            }
        };
        drop(entries);
        cell.get_or_init(|| Arc::new(build())).clone()
    }
}

#[derive(Debug, Default)]
pub(crate) struct Roadmaps {
    /// By the revision of the floor and the size of the body.
    visibility: Memo<(u64, u32), Visibility>,
    /// By those, whether recent obstacles are tolls, and the level and the zones whose tolls count.
    roadmaps: Memo<(u64, u32, bool, Tolled), Roadmap>,
}

impl Roadmaps {
    /// The roadmap of `floor`, which is part of `building`. With `is_exact`, recent obstacles are part of its mesh.
    pub(crate) fn of_floor(&self, building: &Building, floor: &Floor, radius: f32, is_exact: bool) -> Arc<Roadmap> {
        self.get(building, floor, radius, is_exact, None)
    }

    /// The same with the level's zones and doors.
    pub(crate) fn of_level(
        &self,
        building: &Building,
        level: LevelId,
        radius: f32,
        mobility: Mobility,
        is_exact: bool,
    ) -> Arc<Roadmap> {
        self.get(building, building.floor(level), radius, is_exact, Some((level, mobility)))
    }

    fn get(
        &self,
        building: &Building,
        floor: &Floor,
        radius: f32,
        is_exact: bool,
        tolled: Option<(LevelId, Mobility)>,
    ) -> Arc<Roadmap> {
        let counts = |level: LevelId| tolled.is_some_and(|tolled| tolled.0 == level);
        let doors = || building.doors().iter().filter(|door| counts(door.level()));
        let zones = || {
            let zones =
                building.zones().iter().zip(0..).filter(|(zone, _)| counts(zone.level()) && zone.weight() > 1.0);
            zones.filter(|(zone, _)| tolled.is_some_and(|tolled| zone.concerns(tolled.1)))
        };
        let (size, split) = (size_of(radius), floor.split_recent().filter(|_| !is_exact));
        let is_live = |revision: u64| {
            let mut floors = building.levels().map(|level| building.floor(level)).chain([floor]);
            floors.any(|it| {
                it.revision() == revision || it.split_recent().is_some_and(|split| split.0.revision() == revision)
            })
        };
        let zoned = tolled.map(|(level, _)| (level, hash(zones().map(|zone| zone.1))));
        let stamp = hash(doors().map(|door| door.delay().to_bits().into()));
        let build = || {
            let meshed = split.map_or(floor, |split| split.0);
            let build = || Visibility::new(meshed, size as f32 * RADIUS_STEP);
            let visibility = self.visibility.get((meshed.revision(), size), 0, |key, _| is_live(key.0), build);
            let (zones, doors) = (zones().map(|zone| zone.0.clone()).collect(), doors().cloned().collect());
            Roadmap::new(visibility, floor, Tolls { obstacles: split.map(|split| split.1.clone()), zones, doors })
        };
        self.roadmaps.get((floor.revision(), size, split.is_some(), zoned), stamp, |key, _| is_live(key.0), build)
    }
}

pub(crate) fn hash(values: impl Iterator<Item = u64>) -> u64 {
    values.fold(Random::new(0, 0, ""), |hash, value| hash.fork(value)).bits()
}
