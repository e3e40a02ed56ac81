use std::collections::BTreeMap;

use glam::DVec2;
use passerby_core::{Agent, Floor, Polygon, Random, Vec2, World};
use passerby_fastforward::AStar;
use passerby_scenario::{Registry, Scenario, Simulation};
use proptest::test_runner::{Config, RngSeed};

pub(crate) const METHODS: [&str; 3] = ["flow", "path", "straight"];

pub(crate) fn cases(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 32, ..Config::default() }
}

pub(crate) fn scenario(text: &str, settings: &[(&str, &str)]) -> Scenario {
    let scenario = Scenario::from_text(text).unwrap().set("model.steering", "biocrowds").unwrap();
    settings.iter().fold(scenario, |scenario, (key, value)| scenario.set(key, value).unwrap())
}

pub(crate) fn build(text: &str, settings: &[(&str, &str)]) -> Simulation {
    scenario(text, settings).build().unwrap()
}

pub(crate) fn refusal(text: &str) -> String {
    scenario(text, &[]).build().unwrap_err().to_string()
}

pub(crate) fn step_to(simulation: &mut Simulation, time: f64) {
    while simulation.time() < time - 1e-6 {
        simulation.step().unwrap();
    }
}

/// The scenario stepped to `to`.
pub(crate) fn walked(text: &str, to: f64) -> Simulation {
    let mut simulation = build(text, &[]);
    step_to(&mut simulation, to);
    simulation
}

/// The scenario stepped to `from`, and jumped on to `to`.
pub(crate) fn jumped(text: &str, method: &str, from: f64, to: f64) -> Simulation {
    let mut simulation = build(text, &[("params.jump.method", method)]);
    step_to(&mut simulation, from);
    simulation.jump_to(to).unwrap();
    simulation
}

/// Where everyone on the floor is, by number, in the scenario's coordinates.
pub(crate) fn places(simulation: &Simulation) -> BTreeMap<u32, DVec2> {
    simulation.world().agents().map(|agent| (agent.number(), simulation.to_map(agent.position()).into())).collect()
}

/// The mean distance between the places of those who are in both.
pub(crate) fn error(a: &Simulation, b: &Simulation) -> f64 {
    let b = places(b);
    let gaps: Vec<f64> = places(a).iter().filter_map(|(number, place)| Some(place.distance(*b.get(number)?))).collect();
    gaps.iter().sum::<f64>() / gaps.len() as f64
}

pub(crate) fn world(floor: Floor) -> World {
    World::builder(Registry::default().behaviour("biocrowds").unwrap()).floor(floor).router(AStar::default()).build()
}

/// Two rooms of 12 x 12 m with slabs lying about. The wall between them, at x = 12, has a door if `door` is above 0.
pub(crate) fn cluttered_rooms(door: f32, random: &mut Random) -> Floor {
    let mut floor = Floor::new([Polygon::rectangle([0.0, 0.0], [24.0, 12.0]).unwrap()]);
    let jambs = [(-1.0, 6.0), (6.0 + door, 13.0)].map(|(low, high)| Polygon::rectangle([11.95, low], [12.05, high]));
    let slabs = (0..6).map(|_| {
        let (corner, along) = (anywhere(random), Vec2::from_angle(random.between(0.0, 6.3)) * random.between(0.3, 4.0));
        let across = along.perp() * random.between(0.02, 0.5);
        Polygon::new([corner, corner + along, corner + along + across, corner + across])
    });
    floor.add_obstacles(jambs.into_iter().chain(slabs).map(Result::unwrap));
    floor
}

fn anywhere(random: &mut Random) -> Vec2 {
    Vec2::new(random.between(0.0, 24.0), random.between(0.0, 12.0))
}

pub(crate) fn free_point(floor: &Floor, random: &mut Random) -> Vec2 {
    std::iter::repeat_with(|| anywhere(random))
        .find(|&at| floor.contains(at) && floor.clearance(at, 1.0) > 0.32)
        .unwrap()
}

/// Panics if `agent` is in a wall or on somebody else.
pub(crate) fn assert_has_room(world: &World, agent: &Agent) {
    let (position, radius) = (agent.position(), agent.radius());
    assert!(
        world.floor().contains(position) && world.floor().clearance(position, radius) > 0.95 * radius,
        "in a wall at {position}"
    );
    for other in world.agents().filter(|other| other.id() != agent.id()) {
        assert!(other.position().distance(position) > radius + other.radius() - 1e-3, "two people at {position}");
    }
}

/// Runs to `end` in one go, and again with a checkpoint at `middle`, and demands the same bits.
pub(crate) fn assert_resumes(text: &str, middle: f64, end: f64) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("checkpoint");
    walked(text, middle).save(&path).unwrap();
    let (mut resumed, whole) = (build(text, &[]), walked(text, end));
    resumed.resume(&path).unwrap();
    step_to(&mut resumed, end);
    assert!(!places(&whole).is_empty());
    assert_eq!((places(&resumed), resumed.world().tally()), (places(&whole), whole.world().tally()));
}

/// Demands the same bits from one thread and from three.
pub(crate) fn assert_ignores_threads(text: &str, end: f64) {
    let [one, three] = [1, 3].map(|threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| places(&walked(text, end)))
    });
    assert!(!one.is_empty());
    assert_eq!(one, three);
}
