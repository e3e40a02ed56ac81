//! Charts: flat floors that between them cover a building, and overlap each other at every flight end.
//!
//! A building folds over itself in plan, but what lies round any one person does not. Each level has a chart: its own
//! floor, and as much of its flights and of the levels beyond as fits into the plane. Everyone is stepped in one chart,
//! with the bodies that are in it, exactly as on a single floor. So no perception, model or contact knows of levels.

mod contours;
mod draft;
mod outline;

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use glam::Vec2;

use self::draft::Draft;
pub(super) use self::outline::BALUSTRADE;
use super::quad::Quad;
use super::{Building, Layout, LowWall, Scenery};
use crate::{Floor, LevelId, Surface};

#[derive(Clone, Debug)]
struct Chart {
    draft: Draft,
    floor: Arc<OnceLock<Floor>>,
    /// `None` if all of its obstacles are walls.
    scenery: Arc<OnceLock<Option<Scenery>>>,
}

/// How much of a surface is in a chart.
#[derive(Clone, Copy, Debug)]
enum Part {
    All,
    Within(Quad),
    Outside(Quad),
    /// Of a flight, these shares of its length from its foot and from its head.
    Ends([f32; 2]),
}

#[derive(Clone, Debug)]
pub(super) struct Charts {
    all: Vec<Chart>,
    /// The chart of those on each level, and on each half of each flight.
    of_level: Vec<u32>,
    of_flight: Vec<[u32; 2]>,
    /// For each level and then each flight, the charts that show some of it.
    showing: Vec<Vec<(u32, Part)>>,
}

impl Charts {
    pub(super) fn new(layout: &Layout, flight_ends: &[Vec<(u32, usize)>]) -> Self {
        let mut drafts: Vec<Draft> = Vec::new();
        let mut of_level = Vec::new();
        for level in (0..layout.levels.len() as u32).map(LevelId) {
            let shared = drafts.iter().position(|draft| draft.levels.contains(&level) && draft.is_closed());
            of_level.push(shared.unwrap_or(drafts.len()) as u32);
            drafts.extend(shared.is_none().then(|| Draft::round(layout, flight_ends, level, None)));
        }
        let mut of_flight = Vec::new();
        for (flight, index) in layout.flights.iter().zip(0..) {
            of_flight.push(flight.levels.map(|level| {
                // Those on a flight must see all of it, even where it overlaps the level or another flight.
                if drafts[of_level[level.index()] as usize].shows_all_of(index) {
                    return of_level[level.index()];
                }
                drafts.push(Draft::round(layout, flight_ends, level, Some(index)));
                drafts.len() as u32 - 1
            }));
        }
        let mut showing = vec![Vec::new(); layout.levels.len() + layout.flights.len()];
        for (draft, chart) in drafts.iter().zip(0..) {
            for (at, level) in draft.levels.iter().enumerate() {
                let covered =
                    draft.first_flight.filter(|_| at == 0).map(|flight| layout.flights[flight as usize].outline());
                showing[level.index()].push((chart, covered.map_or(Part::All, Part::Outside)));
            }
            for porch in &draft.porches {
                showing[porch.level.index()].push((chart, Part::Within(porch.outline)));
            }
            for (&flight, &shares) in &draft.flights {
                let part = if draft.shows_all_of(flight) { Part::All } else { Part::Ends(shares) };
                showing[layout.levels.len() + flight as usize].push((chart, part));
            }
        }
        let all =
            drafts.into_iter().map(|draft| Chart { draft, floor: Arc::default(), scenery: Arc::default() }).collect();
        Self { all, of_level, of_flight, showing }
    }

    /// Takes over the floors of those `earlier` charts that a change to one level has left as they were.
    pub(super) fn keeping_floors(mut self, earlier: &Self, changed: LevelId) -> Self {
        for (chart, earlier) in self.all.iter_mut().zip(&earlier.all) {
            let Draft { levels, porches, .. } = &chart.draft;
            if chart.draft == earlier.draft
                && !levels.contains(&changed)
                && porches.iter().all(|porch| porch.level != changed)
            {
                (chart.floor, chart.scenery) = (earlier.floor.clone(), earlier.scenery.clone());
            }
        }
        self
    }

    pub(super) fn forget_scenery(&mut self) {
        self.all.iter_mut().for_each(|chart| chart.scenery = Arc::default());
    }

