//! Threading through a throng: of a fan of directions, take the one that is most open and strays least.

use fearless_simd::{Level, Simd, dispatch, f32x8, prelude::*};
use glam::Vec2;
use passerby_core::{Sighting, Situation, Subject};

use super::Manners;
use crate::encounter::{direction_of_travel, ramp};
use crate::wide::{LANES, Wide, exp};

/// The sines of the fan's angles to the left of the course, closer together where most choices fall.
const SINES: [f32; LANES] = [0.04, 0.13, 0.25, 0.4, 0.57, 0.75, 0.9, 0.99];
/// Walls farther off than this, in metres, do not close a direction.
const WALL_REACH: f32 = 2.0;
/// The same for people.
const REACH: f32 = 5.0;
/// How much of the speed reckoned with is the present one; the rest is the preferred one.
const PRESENT_SPEED: f32 = 0.5;
/// How far someone coming is expected to return to their route.
const READ_INTENT: f32 = 0.3;
/// Courses are wholly crossing from this opposition on, where 0 is the same way and 1 head on.
const CROSSING: f32 = 0.4;
/// An intrusion of this share of the room wanted is as bad as a square hit.
const FULL_HIT: f32 = 2.0 / 3.0;
/// Directions whose costs are within about this of the least are blended.
const SOFTNESS: f32 = 0.07;

/// Eight directions, in the frame whose x axis is the course, and what each costs.
#[derive(Clone, Copy)]
struct Fan<S: Simd> {
    direction: Wide<S>,
    /// The sum of the risks along each, and the greatest of them.
    total: f32x8<S>,
    worst: f32x8<S>,
}

impl Manners {
    /// The most open direction near `course`, for someone who wants `berth` at the shoulder.
    pub(super) fn open_way(&self, situation: &Situation, course: Vec2, berth: f32, steadiness: f32) -> Vec2 {
        let mut situation = *situation;
        situation.course = course;
        dispatch!(Level::new(), simd => self.scan(simd, &situation, berth, steadiness))
    }

    #[inline(always)]
    fn scan<S: Simd>(&self, simd: S, situation: &Situation, berth: f32, steadiness: f32) -> Vec2 {
        let (agent, course) = (situation.agent, situation.course);
        let local = |vector: Vec2| Vec2::new(course.dot(vector), course.perp_dot(vector));
        let (sines, zero) = (f32x8::load_array(simd, SINES), f32x8::splat(simd, 0.0));
        let cosines = (-sines * sines + 1.0).sqrt();
        let mut fans = [
            Fan { direction: Wide { x: cosines, y: sines }, total: zero, worst: zero },
            Fan { direction: Wide { x: cosines, y: -sines }, total: zero, worst: zero },
        ];
        let speed = situation.speed + (agent.velocity().length() - situation.speed) * PRESENT_SPEED;
        let (reach, mut oncoming) = (REACH.min(situation.distance + 1.0), 0.0);
        for other in situation.sightings {
            match situation.body(other) {
                Some(body) if other.offset.length_squared() < reach * reach => {
                    let opposed = (1.0 - body.course.dot(course)) / 2.0;
                    let offset = local(other.offset) + Vec2::Y * (self.keep_right * opposed);
                    let intended = body.course * body.preferred_speed;
                    let velocity = local(other.velocity.lerp(intended, READ_INTENT * opposed));
                    let room = (agent.radius() + other.radius + berth + self.oncoming_berth * opposed).powi(2);
                    let weight = 1.0 + opposed;
                    // Those who go the same way are a queue: one of them closes a direction no less than many.
                    let crossing = ramp(opposed, 0.0, CROSSING);
                    oncoming += opposed;
                    for fan in &mut fans {
                        let risk = self.risk_of_body(fan.direction, speed, offset, velocity, room) * weight;
                        (fan.total, fan.worst) = (fan.total + risk * crossing, fan.worst.max(risk));
                    }
                }
                None if other.subject == Subject::Wall
                    && other.nearest().length_squared() < WALL_REACH * WALL_REACH =>
                {
                    for fan in &mut fans {
                        fan.worst = fan.worst.max(self.risk_of_wall(fan.direction, situation, other));
                    }
                }
                _ => {}
            }
        }
        let present = Wide::splat(simd, local(direction_of_travel(agent)));
        let rightward = self.swirl * oncoming / (oncoming + 5.0);
        let mut costs = [zero; 2];
        for (cost, fan) in costs.iter_mut().zip(&fans) {
            *cost = fan.worst * self.caution + fan.total * self.crossing_caution + fan.direction.y * rightward
                - fan.direction.x
                - fan.direction.dot(present) * steadiness;
        }
        // A soft minimum, so that the choice moves smoothly between the directions tried.
        let least = costs[0].min(costs[1]).reduce_min();
        let weights = [exp((-costs[0] + least) * SOFTNESS.recip()), exp((-costs[1] + least) * SOFTNESS.recip())];
        let sum = fans[0].direction * weights[0] + fans[1].direction * weights[1];
        course.rotate(Vec2::new(sum.x.reduce_sum(), sum.y.reduce_sum())).normalize_or(course)
    }

    /// From 0 for a miss to 1 for walking squarely into someone now. `room` is the square of the distance wanted.
    #[inline(always)]
    fn risk_of_body<S: Simd>(&self, way: Wide<S>, speed: f32, offset: Vec2, velocity: Vec2, room: f32) -> f32x8<S> {
        let approach = Wide { x: way.x * speed - velocity.x, y: way.y * speed - velocity.y };
        let slowness = approach.dot(approach).max(1e-3).recip();
        let closing = approach.x * offset.x + approach.y * offset.y;
        let room = room.min(offset.length_squared());
        let intrusion = (closing * closing * slowness + (room - offset.length_squared())).max(0.0);
        let half_passage = (intrusion * slowness).sqrt();
        let time = (closing * slowness - half_passage).max(0.0);
        let depth = closing.simd_gt(0.0).select(intrusion * (1.0 / room), f32x8::splat(time.simd, 0.0));
        (depth * FULL_HIT.recip()).min(1.0) * self.urgency(time)
    }

    #[inline(always)]
    fn risk_of_wall<S: Simd>(&self, way: Wide<S>, situation: &Situation, wall: &Sighting) -> f32x8<S> {
        let (course, radius) = (situation.course, situation.agent.radius());
        let local = |vector: Vec2| Vec2::new(course.dot(vector), course.perp_dot(vector));
        let (middle, (along, half)) = (local(wall.offset), local(wall.extent).normalize_and_length());
        let (towards, distance) = (-along.perp(), middle.perp_dot(along));
        let closing = way.x * towards.x + way.y * towards.y;
        let walk = closing.max(1e-3).recip() * (distance - radius).max(0.0);
        let aside = ((way.x * along.x + way.y * along.y) * walk - middle.dot(along)).abs();
        let meets = aside.simd_lt(half + 0.5 * radius) & walk.simd_lt(situation.distance) & closing.simd_gt(0.0);
        let risk = (closing * 2.0).min(1.0) * self.urgency(walk * (1.0 / situation.speed));
        meets.select(risk, f32x8::splat(risk.simd, 0.0))
    }

    #[inline(always)]
    fn urgency<S: Simd>(&self, time: f32x8<S>) -> f32x8<S> {
        let scaled = time * (1.0 / self.look_ahead);
        (scaled * scaled + 1.0).recip()
    }
}
