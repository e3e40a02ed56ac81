use fearless_simd::{Level, Simd, dispatch, f32x8, f32x16, mask32x16, prelude::*};
use glam::Vec2;
use passerby_core::{
    Error, Intent, Memory, Parameters, REACTION_TIME, Sighting, Situation, SteeringModel, math, parameters,
};

use crate::encounter::{foreseen_velocity, turn_with_route, within};
use crate::surface::{Gather, Points, Reach, Spread, Vectors, gather};
use crate::wide::{Wide, exp};

parameters! {
    /// The gradient-based model of Dutra et al.: walk downhill on the risk of collision summed over the view.
    pub struct Gbm {
        /// How far from the goal's direction the agent is content to head.
        sigma_angle: f32 = 120.0, "degrees", 1.0 => 1000.0;
        /// How far from its preferred speed it is content to walk.
        sigma_speed: f32 = 1.78, "m/s", 0.1 => 100.0;
        /// How far ahead in time a near miss matters.
        sigma_time: f32 = 0.795, "s", 0.1 => 100.0;
        /// How near a miss matters.
        sigma_distance: f32 = 0.3198, "m", 0.01 => 10.0;
        /// How near a miss of a wall matters.
        sigma_wall: f32 = 0.1, "m", 0.01 => 10.0;
        /// The weight of the walls' cost, against that of people.
        wall_weight: f32 = 0.41, "", 0.0 => 100.0;
        /// Whether the agent turns with its route, so that a wall beyond the next turn is no threat.
        follow_route: bool = true;
        /// The share of the view that counts as people of no risk, so that one far figure weighs less than a near one.
        empty_share: f32 = 0.0846, "", 0.0 => 1.0;
        /// How much the risk is reckoned at the desired speed, and not at the present one.
        eagerness: f32 = 0.57, "", 0.0 => 1.0;
        /// Someone coming who would pass less than this to the right is still passed on the right.
        keep_right: f32 = 0.2, "m", -1.0 => 1.0;
        /// The farthest that avoiding turns the agent from its route.
        widest_turn: f32 = 60.0, "degrees", 0.0 => 180.0;
        /// The rate of descent.
        gain: f32 = 9.0, "1/s", 0.0 => 1000.0;
        /// Pixels whose closest approach is later than this do not count.
        horizon: f32 = 10.0, "s", 0.1 => 1000.0;
        /// The most that speed changes in a tenth of a second.
        speed_step: f32 = 0.5, "m/s", 0.0 => 10.0;
        /// The most that the heading turns in a tenth of a second.
        turn_step: f32 = 45.0, "degrees", 0.0 => 180.0;
        /// Whether steps are shortened where the cost curves sharply, so that the heading does not overshoot and wobble.
        damped: bool = true;
        /// Whether to pick a side when the risks to the left and to the right cancel.
        break_symmetry: bool = true;
    }
}

/// The cost of the obstacles in view and its derivatives, each as (by speed, by heading).
#[derive(Clone, Copy, Debug, Default)]
struct Risk {
    #[cfg_attr(not(test), expect(dead_code, reason = "steering needs only the slope, which tests hold to this"))]
    cost: f32,
    slope: Vec2,
    /// The part of the second derivative that is never negative.
    curvature: Vec2,
    /// The mean of the positive terms of the derivative by heading.
    rightward: f32,
}

impl Gbm {
    /// The published parameters.
    pub fn paper() -> Self {
        Self {
            sigma_angle: 114.6,
            sigma_speed: 3.3,
            sigma_time: 1.8,
            sigma_distance: 0.3,
            sigma_wall: 0.3,
            wall_weight: 1.0,
            follow_route: false,
            empty_share: 0.0,
            eagerness: 0.0,
            keep_right: 0.0,
            widest_turn: 180.0,
            gain: 15.0,
            damped: false,
            ..Self::default()
        }
    }

    /// The cost of one point at `offset` that moves at `relative_velocity`, from 0 to 1: for pictures of the view.
    pub fn point_cost(&self, offset: Vec2, relative_velocity: Vec2) -> f32 {
        let (time, miss) = crate::encounter::closest_approach(offset, relative_velocity);
        let exponent = (time / self.sigma_time).powi(2) + miss.length_squared() / self.sigma_distance.powi(2);
        if time > 0.0 && time < self.horizon { math::exp(-exponent / 2.0) } else { 0.0 }
    }

