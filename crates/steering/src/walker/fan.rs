//! Threading through a throng: of a fan of directions, take the one that is most open and strays least.

use fearless_simd::{Simd, f32x8, prelude::*};
use glam::Vec2;
use passerby_core::{Sighting, Situation, Subject};

use super::Manners;
use super::neighbours::{Neighbours, People};
use crate::encounter::direction_of_travel;
use crate::wide::{LANES, Wide, exp, only, ramp};

/// The sines of the fan's angles to the left of the course, closer together where most choices fall.
const SINES: [f32; LANES] = [0.04, 0.13, 0.25, 0.4, 0.57, 0.75, 0.9, 0.99];
/// Walls farther off than this, in metres, do not close a direction.
const WALL_REACH: f32 = 2.0;
/// How much of the speed reckoned with is the present one; the rest is the preferred one.
const PRESENT_SPEED: f32 = 0.5;
/// How far someone coming is expected to return to their route.
const READ_INTENT: f32 = 0.3;
/// Courses are wholly crossing from this opposition on, where 0 is the same way and 1 head on.
const CROSSING: f32 = 0.4;
/// People count as coming the other way over this range of opposition. Those who only converge on one door do not.
const ONCOMING: (f32, f32) = (0.35, 0.7);
/// An intrusion of this share of the room wanted is as bad as a square hit.
const FULL_HIT: f32 = 2.0 / 3.0;
/// Directions whose costs are within about this of the least are blended.
const SOFTNESS: f32 = 0.07;

/// What an agent would like of its way.
#[derive(Clone, Copy)]
pub(super) struct Wish {
    pub(super) course: Vec2,
    /// Room at the shoulder, in metres.
    pub(super) berth: f32,
    pub(super) steadiness: f32,
}

/// Eight directions, and what each costs.
#[derive(Clone, Copy)]
struct Fan<S: Simd> {
    direction: Wide<S>,
    /// The sum of the risks along each, and the greatest of them.
    total: f32x8<S>,
    worst: f32x8<S>,
}

/// Eight people as things to steer round.
struct Hazards<S: Simd> {
    offset: Wide<S>,
    velocity: Wide<S>,
    /// The square of the distance wanted, less that of the present one; and the share of a full hit in each unit of it.
    excess: f32x8<S>,
    per_intrusion: f32x8<S>,
    weight: f32x8<S>,
    /// From 0 for those who go the same way to 1 for those who come head on.
    opposed: f32x8<S>,
    /// Those who go the same way are a queue: one of them closes a direction no less than many.
    crossing: f32x8<S>,
}

impl Manners {
    /// The most open direction near the course that is wished for.
    #[inline(always)]
    pub(super) fn open_way<S: Simd>(
        &self,
        simd: S,
        (situation, neighbours): (&Situation, &Neighbours),
        wish: Wish,
    ) -> Vec2 {
        let (agent, course) = (situation.agent, Wide::splat(simd, wish.course));
        let (sines, zero) = (f32x8::load_array(simd, SINES), f32x8::splat(simd, 0.0));
        let (along, aside) = (course * (-sines * sines + 1.0).sqrt(), course.perp() * sines);
        let mut fans = [along + aside, along - aside].map(|direction| Fan { direction, total: zero, worst: zero });
        let speed = situation.speed + (agent.velocity().length() - situation.speed) * PRESENT_SPEED;
        let mut oncoming = zero;
        for block in &neighbours.seen {
            let hazards = self.hazards(block.load(simd), wish, situation.distance);
            oncoming += ramp(hazards.opposed, ONCOMING.0, ONCOMING.1);
            for lane in 0..block.len.min(LANES) {
                for fan in &mut fans {
                    let risk = self.risk_of_body(fan.direction * f32x8::splat(simd, speed), &hazards, lane);
                    (fan.total, fan.worst) = (fan.total + risk * hazards.crossing[lane], fan.worst.max(risk));
                }
            }
        }
        for wall in situation.sightings.iter().filter(|other| other.subject == Subject::Wall) {
            if wall.nearest().length_squared() < WALL_REACH * WALL_REACH {
                for fan in &mut fans {
                    fan.worst = fan.worst.max(self.risk_of_wall(fan.direction, situation, wall));
                }
            }
        }
        let rightward = self.swirl * oncoming.reduce_sum() / (oncoming.reduce_sum() + 5.0);
        let pull = wish.course - wish.course.perp() * rightward + direction_of_travel(agent) * wish.steadiness;
        let mut costs = [zero; 2];
        for (cost, fan) in costs.iter_mut().zip(&fans) {
            let risk = fan.worst * self.caution + fan.total * self.crossing_caution;
            *cost = risk - fan.direction.dot(Wide::splat(simd, pull));
        }
        // A soft minimum, so that the choice moves smoothly between the directions tried.
        let least = costs[0].min(costs[1]).reduce_min();
        let weights = [exp((-costs[0] + least) * SOFTNESS.recip()), exp((-costs[1] + least) * SOFTNESS.recip())];
        let sum = fans[0].direction * weights[0] + fans[1].direction * weights[1];
        Vec2::new(sum.x.reduce_sum(), sum.y.reduce_sum()).normalize_or(wish.course)
    }

