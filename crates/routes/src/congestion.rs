//! The time lost to crowds along a straight way, as extra metres.

use std::f32::consts::PI;

use glam::Vec2;
use passerby_core::{Agent, Nearby, Scene, SpeedLaw};

/// Density is measured in discs of this radius, a diameter apart, in metres.
const PROBE: f32 = 1.0;
const MOST_PROBES: f32 = 40.0;
/// The slowest that a crowd is reckoned to move, in metres a second: about the pace of a queue at a door.
const SLOWEST: f32 = 0.065;
/// Crowds hold people up where the way is narrow, so each is reckoned as in a corridor of this width, in metres.
const CORRIDOR: f32 = 1.5;

/// How crowds count.
#[derive(Clone, Copy, Default)]
pub(crate) struct Crowds {
    pub(crate) weight: f32,
    pub(crate) only_in_sight: bool,
}

pub(crate) struct Congestion<'a> {
    scene: &'a Scene<'a>,
    weight: f32,
    /// If only what can be seen counts, from where.
    eye: Option<Vec2>,
    nearby: Nearby,
}

impl<'a> Congestion<'a> {
    pub(crate) fn new(scene: &'a Scene<'a>, Crowds { weight, only_in_sight }: Crowds, from: Vec2) -> Option<Self> {
        (weight > 0.0).then(|| Self { scene, weight, eye: only_in_sight.then_some(from), nearby: Nearby::default() })
    }

    pub(crate) fn delay(&mut self, from: Vec2, to: Vec2) -> f32 {
        let length = from.distance(to);
        let probes = (length / (2.0 * PROBE)).ceil().clamp(1.0, MOST_PROBES);
        let mut slowness = 0.0;
        for probe in 0..probes as u32 {
            let point = from.lerp(to, (probe as f32 + 0.5) / probes);
            if self.eye.is_some_and(|eye| !self.scene.is_in_sight(eye, point)) {
                continue;
            }
            self.scene.bodies_within(point, PROBE, &mut self.nearby);
            slowness += 1.0 / pace(self.nearby.len() as f32 / (PI * PROBE * PROBE)) - 1.0;
        }
        self.weight * slowness * length / probes
    }
}

/// The share of the usual speed at which a crowd of this density moves.
fn pace(density: f32) -> f32 {
    let mut law = SpeedLaw::default();
    law.shuffle_speed = SLOWEST;
    // People count for more the faster they go, so the speed is settled by turns.
    let felt = |speed: f32| law.confined(density * (1.0 + law.stride_room * speed), CORRIDOR);
    (0..4).fold(Agent::DEFAULT_SPEED / 2.0, |speed, _| law.speed(Agent::DEFAULT_SPEED, felt(speed)))
        / Agent::DEFAULT_SPEED
}
