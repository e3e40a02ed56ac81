//! What doors, lifts and links have in common.

use glam::Vec2;

use crate::{Building, Door, DoorId, LevelId, Lift, Link, LinkId, Mobility, Wall};

/// Names a [`Passage`] of a building.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum PassageId {
    /// A door or a gate.
    Door(DoorId),
    /// A lift, or a link of the host's.
    Link(LinkId),
}

/// A way that not everybody can take at will: a [`Door`], a [`Lift`](crate::Lift) or a [`Link`].
///
/// Ask it who may use it, how long it takes and when the next turn is, and your code will hold for every kind. A
/// passage leads from one of its numbered sides to another. Those of a threshold are 0 for its left and 1 for its
/// right, and those of a ride are its [stops](Link::stops).
///
/// ```
/// use passerby_core::{Building, Door, Floor};
///
/// let mut building = Building::builder();
/// let level = building.level(Floor::open(), 0.0)?;
/// building.door(Door::new(level, [[0.0, 0.0], [0.0, 1.0]]).one_way([1.0, 0.0]))?;
/// for (_, passage) in building.build()?.passages() {
///     assert!(passage.time(0, 1).is_some() && passage.time(1, 0).is_none());
/// }
/// # Ok::<(), passerby_core::Error>(())
/// ```
pub trait Passage: Sealed {
    /// The line that people walk across, or `None` if they are carried.
    fn threshold(&self) -> Option<(LevelId, [Vec2; 2])> {
        None
    }

    /// Whether somebody with this radius and mobility may use it.
    fn serves(&self, _radius: f32, _mobility: Mobility) -> bool {
        true
    }

    /// The seconds that it takes from one side to another, with the wait. `None` if it will never lead that way.
    fn time(&self, from: usize, to: usize) -> Option<f32>;

    /// Whether it is open at `time`.
    fn is_open(&self, _time: f64) -> bool {
        true
    }

    /// The first time after `time` at which it opens or shuts by itself.
    fn next_change(&self, _time: f64) -> Option<f64> {
        None
    }

    /// If people pass by turns: how many a second may from this side, and the time of the next turn.
    fn turns(&self, _from: usize) -> Option<(f32, f64)> {
        None
    }
}

mod sealed {
    /// Only this crate makes passages, so that the trait can grow.
    pub trait Sealed: Sync {}
}
use sealed::Sealed;

impl Sealed for Door {}
impl Sealed for Link {}

impl Passage for Door {
    fn threshold(&self) -> Option<(LevelId, [Vec2; 2])> {
        Some((self.level, self.line))
    }

    #[inline]
    fn time(&self, from: usize, to: usize) -> Option<f32> {
        let seconds = self.delay + self.rate.map_or(0.0, |rate| 0.5 / rate);
        (from != to && seconds.is_finite() && self.admits(self.way_from(from))).then_some(seconds)
    }

    fn is_open(&self, time: f64) -> bool {
        self.opens(time) == Some(time)
    }

    fn next_change(&self, time: f64) -> Option<f64> {
        Self::next_change(self, time)
    }

    fn turns(&self, from: usize) -> Option<(f32, f64)> {
        Some((self.rate_along(self.way_from(from))?, self.next_turn))
    }
}

impl Passage for Link {
    fn serves(&self, radius: f32, mobility: Mobility) -> bool {
        let fits = |lift: &Lift| 2.0 * radius <= lift.door[0].distance(lift.door[1]).min(lift.size().y) + 1e-3;
        mobility.takes(self.kind()) && self.lift().is_none_or(fits)
    }

    fn time(&self, from: usize, to: usize) -> Option<f32> {
        Self::time(self, from, to)
    }
}

impl Building {
    /// Every door, and then every lift and link.
    pub fn passages(&self) -> impl Iterator<Item = (PassageId, &dyn Passage)> {
        let ids = self.door_ids().map(PassageId::Door).chain(self.link_ids().map(PassageId::Link));
        ids.map(|id| (id, self.passage(id)))
    }

    /// The distance from a point of a level to the nearest door, door of a lift, or end of a flight. Whoever stands
    /// within a metre or so of one is in the way.
    pub fn distance_to_thresholds(&self, level: LevelId, point: Vec2) -> f32 {
        let lifts = self.lifts_on(level).map(Lift::doorway);
        lifts.map(|door| door.nearest(point).distance(point)).fold(self.distance_to_walkways(level, point), f32::min)
    }

    /// The same without the lifts.
    pub(crate) fn distance_to_walkways(&self, level: LevelId, point: Vec2) -> f32 {
        let doors = self.doors().iter().filter(|door| door.level() == level).map(Door::line);
        let flights = self.flight_ends(level).iter().map(|&(flight, end)| self.flight(flight).lines()[end]);
        let distances = doors.chain(flights).map(|[from, to]| Wall { from, to }.nearest(point).distance(point));
        distances.fold(f32::INFINITY, f32::min)
    }

    pub(crate) fn lifts_on(&self, level: LevelId) -> impl Iterator<Item = &Lift> {
        self.links().iter().filter_map(Link::lift).filter(move |lift| lift.levels.contains(&level))
    }

    /// Whether the straight way between two points of a level crosses a door for which `test` holds.
    pub(crate) fn has_door_between(&self, level: LevelId, from: Vec2, to: Vec2, test: impl Fn(&Door) -> bool) -> bool {
        self.doors().iter().any(|door| door.level() == level && door.segment().obstructs(from, to, 0.0) && test(door))
    }

    /// One of its [passages](Self::passages).
    #[inline]
    pub fn passage(&self, id: PassageId) -> &dyn Passage {
        match id {
            PassageId::Door(door) => &self.doors()[door.index()],
            PassageId::Link(link) => self.link(link),
        }
    }
}
