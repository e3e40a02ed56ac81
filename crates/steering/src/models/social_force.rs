use fearless_simd::{Level, Simd, dispatch, prelude::*};
use glam::Vec2;
use passerby_core::{Error, Intent, Memory, Parameters, REACTION_TIME, Situation, SteeringModel, math, parameters};

use crate::encounter::{flanking_walls, people};
use crate::wide::{LANES, Wide, exp};

parameters! {
    /// The social force model of Helbing and Molnár: a baseline in which people and walls repel.
    pub struct SocialForce {
        /// The time in which the preferred velocity is regained.
        relaxation: f32 = 0.5, "s", 0.1 => 100.0;
        /// The height of the potential round a person.
        strength: f32 = 2.1, "m2/s2", 0.0 => 1000.0;
        /// The distance over which it falls by a factor of e.
        range: f32 = 0.3, "m", 0.01 => 10.0;
        /// The potential is drawn out along the way that the other walks in this time.
        stride_time: f32 = 0.5, "s", 0.0 => 10.0;
        /// The height of the potential along a wall.
        wall_strength: f32 = 5.0, "m2/s2", 0.0 => 1000.0;
        /// The distance over which that falls by a factor of e.
        wall_range: f32 = 0.1, "m", 0.01 => 10.0;
        /// The angle within which people count in full.
        view: f32 = 200.0, "degrees", 0.0 => 360.0;
        /// The weight of those outside it.
        behind: f32 = 0.5, "", 0.0 => 1.0;
        /// How far the push from others is turned, so that people who meet head on pass on the right.
        keep_right: f32 = 10.0, "degrees", -45.0 => 45.0;
    }
}

impl SocialForce {
    /// The published parameters.
    pub fn paper() -> Self {
        Self { stride_time: 2.0, wall_strength: 10.0, wall_range: 0.2, keep_right: 0.0, ..Self::default() }
    }

    #[inline(always)]
    fn repulsion<S: Simd>(&self, simd: S, situation: &Situation) -> Vec2 {
        let course = Wide::splat(simd, situation.course);
        let edge_of_view = math::cos(self.view.to_radians() / 2.0);
        let (mut sum, mut others) = (Wide::splat(simd, Vec2::ZERO), people(situation).peekable());
        while others.peek().is_some() {
            // Unused lanes are far enough off to push with no force.
            let mut batch = [[1e3; LANES], [0.0; LANES], [0.0; LANES], [0.0; LANES]];
            for (lane, other) in (0..LANES).zip(&mut others) {
                [batch[0][lane], batch[1][lane]] = (-other.offset).to_array();
                [batch[2][lane], batch[3][lane]] = (other.velocity * self.stride_time).to_array();
            }
            let now = Wide::load(simd, &batch[0], &batch[1]);
            let stride = Wide::load(simd, &batch[2], &batch[3]);
            let later = now - stride;
            let (distance, later_distance) = (now.length().max(1e-3), later.length().max(1e-3));
            let both = distance + later_distance;
            // Equal potential lies on ellipses whose foci are the other's place now and after the stride.
            let minor_axis = (both * both - stride.dot(stride)).max(1e-2).sqrt() * 0.5;
            let outward = now * distance.recip() + later * later_distance.recip();
            let size = exp(minor_axis * (-1.0 / self.range)) * both / minor_axis * (self.strength / self.range / 4.0);
            let in_view = (-outward.dot(course)).simd_ge(outward.length() * edge_of_view);
            sum = sum + outward * in_view.select(size, size * self.behind);
        }
        Vec2::new(sum.x.reduce_sum(), sum.y.reduce_sum())
    }
}

impl SteeringModel for SocialForce {
    fn steer(&self, situation: &Situation, _: &mut Memory) -> Intent {
        let velocity = situation.agent.velocity();
        let driving = (situation.preferred_velocity() - velocity) / self.relaxation;
        let people = dispatch!(Level::new(), simd => self.repulsion(simd, situation));
        let sidestep = situation.course.perp() * people.dot(situation.course).min(0.0) * self.keep_right.to_radians();
        let wall = |offset: Vec2| {
            -offset.normalize_or_zero() * self.wall_strength / self.wall_range
                * math::exp(-offset.length() / self.wall_range)
        };
        let force = driving + people + sidestep + flanking_walls(situation).map(wall).sum::<Vec2>();
        Intent::new(velocity + force * REACTION_TIME)
    }

    fn validate(&self) -> Result<(), Error> {
        self.check_ranges()
    }
}
