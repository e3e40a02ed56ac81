//! Where signs and exits can be seen from, and for what share of the time.

use std::collections::BTreeMap;

use passerby_scenario::{Simulation, Viewsheds};
use passerby_trajectory::{Header, Point, VisibilityMap};
use serde::Serialize;

use crate::Error;
use crate::spread::tidy;

/// Moments are a second apart, or this share of the time so far, so that a long run has few more than a short one.
const GROWTH: f64 = 1.0 / 12.0;

/// The places from which one sign or exit may be seen, or any of those on a level.
pub(crate) struct View {
    pub(crate) level: u32,
    /// An index into the header's features, unless it is of the whole level.
    pub(crate) feature: Option<usize>,
    places: Vec<Point>,
    /// At the start, on the empty floor.
    is_visible: Vec<bool>,
}

/// What is the same for every seed.
pub(crate) struct Views {
    pub(crate) eye_height: f64,
    pub(crate) cell_size: f64,
    /// Those of the signs, of the exits, and of the levels that have any.
    pub(crate) all: Vec<View>,
    viewsheds: Viewsheds,
    /// For each sign and exit, its level's view, and the place there of each of its own.
    on_level: Vec<(usize, Vec<usize>)>,
    frame_rate: f64,
}

impl Views {
    pub(crate) fn new(simulation: &Simulation, header: &Header, eye_height: f64) -> Result<Self, Error> {
        let viewsheds = Viewsheds::new(simulation, &[eye_height as f32])?;
        let view = |map: &VisibilityMap| View {
            level: header.features[map.feature].level,
            feature: Some(map.feature),
            places: (0..map.empty.len()).map(|cell| map.centre(cell)).collect(),
            is_visible: Vec::new(),
        };
        let mut all: Vec<View> = viewsheds.maps().iter().map(view).collect();
        let cell_size = viewsheds.maps().first().map_or(0.5, |map| map.cell_size);
        let key = |[x, y]: Point| [y, x].map(|value| (value / cell_size).floor() as i64);
        let (targets, mut on_level) = (all.len(), vec![(0, Vec::new()); all.len()]);
        for level in 0..header.levels.len().max(1) as u32 {
            let own = Vec::from_iter((0..targets).filter(|&target| all[target].level == level));
            let places = own.iter().flat_map(|&target| &all[target].places).map(|&place| (key(place), place));
            let (keys, places): (Vec<_>, Vec<_>) = BTreeMap::from_iter(places).into_iter().unzip();
            for &target in &own {
                let slot = |&place: &Point| keys.partition_point(|other| *other < key(place));
                on_level[target] = (all.len(), all[target].places.iter().map(slot).collect());
            }
            all.extend((!own.is_empty()).then_some(View { level, feature: None, places, is_visible: Vec::new() }));
        }
        let mut views = Self { eye_height, cell_size, all, viewsheds, on_level, frame_rate: header.frame_rate };
        let visible = views.visible(views.viewsheds.maps().iter().map(|map| &map.empty));
        views.all.iter_mut().zip(visible).for_each(|(view, visible)| view.is_visible = visible);
        Ok(views)
    }

    /// For each place of each view, from the cells of the signs and the exits.
    fn visible<'a>(&self, maps: impl Iterator<Item = &'a Vec<u8>>) -> Vec<Vec<bool>> {
        let mut visible: Vec<_> = self.all.iter().map(|view| vec![false; view.places.len()]).collect();
        for (target, (cells, (level, slots))) in maps.zip(&self.on_level).enumerate() {
            for cell in (0..cells.len()).filter(|&cell| cells[cell] > 0) {
                (visible[target][cell], visible[*level][slots[cell]]) = (true, true);
            }
        }
        visible
    }

    /// In square metres.
    pub(crate) fn empty_area(&self, view: usize) -> f64 {
        self.all[view].is_visible.iter().filter(|&&is_visible| is_visible).count() as f64 * self.cell_size.powi(2)
    }

    /// Its mean over the time, if anybody was ever on the level.
    pub(crate) fn crowded_area(&self, view: usize, Tally(tally): &Tally) -> Option<f64> {
        let (frames, seen) = tally.get(view).filter(|it| it.0 > 0)?;
        Some(seen.iter().sum::<u64>() as f64 / *frames as f64 * self.cell_size.powi(2))
    }

    /// The places from which it was ever seen, row by row.
    pub(crate) fn map(&self, view: usize, Tally(tally): &Tally) -> Vec<Place> {
        let (View { places, is_visible, .. }, (frames, seen)) = (&self.all[view], &tally[view]);
        let place = |at: usize| {
            let ([x, y], with_crowd) = (places[at], (*frames > 0).then(|| tidy(seen[at] as f64 / *frames as f64)));
            Place { x, y, empty: is_visible[at], with_crowd }
        };
        (0..places.len()).filter(|&at| is_visible[at] || seen[at] > 0).map(place).collect()
    }
}

/// The middle of a cell, whether something shows from it on the empty floor, and for what share of the time it does.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Place {
    pub(crate) x: f64,
    pub(crate) y: f64,
    pub(crate) empty: bool,
    pub(crate) with_crowd: Option<f64>,
}

/// For each view, the frames that its moments stand for, and those in which each place saw it. They are whole numbers,
/// so the order in which runs end does not matter.
#[derive(Default)]
pub(crate) struct Tally(Vec<(u64, Vec<u64>)>);

impl Tally {
    pub(crate) fn add(&mut self, run: &Self) {
        self.0.resize(run.0.len(), Default::default());
        for ((frames, seen), own) in self.0.iter_mut().zip(&run.0) {
            *frames += own.0;
            seen.resize(own.1.len(), 0);
            seen.iter_mut().zip(&own.1).for_each(|(sum, frames)| *sum += frames);
        }
    }
}

/// Maps some moments of one run.
pub(crate) struct Sampler<'a> {
    pub(crate) views: &'a Views,
    pub(crate) tally: Tally,
    viewsheds: Viewsheds,
    /// The frame of the next moment.
    due: u64,
}

impl<'a> Sampler<'a> {
    pub(crate) fn new(views: &'a Views) -> Self {
        let tally = Tally(views.all.iter().map(|view| (0, vec![0; view.places.len()])).collect());
        Self { views, tally, viewsheds: views.viewsheds.clone(), due: 0 }
    }

    /// A moment counts only on the levels that somebody is on.
    pub(crate) fn observe(&mut self, simulation: &Simulation) {
        let (frame, world) = (simulation.frame(), simulation.world());
        if frame < self.due || world.agents().len() == 0 {
            return;
        }
        let frames = (frame as f64 * GROWTH).max(self.views.frame_rate).round().max(1.0) as u64;
        self.due = frame + frames;
        let mut is_occupied = vec![false; world.building().levels().len()];
        world.agents().for_each(|agent| is_occupied[agent.level().index()] = true);
        self.viewsheds.update(simulation);
        let visible = self.views.visible(self.viewsheds.maps().iter().map(|map| &map.crowded));
        for ((view, visible), (total, seen)) in self.views.all.iter().zip(visible).zip(&mut self.tally.0) {
            if is_occupied[view.level as usize] {
                *total += frames;
                seen.iter_mut().zip(visible).for_each(|(sum, is_visible)| *sum += frames * u64::from(is_visible));
            }
        }
    }
}
