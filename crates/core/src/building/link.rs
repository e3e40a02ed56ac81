//! Ways between levels that are not walked: lifts, and whatever the host moves people along itself.

use glam::Vec2;
use serde::{Deserialize, Serialize};

use super::Layout;
use super::quad::Quad;
use crate::error::ensure_point;
use crate::{Connector, Error, LevelId, Wall, ensure_within};

/// The floor of a car for each passenger, in square metres, and the least depth of one, in metres.
const FLOOR_EACH: f32 = 0.25;
const SHALLOWEST_CAR: f32 = 1.1;
/// A body counts as one passenger for each time that it has the area of one of this radius, in metres.
const RADIUS_OF_ONE: f32 = 0.215;
/// People board from this far before the door, in metres.
const THRESHOLD: f32 = 0.45;
/// In metres a second squared.
const ACCELERATION: f32 = 1.0;

/// One car in a shaft, with its door at the same place on each level that it serves.
///
/// It answers calls in its direction of travel before it turns round. People wait beside its door, first come first
/// served, and take another way if the queue makes that quicker. Lifts in one lobby work as a group.
///
/// Use it for a lift that Passerby runs. For one that your game runs, use a [`Link`].
///
/// ```
/// use passerby_core::{Building, Floor, Lift, Polygon};
///
/// let (mut building, hall) = (Building::builder(), Floor::new([Polygon::rectangle([0.0, 0.0], [12.0, 8.0])?]));
/// let (ground, first) = (building.level(hall.clone(), 0.0)?, building.level(hall, 3.0)?);
/// building.lift(Lift::new([[12.0, 3.0], [12.0, 4.2]], [ground, first]).with_capacity(8))?;
/// assert_eq!(building.build()?.links()[0].stops().len(), 2);
/// # Ok::<(), passerby_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[must_use]
pub struct Lift {
    /// Once in a building, it has the car on its left.
    pub(super) door: [Vec2; 2],
    pub(super) levels: Vec<LevelId>,
    pub(crate) capacity: u32,
    speed: f32,
    pub(crate) door_time: f32,
    pub(crate) boarding_time: f32,
}

impl Lift {
    /// A lift that waits at the first of `levels`. Its car is on the side of `door` that has no floor or, if both
    /// have, on the left of someone who looks from the door's first end to its second.
    pub fn new(door: [impl Into<Vec2>; 2], levels: impl IntoIterator<Item = LevelId>) -> Self {
        let (door, levels) = (door.map(Into::into), levels.into_iter().collect());
        Self { door, levels, capacity: 13, speed: 1.6, door_time: 2.0, boarding_time: 1.0 }
    }

    /// Sets how many it holds. The default is 13.
    pub fn with_capacity(self, capacity: u32) -> Self {
        Self { capacity, ..self }
    }

    /// Sets its top speed, in metres a second. The default is 1.6.
    pub fn with_speed(self, speed: f32) -> Self {
        Self { speed, ..self }
    }

    /// Sets the seconds that its door takes to open, and again to close. The default is 2.
    pub fn with_door_time(self, door_time: f32) -> Self {
        Self { door_time, ..self }
    }

    /// Sets the least seconds between two people getting in or out. The default is 1.
    pub fn with_boarding_time(self, boarding_time: f32) -> Self {
        Self { boarding_time, ..self }
    }

    /// The seconds from one stop to another that is `rise` metres above or below.
    pub(crate) fn travel_time(&self, rise: f32) -> f32 {
        let at_top_speed = rise.abs() / self.speed + self.speed / ACCELERATION;
        if rise.abs() * ACCELERATION >= self.speed * self.speed {
            at_top_speed
        } else {
            2.0 * (rise.abs() / ACCELERATION).sqrt()
        }
    }

    /// The metres that it has gone `elapsed` seconds into such a trip.
    pub(crate) fn travelled(&self, rise: f32, elapsed: f32) -> f32 {
        let from_rest = |time: f32| {
            let accelerating = time.min(self.speed / ACCELERATION);
            ACCELERATION * accelerating * accelerating / 2.0 + self.speed * (time - accelerating)
        };
        let left = (self.travel_time(rise) - elapsed).max(0.0);
        if elapsed < left { from_rest(elapsed).copysign(rise) } else { rise - from_rest(left).copysign(rise) }
    }

    /// The point `aside` metres along the door from its middle, and `inside` metres into the car.
    pub(crate) fn point(&self, aside: f32, inside: f32) -> Vec2 {
        let along = (self.door[1] - self.door[0]).normalize_or_zero();
        self.door[0].midpoint(self.door[1]) + along * aside + along.perp() * inside
    }

    /// The car's width and depth.
    pub(crate) fn size(&self) -> Vec2 {
        let area = self.capacity as f32 * FLOOR_EACH;
        let width = self.door[0].distance(self.door[1]).max(area.sqrt());
        Vec2::new(width, (area / width).max(SHALLOWEST_CAR))
    }

    /// How many people's room a body of this radius takes up. Whoever gets through the door can ride alone.
    pub(crate) fn load_of(&self, radius: f32) -> f32 {
        (radius / RADIUS_OF_ONE).powi(2).floor().clamp(1.0, self.capacity as f32)
    }

    pub(crate) fn doorway(&self) -> Wall {
        Wall { from: self.door[0], to: self.door[1] }
    }

    pub(super) fn car(&self) -> Quad {
        let Vec2 { x: width, y: depth } = self.size();
        Quad::beside([self.point(-width / 2.0, 0.0), self.point(width / 2.0, 0.0)], 0.0, depth)
    }

