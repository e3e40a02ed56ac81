//! Levels that share one x and y, and what joins and divides them.

mod builder;
mod capacity;
mod chart;
mod door;
mod flight;
mod link;
mod passage;
mod quad;
pub(crate) mod rows;
mod scenery;
mod smoke;
mod trace;
pub(crate) mod underfoot;
mod v2;
mod zone;

use std::collections::BTreeMap;

use glam::Vec2;
use serde::{Deserialize, Serialize};

pub use self::builder::BuildingBuilder;
pub use self::capacity::Capacity;
use self::chart::Charts;
pub use self::door::Door;
pub use self::flight::Flight;
pub use self::link::{Lift, Link};
pub use self::passage::{Passage, PassageId};
use self::rows::Row;
pub use self::scenery::LowWall;
pub(crate) use self::scenery::Scenery;
use self::smoke::Smoke;
pub use self::trace::Stretch;
pub(crate) use self::v2::BuildingV2;
pub use self::zone::Zone;
use crate::{DoorId, Error, Floor, LevelId, LinkId, ObstacleId, Polygon, Surface, Transfer, ensure_within};

/// In seconds.
const NEWS_LASTS: f64 = 15.0;

/// Levels, joined by flights, lifts and links, with any doors and zones. A [`Floor`] converts to a building of one level.
///
/// ```
/// use passerby_core::{Building, Flight, Floor, Polygon};
///
/// let hall = Floor::new([Polygon::rectangle([0.0, 0.0], [20.0, 10.0])?]);
/// let mut building = Building::builder();
/// let (ground, first) = (building.level(hall.clone(), 0.0)?, building.level(hall, 3.0)?);
/// building.flight(Flight::stair(ground, [[8.0, 0.0], [8.0, 2.0]], first, [[13.0, 0.0], [13.0, 2.0]]))?;
/// assert_eq!(building.build()?.levels().count(), 2);
/// # Ok::<(), passerby_core::Error>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "Layout", into = "Layout")]
pub struct Building {
    layout: Layout,
    /// For each level, the flights that end on it, each with which of its ends that is.
    flight_ends: Vec<Vec<(u32, usize)>>,
    charts: Charts,
    rows: Vec<Row>,
    is_one_floor: bool,
    has_low_obstacles: bool,
}

/// What is stored; the rest follows from it.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Layout<D = Door> {
    levels: Vec<Level>,
    flights: Vec<Flight>,
    links: Vec<Link>,
    doors: Vec<D>,
    zones: Vec<Zone>,
    smoke: Vec<Smoke>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Level {
    floor: Floor,
    elevation: f32,
    /// Of the obstacles that can be seen over.
    heights: BTreeMap<ObstacleId, f32>,
}

impl Building {
    /// Starts on a building with no levels.
    pub fn builder() -> BuildingBuilder {
        BuildingBuilder::default()
    }

    /// The levels, in the order in which they were added.
    pub fn levels(&self) -> impl ExactSizeIterator<Item = LevelId> + use<> {
        (0..self.layout.levels.len() as u32).map(LevelId)
    }

    /// The floor of one level, on which the ends of flights are walls.
    ///
    /// # Panics
    ///
    /// This and the other queries may, if given a level or a surface of another building.
    #[inline]
    pub fn floor(&self, level: LevelId) -> &Floor {
        &self.layout.levels[level.index()].floor
    }

    /// The height of a level's floor, in metres.
    #[inline]
    pub fn elevation(&self, level: LevelId) -> f32 {
        self.layout.levels[level.index()].elevation
    }

    /// The stairs, ramps and escalators, by the index in [`Surface::Flight`].
    #[inline]
    pub fn flights(&self) -> &[Flight] {
        &self.layout.flights
    }

    /// The lifts and the host's links, by [`LinkId::index`].
    #[inline]
    pub fn links(&self) -> &[Link] {
        &self.layout.links
    }

