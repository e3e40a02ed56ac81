//! Letting people in. Somebody whose spot was drawn at random, and has been stood on, is given another.

use std::sync::Arc;

use glam::Vec2;
use passerby_core::{Error, Nearby, Random, Status};
use passerby_run::{Run, System};

use crate::build::Setup;

/// How long someone waits before another spot is tried, and again between tries, in seconds.
const PATIENCE: f64 = 1.0;
/// How far away it may be, in radii of the body.
const REACH: f32 = 5.0;

pub(super) struct Entrances(pub(super) Arc<Setup>);

impl System for Entrances {
    const NAME: &'static str = "entrances";
    type Saved = ();

    /// Those who enter now are in the present frame.
    fn update(&mut self, run: &mut Run) -> Result<(), Error> {
        if run.frame().is_multiple_of((PATIENCE / run.time_step()).ceil() as u64) {
            self.move_the_blocked(run)?;
        }
        run.world_mut().admit();
        Ok(())
    }

    fn save(&self) {}

    fn restore(&mut self, (): ()) -> Result<(), Error> {
        Ok(())
    }
}

impl Entrances {
    fn move_the_blocked(&self, run: &mut Run) -> Result<(), Error> {
        let (time, frame, world) = (run.time(), run.frame(), run.world_mut());
        // Those who are due come first among the absent.
        let due = world.absent().take_while(|agent| agent.status() == Status::Waiting && agent.start() <= time);
        let late = due.filter(|agent| agent.start() < time - PATIENCE && self.0.scattered.contains(&agent.tag()));
        let (mut nearby, mut moves) = (Nearby::default(), Vec::new());
        for agent in late {
            let (id, number, position, radius) = (agent.id(), agent.number(), agent.position(), agent.radius());
            let scene = world.scene_of(agent);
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
        moves.into_iter().try_for_each(|(id, spot)| world.place(id, spot, Vec2::ZERO))
    }
}
