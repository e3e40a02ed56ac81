use std::f32::consts::{FRAC_PI_2, PI};

use fearless_simd::{Level, Simd, dispatch, f32x16, prelude::*};
use glam::Vec2;
use passerby_core::{Error, Intent, Memory, Parameters, REACTION_TIME, Situation, SteeringModel, math, parameters};

use crate::encounter::{foreseen_velocity, turn_with_route, within};
use crate::surface::{Gather, Points, Reach, Spread, Vectors, gather};
use crate::wide::{Wide, exp, ln};

parameters! {
    /// The synthetic-vision model of Ondřej et al.: turn until nothing in view keeps a steady bearing.
    pub struct Osv {
        /// The constant term of the threshold on the rate of change of bearing.
        a: f32 = 0.0, "rad/s", -10.0 => 10.0;
        /// The threshold's factor.
        b: f32 = 0.27, "rad/s", 0.0 => 100.0;
        /// How fast the threshold falls with the time to interaction.
        c: f32 = 1.5, "", 0.0 => 10.0;
        /// The distance at which an interaction is reckoned to begin.
        personal_space: f32 = 0.41, "m", 0.0 => 10.0;
        /// The same for a wall.
        wall_space: f32 = 0.16, "m", 0.0 => 10.0;
        /// The threshold for a wall, as a share of that for a person.
        wall_weight: f32 = 0.1, "", 0.0 => 10.0;
        /// Whether the agent turns with its route, so that a wall beyond the next turn is no threat.
        follow_route: bool = true;
        /// How much threats are reckoned at the desired speed, and not at the present one.
        eagerness: f32 = 0.6, "", 0.0 => 1.0;
        /// Someone coming who would pass less than this to the right is still passed on the right.
        keep_right: f32 = 0.15, "m", -1.0 => 1.0;
        /// The closing speed below which the threshold shrinks in proportion: those who walk along together are no threat.
        closing_speed: f32 = 0.8, "m/s", 0.0 => 10.0;
        /// The share of an avoiding turn that is made at once.
        agility: f32 = 0.66, "", 0.0 => 1.0;
        /// The farthest that avoiding turns the agent from its route.
        widest_turn: f32 = 70.0, "degrees", 0.0 => 180.0;
        /// The least share of its speed that someone keeps while giving way.
        least_pace: f32 = 0.0, "", 0.0 => 1.0;
        /// Pixels whose interaction is later than this do not count.
        horizon: f32 = 1.4, "s", 0.1 => 1000.0;
        /// How fast the wanted velocity is approached.
        acceleration: f32 = 2.0, "m/s2", 0.01 => 100.0;
        /// Someone giving way slows down when the interaction is sooner than this.
        braking_time: f32 = 1.0, "s", 0.0 => 100.0;
        /// The goal is steered for as if it were no farther off than this, since a distant bearing hardly changes.
        goal_distance: f32 = 11.5, "m", 1.0 => 1e6;
    }
}

/// The published curve of braking is stretched from this time, in seconds, to `braking_time`.
const PUBLISHED_BRAKING_TIME: f32 = 3.0;
/// Turns that differ by less than this, in radians, are about equally near the goal's.
const ABOUT_EQUAL: f32 = 0.1;

/// What the threatening pixels demand.
struct Threats {
    /// The least turn to the right, as a negative angle, that clears them all; and the least to the left.
    right: f32,
    left: f32,
    soonest: f32,
    /// The soonest of those to which the agent gives way.
    soonest_yielded: f32,
}

impl Osv {
    /// The published parameters.
    pub fn paper() -> Self {
        Self {
            b: 0.6,
            c: 1.5,
            personal_space: 0.45,
            wall_space: 0.45,
            wall_weight: 1.0,
            follow_route: false,
            eagerness: 0.0,
            keep_right: 0.0,
            closing_speed: 0.0,
            agility: 1.0,
            widest_turn: 180.0,
            horizon: 10.0,
            acceleration: 1.5,
            braking_time: PUBLISHED_BRAKING_TIME,
            goal_distance: 1e6,
            ..Self::default()
        }
    }

    /// The rate at which the goal's bearing changes.
    fn goal_rate(&self, situation: &Situation, heading: Vec2) -> f32 {
        // Standing still, no bearing changes: reckon with the speed that the agent is about to have.
        let speed = situation.agent.velocity().length().max(situation.speed / 2.0);
        let goal = situation.course * situation.distance.min(self.goal_distance).max(2.0 * speed).max(0.1);
        let rate = goal.angle_to(goal - heading * speed);
        if goal.dot(heading) < 0.0 { rate + FRAC_PI_2.copysign(rate) } else { rate }
    }
}

