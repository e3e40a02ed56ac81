use glam::Vec2;
use passerby_core::{Agent, Behaviour, Floor, Perception, Polygon, Sighting, SteeringModel, World};
use passerby_steering::Flocking;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub(crate) fn seeded() -> ProptestConfig {
    ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

pub(crate) fn point(reach: f32) -> impl Strategy<Value = Vec2> {
    (-reach..reach, -reach..reach).prop_map(Vec2::from)
}

pub(crate) fn direction() -> impl Strategy<Value = Vec2> {
    (0.0..std::f32::consts::TAU).prop_map(Vec2::from_angle)
}

/// Someone at `position` who is already walking at `velocity`, and will go on doing so.
pub(crate) fn walking(position: impl Into<Vec2>, velocity: impl Into<Vec2>) -> Agent {
    let (position, velocity) = (position.into(), velocity.into());
    let goal = position + velocity.normalize_or(Vec2::X) * 1000.0;
    Agent::new(position).with_velocity(velocity).with_speed(velocity.length()).with_goal(goal)
}

/// Open ground with a thin wall from `from` to `to`.
pub(crate) fn floor_with_wall(from: Vec2, to: Vec2) -> Floor {
    let (mut floor, thickness) = (Floor::open(), (to - from).perp().normalize() * 0.02);
    floor.add_obstacle(Polygon::new([from, to, to + thickness, from + thickness]).unwrap());
    floor
}

/// A world with `agents` on the floor, numbered from 1, less any whose spot is taken.
pub(crate) fn world_of(
    (perception, model): (impl Perception + 'static, impl SteeringModel + 'static),
    (floor, seed): (Floor, u64),
    agents: impl IntoIterator<Item = Agent>,
) -> World {
    let mut world = World::builder(Behaviour::new(perception, model).unwrap()).floor(floor).seed(seed).build();
    for agent in agents {
        world.spawn(agent).unwrap();
    }
    world.admit();
    world
}

pub(crate) fn numbered(world: &World, number: u32) -> &Agent {
    world.agents().find(|agent| agent.number() == number).unwrap()
}

/// What the first of a set of agents perceives.
pub(crate) struct View {
    /// The number and the sighting of each person, in the order reported.
    pub(crate) people: Vec<(u32, Sighting)>,
    pub(crate) outline: Vec<Vec2>,
    /// The number and the offset of everyone else on the floor.
    pub(crate) present: Vec<(u32, Vec2)>,
}

impl View {
    pub(crate) fn new(
        perception: impl Perception + 'static,
        floor: Floor,
        agents: impl IntoIterator<Item = Agent>,
    ) -> Self {
        let world = world_of((perception, Flocking::default()), (floor, 1), agents);
        let (id, position) = (numbered(&world, 1).id(), numbered(&world, 1).position());
        let others = world.agents().filter(|agent| agent.id() != id);
        let present = others.map(|agent| (agent.number(), agent.position() - position)).collect();
        let mut view = Self { people: Vec::new(), outline: Vec::new(), present };
        let report = world.inspect(&[id], |scene, _, sightings, outline| {
            view.people.extend(sightings.iter().filter_map(|seen| Some((seen.body(scene)?.number, *seen))));
            view.outline = outline;
        });
        report.unwrap();
        view
    }

    pub(crate) fn of(&self, number: u32) -> Option<Sighting> {
        self.people.iter().find(|seen| seen.0 == number).map(|seen| seen.1)
    }
}
