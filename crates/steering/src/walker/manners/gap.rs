//! Keeping a time gap to whoever is in the way.

use fearless_simd::{Simd, f32x8, prelude::*};
use glam::Vec2;
use passerby_core::Situation;

use super::Manners;
use super::adaptation::Adaptation;
use super::crowding::Crowding;
use crate::wide::{Wide, ramp};

/// The desired speed, in metres a second, at which the time gap is as set.
const USUAL_SPEED: f32 = 1.4;
/// The speed, in metres a second, at which a knot in the open is kept turning.
const CREEP: f32 = 0.3;
/// The cosines between two headings over which someone comes to count as crossing, and then as oncoming.
const CROSSING: (f32, f32) = (0.8, 0.0);
const ONCOMING: (f32, f32) = (0.0, -0.6);

impl Manners {
    /// The fastest that the agent can walk along `direction` and keep its gaps.
    #[inline(always)]
    pub(super) fn safe_speed<S: Simd>(
        &self,
        simd: S,
        situation: &Situation,
        crowding: &Crowding,
        Adaptation { closed_up, turned, .. }: Adaptation,
        direction: Vec2,
    ) -> f32 {
        let hurry = 1.0 + self.haste * (USUAL_SPEED / situation.speed.max(1.0) - 1.0);
        let time_gap = self.time_gap
            * hurry
            * (1.0 - self.merging_haste * closed_up * (1.0 - self.squeeze_caution * crowding.squeezed))
            * (1.0 + self.squeeze * crowding.squeezed)
            * (1.0 + self.turn_slowing * turned * (1.0 - closed_up));
        let on_a_stair = if situation.slope() > 0.0 { self.stair_gap_up } else { self.stair_gap_down };
        let time_gap = time_gap + (on_a_stair - time_gap) * crowding.on_steps;
        let standing_gap = self.standing_gap - self.merging_press * closed_up;
        let crossing_width = self.crossing_width + (self.lane_width - self.crossing_width) * closed_up;
        let [direction, heading] = [direction, situation.agent.heading()].map(|vector| Wide::splat(simd, vector));
        let mut safe = f32x8::splat(simd, f32::INFINITY);
        for block in crowding.neighbours.seen.iter().chain(&crowding.neighbours.felt) {
            let other = block.load(simd);
            let alike = other.heading.dot(heading);
            let (crossing, oncoming) = (ramp(alike, CROSSING.0, CROSSING.1), ramp(alike, ONCOMING.0, ONCOMING.1));
            let ahead = other.offset.dot(direction);
            let time_to_reach = ((ahead - other.contact).max(0.0) * situation.speed.recip()).min(self.foresight);
            let aside = direction.perp().dot(other.offset + other.velocity * time_to_reach);
            let width =
                crossing * (crossing_width - self.lane_width) + oncoming * (self.passing_width - crossing_width);
            let lane = other.contact * (width + self.lane_width);
            // Where two converge, each has the other in the way. Only the one behind waits.
            let shared = other.heading + heading;
            let is_behind = shared.dot(shared).simd_gt(1.2) & other.offset.dot(shared).simd_lt(0.0);
            let gap = (other.offset.length() - other.contact - standing_gap).max(0.0);
            let share = crossing * (self.crossing_gap - 1.0) + oncoming * (self.passing_gap - self.crossing_gap) + 1.0;
            let speed = gap / (share * time_gap)
                + other.velocity.dot(direction).max(0.0) * self.trust
                + oncoming * self.passing_speed;
            safe = (ahead.simd_gt(0.0) & aside.abs().simd_lt(lane) & !is_behind).select(safe.min(speed), safe);
        }
        // In a ring each waits for the next, and it would stand for ever if nobody crept on.
        let is_overdue = situation.stalled > 2.0 * self.patience;
        safe.reduce_min().max(if is_overdue { CREEP * crowding.knot } else { 0.0 })
    }
}
