//! Geometry that several models share.

use glam::Vec2;
use passerby_core::{Agent, Sighting, Situation, Subject};

/// The direction in which an agent is moving or, if it is hardly moving, facing.
#[inline]
pub(crate) fn direction_of_travel(agent: &Agent) -> Vec2 {
    let (direction, speed) = agent.velocity().normalize_and_length();
    if speed > 0.1 { direction } else { agent.heading() }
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

/// The offsets of the nearest wall on the agent's left and on its right.
///
/// Taking two points, not a sum over pieces, makes a wall push alike however a perception has cut it up.
#[inline]
pub(crate) fn flanking_walls(situation: &Situation) -> impl Iterator<Item = Vec2> + Clone + use<> {
    let mut nearest = [Vec2::INFINITY; 2];
    for wall in
        situation.sightings.iter().chain(situation.touching).filter(|sighting| sighting.subject == Subject::Wall)
    {
        let point = wall.nearest();
        let side = &mut nearest[usize::from(situation.course.perp_dot(point) > 0.0)];
        if point.length_squared() < side.length_squared() {
            *side = point;
        }
    }
    nearest.into_iter().filter(|point| point.is_finite())
}

/// Rises smoothly from 0 at `from` to 1 at `to`.
#[inline]
pub(crate) fn ramp(value: f32, from: f32, to: f32) -> f32 {
    let part = ((value - from) / (to - from)).clamp(0.0, 1.0);
    part * part * (3.0 - 2.0 * part)
}
