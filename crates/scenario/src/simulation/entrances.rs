//! Finding another spot for those whose spot, drawn at random, somebody has come to stand on.

use glam::Vec2;
use passerby_core::{Nearby, Random, Status};

use super::Simulation;
use crate::problem::Problem;

/// How long someone waits before another spot is tried, and again between tries, in seconds.
const PATIENCE: f64 = 1.0;
/// How far away it may be, in radii of the body.
const REACH: f32 = 5.0;

impl Simulation {
    pub(super) fn move_blocked_entrances(&mut self) -> Result<(), Problem> {
        let (time, frame) = (self.time(), self.frame());
        if !frame.is_multiple_of((PATIENCE / self.setup.dt).ceil() as u64) {
            return Ok(());
        }
        // Those who are due come first among the absent.
        let due = self.world.absent().take_while(|agent| agent.status() == Status::Waiting && agent.start() <= time);
        let late = due.filter(|agent| agent.start() < time - PATIENCE && self.setup.scattered.contains(&agent.tag()));
        let (mut nearby, mut moves) = (Nearby::default(), Vec::new());
        for agent in late {
            let (id, number, position, radius) = (agent.id(), agent.number(), agent.position(), agent.radius());
            let scene = self.world.scene_of(agent);
            scene.bodies_within(position, radius + scene.largest_radius(), &mut nearby);
            let is_stood_on = nearby.iter().map(|(at, offset)| (&scene.bodies()[at], offset)).any(|(body, offset)| {
                matches!(body.status, Status::Idle | Status::Arrived | Status::Standing | Status::AwaitingLift)
                    && offset.length() < radius + body.radius
            });
            let mut random = Random::new(scene.seed(), number.into(), "entrance").fork(frame);
            let spot = position + Vec2::new(random.between(-1.0, 1.0), random.between(-1.0, 1.0)) * REACH * radius;
            let floor = scene.building().floor(agent.level());
            if is_stood_on
                && floor.contains(spot)
                && floor.is_clear(position, spot, 0.0)
                && floor.clearance(spot, radius) >= radius
            {
                moves.push((id, spot));
            }
        }
        moves.into_iter().try_for_each(|(id, spot)| Ok(self.world.place(id, spot, Vec2::ZERO)?))
    }
}
