use std::cell::RefCell;

use glam::Vec2;
use passerby_core::{
    Error, Intent, Memory, Parameters, REACTION_TIME, Sighting, Situation, Status, SteeringModel, Subject, parameters,
};

use super::half_planes::{HalfPlane, solve};
use crate::encounter::people;

parameters! {
    /// Optimal reciprocal collision avoidance, after van den Berg et al.: a baseline that does not need sight.
    pub struct Orca {
        /// For how long a chosen velocity must be free of collisions with people.
        time_horizon: f32 = 2.0, "s", 0.1 => 100.0;
        /// The same for walls.
        wall_horizon: f32 = 0.5, "s", 0.1 => 100.0;
        /// The greatest speed, over the preferred one.
        top_speed: f32 = 1.2, "", 1.0 => 1.3;
        /// How far to the right of its goal an agent aims while anyone is near, which breaks perfect symmetry.
        keep_right: f32 = 2.0, "degrees", -45.0 => 45.0;
    }
}

thread_local! {
    static PLANES: RefCell<[Vec<HalfPlane>; 2]> = RefCell::default();
}

impl Orca {
    /// The published method, with nothing to break symmetry.
    pub fn paper() -> Self {
        Self { keep_right: 0.0, ..Self::default() }
    }

    /// The velocities that do this agent's `duty`, from 0 to 1, in avoiding another.
    #[inline]
    fn permitted(&self, other: &Sighting, velocity: Vec2, radius: f32, duty: f32) -> HalfPlane {
        let (offset, approach, contact) = (other.offset, velocity - other.velocity, radius + other.radius);
        let clear = offset.length_squared() - contact * contact;
        let rate = if clear > 0.0 { 1.0 / self.time_horizon } else { 1.0 / REACTION_TIME };
        // The velocity obstacle is a cone cut off by a circle. Find the outward normal at its edge nearest to `approach`.
        let from_cutoff = approach - offset * rate;
        let towards = from_cutoff.dot(offset);
        let at_cutoff =
            clear <= 0.0 || (towards < 0.0 && towards * towards > contact * contact * from_cutoff.length_squared());
        let side = if offset.perp_dot(from_cutoff) > 0.0 { 1.0 } else { -1.0 };
        let leg_normal = offset.perp() * (side * clear.max(0.0).sqrt()) - offset * contact;
        let normal = if at_cutoff { from_cutoff } else { leg_normal }.normalize_or(Vec2::X);
        let depth = contact * rate - from_cutoff.dot(normal);
        HalfPlane { normal, least: velocity.dot(normal) + duty * depth }
    }
}

impl SteeringModel for Orca {
    fn steer(&self, situation: &Situation, _: &mut Memory) -> Intent {
        let (velocity, radius) = (situation.agent.velocity(), situation.agent.radius());
        PLANES.with_borrow_mut(|[planes, spare]| {
            planes.clear();
            for wall in situation.sightings.iter().filter(|sighting| sighting.subject == Subject::Wall) {
                let (towards, distance) = wall.nearest().normalize_and_length();
                planes.push(HalfPlane { normal: -towards, least: -(distance - radius).max(0.0) / self.wall_horizon });
            }
            let walls = planes.len();
            planes.extend(people(situation).map(|other| {
                let shares = situation
                    .body(other)
                    .is_some_and(|body| body.status != Status::Driven && body.course != Vec2::ZERO);
                self.permitted(other, velocity, radius, if shares { 0.5 } else { 1.0 })
            }));
            let mut wanted = situation.preferred_velocity();
            if planes.len() > walls {
                wanted -= wanted.perp() * self.keep_right.to_radians();
            }
            Intent::new(solve(planes, walls, wanted, self.top_speed * situation.speed, spare))
        })
    }

    fn validate(&self) -> Result<(), Error> {
        self.check_ranges()
    }
}