    pub(super) fn len(&self) -> usize {
        self.all.len()
    }
}

impl Building {
    pub(crate) fn chart_count(&self) -> usize {
        self.charts.len()
    }

    /// The chart in which someone at `point` is stepped.
    #[inline]
    pub(crate) fn chart_at(&self, surface: Surface, point: Vec2) -> u32 {
        match surface {
            Surface::Level(level) => self.charts.of_level[level.index()],
            Surface::Flight(flight) => self.charts.of_flight[flight as usize][self.flight(flight).nearer_end(point)],
        }
    }

    #[inline]
    pub(crate) fn chart_floor(&self, chart: u32) -> &Floor {
        let Chart { draft, floor, .. } = &self.charts.all[chart as usize];
        if draft.flights.is_empty() {
            self.floor(draft.levels[0])
        } else {
            floor.get_or_init(|| outline::floor_of(draft, &self.layout, |level| Cow::Borrowed(self.floor(level))))
        }
    }

    #[inline]
    pub(crate) fn scenery(&self, chart: u32) -> Option<&Scenery> {
        let scenery = &self.charts.all[chart as usize].scenery;
        self.has_low_obstacles.then(|| scenery.get_or_init(|| self.scenery_of(chart)).as_ref())?
    }

    fn scenery_of(&self, chart: u32) -> Option<Scenery> {
        let (draft, levels) = (&self.charts.all[chart as usize].draft, &self.layout.levels);
        let mut in_it: Vec<LevelId> =
            draft.porches.iter().map(|porch| porch.level).chain(draft.levels.clone()).collect();
        in_it.sort_unstable();
        in_it.dedup();
        in_it.iter().find(|level| !levels[level.index()].heights.is_empty())?;
        let floor = if draft.flights.is_empty() {
            self.opaque_floor(draft.levels[0]).into_owned()
        } else {
            outline::floor_of(draft, &self.layout, |level| self.opaque_floor(level))
        };
        let low_walls = in_it.into_iter().flat_map(|level| {
            let is_in_it = move |low: &LowWall| self.is_in_chart(chart, level, low.wall.from.midpoint(low.wall.to));
            levels[level.index()].low_walls().filter(is_in_it)
        });
        Some(Scenery::new(floor, low_walls.collect()))
    }

    /// The levels that are in a chart whole.
    pub(super) fn levels_in(&self, chart: u32) -> &[LevelId] {
        &self.charts.all[chart as usize].draft.levels
    }

    pub(crate) fn is_in_chart(&self, chart: u32, level: LevelId, point: Vec2) -> bool {
        self.check_level(level).is_ok() && self.charts_showing(level.into(), point).any(|showing| showing == chart)
    }

    /// The charts in which someone at `point` is a body, in order, and one perhaps twice.
    #[inline]
    pub(crate) fn charts_showing(&self, surface: Surface, point: Vec2) -> impl Iterator<Item = u32> {
        let (at, share) = match surface {
            Surface::Level(level) => (level.index(), 0.0),
            Surface::Flight(flight) => (self.layout.levels.len() + flight as usize, self.flight(flight).share(point)),
        };
        let shows = move |part: &Part| match part {
            Part::All => true,
            Part::Within(quad) => quad.contains(point),
            Part::Outside(quad) => !quad.contains(point),
            Part::Ends([foot, head]) => (*foot > 0.0 && share <= *foot) || (*head > 0.0 && share >= 1.0 - head),
        };
        self.charts.showing[at].iter().filter(move |entry| shows(&entry.1)).map(|entry| entry.0)
    }

    /// How far a chart goes on from one end of a flight, in metres, before it ends in a wall that is not really there.
    pub(crate) fn depth_shown(&self, chart: u32, index: u32, from: usize) -> f32 {
        let (draft, flight) = (&self.charts.all[chart as usize].draft, self.flight(index));
        if !draft.shows_all_of(index) {
            return draft.flights.get(&index).map_or(0.0, |shares| shares[from]) * flight.axis().length();
        }
        let porch =
            draft.porches.iter().find(|porch| porch.flight_end == (index, 1 - from)).map_or(0.0, |porch| porch.depth);
        if draft.levels.contains(&flight.levels[1 - from]) { f32::INFINITY } else { flight.axis().length() + porch }
    }
}
