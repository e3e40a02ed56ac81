//! What must hold in every frame of every run.

use std::collections::HashMap;

use glam::Vec2;
use passerby_core::{Agent, EventKind, Status, Surface, World};
use passerby_scenario::{Simulation, Summary};

/// Centres stay this share of the sum of the radii apart, less a little for rounding.
const SOLID: f32 = 0.765;

/// Follows a run from frame to frame.
#[derive(Default)]
pub(crate) struct Watch {
    frame: u64,
    floor_revision: u64,
    positions: HashMap<u32, (Option<Surface>, Vec2, f32)>,
}

/// Runs to the end, and looks at every frame.
pub(crate) fn watched(mut simulation: Simulation) -> Summary {
    let mut watch = Watch::default();
    while !simulation.is_over() {
        watch.look(&simulation).unwrap();
        simulation.step().unwrap();
    }
    simulation.summary()
}

/// What an agent stands on, unless it is in a lift.
fn surface(agent: &Agent) -> Option<Surface> {
    (agent.status() != Status::Riding).then(|| agent.surface())
}

impl Watch {
    pub(crate) fn look(&mut self, simulation: &Simulation) -> Result<(), String> {
        let world = simulation.world();
        let (building, tally) = (world.building(), world.tally());
        let fault = |agent: &Agent, what: &str| {
            Err(format!("{what}: agent {} at {:.2} after {:.1} s", agent.number(), agent.position(), world.time()))
        };
        if tally.spawned != (world.agents().len() + world.absent().count()) as u64 + tally.left {
            return Err(format!("lost: the tally is {tally:?}"));
        }
        let is_same_floor = building.revision() == self.floor_revision;
        let has_walked = simulation.frame() == self.frame + 1 && is_same_floor;
        for agent in world.agents() {
            let before = self.positions.get(&agent.number()).filter(|_| has_walked);
            if before
                .is_some_and(|&(_, at, z)| at.distance(agent.position()) > 0.6 || (z - agent.elevation()).abs() > 0.2)
            {
                return fault(agent, "leapt");
            }
            let Some(own) = surface(agent) else { continue };
            let has_passed = |&(from, at, _): &(Option<Surface>, Vec2, f32)| {
                from.is_some_and(|from| building.walk(from, at, agent.position(), 0.0) != Some(own))
            };
            if !building.floor_at(own, agent.position()).contains(agent.position()) || before.is_some_and(has_passed) {
                return fault(agent, "through a wall");
            }
            let overlaps = |other: &Agent| {
                other.id() != agent.id()
                    && other.position().distance(agent.position()) < SOLID * (other.radius() + agent.radius())
                    && surface(other)
                        .is_some_and(|from| building.walk(from, other.position(), agent.position(), 0.0) == Some(own))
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
        (self.frame, self.floor_revision) = (simulation.frame(), building.revision());
        self.positions = world
            .agents()
            .map(|agent| (agent.number(), (surface(agent), agent.position(), agent.elevation())))
            .collect();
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
                && world.building().walk(agent.surface(), position, nearest, 0.0) == Some(place.level().into())
        })
}