    /// The ids of the lifts and links, in the order in which they were added.
    pub fn link_ids(&self) -> impl ExactSizeIterator<Item = LinkId> + use<> {
        (0..self.layout.links.len() as u32).map(LinkId)
    }

    /// The doors, by [`DoorId::index`].
    #[inline]
    pub fn doors(&self) -> &[Door] {
        &self.layout.doors
    }

    /// The ids of the doors, in the same order.
    pub fn door_ids(&self) -> impl ExactSizeIterator<Item = DoorId> + use<> {
        (0..self.layout.doors.len() as u32).map(DoorId)
    }

    /// The zones.
    #[inline]
    pub fn zones(&self) -> &[Zone] {
        &self.layout.zones
    }

    /// What lies round a point of a surface, as one flat floor: its level, and as much of the flights and levels beyond
    /// as does not overlap in plan. Where the rest is cut off, it has a wall.
    #[inline]
    pub fn floor_at(&self, surface: Surface, point: Vec2) -> &Floor {
        self.chart_floor(self.chart_at(surface, point))
    }

    /// The height of a surface at `point`, in metres.
    #[inline]
    pub fn elevation_at(&self, surface: Surface, point: Vec2) -> f32 {
        match surface {
            Surface::Level(level) => self.elevation(level),
            Surface::Flight(flight) => {
                let flight = self.flight(flight);
                let [foot, head] = flight.levels.map(|level| self.elevation(level));
                foot + (head - foot) * flight.share(point)
            }
        }
    }

    /// The level that `surface` is or, on a flight, the one at the end nearer to `point`.
    #[inline]
    pub fn level_at(&self, surface: Surface, point: Vec2) -> LevelId {
        match surface {
            Surface::Level(level) => level,
            Surface::Flight(flight) => self.flight(flight).levels[self.flight(flight).nearer_end(point)],
        }
    }

    /// Differs between any two states of the building whose walls may differ: a key for caches.
    pub fn revision(&self) -> u64 {
        self.layout
            .levels
            .iter()
            .fold(0, |sum: u64, level| sum.wrapping_mul(0x9E37_79B9).wrapping_add(level.floor.revision()))
    }

    /// Takes `obstacles` out of a level's floor. Their ids hold on that level alone.
    pub fn add_obstacles(
        &mut self,
        level: LevelId,
        obstacles: impl IntoIterator<Item = Polygon>,
    ) -> Result<Vec<ObstacleId>, Error> {
        self.change_floor(level, |floor| Ok(floor.add_obstacles(obstacles)))
    }

    pub(crate) fn change_floor<T>(
        &mut self,
        level: LevelId,
        change: impl FnOnce(&mut Floor) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.check_level(level)?;
        let Level { floor, heights, .. } = &mut self.layout.levels[level.index()];
        let outcome = change(floor)?;
        heights.retain(|&id, _| floor.obstacle(id).is_some());
        self.has_low_obstacles = self.layout.has_low_obstacles();
        self.charts = Charts::new(&self.layout, &self.flight_ends).keeping_floors(&self.charts, level);
        self.rows = Row::all(&self.layout);
        self.is_one_floor = self.layout.is_plain() && self.charts.len() == 1;
        Ok(outcome)
    }

    /// Whether it is all one flat floor on which every way costs its length, so that any router will do.
    #[inline]
    pub(crate) fn is_one_floor(&self) -> bool {
        self.is_one_floor
    }

    /// Whether everybody is always on the first level.
    #[inline]
    pub(crate) fn is_one_surface(&self) -> bool {
        self.layout.levels.len() == 1 && self.layout.links.is_empty()
    }

    #[inline]
    pub(crate) fn flight(&self, index: u32) -> &Flight {
        &self.layout.flights[index as usize]
    }

    pub(crate) fn has_transfer(&self, Transfer { link, from, to }: Transfer) -> bool {
        self.links().get(link.index()).is_some_and(|link| from.max(to) < link.stops().len() && from != to)
    }

