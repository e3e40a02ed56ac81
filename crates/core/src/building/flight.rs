//! Stairs, ramps and escalators.

use glam::{FloatExt, Vec2};
use serde::{Deserialize, Serialize};

use super::Layout;
use super::quad::Quad;
use crate::error::ensure_point;
use crate::{Agent, Connector, Error, LevelId, USUAL_SPEED, ensure_within, math};

/// Weidmann's horizontal speeds on stairs, up and down, in metres a second.
const STAIR_SPEEDS: [f32; 2] = [0.61, 0.69];
/// In metres a second along the slope.
const BELT_SPEED: f32 = 0.5;

/// The sloping quadrilateral between a line on one level and a line on another. Its sides are walls.
///
/// Its ends are numbered: 0 is the foot and 1 the head. The foot may be the higher.
///
/// Use it for a stair, a ramp or an escalator. A stair that turns is two flights, with a small level for the landing.
///
/// ```
/// use passerby_core::{Building, Flight, Floor, Polygon};
///
/// let (mut building, hall) = (Building::builder(), Floor::new([Polygon::rectangle([0.0, 0.0], [12.0, 8.0])?]));
/// let (ground, first) = (building.level(hall.clone(), 0.0)?, building.level(hall, 3.0)?);
/// building.flight(Flight::stair(ground, [[3.0, 0.0], [3.0, 1.5]], first, [[8.0, 0.0], [8.0, 1.5]]))?;
/// assert_eq!(building.build()?.flights().len(), 1);
/// # Ok::<(), passerby_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[must_use]
pub struct Flight {
    kind: Connector,
    pub(super) levels: [LevelId; 2],
    /// Once in a building, each has the flight on its left.
    pub(super) lines: [[Vec2; 2]; 2],
    /// Up and down, as given.
    given_speeds: [Option<f32>; 2],
    /// Along the slope, towards the head.
    belt_speed: f32,
    cost: f32,
    /// The head's height above the foot.
    rise: f32,
    /// The share of their own speed that people keep who set out from each end.
    paces: [f32; 2],
}

impl Flight {
    /// A stair from `foot` on one level to `head` on another.
    pub fn stair(
        foot_level: LevelId,
        foot: [impl Into<Vec2>; 2],
        head_level: LevelId,
        head: [impl Into<Vec2>; 2],
    ) -> Self {
        Self {
            kind: Connector::Stair,
            levels: [foot_level, head_level],
            lines: [foot.map(Into::into), head.map(Into::into)],
            given_speeds: [None; 2],
            belt_speed: 0.0,
            cost: 1.0,
            rise: 0.0,
            paces: [1.0; 2],
        }
    }

    /// A ramp, on which people slow down as Tobler's hiking function has it. A level one is plain floor.
    pub fn ramp(
        foot_level: LevelId,
        foot: [impl Into<Vec2>; 2],
        head_level: LevelId,
        head: [impl Into<Vec2>; 2],
    ) -> Self {
        Self { kind: Connector::Ramp, ..Self::stair(foot_level, foot, head_level, head) }
    }

    /// An escalator that carries people from its foot to its head at 0.5 m/s. They stand on it.
    pub fn escalator(
        foot_level: LevelId,
        foot: [impl Into<Vec2>; 2],
        head_level: LevelId,
        head: [impl Into<Vec2>; 2],
    ) -> Self {
        Self { kind: Connector::Escalator, belt_speed: BELT_SPEED, ..Self::stair(foot_level, foot, head_level, head) }
    }

    /// Sets the horizontal speed upwards of someone with the [default speed](crate::Agent::DEFAULT_SPEED), in metres a second.
    /// Others walk in proportion. On a stair it is 0.61 unless set.
    pub fn with_speed_up(self, speed: f32) -> Self {
        Self { given_speeds: [Some(speed), self.given_speeds[1]], ..self }
    }

