//! BioCrowds: people compete for markers of free floor, as the veins of a leaf do for auxin.

mod cell;
mod edited;
mod edits;
mod lattice;
mod markers;

use glam::{FloatExt, Vec2};
use passerby_core::{
    Error, Intent, Memory, Parameters, Percept, REACTION_TIME, Situation, SteeringModel, Subject, parameters,
};

pub use self::cell::BodyCell;
pub use self::edits::MarkerEdits;
pub use self::markers::Markers;

parameters! {
    /// The space-colonisation model of Bicho et al.: walk towards the markers that are yours and lie on your way.
    pub struct BioCrowds {
        /// The share of the preferred speed for each metre of the motion vector.
        gain: f32 = 8.0, "1/m", 0.1 => 100.0;
        /// How much the route itself counts beside the markers. Without it people fan out until they are 2 m apart.
        directness: f32 = 0.25, "", 0.0 => 1.0;
        /// Within this distance of its goal an agent heads more and more straight for it, even if a wall is behind it.
        homing: f32 = 1.5, "m", 0.0 => 100.0;
        /// The least share of the preferred speed that is kept along the route, however the markers lie.
        resolve: f32 = 0.55, "", -1.0 => 1.0;
        /// Whether an agent slides past a body that it touches instead of walking into it.
        bodies: bool = false;
        /// The time in which the heading follows the markers, which come and go one by one.
        turn_time: f32 = 0.38, "s", 0.0 => 10.0;
        /// The time of one step of the published model, which goes no farther than the motion vector. 0: no such limit.
        step_time: f32 = 0.0, "s", 0.0 => 10.0;
        /// The cell that a step must leave the body in: "none", "voronoi", or "hull" for that of its markers.
        cell: BodyCell = BodyCell::None;
    }
}

impl BioCrowds {
    /// The rule of Bicho et al.: thirty steps a second, each the whole motion vector unless that is too fast or would
    /// take the body out of its Voronoi cell. The gain is too high to limit anything.
    pub fn paper() -> Self {
        Self {
            gain: 100.0,
            directness: 0.0,
            homing: 0.0,
            resolve: -1.0,
            bodies: false,
            turn_time: 0.0,
            step_time: 1.0 / 30.0,
            cell: BodyCell::Voronoi,
        }
    }
}

impl SteeringModel for BioCrowds {
    fn steer(&self, situation: &Situation, _: &mut Memory) -> Intent {
        let course = situation.course;
        let gain = self.gain.min((self.step_time * situation.speed).recip());
        let mut motion = (motion_vector(situation) * gain).clamp_length_max(1.0);
        motion = motion.lerp(course, self.directness).normalize_or_zero() * motion.length().lerp(1.0, self.directness);
        motion += course * (self.resolve - motion.dot(course)).max(0.0);
        if situation.distance < self.homing {
            motion = course.lerp(motion, situation.distance / self.homing);
        }
        motion = motion.clamp_length_max(1.0);
        let heading = situation.agent.heading();
        if self.turn_time > REACTION_TIME && motion.dot(heading) > 0.0 {
            let (direction, share) = motion.normalize_and_length();
            motion = heading.lerp(direction, REACTION_TIME / self.turn_time).normalize() * share;
        }
        if self.bodies {
            for other in situation.touching.iter().filter(|other| other.subject == Subject::Agent) {
                let towards = other.offset.normalize_or_zero();
                let room = other.velocity.dot(towards).max(0.0) / situation.speed.max(1e-3);
                motion -= towards * (motion.dot(towards) - room).max(0.0);
            }
        }
        let velocity = motion * situation.speed;
        // In longer steps than the model's own, the velocity is kept up for longer.
        Intent::new(velocity * self.cell.share_of(velocity * self.step_time.max(situation.dt), situation))
    }

    fn percept(&self) -> Percept {
        Percept::Markers
    }

    fn validate(&self) -> Result<(), Error> {
        self.check_ranges()
    }
}

/// The mean offset of the agent's markers, those near it and along its route counting most.
#[inline]
fn motion_vector(situation: &Situation) -> Vec2 {
    let (mut sum, mut weights) = (Vec2::ZERO, 1e-9);
    for marker in situation.sightings.iter().filter(|sighting| sighting.subject == Subject::Marker) {
        let distance = marker.offset.length();
        // (1 + cos) / (1 + distance), with one division.
        let weight = (distance + marker.offset.dot(situation.course)) / (distance * (1.0 + distance) + 1e-9);
        sum += marker.offset * weight;
        weights += weight;
    }
    sum / weights
}
