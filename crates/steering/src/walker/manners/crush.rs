//! Edging past people in a crush, after the anticipation velocity model of Xu, Chraibi and Seyfried.

use fearless_simd::{Simd, f32x8, prelude::*};
use glam::Vec2;
use passerby_core::Situation;

use super::Manners;
use super::along_walls;
use super::crowding::Crowding;
use crate::wide::{Wide, exp, only, ramp};

/// The steepest that edging leads off the way, as a tangent.
const STEEPEST: f32 = 2.0;
/// How far ahead people foresee where others will be, in seconds.
const ANTICIPATION: f32 = 1.0;
/// The gap over which edging dies away by a factor of e, in metres.
const EDGING_RANGE: f32 = 0.14;
/// Someone within this of straight ahead, in metres, is on neither side yet, and is passed on the right if oncoming.
const UNDECIDED: f32 = 0.05;

impl Manners {
    /// `way`, turned from the people who would pass close, and not into a wall.
    #[inline(always)]
    pub(super) fn edge_past<S: Simd>(&self, simd: S, situation: &Situation, crowding: &Crowding, way: Vec2) -> Vec2 {
        let leftward = self.edging_from_people(simd, situation, crowding, way);
        let direction = way + way.perp() * leftward.clamp(-STEEPEST, STEEPEST) * crowding.crush;
        along_walls(situation, direction).normalize_or(way)
    }

    /// The tangent of the turn to the left of `way`.
    #[inline(always)]
    fn edging_from_people<S: Simd>(&self, simd: S, situation: &Situation, crowding: &Crowding, way: Vec2) -> f32 {
        let own_velocity = Wide::splat(simd, way * situation.agent.velocity().dot(way));
        let (way, mut leftward) = (Wide::splat(simd, way), f32x8::splat(simd, 0.0));
        // Those who stand in a queue do not wriggle.
        let edging = self.edging * (1.0 - crowding.stuck);
        let [mut crossing, mut oncoming] = [f32x8::splat(simd, 0.0); 2];
        for block in &crowding.neighbours.seen {
            let other = block.load(simd);
            let relative = other.velocity - own_velocity;
            let time = (-other.offset.dot(relative) / relative.dot(relative).max(1e-6)).max(0.0).min(ANTICIPATION);
            let later = other.offset + relative * time;
            let opposed = other.heading.dot(way) * -0.5 + 0.5;
            let strength = opposed * (self.oncoming_edging - edging) + edging;
            let side = ((way.perp().dot(later) + opposed * UNDECIDED) * UNDECIDED.recip()).max(-1.0).min(1.0);
            let closeness = exp((later.length() - other.contact).max(0.0) * -EDGING_RANGE.recip());
            leftward -= only(other.offset.dot(way).simd_gt(0.0), side * strength * closeness / (time + 1.0));
            let is_ahead = other.offset.dot(way).simd_gt(0.0) & other.contact.simd_gt(0.0);
            let across = way.perp().dot(other.heading).abs();
            crossing += only(is_ahead, ramp(across, 0.5, 0.9));
            oncoming += only(is_ahead, ramp(opposed, 0.6, 0.9));
        }
        let knot = crossing.reduce_sum().min(oncoming.reduce_sum());
        // One stream that doubles back on a landing looks like a knot, and is none.
        let swirl = if crowding.is_near_steps { 0.0 } else { self.swirl };
        leftward.reduce_sum() - swirl * (knot / (knot + 3.0)).max(crowding.knot)
    }
}