    /// The same downwards. On a stair it is 0.69 unless set.
    pub fn with_speed_down(self, speed: f32) -> Self {
        Self { given_speeds: [self.given_speeds[0], Some(speed)], ..self }
    }

    /// Sets an escalator's speed along its slope, in metres a second: negative from the head to the foot, and 0 for one
    /// that has stopped and is walked as a stair.
    pub fn with_belt_speed(self, belt_speed: f32) -> Self {
        Self { belt_speed, ..self }
    }

    /// Sets how many times a second on it counts when a route is chosen: more for a stair that people would rather not
    /// climb, less for an escalator that they prefer. The default is 1.
    pub fn with_cost(self, cost: f32) -> Self {
        Self { cost, ..self }
    }

    /// See [`Self::with_cost`].
    #[inline]
    pub fn cost(&self) -> f32 {
        self.cost
    }

    /// Whether it is a stair, a ramp or an escalator.
    #[inline]
    pub fn kind(&self) -> Connector {
        self.kind
    }

    /// The levels at its foot and its head.
    #[inline]
    pub fn levels(&self) -> [LevelId; 2] {
        self.levels
    }

    /// Its foot and its head, each from left to right for someone who steps on to it there.
    #[inline]
    pub fn lines(&self) -> [[Vec2; 2]; 2] {
        self.lines
    }

    /// The horizontal speed of someone who sets out from the end `from` and has this speed on the level; `None` against
    /// an escalator.
    #[inline]
    pub fn speed_from(&self, from: usize, level_speed: f32) -> Option<f32> {
        if self.belt_speed == 0.0 {
            return Some(level_speed * self.paces[from]);
        }
        ((self.belt_speed > 0.0) == (from == 0)).then(|| self.belt().length())
    }

    /// The horizontal speed of the same person, heading along the unit vector `course`.
    #[inline]
    pub fn speed_along(&self, course: Vec2, level_speed: f32) -> f32 {
        self.speed_between(self.paces.map(|pace| pace * level_speed), course)
    }

    /// The same for an agent, which may have speeds of its own for stairs.
    #[inline]
    pub(crate) fn speed_of(&self, agent: &Agent, course: Vec2) -> f32 {
        let own = agent.stair_speeds.filter(|_| self.kind != Connector::Ramp && self.rise != 0.0);
        let speed_from = |from: usize| {
            let way = usize::from((self.rise < 0.0) == (from == 0));
            match own.filter(|_| self.given_speeds[way].is_none()) {
                Some(own) => own[way] * self.axis().length() / self.axis().extend(self.rise).length(),
                None => self.paces[from] * agent.preferred_speed.max(1e-3),
            }
        };
        self.speed_between([0, 1].map(speed_from), course)
    }

    /// `speeds` are those from the foot and from the head.
    #[inline]
    fn speed_between(&self, speeds: [f32; 2], course: Vec2) -> f32 {
        if self.belt_speed != 0.0 {
            return self.belt().length();
        }
        speeds[1].lerp(speeds[0], (0.5 + course.dot(self.axis().normalize_or_zero())).clamp(0.0, 1.0))
    }

    /// The velocity at which it carries people.
    #[inline]
    pub(crate) fn belt(&self) -> Vec2 {
        self.axis() * (self.belt_speed / self.axis().extend(self.rise).length())
    }

    /// From the middle of its foot to the middle of its head.
    #[inline]
    pub(crate) fn axis(&self) -> Vec2 {
        let [foot, head] = self.lines.map(|line| line[0].midpoint(line[1]));
        head - foot
    }

    /// How far `point` is past the line at one end, on the flight's side.
    #[inline]
    pub(crate) fn depth(&self, end: usize, point: Vec2) -> f32 {
        let [from, to] = self.lines[end];
        (to - from).perp_dot(point - from) / from.distance(to)
    }

    /// Whether `point` is level with the line at one end.
    #[inline]
    pub(crate) fn is_abreast(&self, end: usize, point: Vec2) -> bool {
        let [from, to] = self.lines[end];
        (0.0..=from.distance_squared(to)).contains(&(to - from).dot(point - from))
    }

