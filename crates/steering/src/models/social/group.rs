//! Walking together.

use glam::Vec2;
use passerby_core::{Body, REACTION_TIME, Situation};

use super::Social;
use crate::encounter::ramp;
use crate::walker::{Company, fullness, looseness, room_to_step};

const COHESION: f32 = 2.0;
const REPULSION: f32 = 1.5;
const ALIGNMENT: f32 = 2.25;
/// The published distance within which companions repel, in metres. Cohesion's threshold is scaled with it.
pub(super) const ELBOW_ROOM: f32 = 0.65;
/// Cohesion and repulsion set in over this distance, in metres, since a sharp threshold makes the heading shake.
const ONSET: f32 = 0.15;
/// Companions this far ahead or behind, in metres, make room for each other to draw level.
const FILE: f32 = 2.5;
/// In metres a second squared.
const CATCH_UP: f32 = 0.5;
/// Within this of being level with the others, in metres, a member walks at the group's speed.
const LEVEL: f32 = 0.15;

impl Social {
    /// A unit vector.
    pub(super) fn group_force(&self, situation: &Situation, company: &Company) -> Vec2 {
        let elbow_room = self.elbow_room * looseness(situation.agent) * (1.0 - self.closing * fullness(situation));
        let elbow_room = elbow_room.max(2.0 * situation.agent.radius() + 0.05);
        let row = if company.is_abreast() { company.size } else { 2.0 * company.size.sqrt() };
        let bound = (0.3 * row + 0.05) * elbow_room / ELBOW_ROOM;
        let (inward, distance) = company.centre.normalize_and_length();
        let mut force = company.heading.normalize_or_zero() * ALIGNMENT;
        force += inward * COHESION * ramp(distance, bound, bound + ONSET);
        for companion in Company::members(situation) {
            let (towards, distance) = (companion.position - situation.agent.position()).normalize_and_length();
            force -= towards * REPULSION / distance.max(0.1) * ramp(distance, elbow_room, elbow_room - ONSET);
            if company.is_abreast() {
                force += out_of_file(situation, companion, elbow_room) * REPULSION / elbow_room;
            }
        }
        force.normalize_or_zero()
    }

    /// Speeds up or slows down to draw level with the others.
    pub(super) fn matched_speed(situation: &Situation, company: &Company) -> f32 {
        // The speed from which the lag can just be closed at this acceleration.
        let closing = (CATCH_UP * (company.lag.abs() - LEVEL).max(0.0)).sqrt().copysign(company.lag);
        let (wanted, now) = (company.speed_changed_by(situation, closing), situation.agent.velocity().length());
        wanted.min(now.max(company.speed) + CATCH_UP * REACTION_TIME)
    }
}

/// The step aside that lets one of two in file come up beside the other. Cohesion alone would keep them in line.
fn out_of_file(situation: &Situation, companion: &Body, elbow_room: f32) -> Vec2 {
    let (agent, left) = (situation.agent, situation.course.perp());
    let offset = companion.position - agent.position();
    let (ahead, aside) = (offset.dot(situation.course).abs(), offset.dot(left));
    let in_file = ramp(ahead, LEVEL, 3.0 * LEVEL) * ramp(ahead, FILE, FILE - 0.5) * ramp(aside.abs(), elbow_room, 0.3);
    if in_file == 0.0 {
        return Vec2::ZERO;
    }
    let is_on_left = if aside.abs() > 0.02 { aside > 0.0 } else { companion.number > agent.number() };
    let side = if is_on_left { -1.0 } else { 1.0 };
    left * side * in_file * room_to_step(situation, side)
}
