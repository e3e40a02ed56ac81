//! Geometry that several models share.

use glam::Vec2;
use passerby_core::{Agent, Body, Memory, MemoryKey, Sighting, Situation, Subject, math};

/// The distance from its goal, in metres, at which an agent begins to keep closer to its route.
const HOMING: f32 = 4.0;
/// The route's direction is averaged over this many seconds, and a corner is a chord of this much from the average.
const CORNERING_TIME: f32 = 0.4;
const CORNER: (f32, f32) = (0.15, 0.6);
/// The share of the way to the route that the heading is turned in a reaction time at a corner.
const CORNERING: f32 = 0.6;
const RECENT_COURSE: MemoryKey<Vec2> = MemoryKey::new("recent course");

/// The direction in which an agent is moving or, if it is hardly moving, facing.
#[inline]
pub(crate) fn direction_of_travel(agent: &Agent) -> Vec2 {
    let (direction, speed) = agent.velocity().normalize_and_length();
    if speed > 0.1 { direction } else { agent.heading() }
}

/// Whether someone stands, and shows no wish to get on as those in a queue do.
#[inline]
pub(crate) fn is_bystander(body: &Body) -> bool {
    (body.signals.urgency == 0.0) & (body.velocity.length_squared() < 0.01)
}

/// The sightings of people.
#[inline]
pub(crate) fn people<'a>(situation: &Situation<'a>) -> impl Iterator<Item = &'a Sighting> + Clone + use<'a> {
    situation.sightings.iter().filter(|sighting| sighting.subject == Subject::Agent)
}

/// When someone will be nearest if both keep their velocities, and where they will then be. The time is negative if
/// they are parting, and huge if they keep their distance.
#[inline]
pub(crate) fn closest_approach(offset: Vec2, relative_velocity: Vec2) -> (f32, Vec2) {
    let time = -offset.dot(relative_velocity) / relative_velocity.length_squared().max(1e-9);
    (time, offset + relative_velocity * time)
}

/// The velocity with which an agent foresees its encounters: `eagerness` of the way from its own to its desired speed
/// along its heading. Someone who is held up would otherwise see no collision coming, and no way round it.
#[inline]
pub(crate) fn foreseen_velocity(situation: &Situation, eagerness: f32) -> (Vec2, f32) {
    let agent = situation.agent;
    let (direction, speed) = agent.velocity().lerp(agent.heading() * situation.speed, eagerness).normalize_and_length();
    (if speed > 0.1 { direction } else { agent.heading() }, speed)
}

/// `heading`, turned most of the way to the route if that has just turned a corner.
///
/// A model that passes people smoothly is drawn to its route only weakly, and would swing far out of every door.
#[inline]
pub(crate) fn turn_with_route(heading: Vec2, situation: &Situation, memory: &mut Memory) -> Vec2 {
    let course = situation.wide_course(0.0);
    let before = memory.get(RECENT_COURSE).unwrap_or(course);
    memory.set(RECENT_COURSE, before.lerp(course, (situation.dt / CORNERING_TIME).min(1.0)));
    let cornering = ramp(before.distance(course), CORNER.0, CORNER.1);
    heading.lerp(situation.course, CORNERING * cornering).normalize_or(situation.course)
}

/// The unit vector `direction`, or the nearest one to it that is within `degrees` of the route. The limit narrows
/// near the goal, or someone who is avoiding would walk past it. At 180 degrees there is none.
#[inline]
pub(crate) fn within(direction: Vec2, situation: &Situation, degrees: f32) -> Vec2 {
    let (course, widest) = (situation.course, degrees.to_radians() * (situation.distance / HOMING).clamp(0.3, 1.0));
    // These terms of the cosine's series never fall short of it, which spares most calls the real one.
    let along = direction.dot(course);
    if degrees >= 180.0 || along >= 1.0 - widest * widest / 2.0 + widest.powi(4) / 24.0 || along >= math::cos(widest) {
        return direction;
    }
    course.rotate(math::direction(widest.copysign(course.perp_dot(direction))))
}

/// The offsets of the nearest wall on the agent's right and on its left.
///
/// Taking two points, not a sum over pieces, makes a wall push alike however a perception has cut it up.
#[derive(Clone, Copy)]
pub(crate) struct Flanks([Vec2; 2]);

impl Flanks {
    #[inline]
    pub(crate) fn of(situation: &Situation) -> Self {
        let mut nearest = [Vec2::INFINITY; 2];
        for wall in situation.sightings.iter().chain(situation.touching).filter(|other| other.subject == Subject::Wall)
        {
            let point = wall.nearest();
            let side = &mut nearest[usize::from(situation.course.perp_dot(point) > 0.0)];
            if point.length_squared() < side.length_squared() {
                *side = point;
            }
        }
        Self(nearest)
    }

    #[inline]
    pub(crate) fn iter(self) -> impl Iterator<Item = Vec2> + Clone {
        self.0.into_iter().filter(|point| point.is_finite())
    }

    /// The width of the passage: infinite unless there is a wall on each side.
    #[inline]
    pub(crate) fn width(self) -> f32 {
        self.0[0].length() + self.0[1].length()
    }

    /// The distance to the nearer wall.
    #[inline]
    pub(crate) fn nearest(self) -> f32 {
        self.0[0].length().min(self.0[1].length())
    }
}

/// See [`Flanks`].
#[inline]
pub(crate) fn flanking_walls(situation: &Situation) -> impl Iterator<Item = Vec2> + Clone + use<> {
    Flanks::of(situation).iter()
}

/// Rises smoothly from 0 at `from` to 1 at `to`.
#[inline]
pub(crate) fn ramp(value: f32, from: f32, to: f32) -> f32 {
    let part = ((value - from) / (to - from)).clamp(0.0, 1.0);
    part * part * (3.0 - 2.0 * part)
}