    fn risk(&self, sightings: &[Sighting], heading: Vec2, speed: f32, reach: Reach) -> Risk {
        dispatch!(Level::new(), simd => {
            let mut sums = Sums {
                model: self,
                heading: Wide::splat(simd, heading).twice(),
                velocity: Wide::splat(simd, heading * speed).twice(),
                reach,
                waiting: None,
                people: [f32x8::splat(simd, 0.0); 7],
                walls: [f32x8::splat(simd, 0.0); 7],
            };
            gather(simd, sightings, Spread::MEAN, &mut sums);
            sums.means()
        })
    }

    /// The cost of straying from the goal's direction and the preferred speed, and its derivatives.
    fn effort(&self, goal_angle: f32, excess_speed: f32) -> (f32, Vec2) {
        let sigmas = Vec2::new(self.sigma_speed, self.sigma_angle.to_radians());
        let errors = Vec2::new(excess_speed, -goal_angle) / sigmas;
        let bells = (-errors * errors / 2.0).map(math::exp);
        (1.0 - bells.element_sum() / 2.0, errors / sigmas * bells / 2.0)
    }
}

impl SteeringModel for Gbm {
    fn steer(&self, situation: &Situation, memory: &mut Memory) -> Intent {
        let (heading, speed) = foreseen_velocity(situation, self.eagerness);
        let heading = if self.follow_route { turn_with_route(heading, situation, memory) } else { heading };
        let mut risk = self.risk(situation.sightings, heading, speed, Reach::of(situation, self.follow_route));
        if self.break_symmetry && risk.slope.y.abs() < 0.1 && risk.rightward > 0.01 {
            risk.slope.y += situation.lasting_random("gbm symmetry").between(0.075, 0.125).copysign(risk.slope.y);
        }
        let (_, effort) = self.effort(heading.angle_to(situation.course), speed - situation.speed);
        let rate = self.gain * REACTION_TIME;
        let damping = if self.damped { risk.curvature * rate + 1.0 } else { Vec2::ONE };
        let most = Vec2::new(self.speed_step, self.turn_step.to_radians());
        let step = (-(risk.slope + effort) * rate / damping).clamp(-most, most);
        let direction = within(heading.rotate(math::direction(step.y)), situation, self.widest_turn);
        let mut intent = Intent::new(direction * (speed + step.x).max(0.0));
        intent.facing = (situation.speed > 0.0).then_some(direction);
        intent
    }

    fn validate(&self) -> Result<(), Error> {
        self.check_ranges()
    }
}

/// For each of sixteen points: the logarithm of its cost, and the derivatives of that.
#[derive(Clone, Copy)]
struct Encounters<S: Simd> {
    weight: f32x16<S>,
    exponent: f32x16<S>,
    by_speed: f32x16<S>,
    by_heading: f32x16<S>,
    is_wall: Option<mask32x16<S>>,
}

struct Sums<'a, S: Simd> {
    model: &'a Gbm,
    heading: Vectors<S>,
    velocity: Vectors<S>,
    reach: Reach,
    /// The last points are summed while the next are worked out: in one chain, each operation would wait for the last.
    waiting: Option<Encounters<S>>,
    /// Weight, and then the weighted terms of a [`Risk`].
    people: [f32x8<S>; 7],
    walls: [f32x8<S>; 7],
}

impl<S: Simd> Gather<S> for Sums<'_, S> {
    #[inline(always)]
    fn add(&mut self, points: Points<S>) {
        let Gbm { sigma_time, sigma_distance, sigma_wall, keep_right, .. } = *self.model;
        let (per_time, per_distance) =
            (sigma_time.powi(-2), points.by_kind(sigma_distance.powi(-2), sigma_wall.powi(-2)));
        let (offset, relative) = (points.keeping_right(self.heading, keep_right), points.velocity - self.velocity);
        let slowness = relative.dot(relative).max(1e-6).recip();
        let time = -offset.dot(relative) * slowness;
        let counts = time.simd_gt(0.0) & time.simd_lt(self.model.horizon) & self.reach.includes(&points);
        let zero = f32x16::splat(time.simd, 0.0);
        let (time, weight) = (counts.select(time, zero), counts.select(points.weight, zero));

        let miss = offset + relative * time;
        // The derivative of the cost's logarithm by the agent's own velocity.
        let pull = (miss * per_distance - (miss + relative * time) * (slowness * per_time)) * time;
        let next = Encounters {
            weight,
            exponent: (time * time * per_time + miss.dot(miss) * per_distance) * -0.5,
            by_speed: pull.dot(self.heading),
            by_heading: pull.dot(self.velocity.perp()),
            is_wall: points.is_wall,
        };
        self.add_waiting();
        self.waiting = Some(next);
    }
}

