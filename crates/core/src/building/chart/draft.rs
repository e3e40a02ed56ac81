//! Choosing what is in a chart: outwards from its level, for as long as nothing overlaps.

use std::collections::BTreeMap;

use super::contours;
use crate::LevelId;
use crate::building::quad::Quad;
use crate::building::{Flight, Layout};

/// A flight is taken in this many slices, so that two which lie above each other get half each.
const SLICES: u32 = 8;
/// The depths of porch that are tried, in metres.
const PORCH_DEPTHS: [f32; 3] = [3.0, 1.5, 0.75];

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Draft {
    /// The levels that are in it whole, its own first.
    pub(super) levels: Vec<LevelId>,
    /// For each flight, the shares of its length that are in it, from the foot and from the head.
    pub(super) flights: BTreeMap<u32, [f32; 2]>,
    pub(super) porches: Vec<Porch>,
    /// A flight that comes before the chart's own level, where the two overlap.
    pub(super) first_flight: Option<u32>,
    /// Whether a level at the end of one of its flights did not fit.
    is_cut_off: bool,
}

/// The floor straight ahead of the end of a flight, on a level that does not fit whole.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Porch {
    pub(super) flight_end: (u32, usize),
    pub(super) level: LevelId,
    pub(super) outline: Quad,
    pub(super) depth: f32,
}

impl Draft {
    pub(super) fn round(
        layout: &Layout,
        flight_ends: &[Vec<(u32, usize)>],
        level: LevelId,
        first_flight: Option<u32>,
    ) -> Self {
        let mut draft = Self { levels: vec![level], first_flight, ..Self::default() };
        draft.flights.extend(first_flight.map(|flight| (flight, [1.0, 0.0])));
        let mut done = 0;
        while done < draft.levels.len() {
            let ends: Vec<(u32, usize)> =
                draft.levels[done..].iter().flat_map(|level| &flight_ends[level.index()]).copied().collect();
            for slice in 0..SLICES {
                // People must be able to step on to every flight of their own level.
                let is_needed = slice == 0 && done == 0 && first_flight.is_none();
                ends.iter().for_each(|&flight_end| draft.add_slice(layout, flight_end, slice, is_needed));
            }
            done = draft.levels.len();
            let shown = ends.iter().filter(|flight_end| draft.shows_all_of(flight_end.0));
            let far_ends: Vec<_> = shown.map(|&(flight, end)| (flight, 1 - end)).collect();
            far_ends.iter().for_each(|&flight_end| draft.add_porch(layout, flight_end));
            far_ends
                .iter()
                .for_each(|&(flight, end)| draft.add_level(layout, layout.flights[flight as usize].levels[end]));
        }
        draft
    }

    pub(super) fn shows_all_of(&self, flight: u32) -> bool {
        self.flights.get(&flight).is_some_and(|[foot, head]| foot + head >= 1.0)
    }

    /// Whether nothing that can be walked to from its level is left out.
    pub(super) fn is_closed(&self) -> bool {
        !self.is_cut_off && self.flights.keys().all(|&flight| self.shows_all_of(flight))
    }

    /// The parts of flights that are in it.
    pub(super) fn slopes<'a>(&'a self, layout: &'a Layout) -> impl Iterator<Item = (u32, Quad)> {
        self.flights.iter().flat_map(|(&index, &shares)| {
            let flight: &Flight = &layout.flights[index as usize];
            let shares = if self.shows_all_of(index) { [1.0, 0.0] } else { shares };
            (0..2).filter(move |&end| shares[end] > 0.0).map(move |end| (index, flight.part(end, 0.0, shares[end])))
        })
    }

    fn add_slice(&mut self, layout: &Layout, (index, end): (u32, usize), slice: u32, is_needed: bool) {
        let [near, far] = [slice, slice + 1].map(|slices| slices as f32 / SLICES as f32);
        if self.shows_all_of(index) || self.flights.entry(index).or_default()[end] != near {
            return;
        }
        if is_needed || self.has_room(layout, layout.flights[index as usize].part(end, near, far), None) {
            self.flights.entry(index).or_default()[end] = far;
        }
    }

    fn add_porch(&mut self, layout: &Layout, flight_end: (u32, usize)) {
        let flight = &layout.flights[flight_end.0 as usize];
        let level = flight.levels[flight_end.1];
        let line = flight.lines[flight_end.1];
        let porch = |depth: f32| Porch { flight_end, level, outline: Quad::beside(line, -depth, 0.0), depth };
        if !self.levels.contains(&level) {
            let fitting =
                PORCH_DEPTHS.into_iter().map(porch).find(|porch| self.has_room(layout, porch.outline, Some(level)));
            self.porches.extend(fitting);
        }
    }

    fn add_level(&mut self, layout: &Layout, level: LevelId) {
        if self.levels.contains(&level) {
            return;
        }
        let floor = &layout.levels[level.index()].floor;
        if self.quads(layout, Some(level)).any(|quad| quad.overlaps_floor(floor))
            || self.levels.iter().any(|other| contours::overlap(floor, &layout.levels[other.index()].floor))
        {
            self.is_cut_off = true;
        } else {
            self.porches.retain(|porch| porch.level != level);
            self.levels.push(level);
        }
    }

    /// Its slopes, and its porches but for those on one level.
    fn quads<'a>(&'a self, layout: &'a Layout, but_on: Option<LevelId>) -> impl Iterator<Item = Quad> {
        let porches = self.porches.iter().filter(move |porch| Some(porch.level) != but_on);
        porches.map(|porch| porch.outline).chain(self.slopes(layout).map(|slope| slope.1))
    }

    fn has_room(&self, layout: &Layout, quad: Quad, on: Option<LevelId>) -> bool {
        !self.quads(layout, on).any(|other| other.overlaps(&quad))
            && !self.levels.iter().any(|level| quad.overlaps_floor(&layout.levels[level.index()].floor))
    }
}
