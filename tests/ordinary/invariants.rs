//! What must hold in every frame of every run.

use std::collections::HashMap;

use glam::Vec2;
use passerby_core::{Agent, EventKind, Status, World};
use passerby_scenario::Simulation;

/// Centres stay this share of the sum of the radii apart, less a little for rounding.
const SOLID: f32 = 0.765;

/// Follows a run from frame to frame.
#[derive(Default)]
pub(crate) struct Watch {
    frame: u64,
    floor_revision: u64,
    positions: HashMap<u32, Vec2>,
}

impl Watch {
    pub(crate) fn look(&mut self, simulation: &Simulation) -> Result<(), String> {
        let world = simulation.world();
        let (floor, tally) = (world.floor(), world.tally());
        let fault = |agent: &Agent, what: &str| {
            Err(format!("{what}: agent {} at {:.2} after {:.1} s", agent.number(), agent.position(), world.time()))
        };
        if tally.spawned != (world.agents().len() + world.absent().count()) as u64 + tally.left {
            return Err(format!("lost: the tally is {tally:?}"));
        }
        let is_same_floor = floor.revision() == self.floor_revision;
        let has_walked = simulation.frame() == self.frame + 1 && is_same_floor;
        for agent in world.agents() {
            let before = self.positions.get(&agent.number()).filter(|_| has_walked);
            if !floor.contains(agent.position()) || before.is_some_and(|&at| !floor.is_clear(at, agent.position(), 0.0))
            {
                return fault(agent, "through a wall");
            }
            let overlaps = |other: &Agent| {
                other.id() != agent.id()
                    && other.position().distance(agent.position()) < SOLID * (other.radius() + agent.radius())
                    && floor.is_clear(other.position(), agent.position(), 0.0)
            };
            if world.agents().any(overlaps) {
                return fault(agent, "stacked");
            }
        }
        let arrivals = world.events().iter().filter(|event| event.kind == EventKind::Arrived);
        let staying = arrivals.filter_map(|event| world.agent(event.agent)).filter(|it| it.status() == Status::Arrived);
        // An obstacle that comes in the same frame comes after the arrival.
        let mut arrived = world.departed().iter().chain(staying).filter(|_| is_same_floor);
        if let Some(agent) = arrived.find(|agent| !is_at_goal(world, agent)) {
            return fault(agent, "falsely arrived");
        }
        (self.frame, self.floor_revision) = (simulation.frame(), floor.revision());
        self.positions = world.agents().map(|agent| (agent.number(), agent.position())).collect();
        Ok(())
    }
}

/// Those who leave are within a step of their goal, and those who stay are near it and can see it.
fn is_at_goal(world: &World, agent: &Agent) -> bool {
    let (goal, position) = (agent.goal(), agent.position());
    goal.waypoints().is_empty()
        && goal.destinations().iter().any(|place| {
            let nearest = place.nearest(position).move_towards(position, 0.01);
            nearest.distance(position) < if goal.stays() { 2.5 } else { 0.25 }
                && world.floor().is_clear(position, nearest, 0.0)
        })
}
