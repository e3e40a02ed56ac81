//! What the crowd and the walls round an agent are like.

use fearless_simd::{Simd, f32x8, prelude::*};
use passerby_core::Situation;

use super::Manners;
use super::neighbours::Neighbours;
use crate::encounter::{Flanks, ramp};
use crate::wide::{Wide, only};

/// The distance, in metres, within which people count towards the density.
const DENSITY_RADIUS: f32 = 1.5;
/// The integral of the weight `1 - (d / DENSITY_RADIUS)^2` over the 150 degrees or so that are looked at, less the
/// room that the agent takes up itself.
const DENSITY_AREA: f32 = 1.35;
const COS_HALF_VIEW: f32 = 0.26;
/// The slopes over which a ramp becomes a stair.
const STEPS: (f32, f32) = (0.15, 0.3);
/// The depth of a landing, in metres.
const LANDING: f32 = 2.0;
/// Someone this far from any wall and from their goal, in metres, is in the open, and bears right by this share.
const OPEN: f32 = 5.0;
const IN_THE_OPEN: f32 = 0.7;

/// The people and walls round an agent, and what it makes of them.
pub(super) struct Crowding<'a> {
    pub(super) neighbours: &'a Neighbours,
    pub(super) walls: Flanks,
    /// From 0 to 1: how much of a crush it is.
    pub(super) crush: f32,
    /// From 0 to 1: how far it is on a stair.
    pub(super) on_steps: f32,
    /// Whether it is on one, or on a landing.
    pub(super) is_near_steps: bool,
    /// From 0 to 1: how surely the crowd that holds it up is a knot in the open, where there is nothing to queue for.
    pub(super) knot: f32,
    /// From 0 to 1: how long it has been held up, against its patience.
    pub(super) stuck: f32,
}

impl Manners {
    #[inline(always)]
    pub(super) fn crowding<'a, S: Simd>(
        &self,
        simd: S,
        situation: &Situation,
        neighbours: &'a Neighbours,
        walls: Flanks,
        stuck: f32,
    ) -> Crowding<'a> {
        let (course, mut weights) = (Wide::splat(simd, situation.course), f32x8::splat(simd, 0.0));
        for block in &neighbours.seen {
            let offset = block.load(simd).offset;
            let squared = offset.dot(offset);
            let is_ahead = offset.dot(course).simd_gt(squared.sqrt() * COS_HALF_VIEW);
            weights += only(is_ahead, (squared * -DENSITY_RADIUS.powi(-2) + 1.0).max(0.0));
        }
        let on_steps = ramp(situation.slope().abs(), STEPS.0, STEPS.1);
        let density = weights.reduce_sum() / DENSITY_AREA * (1.0 + (self.stair_crowding - 1.0) * on_steps);
        let thickness = ramp(density, self.throng_density, 2.0 * self.throng_density + 1e-3);
        let crush = if self.only_when_stuck { stuck } else { thickness.max(stuck) };
        let is_near_steps = situation.is_near_steps(LANDING);
        Crowding { neighbours, walls, crush, on_steps, is_near_steps, knot: knot(situation, walls), stuck }
    }
}

#[inline]
fn knot(situation: &Situation, walls: Flanks) -> f32 {
    if walls.nearest() < OPEN || situation.next_turn < situation.distance {
        return 0.0;
    }
    let pace = situation.agent.velocity().dot(situation.course) / situation.speed;
    ramp(pace, 0.6, 0.2) * ramp(situation.distance, OPEN / 2.0, OPEN) * IN_THE_OPEN
}
