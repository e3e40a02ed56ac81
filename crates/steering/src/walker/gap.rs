//! Keeping a time gap to whoever is in the way.

use fearless_simd::{Simd, f32x8, prelude::*};
use glam::Vec2;
use passerby_core::Situation;

use super::Manners;
use super::crowding::Crowding;
use crate::wide::{Wide, ramp};

/// The preferred speed, in metres a second, at which the time gap is as set.
const USUAL_SPEED: f32 = 1.4;

impl Manners {
    /// The fastest that the agent can walk along `direction` and keep its gaps.
    #[inline(always)]
    pub(super) fn safe_speed<S: Simd>(
        &self,
        simd: S,
        situation: &Situation,
        crowding: &Crowding,
        direction: Vec2,
    ) -> f32 {
        let hurry = 1.0 + self.haste * (USUAL_SPEED / situation.speed.max(1.0) - 1.0);
        let time_gap = self.time_gap
            * hurry
            * (1.0 - self.merging_haste * crowding.merging)
            * (1.0 + self.squeeze * crowding.squeezed);
        let standing_gap = self.standing_gap - self.merging_press * crowding.merging;
        let (direction, heading) = (Wide::splat(simd, direction), Wide::splat(simd, situation.agent.heading()));
        let mut safe = f32x8::splat(simd, f32::INFINITY);
        for block in crowding.neighbours.seen.iter().chain(&crowding.neighbours.felt) {
            let other = block.load(simd);
            let ahead = other.offset.dot(direction);
            let time_to_reach = ((ahead - other.contact).max(0.0) * situation.speed.recip()).min(self.foresight);
            let aside = direction.perp().dot(other.offset + other.velocity * time_to_reach);
            let passing = ramp(other.heading.dot(heading), 0.8, 0.0);
            let lane = other.contact * (passing * (self.passing_width - self.lane_width) + self.lane_width);
            let is_in_the_way = ahead.simd_gt(0.0) & aside.abs().simd_lt(lane);
            // Where two converge, each has the other in the way. Only the one behind waits.
            let shared = other.heading + heading;
            let is_behind = shared.dot(shared).simd_gt(1.2) & other.offset.dot(shared).simd_lt(0.0);
            let gap = (other.offset.length() - other.contact - standing_gap).max(0.0);
            let time_gap = (passing * (self.passing_gap - 1.0) + 1.0) * time_gap;
            let speed = gap / time_gap + other.velocity.dot(direction).max(0.0) * self.trust;
            safe = (is_in_the_way & !is_behind).select(safe.min(speed), safe);
        }
        safe.reduce_min()
    }
}
