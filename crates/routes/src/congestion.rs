//! The time lost to crowds along a straight way, as extra metres.

use std::f32::consts::PI;

use glam::Vec2;
use passerby_core::{Agent, Nearby, Scene, SpeedLaw};

/// Density is measured in discs of this radius, a diameter apart, in metres.
const PROBE: f32 = 1.0;
const MOST_PROBES: f32 = 40.0;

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
        let ((way, length), law) = ((to - from).normalize_and_length(), SpeedLaw::default());
        let probes = (length / (2.0 * PROBE)).ceil().clamp(1.0, MOST_PROBES);
        let mut slowness = 0.0;
        for probe in 0..probes as u32 {
            let point = from.lerp(to, (probe as f32 + 0.5) / probes);
            if self.eye.is_some_and(|eye| !self.scene.is_in_sight(eye, point)) {
                continue;
            }
            self.scene.bodies_within(point, PROBE, &mut self.nearby);
            if !self.nearby.is_empty() {
                let width = law.width_on(self.scene.floor(), point - way * law.probe_distance, way);
                slowness += 1.0 / pace(&law, self.nearby.len() as f32 / (PI * PROBE * PROBE), width) - 1.0;
            }
        }
        self.weight * slowness * length / probes
    }
}

/// The share of the usual speed at which a crowd of this density moves, where the floor has this width.
fn pace(law: &SpeedLaw, density: f32, width: f32) -> f32 {
    // People count for more the faster they go, so the speed is settled by turns.
    let felt = |speed: f32| density * (1.0 + law.stride_room * speed) * law.confinement(width);
    (0..4).fold(Agent::DEFAULT_SPEED / 2.0, |speed, _| law.speed(Agent::DEFAULT_SPEED, felt(speed)))
        / Agent::DEFAULT_SPEED
}
