//! Keeping to a lane in a throng: take the most open way, and edge away from those who will pass close.

use glam::Vec2;
use passerby_core::Situation;

use super::Manners;
use super::manners::along_walls;
use super::throng::Throng;
use crate::encounter::{closest_approach, people};

/// The steepest that edging leads off the way, as a tangent.
const STEEPEST_EDGING: f32 = 2.0;
/// Beyond this many times its range, edging is too weak to matter.
const EDGING_CUTOFF: f32 = 5.0;
/// Someone within this of straight ahead, in metres, is on neither side yet.
const UNDECIDED: f32 = 0.05;
/// The share of a change of lane that is made within one reaction time.
const AGILITY: f32 = 0.6;

impl Manners {
    /// The direction to take in a throng.
    #[inline]
    pub(super) fn lane(&self, situation: &Situation, throng: &Throng) -> Vec2 {
        let (agent, ease) = (situation.agent, 1.0 - self.merging_ease * throng.merging);
        let course = situation.course.lerp(situation.wide_course(), self.swing * throng.company);
        // Going on as before must not keep someone who is stuck circling.
        let steadiness = self.steadiness * (1.0 - throng.stuck);
        let way = self.open_way(situation, course.normalize_or(situation.course), self.berth * ease, steadiness);
        let mut leftward = self.edging_from_people(situation, way, self.edging * ease);
        for wall in throng.walls.iter().flatten() {
            let (towards, distance) = wall.normalize_and_length();
            let gap = (distance - agent.radius()).max(0.0);
            leftward -= way.perp_dot(towards) * self.wall_edging * (-gap / self.wall_range).exp();
        }
        let lane = (way + way.perp() * leftward.clamp(-STEEPEST_EDGING, STEEPEST_EDGING)).normalize();
        let lane = agent.velocity().clamp_length_max(1.0).lerp(lane, AGILITY.max(throng.stuck));
        along_walls(situation, lane).normalize_or(way)
    }

    /// The tangent of the turn to the left of `way`.
    #[inline]
    fn edging_from_people(&self, situation: &Situation, way: Vec2, edging: f32) -> f32 {
        let agent = situation.agent;
        let (own_velocity, mut leftward) = (way * agent.velocity().dot(way), 0.0);
        for other in people(situation) {
            let relative = other.velocity - own_velocity;
            let time = closest_approach(other.offset, relative).0.clamp(0.0, self.anticipation);
            let (later, contact) = (other.offset + relative * time, agent.radius() + other.radius);
            let is_close = later.length_squared() < (contact + EDGING_CUTOFF * self.edging_range).powi(2);
            let Some(body) = situation.body(other).filter(|_| is_close && other.offset.dot(way) > 0.0) else {
                continue;
            };
            let opposed = (1.0 - body.course.dot(way)) / 2.0;
            let strength = edging + (self.oncoming_edging - edging) * opposed;
            let side = ((way.perp_dot(later) + self.keep_right * opposed) / UNDECIDED).clamp(-1.0, 1.0);
            let gap = (later.length() - contact).max(0.0);
            leftward -= side * strength * (-gap / self.edging_range).exp() / (1.0 + time);
        }
        leftward
    }
}