    /// Whoever stands well beyond the goal is no hazard.
    #[inline(always)]
    fn hazards<S: Simd>(&self, other: People<S>, wish: Wish, goal_distance: f32) -> Hazards<S> {
        let course = Wide::splat(other.contact.simd, wish.course);
        let counts = other.offset.dot(other.offset).simd_lt((goal_distance + 1.0).powi(2)) & other.contact.simd_gt(0.0);
        let opposed = only(counts, other.course.dot(course) * -0.5 + 0.5);
        let offset = other.offset + course.perp() * (opposed * self.keep_right);
        let intended = other.course * other.preferred_speed;
        let (room, squared) = (other.contact + opposed * self.oncoming_berth + wish.berth, offset.dot(offset));
        let room = (room * room).min(squared).max(1e-6);
        Hazards {
            offset,
            velocity: other.velocity + (intended - other.velocity) * (opposed * READ_INTENT),
            excess: room - squared,
            per_intrusion: (room * FULL_HIT).recip(),
            weight: only(counts, opposed + 1.0),
            opposed,
            crossing: ramp(opposed, 0.0, CROSSING),
        }
    }

    /// From 0 for a miss to the hazard's weight for walking squarely into it now.
    #[inline(always)]
    fn risk_of_body<S: Simd>(&self, velocity: Wide<S>, hazards: &Hazards<S>, lane: usize) -> f32x8<S> {
        let approach = Wide { x: velocity.x - hazards.velocity.x[lane], y: velocity.y - hazards.velocity.y[lane] };
        let slowness = approach.dot(approach).max(1e-3).recip();
        let closing = (approach.x * hazards.offset.x[lane] + approach.y * hazards.offset.y[lane]).max(0.0);
        let nearest_at = closing * slowness;
        let intrusion = (closing * nearest_at + hazards.excess[lane]).max(0.0);
        let time = nearest_at - (intrusion * slowness).sqrt();
        let depth = (intrusion * hazards.per_intrusion[lane]).min(1.0);
        depth * hazards.weight[lane] * self.urgency(time)
    }

    #[inline(always)]
    fn risk_of_wall<S: Simd>(&self, way: Wide<S>, situation: &Situation, wall: &Sighting) -> f32x8<S> {
        let (radius, (along, half)) = (situation.agent.radius(), wall.extent.normalize_and_length());
        let (towards, distance) = (-along.perp(), wall.offset.perp_dot(along));
        let closing = way.x * towards.x + way.y * towards.y;
        let walk = closing.max(1e-3).recip() * (distance - radius).max(0.0);
        let aside = ((way.x * along.x + way.y * along.y) * walk - wall.offset.dot(along)).abs();
        let meets = aside.simd_lt(half + 0.5 * radius) & walk.simd_lt(situation.distance) & closing.simd_gt(0.0);
        only(meets, (closing * 2.0).min(1.0) * self.urgency(walk * situation.speed.recip()))
    }

    #[inline(always)]
    fn urgency<S: Simd>(&self, time: f32x8<S>) -> f32x8<S> {
        let scaled = time * (1.0 / self.look_ahead);
        (scaled * scaled + 1.0).recip()
    }
}
