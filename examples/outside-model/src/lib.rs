//! A steering model and a perception that use only Passerby's public traits.

use passerby_core::{
    Agent, Horizon, Intent, Memory, Nearby, Perception, Scene, Sighting, Situation, SteeringModel, Subject, parameters,
};

parameters! {
    /// Sees by a lantern: all round, and not far.
    pub struct Lantern {
        /// How far the light reaches.
        reach: f32 = 3.0, "m", 0.1 => 50.0;
    }
}

impl Perception for Lantern {
    fn perceive(&self, scene: &Scene, viewer: &Agent, sightings: &mut Vec<Sighting>) {
        // A fast perception would keep these two in a thread-local.
        let (mut horizon, mut nearby) = (Horizon::default(), Nearby::default());
        scene.survey(viewer, self.reach, &mut horizon);
        scene.bodies_round(viewer, self.reach, &mut nearby);
        sightings.extend(horizon.walls().map(|wall| Sighting::of_wall(wall.from, wall.to)));
        let lit = nearby.iter().filter(|&(_, offset)| !horizon.hides(offset));
        sightings.extend(lit.map(|(body, offset)| Sighting::of_body(scene, body, offset)));
    }
}

parameters! {
    /// Steps away from whoever is in its lane, the harder the nearer they are.
    pub struct Sidestep {
        /// The width of the lane.
        lane: f32 = 1.2, "m", 0.1 => 10.0;
        /// The sideways speed for someone a metre ahead.
        shyness: f32 = 0.8, "m/s", 0.0 => 10.0;
    }
}

impl SteeringModel for Sidestep {
    fn steer(&self, situation: &Situation, _: &mut Memory) -> Intent {
        let left = situation.course.perp();
        let push = |other: &Sighting| {
            let (ahead, aside) = (other.offset.dot(situation.course), other.offset.dot(left));
            let in_lane = other.subject == Subject::Agent && ahead > 0.0 && aside.abs() < self.lane / 2.0;
            // Someone dead ahead counts as being on the left, so both keep right.
            if in_lane { -(aside + 0.05).signum() * self.shyness / ahead.max(1.0) } else { 0.0 }
        };
        let velocity = situation.preferred_velocity() + left * situation.sightings.iter().map(push).sum::<f32>();
        Intent::new(velocity.clamp_length_max(situation.speed))
    }
}
