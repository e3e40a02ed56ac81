//! The corners that an agent has still to round, and its course towards the next.

use glam::Vec2;
use serde::{Deserialize, Serialize};

use crate::{Floor, Place, Polygon, Surface, Transfer, Wall};

/// Seconds between checks that the way ahead is still in sight.
pub(crate) const CHECK_INTERVAL: f32 = 0.5;
/// Lines of sight are tested for this much of a body's radius, so that one brushing a wall still has them.
pub(crate) const SLIM: f32 = 0.75;
/// People give a corner this much more room than they must, in metres.
const CORNER_MARGIN: f32 = 0.08;
/// Nobody swings wider round a corner than this, in metres.
const WIDEST_SWING: f32 = 6.0;
/// A passage with up to this much room from its corner to its middle is like a door, in metres.
const DOORLIKE: f32 = 2.5;
/// Headway is counted in strides of this length, in metres.
const STRIDE: f32 = 0.2;
/// With no more corners than this to go, a walker may have an area in sight, or step into it.
pub(crate) const LAST_CORNERS: usize = 4;
/// Within this many metres of its end, a route may be cut short by crossing a thin area.
const NEARLY_THERE: f32 = 3.0;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Corner {
    pub(crate) at: Vec2,
    /// The next corner, or the end.
    pub(crate) onward: Vec2,
    /// The unit vector away from the wall that the route bends round.
    pub(crate) outward: Vec2,
    /// 1 for a bend to the left, -1 for one to the right.
    pub(crate) bend: f32,
    /// The length of the route from here on.
    pub(crate) rest: f32,
    /// How far it is from here to the middle of the passage; measured when the corner is next.
    pub(crate) room: Option<f32>,
}

/// A corner that is not next yet.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct LaterCorner {
    pub(crate) at: Vec2,
    pub(crate) rest: f32,
}

impl Corner {
    fn new(before: Vec2, LaterCorner { at, rest }: LaterCorner, onward: Vec2) -> Self {
        let (incoming, outgoing) = ((at - before).normalize_or_zero(), (onward - at).normalize_or_zero());
        let bend = incoming.perp_dot(outgoing).signum();
        Self { at, onward, outward: -bend * (incoming + outgoing).perp().normalize_or_zero(), bend, rest, room: None }
    }

    /// The direction that passes it wide, for someone who has it `distance` away in the direction `towards`.
    #[inline]
    fn swing(&self, towards: Vec2, distance: f32, widest: f32) -> Vec2 {
        // A route that ends just round the corner leaves no call to swing wide.
        let room = self.room.unwrap_or(0.0).min(self.rest / 2.0).min(widest);
        // A door is walked up to. A wide corner is walked round, along the tangent to a circle about it.
        let circle = (room - DOORLIKE).max(0.0);
        let ahead = (distance * distance - circle * circle).max(0.0).sqrt().max(room - circle);
        (towards * ahead - towards.perp() * self.bend * room).normalize_or(towards)
    }

    /// Half of the way to the nearest wall on the far side.
    pub(crate) fn measure_room(&self, floor: &Floor, radius: f32) -> f32 {
        let reach = 2.0 * WIDEST_SWING + radius;
        let offsets = floor.walls_near(self.at, reach).map(|wall| floor.walls()[wall].nearest(self.at) - self.at);
        let far_side = offsets.filter(|offset| offset.dot(self.outward) > 0.0);
        ((far_side.map(Vec2::length).fold(reach, f32::min) - radius) / 2.0).max(0.0)
    }
}

/// The current leg of an agent's walk.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Route {
    pub(crate) planned: bool,
    /// It holds all that most steps need, so that they do not wait for the list to come from memory.
    pub(crate) next: Option<Corner>,
    /// The corners after it, last first.
    pub(crate) later: Vec<LaterCorner>,
    /// A wide corner that the route no longer needs, and that is still ahead.
    pub(crate) rounding: Option<Corner>,
    pub(crate) end: Vec2,
    pub(crate) place: Place,
    pub(crate) course: Vec2,
    pub(crate) distance: f32,
    pub(crate) stalled: f32,
    pub(crate) least_distance: f32,
    pub(crate) until_check: f32,
    pub(crate) age: f32,
    /// The surface that the next corner, or else the end, is on; worked out when it is first needed.
    #[serde(default)]
    pub(crate) next_surface: Option<Surface>,
    /// The ride that begins at the end.
    #[serde(default)]
    pub(crate) transfer: Option<Transfer>,
    /// See [`Trip`](crate::Trip).
    #[serde(default)]
    pub(crate) shunned: u64,
}

impl Route {
    pub(crate) fn forget(&mut self) {
        (self.planned, self.rounding) = (false, None);
    }

    pub(crate) fn points(&self) -> impl Iterator<Item = Vec2> {
        let near = self.next.iter().flat_map(|corner| [corner.at, corner.onward]);
        let far = self.later.iter().rev().skip(1).map(|corner| &corner.at);
        let end = (self.next.is_none() || !self.later.is_empty()).then_some(self.end);
        near.chain(far.copied()).chain(end).filter(|_| self.planned)
    }

    pub(crate) fn ways(&self, position: Vec2) -> impl Iterator<Item = (Vec2, Vec2)> {
        std::iter::once(position).chain(self.points()).zip(self.points())
    }

    /// Whether what remains of it crosses `line` in plan.
    pub(crate) fn meets(&self, position: Vec2, line: Wall) -> bool {
        self.ways(position).any(|(from, to)| line.obstructs(from, to, 0.05))
    }

