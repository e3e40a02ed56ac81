//! How fast the crowd lets someone walk: the law of speed, and a time gap so that nobody walks into anyone.

use std::f32::consts::{PI, TAU};

use fearless_simd::{Simd, f32x8, prelude::*};
use glam::{FloatExt, Vec2};
use passerby_core::{Situation, SpeedLaw, Subject};

use super::Manners;
use super::crowding::Crowding;
use super::give_way::walks_in_file;
use crate::encounter::people;
use crate::wide::{Wide, exp, only, ramp};

/// The speed, in metres a second, at which a knot in the open is kept turning.
const CREEP: f32 = 0.3;
/// On a wider stair than this, in metres, people pack no closer, since the treads set their spacing.
const WIDEST_FLIGHT: f32 = 2.0;
/// So many people close by, and none at all beyond them, mean that the perception has stopped counting.
const MANY: usize = 8;
/// The share of its density with which a crowd is taken to go on beyond them: it ends at walls and doors.
const UNSEEN: f32 = 0.7;
/// A density counts this much more going up a stair than down, as measured flows are lower.
const CLIMBING: f32 = 1.1;
/// The cosines between two headings over which someone comes to count as oncoming.
const ONCOMING: (f32, f32) = (0.0, -0.6);

impl Manners {
    /// The fastest that the agent walks along `direction`.
    #[inline(always)]
    pub(super) fn speed_in_crowd<S: Simd>(
        &self,
        simd: S,
        situation: &Situation,
        crowding: &Crowding,
        direction: Vec2,
    ) -> f32 {
        let (mut law, mut speed) = (self.law(), self.safe_speed(simd, situation, crowding, direction));
        if walks_in_file(situation, crowding.walls) {
            // Whoever comes the other way must wait their turn.
            law.oncoming_weight = 0.0;
        }
        let density = (density_ahead(simd, &law, crowding, direction) + density_unreported(&law, situation, crowding))
            * situation.agent.spacing();
        if density > 1e-2 {
            let width = width_ahead(&law, situation, crowding, direction);
            let mut felt = law.confined(density, width);
            if crowding.on_steps > 0.0 {
                let crowding_on_treads = self.stair_crowding * if situation.slope() > 0.0 { CLIMBING } else { 1.0 };
                felt =
                    felt.lerp(crowding_on_treads * law.confined(density, width.min(WIDEST_FLIGHT)), crowding.on_steps);
                law.shuffle_speed *= 1.0.lerp(situation.speed / situation.agent.preferred_speed(), crowding.on_steps);
            }
            speed = speed.min(law.speed(situation.speed, felt));
        }
        // In a ring each waits for the next, and it would stand for ever if nobody crept on.
        let is_overdue = situation.stalled > 2.0 * self.patience;
        speed.max(if is_overdue { CREEP * crowding.knot } else { 0.0 })
    }

    #[inline]
    fn law(&self) -> SpeedLaw {
        let mut law = SpeedLaw::default();
        (law.probe_distance, law.probe_spread) = (self.probe_distance, self.probe_spread);
        (law.crossing_weight, law.oncoming_weight) = (self.crossing_weight, self.oncoming_weight);
        (law.corridor_weight, law.single_file_weight) = (self.corridor_weight, self.single_file_weight);
        (law.stride_room, law.shuffle_speed) = (self.stride_room, self.shuffle_speed);
        law.half_speed_density = self.half_speed_density;
        law
    }

    /// The fastest that keeps the time gap to everyone in the agent's lane.
    #[inline(always)]
    fn safe_speed<S: Simd>(&self, simd: S, situation: &Situation, crowding: &Crowding, direction: Vec2) -> f32 {
        let radius = situation.agent.radius();
        // The floor that someone stands on grows in proportion to their spacing.
        let standing_gap = (2.0 * radius + self.standing_gap) * situation.agent.spacing().sqrt() - 2.0 * radius;
        let [direction, heading] = [direction, situation.agent.heading()].map(|vector| Wide::splat(simd, vector));
        let mut safe = f32x8::splat(simd, f32::INFINITY);
        for block in crowding.neighbours.seen.iter().chain(&crowding.neighbours.felt) {
            let other = block.load(simd);
            let alike = other.heading.dot(heading);
            let lane = other.contact * ((alike - 1.0) * ((1.0 - self.passing_width) / 2.0) + 1.0);
            let is_in_lane =
                other.offset.dot(direction).simd_gt(0.0) & direction.perp().dot(other.offset).abs().simd_lt(lane);
            // Where two converge, each has the other in the way. Only the one behind waits.
            let shared = other.heading + heading;
            let is_behind = shared.dot(shared).simd_gt(1.2) & other.offset.dot(shared).simd_lt(0.0);
            let speed = (other.offset.length() - other.contact - standing_gap).max(0.0) * self.time_gap.recip()
                + ramp(alike, ONCOMING.0, ONCOMING.1) * self.passing_speed;
            safe = (is_in_lane & !is_behind).select(safe.min(speed), safe);
        }
        safe.reduce_min()
    }
}

/// The sum of [`SpeedLaw::weight`] over those who are perceived, eight at a time.
#[inline(always)]
fn density_ahead<S: Simd>(simd: S, law: &SpeedLaw, crowding: &Crowding, way: Vec2) -> f32 {
    let variance = law.probe_spread * law.probe_spread;
    let [probe, way] = [way * law.probe_distance, way].map(|vector| Wide::splat(simd, vector));
    let mut sum = f32x8::splat(simd, 0.0);
    for block in &crowding.neighbours.seen {
        let other = block.load(simd);
        let apart = other.offset - probe;
        let bulk = other.velocity.length() * law.stride_room
            + other.velocity.dot(way.perp()).abs() * law.crossing_weight
            + (-other.velocity.dot(way)).max(0.0) * law.oncoming_weight
            + 1.0;
        sum += only(other.offset.dot(way).simd_gt(0.0), exp(apart.dot(apart) * (-0.5 / variance)) * bulk);
    }
    sum.reduce_sum() / (TAU * variance)
}

/// What is missing from that sum if a perception reports only the nearest few: the crowd is taken to go on beyond them.
#[inline]
fn density_unreported(law: &SpeedLaw, situation: &Situation, crowding: &Crowding) -> f32 {
    let (count, farthest) = (crowding.neighbours.count, crowding.neighbours.farthest);
    let reach = law.probe_distance + 1.6 * law.probe_spread;
    if count < MANY || farthest >= reach || people(situation).count() > count {
        return 0.0;
    }
    let bulk = 1.0 + law.stride_room * situation.agent.velocity().length();
    UNSEEN * count as f32 / (PI * farthest * farthest) * bulk * ((reach - farthest) / (2.5 * law.probe_spread)).min(1.0)
}

#[inline]
fn width_ahead(law: &SpeedLaw, situation: &Situation, crowding: &Crowding, way: Vec2) -> f32 {
    // The wall across a landing is no bottleneck: the stream turns there as wide as it came.
    if crowding.is_near_steps || crowding.walls.nearest().is_infinite() {
        return crowding.walls.width();
    }
    let walls = situation.sightings.iter().chain(situation.touching).filter(|other| other.subject == Subject::Wall);
    law.width(way, walls.map(|wall| [wall.offset - wall.extent, wall.offset + wall.extent]))
}