    /// Whether some door's delay has changed lately, so that people should think again about their ways.
    pub(crate) fn has_news_of_doors(&self, time: f64) -> bool {
        self.doors().iter().any(|door| time - door.delay_since < NEWS_LASTS)
    }

    pub(crate) fn link(&self, id: LinkId) -> &Link {
        &self.layout.links[id.index()]
    }

    pub(crate) fn doors_mut(&mut self) -> &mut [Door] {
        &mut self.layout.doors
    }

    pub(crate) fn door_mut(&mut self, id: DoorId) -> Result<&mut Door, Error> {
        self.layout.doors.get_mut(id.index()).ok_or_else(|| Error::invalid("door", "belongs to another building"))
    }

    #[inline]
    pub(crate) fn flight_ends(&self, level: LevelId) -> &[(u32, usize)] {
        &self.flight_ends[level.index()]
    }

    pub(crate) fn check_level(&self, level: LevelId) -> Result<(), Error> {
        self.layout.level(level).map(drop)
    }

    pub(crate) fn check_surface(&self, surface: Surface) -> Result<(), Error> {
        match surface {
            Surface::Level(level) => self.check_level(level),
            Surface::Flight(flight) if (flight as usize) < self.flights().len() => Ok(()),
            Surface::Flight(_) => Err(Error::invalid("flight", "belongs to another building")),
        }
    }

    fn new(layout: Layout) -> Self {
        let mut flight_ends = vec![Vec::new(); layout.levels.len()];
        for (flight, index) in layout.flights.iter().zip(0..) {
            (0..2).for_each(|end| flight_ends[flight.levels[end].index()].push((index, end)));
        }
        let charts = Charts::new(&layout, &flight_ends);
        Self {
            is_one_floor: layout.is_plain() && charts.len() == 1,
            has_low_obstacles: layout.has_low_obstacles(),
            rows: Row::all(&layout),
            layout,
            flight_ends,
            charts,
        }
    }
}

impl Default for Layout {
    fn default() -> Self {
        let (levels, flights, links, doors, zones, smoke) = Default::default();
        Self { levels, flights, links, doors, zones, smoke }
    }
}

impl Layout {
    fn level(&self, level: LevelId) -> Result<&Level, Error> {
        self.levels.get(level.index()).ok_or_else(|| Error::invalid("level", "belongs to another building"))
    }

    fn has_low_obstacles(&self) -> bool {
        self.levels.iter().any(|level| !level.heights.is_empty())
    }

    fn is_plain(&self) -> bool {
        self.links.is_empty()
            && self.doors.is_empty()
            && self.zones.is_empty()
            && self.flights.iter().all(Flight::is_plain_floor)
    }
}

impl From<Floor> for Building {
    fn from(floor: Floor) -> Self {
        Self::new(Layout {
            levels: vec![Level { floor, elevation: 0.0, heights: BTreeMap::new() }],
            ..Layout::default()
        })
    }
}

impl TryFrom<Layout> for Building {
    type Error = Error;

    fn try_from(layout: Layout) -> Result<Self, Error> {
        if layout.levels.is_empty() {
            return Err(Error::invalid("level", "is missing: a building needs at least one"));
        }
        layout.levels.iter().try_for_each(|level| ensure_within("elevation", level.elevation, -1e4..=1e4))?;
        layout.flights.iter().try_for_each(|flight| flight.validate(&layout))?;
        layout.links.iter().try_for_each(|link| link.validate(&layout))?;
        layout.doors.iter().try_for_each(|door| door.validate(&layout))?;
        layout.zones.iter().try_for_each(|zone| zone.validate(&layout))?;
        layout.smoke.iter().try_for_each(|smoke| smoke.validate(&layout))?;
        let mut heights = layout.levels.iter().flat_map(|level| level.heights.values());
        heights.try_for_each(|&height| ensure_within("height", height, 0.0..=scenery::FULL_HEIGHT))?;
        Ok(Self::new(layout))
    }
}

impl From<Building> for Layout {
    fn from(building: Building) -> Self {
        building.layout
    }
}