impl SteeringModel for Osv {
    fn steer(&self, situation: &Situation, memory: &mut Memory) -> Intent {
        let (heading, speed) = foreseen_velocity(situation, self.eagerness);
        let heading = if self.follow_route { turn_with_route(heading, situation, memory) } else { heading };
        let velocity = situation.agent.velocity().lerp(heading * speed, self.eagerness.ceil());
        let walls = if self.follow_route { Reach::of(situation, true).walls } else { f32::INFINITY };
        let threats = dispatch!(Level::new(), simd => {
            let mut extremes = Extremes {
                model: self,
                heading: Wide::splat(simd, heading).twice(),
                velocity: Wide::splat(simd, velocity).twice(),
                horizon: self.horizon.min((situation.distance / situation.speed.max(0.1)).max(1.0)),
                reach: Reach { people: f32::INFINITY, walls },
                least: [f32x16::splat(simd, f32::INFINITY); 4],
            };
            gather(simd, situation.sightings, Spread::OUTLINE, &mut extremes);
            extremes.threats()
        });
        let goal = self.goal_rate(situation, heading);
        let (to_right, to_left) = (goal - threats.right, threats.left - goal);
        let turn = if to_right <= 0.0 || to_left <= 0.0 {
            goal
        } else if threats.soonest <= 0.5 || (to_right - to_left).abs() < ABOUT_EQUAL {
            if -threats.right <= threats.left + 1e-3 { threats.right } else { threats.left }
        } else if to_right < to_left {
            threats.right
        } else {
            threats.left
        };
        let yielding = threats.soonest_yielded < self.braking_time;
        let soon = threats.soonest_yielded * (PUBLISHED_BRAKING_TIME / self.braking_time);
        let pace = if yielding { 1.0 - math::exp(-0.4 * soon * soon) } else { 1.0 };
        let direction = heading.rotate(math::direction(if turn == goal { turn } else { turn * self.agility }));
        let direction = within(direction, situation, self.widest_turn);
        let wanted = direction * situation.speed * pace.max(self.least_pace);
        Intent::new(velocity.move_towards(wanted, self.acceleration * REACTION_TIME))
    }

    fn validate(&self) -> Result<(), Error> {
        self.check_ranges()
    }
}

struct Extremes<'a, S: Simd> {
    model: &'a Osv,
    heading: Vectors<S>,
    velocity: Vectors<S>,
    /// Later interactions are too far off, or come after the goal.
    horizon: f32,
    reach: Reach,
    /// The fields of [`Threats`], with `left` negated.
    least: [f32x16<S>; 4],
}

impl<S: Simd> Gather<S> for Extremes<'_, S> {
    #[inline(always)]
    fn add(&mut self, points: Points<S>) {
        let Osv { a, b, c, personal_space, wall_space, wall_weight, keep_right, closing_speed, .. } = *self.model;
        let (offset, relative) = (points.keeping_right(self.heading, keep_right), points.velocity - self.velocity);
        let (distance, closing) = (offset.length(), -relative.dot(offset));
        let time = (distance - points.by_kind(personal_space, wall_space)).max(0.0) * distance / closing.max(1e-9);
        let is_near = points.weight.simd_gt(0.0)
            & closing.simd_gt(1e-3)
            & self.reach.includes(&points)
            & time.simd_lt(self.horizon);
        // The eye reports from near to far, so this holds for most of a view.
        if !is_near.any_true() {
            return;
        }
        let rate = offset.angle_to(offset + relative);
        let overshoots = time.simd_lt(1.0) & rate.abs().simd_gt(FRAC_PI_2);
        let rate = overshoots.select(f32x16::splat(time.simd, PI).copysign(rate) - rate, rate);
        let soon = time.max(1e-3).min(1e6);
        // The published exponent needs only a root.
        let falling = if c == 1.5 { (soon * soon.sqrt()).recip() } else { exp(ln(soon) * -c) };
        let threshold = (falling * b + a).max(0.0).min(FRAC_PI_2)
            * points.by_kind(1.0, wall_weight)
            * (closing / (distance * closing_speed).max(1e-9)).min(1.0);

        let threatens = is_near & rate.abs().simd_lt(threshold);
        let gives_way = threatens & (self.heading.perp().dot(offset) * rate).simd_le(0.0);
        let terms =
            [(threatens, rate - threshold), (threatens, -rate - threshold), (threatens, time), (gives_way, time)];
        for (least, (counts, term)) in self.least.iter_mut().zip(terms) {
            *least = counts.select(least.min(term), *least);
        }
    }
}

impl<S: Simd> Extremes<'_, S> {
    #[inline(always)]
    fn threats(&self) -> Threats {
        let [right, left, soonest, yielded] = self.least;
        Threats {
            right: right.reduce_min(),
            left: -left.reduce_min(),
            soonest: soonest.reduce_min(),
            soonest_yielded: yielded.reduce_min(),
        }
    }
}
