use std::ops::Range;

use glam::Vec2;
use serde::{Deserialize, Serialize};

use super::Layout;
use crate::error::ensure_point;
use crate::{Agent, Error, LevelId, PUNCTUALITY, Wall, ensure_within};

/// Those who are bound through a door count as its queue from this far off. In metres, as is the next.
const QUEUE: f32 = 8.0;
const ON_THE_LINE: f32 = 0.04;

/// A line that people may cross only so fast, one way, or at certain times: a door, a gate or a turnstile.
///
/// Draw it from wall to wall. It stops bodies, and not the eye.
///
/// Use one only for such a rule. An ordinary open doorway is just a gap between walls.
///
/// ```
/// use passerby_core::{Door, LevelId};
///
/// let turnstile = Door::new(LevelId::default(), [[5.0, 0.0], [5.0, 0.6]]).with_rate(0.4).open_during([60.0..600.0]);
/// assert_eq!(turnstile.opens(0.0), Some(60.0));
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[must_use]
pub struct Door {
    pub(super) level: LevelId,
    pub(super) line: [Vec2; 2],
    pub(super) rate: Option<f32>,
    pub(super) direction: Option<Vec2>,
    pub(super) open: Option<Vec<Range<f64>>>,
    /// The host's word, which overrules the opening times.
    pub(crate) held_open: Option<bool>,
    /// The earliest time at which the next person may pass.
    pub(crate) next_turn: f64,
    /// What routes count for it, in seconds, and when that last changed.
    pub(crate) delay: f32,
    pub(crate) delay_since: f64,
    /// The rate of those who cross towards the line's left, where that differs, as it does on a stair.
    #[serde(default)]
    pub(super) leftward_rate: Option<f32>,
}

impl Door {
    /// A door that is always open and hinders nobody yet.
    pub fn new(level: LevelId, line: [impl Into<Vec2>; 2]) -> Self {
        let (rate, leftward_rate, direction, open, held_open, delay) = Default::default();
        let line = line.map(Into::into);
        let (next_turn, delay_since) = (f64::MIN, f64::MIN);
        Self { level, line, rate, direction, open, held_open, next_turn, delay, delay_since, leftward_rate }
    }

    /// Lets at most `rate` people a second through, both ways together.
    pub fn with_rate(self, rate: f32) -> Self {
        Self { rate: Some(rate), leftward_rate: None, ..self }
    }

    /// Lets people through only towards the side that `direction` points to.
    pub fn one_way(self, direction: impl Into<Vec2>) -> Self {
        Self { direction: Some(direction.into()), ..self }
    }

    /// Opens it only during these times, in seconds. People wait at a door that will open again, if that is quickest.
    pub fn open_during(self, times: impl IntoIterator<Item = Range<f64>>) -> Self {
        Self { open: Some(times.into_iter().collect()), ..self }
    }

    /// The level that it is on.
    #[inline]
    pub fn level(&self) -> LevelId {
        self.level
    }

    /// Its ends.
    #[inline]
    pub fn line(&self) -> [Vec2; 2] {
        self.line
    }

    /// The most people that it lets through in a second, if there is a limit.
    pub fn rate(&self) -> Option<f32> {
        self.rate
    }

    /// The same for people who move along `way`. It differs only where a [`Capacity`](crate::Capacity) limits a stair.
    pub fn rate_along(&self, way: Vec2) -> Option<f32> {
        self.leftward_rate.filter(|_| (self.line[1] - self.line[0]).perp_dot(way) > 0.0).or(self.rate)
    }

    /// Whether its direction lets someone through who moves along `way`.
    #[inline]
    pub fn admits(&self, way: Vec2) -> bool {
        let along = self.line[1] - self.line[0];
        self.direction.is_none_or(|direction| along.perp_dot(direction) * along.perp_dot(way) > 0.0)
    }

    /// The first time from `time` on at which it is open, if it ever is.
    pub fn opens(&self, time: f64) -> Option<f64> {
        match (self.held_open, &self.open) {
            (Some(is_open), _) => is_open.then_some(time),
            (None, None) => Some(time),
            (None, Some(spans)) => {
                let to_come = spans.iter().filter(|span| span.end > time + PUNCTUALITY && span.end > span.start);
                to_come.map(|span| if span.start > time + PUNCTUALITY { span.start } else { time }).reduce(f64::min)
            }
        }
    }

    /// The first time after `time` at which its opening times open or shut it.
    pub fn next_change(&self, time: f64) -> Option<f64> {
        let edges = self.open.iter().flatten().flat_map(|span| [span.start, span.end]);
        edges.filter(|&edge| edge > time + PUNCTUALITY && edge.is_finite()).reduce(f64::min)
    }

    /// The earliest time at which its rate lets the next person pass.
    pub fn next_turn(&self) -> f64 {
        self.next_turn
    }

    /// The seconds that someone who came now would lose at it, roughly: infinite if it never opens again.
    pub fn delay(&self) -> f32 {
        self.delay
    }

    /// Whether an agent is near it, and bound through it.
    pub(crate) fn has_in_queue(&self, agent: &Agent) -> bool {
        agent.position.distance_squared(self.line[0].midpoint(self.line[1])) < QUEUE * QUEUE && self.is_ahead_of(agent)
    }

    /// Whether one of the next stretches of an agent's route crosses it, or ends on it.
    pub(crate) fn is_ahead_of(&self, agent: &Agent) -> bool {
        let (line, mut ways) = (self.segment(), agent.route.ways(agent.position).take(4));
        agent.status.is_underway()
            && agent.footing.level == self.level
            && ways.any(|(from, to)| line.obstructs(from, to, 0.0) || line.nearest(to).distance(to) < ON_THE_LINE)
    }

    pub(super) fn way_from(&self, side: usize) -> Vec2 {
        (self.line[1] - self.line[0]).perp() * if side == 0 { -1.0 } else { 1.0 }
    }

    #[inline]
    pub(crate) fn segment(&self) -> Wall {
        Wall { from: self.line[0], to: self.line[1] }
    }

    pub(super) fn validate(&self, layout: &Layout) -> Result<(), Error> {
        layout.level(self.level)?;
        self.line.iter().try_for_each(|&point| ensure_point("line", point))?;
        let (along, width) = (self.line[1] - self.line[0]).normalize_and_length();
        if width < 0.1 {
            return Err(Error::invalid("line", "must be at least 0.1 m long"));
        }
        self.rate.iter().chain(&self.leftward_rate).try_for_each(|&rate| ensure_within("rate", rate, 1e-3..=1000.0))?;
        ensure_within("delay", self.delay, 0.0..=f32::INFINITY)?;
        if self.direction.is_some_and(|direction| along.perp_dot(direction.normalize_or_zero()).abs() < 0.1) {
            return Err(Error::invalid("direction", "must point across the line"));
        }
        match self.open.iter().flatten().find(|span| !(0.0..=span.end).contains(&span.start)) {
            Some(Range { start, end }) => {
                Err(Error::invalid("open", format!("must run forwards from 0 on, not from {start} to {end} s")))
            }
            None => Ok(()),
        }
    }
}