    /// From 0 at the foot to 1 at the head.
    #[inline]
    pub(crate) fn share(&self, point: Vec2) -> f32 {
        let [foot, head] = [0, 1].map(|end| self.depth(end, point).max(0.0));
        foot / (foot + head).max(1e-6)
    }

    #[inline]
    pub(crate) fn nearer_end(&self, point: Vec2) -> usize {
        usize::from(self.share(point) > 0.5)
    }

    pub(super) fn is_plain_floor(&self) -> bool {
        self.kind == Connector::Ramp && self.paces == [1.0; 2] && self.rise == 0.0 && self.cost == 1.0
    }

    pub(super) fn rise(&self) -> f32 {
        self.rise
    }

    pub(super) fn outline(&self) -> Quad {
        self.part(0, 0.0, 1.0)
    }

    /// The part between these shares of the way from one end.
    pub(super) fn part(&self, end: usize, near: f32, far: f32) -> Quad {
        let ([left, right], [far_right, far_left]) = (self.lines[end], self.lines[1 - end]);
        let across = |share: f32| {
            if share == 1.0 {
                [far_left, far_right]
            } else {
                [left.lerp(far_left, share), right.lerp(far_right, share)]
            }
        };
        let ([a, b], [d, c]) = (across(near), across(far));
        Quad([a, b, c, d])
    }

    /// Turns its lines the right way round, and works out its speeds.
    pub(super) fn fitted(mut self, layout: &Layout) -> Result<Self, Error> {
        for end in 0..2 {
            let [from, to] = self.lines[1 - end];
            if self.depth(end, from.midpoint(to)) < 0.0 {
                self.lines[end].reverse();
            }
        }
        self.rise = layout.level(self.levels[1])?.elevation - layout.level(self.levels[0])?.elevation;
        for (from, rise) in [self.rise, -self.rise].into_iter().enumerate() {
            let (way, slope) = (usize::from(rise < 0.0), rise / self.axis().length());
            let usual = match self.kind {
                Connector::Ramp => math::exp(-3.5 * ((slope + 0.05).abs() - 0.05)).clamp(0.1, 1.0),
                _ if rise == 0.0 => 1.0,
                _ => STAIR_SPEEDS[way] / USUAL_SPEED,
            };
            self.paces[from] = self.given_speeds[way].map_or(usual, |speed| speed / USUAL_SPEED);
        }
        self.validate(layout).map(|()| self)
    }

    pub(super) fn validate(&self, layout: &Layout) -> Result<(), Error> {
        for (end, name) in ["foot", "head"].into_iter().enumerate() {
            self.lines[end].iter().try_for_each(|&point| ensure_point(name, point))?;
            if self.lines[end][0].distance(self.lines[end][1]) < 0.1 {
                return Err(Error::invalid(name, "must be a line of at least 0.1 m"));
            }
            if layout.level(self.levels[end])?.floor.is_open() {
                return Err(Error::invalid(name, "must be on a level with walls, not on open ground"));
            }
        }
        if !self.outline().is_convex() || self.axis().length() < 0.1 {
            return Err(Error::invalid(
                "head",
                "must face the foot from at least 0.1 m away; a stair that turns is two flights and a landing",
            ));
        }
        for (name, speed) in ["speed_up", "speed_down"].into_iter().zip(self.given_speeds) {
            ensure_within(name, speed.unwrap_or(1.0), 0.05..=10.0)?;
        }
        self.paces.iter().try_for_each(|&pace| ensure_within("speed", pace, 0.01..=10.0))?;
        ensure_within("cost", self.cost, 0.1..=1000.0)?;
        let fastest = if self.kind == Connector::Escalator { 1.2 } else { 0.0 };
        ensure_within("speed", self.belt_speed.abs(), 0.0..=fastest)?;
        ensure_within("elevation", self.rise, -2e4..=2e4)
    }
}
