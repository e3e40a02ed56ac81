//! Stairs and ramps, and where a foot can stand on them.

use glam::{DVec2, DVec3};

/// The height that risers are nearest to, in metres.
const RISER: f64 = 0.17;

/// A flight matters to the feet from this many metres away.
const REACH: f64 = 1.5;

/// The sloping quadrilateral between two floors.
///
/// A stair's slope passes through the middle of every tread, so it begins and ends with half a tread that is level with
/// the floor.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Flight {
    foot: [DVec3; 2],
    head: [DVec3; 2],
    risers: u32,
}

impl Flight {
    /// A slope between two edges, at these two elevations. The ends of both edges are in the same order.
    pub fn ramp(foot: [[f64; 2]; 2], head: [[f64; 2]; 2], elevations: [f64; 2]) -> Self {
        let edge = |ends: [[f64; 2]; 2], z| ends.map(|[x, y]| DVec3::new(x, y, z));
        Self { foot: edge(foot, elevations[0]), head: edge(head, elevations[1]), risers: 0 }
    }

    /// As [`Flight::ramp`], with risers of about 0.17 m.
    pub fn stair(foot: [[f64; 2]; 2], head: [[f64; 2]; 2], elevations: [f64; 2]) -> Self {
        let risers = ((elevations[1] - elevations[0]).abs() / RISER).round().min(1000.0) as u32;
        Self { risers, ..Self::ramp(foot, head, elevations) }
    }

    /// None on a ramp. The middle of tread `n` is `n / risers` of the way along.
    pub fn risers(&self) -> u32 {
        self.risers
    }

    /// The point of the slope that is these shares of the way across it, and from its foot to its head.
    pub fn point(&self, across: f64, along: f64) -> DVec3 {
        self.foot[0].lerp(self.foot[1], across).lerp(self.head[0].lerp(self.head[1], across), along)
    }

    /// The inverse of [`Self::point`], by Newton's method: x is across and y along.
    pub(crate) fn locate(&self, place: DVec2) -> DVec2 {
        (0..3).fold(DVec2::splat(0.5), |at, _| {
            let across = (self.point(1.0, at.y) - self.point(0.0, at.y)).truncate();
            let along = (self.point(at.x, 1.0) - self.point(at.x, 0.0)).truncate();
            let error = place - self.point(at.x, at.y).truncate();
            at + DVec2::new(error.perp_dot(along), across.perp_dot(error)) / across.perp_dot(along)
        })
    }

    /// The flight that somebody is on, or is about to step on to, or has just left.
    pub(crate) fn underfoot(flights: &[Self], position: DVec3) -> Option<&Self> {
        let mut nearest = (REACH, None);
        for flight in flights {
            let at = flight.locate(position.truncate());
            let gap = flight.point(at.x.clamp(0.0, 1.0), at.y.clamp(0.0, 1.0)) - position;
            let is_beside = (0.0..=1.0).contains(&at.y) && gap.truncate().length() > 0.05;
            if gap.z.abs() < 0.5 && !is_beside && gap.length() < nearest.0 {
                nearest = (gap.length(), Some(flight));
            }
        }
        nearest.1
    }

    /// How many treads a second somebody passes, towards the head.
    pub(crate) fn tread_rate(&self, position: DVec2, velocity: DVec2) -> f64 {
        (self.locate(position + 0.1 * velocity).y - self.locate(position).y) * 10.0 * f64::from(self.risers)
    }

    /// The foothold nearest to `wanted`, for a body that will be at `body` when the foot lands.
    pub(crate) fn foothold(&self, wanted: DVec2, body: DVec2, other_foot: DVec2, tread_rate: f64) -> Option<DVec3> {
        let (at, body) = (self.locate(wanted), self.locate(body).y);
        let walks_past = !(0.0..=1.0).contains(&at.x) && !(0.0..=1.0).contains(&body);
        if walks_past || !at.is_finite() {
            return None;
        }
        if self.risers == 0 {
            return Some(wanted.extend(self.point(at.x, at.y.clamp(0.0, 1.0)).z));
        }
        let risers = f64::from(self.risers);
        // The same treads in each step, while that keeps up with the body: rounding alone would skip or repeat one now and then.
        let other = (self.locate(other_foot).y * risers).round();
        let at_once = treads_a_step(tread_rate);
        let next = other + at_once.copysign(tread_rate);
        let keeps_rhythm = tread_rate.abs() > 0.7 && (at.y * risers - next).abs() < 0.85;
        let under_body = body.clamp(0.0, 1.0) * risers;
        let tread = if keeps_rhythm { next } else { (at.y * risers).round() };
        let tread = tread.max(other.clamp(0.0, risers) - at_once).min(other.clamp(0.0, risers) + at_once);
        let tread = tread.max((under_body - 1.2).ceil()).min((under_body + 1.2).floor());
        let middle = (tread / risers).clamp(0.0, 1.0);
        let is_on_floor = (middle == 0.0 && at.y < 0.0) || (middle == 1.0 && at.y > 1.0);
        let place = self.point(at.x, middle);
        Some(if is_on_floor { wanted.extend(place.z) } else { place })
    }
}

/// People in a hurry take two at a time.
pub(crate) fn treads_a_step(tread_rate: f64) -> f64 {
    (tread_rate.abs() / 3.6).ceil().max(1.0)
}