    /// Whether a body that follows it would touch `obstacle`, in plan.
    pub(crate) fn is_blocked_by(&self, position: Vec2, radius: f32, obstacle: &Polygon) -> bool {
        let (low, high) = obstacle.bounds();
        let is_near =
            |(from, to): &(Vec2, Vec2)| (from.min(*to).cmple(high + radius) & from.max(*to).cmpge(low - radius)).all();
        self.ways(position)
            .filter(is_near)
            .any(|(from, to)| obstacle.contains(to) || obstacle.edges().any(|edge| edge.obstructs(from, to, radius)))
    }

    /// Whether a body that has come from `from` to `position` has finished this leg.
    #[inline]
    pub(crate) fn is_done(&self, floor: &Floor, from: Vec2, position: Vec2, radius: f32) -> bool {
        // The end is as near as a body can get to a place that lies against a wall.
        let is_at_end = self.is_on_last_stretch() && position.distance_squared(self.end) < 0.05 * 0.05;
        let Some(area) = self.place.polygon() else {
            return is_at_end || (self.is_on_last_stretch() && self.place.contains(position));
        };
        let may_cross = self.next.is_some() || self.distance < NEARLY_THERE + from.distance(position);
        let is_against_wall = || floor.clearance(self.end, radius + 0.1) < radius + 0.05;
        self.planned
            && self.corner_count() <= LAST_CORNERS
            && (area.contains(position)
                || (may_cross && area.is_crossed(from, position))
                || (is_at_end && (is_against_wall() || !area.contains(self.end))))
    }

    /// Whether this is one of the two steps in a second in which the route was checked.
    #[inline]
    pub(crate) fn was_just_checked(&self) -> bool {
        self.planned && self.until_check == CHECK_INTERVAL
    }

    /// Goes straight from `position` to `end` instead, which counts as no headway and no loss of it.
    pub(crate) fn end_at(&mut self, position: Vec2, end: Vec2) {
        self.least_distance += position.distance(end) - self.distance;
        self.adopt(position, &[end]);
    }

    #[inline]
    pub(crate) fn is_on_last_stretch(&self) -> bool {
        self.planned && self.next.is_none()
    }

    /// The distance to the next corner, or else to the end.
    #[inline]
    pub(crate) fn next_turn(&self) -> f32 {
        self.distance - self.next.map_or(0.0, |corner| corner.rest)
    }

    /// See [`Situation::wide_course`](crate::Situation::wide_course).
    #[inline]
    pub(crate) fn wide_course(&self, position: Vec2, widest: f32) -> Vec2 {
        let next = self.next.map(|corner| corner.swing(self.course, self.distance - corner.rest, widest));
        let next = next.unwrap_or(self.course);
        let Some(corner) = &self.rounding else { return next };
        let (towards, distance) = (corner.at - position).normalize_and_length();
        let round_it = corner.swing(towards, distance, widest);
        if round_it.perp_dot(next) * corner.bend > 0.0 { round_it } else { next }
    }

    pub(crate) fn corner_count(&self) -> usize {
        usize::from(self.next.is_some()) + self.later.len()
    }

    /// Moves on to the corner that follows the point `before`, and returns the one that was next.
    fn advance(&mut self, before: Vec2) -> Option<Corner> {
        let coming = self.later.pop();
        let onward = self.later.last().map_or(self.end, |corner| corner.at);
        std::mem::replace(&mut self.next, coming.map(|corner| Corner::new(before, corner, onward)))
    }

    pub(crate) fn adopt(&mut self, from: Vec2, points: &[Vec2]) {
        let Some((&end, bends)) = points.split_last() else { return };
        self.later.clear();
        (self.end, self.planned, self.next_surface) = (end, true, None);
        let (mut after, mut rest) = (end, 0.0);
        self.later.extend(bends.iter().rev().map(|&at| {
            rest += at.distance(std::mem::replace(&mut after, at));
            LaterCorner { at, rest }
        }));
        self.advance(from);
    }

    /// Drops the corners that no longer stand between the walker and what follows them. `can_cut` is given a corner and
    /// a clearance, and tells whether the point after that corner can be walked straight to.
    #[inline]
    pub(crate) fn cut_corners(&mut self, position: Vec2, radius: f32, mut can_cut: impl FnMut(&Corner, f32) -> bool) {
        while let Some(corner) = &self.next {
            let (to_corner, next) = (corner.at - position, corner.onward);
            let straightened = to_corner.perp_dot(next - corner.at) * corner.bend <= 0.0;
            let reached = to_corner.length_squared() < (radius + 0.25).powi(2);
            let standing_on_it = to_corner.length_squared() < (1.5 * CORNER_MARGIN).powi(2);
            let clearance = if standing_on_it { 0.0 } else { SLIM * radius };
            if !((straightened || reached) && can_cut(corner, clearance)) {
                return;
            }
            self.rounding = self.advance(corner.at).filter(|corner| corner.room > Some(DOORLIKE)).or(self.rounding);
        }
    }

    #[inline]
    pub(crate) fn update_course(&mut self, position: Vec2, dt: f32) {
        let (aim, rest) =
            self.next.map_or((self.end, 0.0), |corner| (corner.at + corner.outward * CORNER_MARGIN, corner.rest));
        let (course, distance) = (aim - position).normalize_and_length();
        if distance > 1e-4 {
            self.course = course;
        }
        self.rounding.take_if(|corner| (corner.at - position).dot(self.course) <= 0.0);
        self.distance = distance + rest;
        self.stalled += dt;
        if self.distance < self.least_distance - STRIDE {
            (self.least_distance, self.stalled) = (self.distance, 0.0);
        }
        // Someone carried a long way back need not regain all of it to count as moving again.
        self.least_distance = self.least_distance.max(self.distance - 4.0 * STRIDE);
    }
}