    pub(super) fn validate(&self) -> Result<(), Error> {
        self.door.iter().try_for_each(|&point| ensure_point("line", point))?;
        ensure_within("line", self.door[0].distance(self.door[1]), 0.5..=10.0)
            .map_err(|_| Error::invalid("line", "must be from 0.5 to 10 m long"))?;
        if self.levels.len() < 2 || (1..self.levels.len()).any(|at| self.levels[..at].contains(&self.levels[at])) {
            return Err(Error::invalid("levels", "must be two or more, each named once"));
        }
        ensure_within("capacity", self.capacity as f32, 1.0..=200.0)?;
        ensure_within("speed", self.speed, 0.05..=20.0)?;
        ensure_within("door_time", self.door_time, 0.0..=600.0)?;
        ensure_within("boarding_time", self.boarding_time, 0.1..=600.0)
    }
}

/// A way between points that is not walked. Either it is a [`Lift`], or the host takes people along it: a ladder, a
/// jump, a teleporter.
///
/// Someone who gets to a host's link is announced by [`EntersLink`](crate::EventKind::EntersLink), and is
/// [riding](crate::Status::Riding) until the host calls [`World::finish_link`](crate::World::finish_link).
///
/// Use it where a navmesh would have an off-mesh connection.
///
/// ```
/// use passerby_core::{Building, Floor, Link, Polygon};
///
/// let (mut building, hall) = (Building::builder(), Floor::new([Polygon::rectangle([0.0, 0.0], [12.0, 8.0])?]));
/// let (ground, first) = (building.level(hall.clone(), 0.0)?, building.level(hall, 3.0)?);
/// building.link(Link::new(first, [2.0, 2.0], ground, [3.0, 2.0], 1.0).one_way())?;
/// assert_eq!(building.build()?.links()[0].time(1, 0), None);
/// # Ok::<(), passerby_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[must_use]
pub struct Link {
    stops: Vec<(LevelId, Vec2)>,
    mechanism: Mechanism,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Mechanism {
    Host {
        time: f32,
        is_one_way: bool,
    },
    /// With the elevation of each stop.
    Lift(Lift, Vec<f32>),
}

impl Link {
    /// A link that can be taken both ways, for which routes count `time` seconds.
    pub fn new(from_level: LevelId, from: impl Into<Vec2>, to_level: LevelId, to: impl Into<Vec2>, time: f32) -> Self {
        let stops = vec![(from_level, from.into()), (to_level, to.into())];
        Self { stops, mechanism: Mechanism::Host { time, is_one_way: false } }
    }

    /// Lets it be taken only from its first point to its second.
    pub fn one_way(mut self) -> Self {
        if let Mechanism::Host { is_one_way, .. } = &mut self.mechanism {
            *is_one_way = true;
        }
        self
    }

    /// Whether it is a lift or the host's.
    pub fn kind(&self) -> Connector {
        if self.lift().is_some() { Connector::Lift } else { Connector::Link }
    }

    /// Where people get on and off.
    pub fn stops(&self) -> &[(LevelId, Vec2)] {
        &self.stops
    }

    /// The corners of a lift's car.
    pub fn car(&self) -> Option<[Vec2; 4]> {
        self.lift().map(|lift| lift.car().0)
    }

    /// The seconds that routes count between two of its stops, a usual wait included, if it goes that way.
    pub fn time(&self, from: usize, to: usize) -> Option<f32> {
        match &self.mechanism {
            _ if from == to => None,
            Mechanism::Host { time, is_one_way } => (!is_one_way || from == 0).then_some(*time),
            Mechanism::Lift(lift, elevations) => {
                let ride = lift.travel_time(elevations.get(to)? - elevations.get(from)?);
                Some(self.round_trip() / 4.0 + 3.0 * lift.door_time + 2.0 * lift.boarding_time + ride)
            }
        }
    }

    /// The seconds in which a lift takes a full load from end to end and comes back.
    pub(crate) fn round_trip(&self) -> f32 {
        let Mechanism::Lift(lift, elevations) = &self.mechanism else { return 0.0 };
        let span =
            elevations.iter().copied().fold(f32::MIN, f32::max) - elevations.iter().copied().fold(f32::MAX, f32::min);
        2.0 * (lift.travel_time(span) + 2.0 * lift.door_time + lift.capacity as f32 * lift.boarding_time)
    }

    pub(crate) fn lift(&self) -> Option<&Lift> {
        if let Mechanism::Lift(lift, _) = &self.mechanism { Some(lift) } else { None }
    }

    pub(super) fn of_lift(lift: Lift, layout: &Layout) -> Result<Self, Error> {
        let elevations =
            lift.levels.iter().map(|&level| Ok(layout.level(level)?.elevation)).collect::<Result<_, Error>>()?;
        let stops = lift.levels.iter().map(|&level| (level, lift.point(0.0, -THRESHOLD))).collect();
        Ok(Self { stops, mechanism: Mechanism::Lift(lift, elevations) })
    }

    pub(super) fn validate(&self, layout: &Layout) -> Result<(), Error> {
        self.stops.iter().try_for_each(|&(level, point)| layout.level(level).and(ensure_point("link", point)))?;
        match &self.mechanism {
            Mechanism::Host { time, .. } if self.stops.len() == 2 => ensure_within("time", *time, 0.0..=1e6),
            Mechanism::Lift(lift, _) if lift.validate().is_ok() && Self::of_lift(lift.clone(), layout)? == *self => {
                Ok(())
            }
            _ => Err(Error::invalid("link", "is damaged, or belongs to another building")),
        }
    }
}
