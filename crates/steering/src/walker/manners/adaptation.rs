//! How the place changes the gaps that people keep: shorter before a door, and longer round a corner.
//!
//! Both last for some seconds. The flow through a door or round a corner is set by the gaps just beyond it.

use bytemuck::{Pod, Zeroable};
use glam::Vec2;
use passerby_core::{Memory, MemoryKey, Sighting, Situation, Subject};

use super::Manners;
use crate::encounter::{Flanks, ramp};

/// The time in which people close up, in seconds.
const CLOSING_TIME: f32 = 0.5;
/// A change of course that leaves less than this, as a chord of the unit circle, is no turn.
const STRAIGHT: f32 = 0.2;

#[derive(Clone, Copy, Default)]
pub(super) struct Adaptation {
    /// From 0 to 1: how far the agent has closed up for a door.
    pub(super) closed_up: f32,
    /// How far its route has lately turned: about 1 just after a right angle.
    pub(super) turned: f32,
    /// The unit vector along the wall that the door is in.
    along_front: Vec2,
}

impl Adaptation {
    /// What to add to `direction` so that it leads towards the door, along the door's wall, by at least `share` of what
    /// the course does. Without it, a crowd that steps round its queue ends up flat against that wall.
    #[inline]
    pub(super) fn towards_the_door(self, course: Vec2, direction: Vec2, share: f32) -> Vec2 {
        let inward = self.along_front * course.dot(self.along_front).signum();
        let aside = course.dot(inward);
        inward * (share * aside - direction.dot(inward)).max(0.0) * ramp(aside, 0.0, STRAIGHT) * self.closed_up
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Lately {
    closed_up: f32,
    /// The mean of the recent courses, or zero far from walls.
    course: Vec2,
    along_front: Vec2,
}

const LATELY: MemoryKey<Lately> = MemoryKey::new("manners adaptation");

impl Manners {
    #[inline]
    pub(super) fn adapt(&self, situation: &Situation, walls: Flanks, memory: &mut Memory) -> Adaptation {
        let (before, is_near_walls) =
            (memory.get(LATELY).unwrap_or(Lately::zeroed()), walls.nearest() < self.merging_range);
        if !is_near_walls && before.course == Vec2::ZERO {
            return Adaptation::default();
        }
        let share = |time: f32| (situation.dt / time).min(1.0);
        let front = if self.close_up { front(situation, self.merging_range) } else { Vec2::ZERO };
        let (along, width) = front.normalize_and_length();
        let cue = ramp(width - self.merging_stub, 0.0, self.merging_front);
        let along_front = if cue > 0.0 { along } else { before.along_front };
        let time = if cue > before.closed_up { CLOSING_TIME } else { self.merging_time };
        let closed_up = before.closed_up + (cue - before.closed_up) * share(time);
        let course = if before.course == Vec2::ZERO { situation.course } else { before.course };
        let course = course.lerp(situation.course, share(self.turn_time));
        let turned = (course.distance(situation.course) - STRAIGHT).clamp(0.0, 1.0);
        let has_worn_off = !is_near_walls && closed_up + turned < 0.01;
        memory.set(LATELY, if has_worn_off { Lately::zeroed() } else { Lately { closed_up, course, along_front } });
        Adaptation { closed_up, turned, along_front }
    }
}

/// The wall that lies across the way before the route's next turn: a vector along it, as long as it is wide.
fn front(situation: &Situation, range: f32) -> Vec2 {
    let (course, turn) = (situation.course, situation.next_turn + 2.0 * situation.agent.radius());
    let across = |wall: &Sighting| {
        let is_across = course.perp_dot(wall.extent).abs() > course.dot(wall.extent).abs();
        let nearness = (1.0 - wall.offset.length_squared() / range.powi(2)).max(0.0);
        let counts = is_across && (0.0..turn).contains(&wall.offset.dot(course));
        let leftward = wall.extent * 2.0_f32.copysign(course.perp_dot(wall.extent));
        if counts { leftward.clamp_length_max(range) * nearness } else { Vec2::ZERO }
    };
    situation.sightings.iter().filter(|other| other.subject == Subject::Wall).map(across).sum()
}
