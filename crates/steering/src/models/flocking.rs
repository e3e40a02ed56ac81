use glam::Vec2;
use passerby_core::{
    Edge, Error, Intent, Memory, Parameters, REACTION_TIME, Sighting, Situation, SteeringModel, parameters,
};

use crate::encounter::{closest_approach, direction_of_travel, flanking_walls, people};
use crate::perceptions::edge_by_bearing;

parameters! {
    /// Reynolds' separation, alignment and cohesion, with a response to each edge of the field of view.
    pub struct Flocking {
        /// The pull towards the preferred velocity.
        seek: f32 = 2.5, "1/s", 0.0 => 10.0;
        /// The push away from someone who is touching.
        separation: f32 = 2.5, "m/s2", 0.0 => 100.0;
        /// The gap at which that push, and a wall's, has died away.
        separation_gap: f32 = 0.5, "m", 0.01 => 10.0;
        /// The pull towards the mean velocity of the flock: those near by who are going the same way.
        alignment: f32 = 0.6, "1/s", 0.0 => 10.0;
        /// The pull towards the flock's centre.
        cohesion: f32 = 0.15, "1/s2", 0.0 => 10.0;
        /// How far the flock reaches.
        flock_range: f32 = 3.0, "m", 0.0 => 100.0;
        /// The swerve away from the left or right edge when a collision is imminent.
        swerve: f32 = 3.0, "m/s2", 0.0 => 100.0;
        /// The braking for the front edge, and for someone at a side who will cross first.
        brake: f32 = 1.5, "m/s2", 0.0 => 100.0;
        /// How soon a collision must be to draw a response.
        look_ahead: f32 = 3.0, "s", 0.1 => 100.0;
        /// Whether agents ignore their routes, and go wherever the flock takes them. They still need a goal to set out.
        wander: bool = false;
    }
}

/// Someone who would pass less than this to the right, in metres, is still passed on the right.
const KEEP_RIGHT: f32 = 0.1;

impl Flocking {
    /// Front: brake, and make for the side with more room. Left or right: swerve away from that edge, unless they
    /// will cross first, and then brake and pass behind them.
    fn response(&self, situation: &Situation, forward: Vec2, other: &Sighting) -> Vec2 {
        let (agent, relative) = (situation.agent, other.velocity - situation.agent.velocity());
        let (time, miss) = closest_approach(other.offset, relative);
        let room = agent.radius() + other.radius + self.separation_gap;
        if time <= 0.0 || time > self.look_ahead || miss.length() > room {
            return Vec2::ZERO;
        }
        let urgency = (1.0 - time / self.look_ahead) * (1.0 - miss.length() / room);
        // Both get the same answer, so they never dodge to the same side.
        let stays_left = other.offset.perp_dot(relative.normalize_or_zero()) > -KEEP_RIGHT;
        let (right, brake) = (-forward.perp() * self.swerve, -forward * self.brake);
        urgency
            * match (other.edge.unwrap_or_else(|| edge_by_bearing(forward, other.offset)), stays_left) {
                (Edge::Left, true) => right,
                (Edge::Right, false) => -right,
                (_, true) => brake + right,
                (_, false) => brake - right,
            }
    }

    fn push(&self, offset: Vec2, contact: f32) -> Vec2 {
        -offset.normalize_or_zero()
            * self.separation
            * (1.0 - (offset.length() - contact) / self.separation_gap).clamp(0.0, 1.5).powi(2)
    }
}

impl SteeringModel for Flocking {
    fn steer(&self, situation: &Situation, _: &mut Memory) -> Intent {
        let (velocity, radius) = (situation.agent.velocity(), situation.agent.radius());
        let forward = direction_of_travel(situation.agent);
        let mut situation = *situation;
        if self.wander {
            situation.course = forward;
        }
        let situation = &situation;
        let mut force = (situation.preferred_velocity() - velocity) * self.seek;
        let (mut flock, mut centre, mut flow, mut response) = (0.0, Vec2::ZERO, Vec2::ZERO, Vec2::ZERO);
        for other in people(situation) {
            force += self.push(other.offset, radius + other.radius);
            response += self.response(situation, forward, other);
            if other.offset.length() < self.flock_range
                && (self.wander || other.velocity.normalize_or_zero().dot(situation.course) > 0.7)
            {
                (flock, centre, flow) = (flock + 1.0, centre + other.offset, flow + other.velocity);
            }
        }
        if flock > 0.0 {
            force += (flow / flock - velocity) * self.alignment + centre / flock * self.cohesion;
        }
        force += response.clamp_length_max(self.swerve + self.brake);
        // Walls only steer, or nobody would enter a door.
        let from_walls = flanking_walls(situation).map(|wall| self.push(wall, radius)).sum::<Vec2>();
        force += from_walls.reject_from_normalized(situation.course);
        Intent::new(velocity + force * REACTION_TIME)
    }

    fn validate(&self) -> Result<(), Error> {
        self.check_ranges()
    }
}