impl<S: Simd> Sums<'_, S> {
    #[inline(always)]
    fn add_waiting(&mut self) {
        let Some(Encounters { weight, exponent, by_speed, by_heading, is_wall }) = self.waiting else { return };
        let (cost, zero) = (weight * exp(exponent), f32x16::splat(weight.simd, 0.0));
        let (speed_term, heading_term) = (cost * by_speed, cost * by_heading);
        let terms = [
            weight,
            cost,
            speed_term,
            heading_term,
            speed_term * by_speed,
            heading_term * by_heading,
            heading_term.max(0.0),
        ];
        for ((people, walls), term) in self.people.iter_mut().zip(&mut self.walls).zip(terms) {
            match is_wall {
                Some(is_wall) => {
                    add_halves(people, is_wall.select(zero, term));
                    add_halves(walls, is_wall.select(term, zero));
                }
                None => add_halves(people, term),
            }
        }
    }

    #[inline(always)]
    fn means(mut self) -> Risk {
        self.add_waiting();
        let per_person = 1.0 / (self.people[0].reduce_sum() + self.model.empty_share).max(1e-9);
        let per_wall = self.model.wall_weight / self.walls[0].reduce_sum().max(1e-9);
        let mut means = [0.0; 7];
        for (mean, (&people, &walls)) in means.iter_mut().zip(self.people.iter().zip(&self.walls)) {
            *mean = (people * per_person + walls * per_wall).reduce_sum();
        }
        Risk {
            cost: means[1],
            slope: Vec2::new(means[2], means[3]),
            curvature: Vec2::new(means[4], means[5]),
            rightward: means[6],
        }
    }
}

/// Sums are eight wide, so that all of them stay in registers.
#[inline(always)]
fn add_halves<S: Simd>(sum: &mut f32x8<S>, term: f32x16<S>) {
    let (left, right) = term.split();
    *sum = *sum + left + right;
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    /// Things ahead that are closing in, so that none crosses the cut-offs within a small difference.
    fn sightings() -> impl Strategy<Value = Vec<Sighting>> {
        let one = (1.0..4f32, -1.0..1f32, -1.3..0f32, -0.3..0.3f32, any::<bool>(), -1.0..1f32).prop_map(
            |(x, y, vx, vy, is_wall, lean)| {
                let mut sighting = Sighting::of_wall(Vec2::new(x, y - 0.2), Vec2::new(x, y + 0.2));
                if !is_wall {
                    sighting.subject = passerby_core::Subject::Agent;
                    (sighting.extent, sighting.radius, sighting.velocity, sighting.lean) =
                        (Vec2::ZERO, 0.2, Vec2::new(vx, vy), lean);
                }
                sighting
            },
        );
        prop::collection::vec(one, 1..20)
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn the_gradient_matches_central_differences(
            sightings in sightings(), speed in 0.8..1.8f32, heading in -0.2..0.2f32, goal in -2.5..2.5f32, paper in any::<bool>(),
        ) {
            // The lean to the right is a bias on the cost, which is not differentiated.
            let model = if paper { Gbm::paper() } else { Gbm { keep_right: 0.0, ..Gbm::default() } };
            let total = |speed: f32, heading: f32| {
                let risk = model.risk(&sightings, Vec2::from_angle(heading), speed, Reach { people: 100.0, walls: 100.0 });
                let (effort, slope) = model.effort(goal - heading, speed - 1.3);
                (risk.cost + effort, risk.slope + slope)
            };
            let step = 2e-3;
            let by_speed = total(speed + step, heading).0 - total(speed - step, heading).0;
            let by_heading = total(speed, heading + step).0 - total(speed, heading - step).0;
            let (differences, slope) = (Vec2::new(by_speed, by_heading) / (2.0 * step), total(speed, heading).1);
            prop_assert!(differences.distance(slope) < 3e-3 + 0.01 * slope.length(), "{differences} against {slope}");
        }
    }
}
