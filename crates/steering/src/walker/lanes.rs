//! Keeping to a lane in a throng: take the most open way, and edge away from those who will pass close.

use fearless_simd::{Simd, f32x8, prelude::*};
use glam::Vec2;
use passerby_core::Situation;

use super::Manners;
use super::fan::Wish;
use super::manners::along_walls;
use super::neighbours::Neighbours;
use super::throng::Throng;
use crate::encounter::{people, ramp};
use crate::wide::{Wide, exp, only};

/// The steepest that edging leads off the way, as a tangent.
const STEEPEST_EDGING: f32 = 2.0;
/// Someone within this of straight ahead, in metres, is on neither side yet.
const UNDECIDED: f32 = 0.05;
/// How far out from a corner people go, in metres, and in a crowd how far for each person perceived.
const LEAST_SWING: f32 = 2.0;
const SWING_FOR_EACH: f32 = 0.075;
/// Steadiness fades from this many seconds before the goal to the next.
const HOMING: (f32, f32) = (2.5, 1.0);
/// The share of a change of lane that is made within one reaction time.
const AGILITY: f32 = 0.6;

impl Manners {
    /// The direction to take in a throng.
    #[inline(always)]
    pub(super) fn lane<S: Simd>(&self, simd: S, around: (&Situation, &Neighbours), throng: &Throng) -> Vec2 {
        let situation = around.0;
        let (agent, ease) = (situation.agent, 1.0 - self.merging_ease * throng.merging);
        // Far people count too, or those at the edge of a stream would cut in front of the rest.
        let wide = situation.wide_course((SWING_FOR_EACH * people(situation).count() as f32).max(LEAST_SWING));
        let course = situation.course.lerp(wide, self.swing * throng.company);
        // Going on as before must not keep someone circling who is stuck or nearly there, nor carry someone alone
        // past a door.
        let far_to_go = ramp(situation.distance / situation.speed, HOMING.1, HOMING.0);
        let steadiness =
            self.steadiness * (1.0 - throng.stuck) * far_to_go * (1.0 - throng.cornering * (1.0 - throng.company));
        let wish = Wish { course: course.normalize_or(situation.course), berth: self.berth * ease, steadiness };
        let way = self.open_way(simd, around, wish);
        let mut leftward = self.edging_from_people(simd, around, way, self.edging * ease);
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
    #[inline(always)]
    fn edging_from_people<S: Simd>(
        &self,
        simd: S,
        (situation, neighbours): (&Situation, &Neighbours),
        way: Vec2,
        edging: f32,
    ) -> f32 {
        let own_velocity = Wide::splat(simd, way * situation.agent.velocity().dot(way));
        let (way, mut leftward) = (Wide::splat(simd, way), f32x8::splat(simd, 0.0));
        for block in &neighbours.seen {
            let other = block.load(simd);
            let relative = other.velocity - own_velocity;
            let time = (-other.offset.dot(relative) / relative.dot(relative).max(1e-6)).max(0.0).min(self.anticipation);
            let later = other.offset + relative * time;
            let opposed = other.course.dot(way) * -0.5 + 0.5;
            let strength = opposed * (self.oncoming_edging - edging) + edging;
            let side = ((way.perp().dot(later) + opposed * self.keep_right) * UNDECIDED.recip()).max(-1.0).min(1.0);
            let closeness = exp((later.length() - other.contact).max(0.0) * -self.edging_range.recip());
            leftward -= only(other.offset.dot(way).simd_gt(0.0), side * strength * closeness / (time + 1.0));
        }
        leftward.reduce_sum()
    }
}
