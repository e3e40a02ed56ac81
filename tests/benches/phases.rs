//! The phases of a step, one at a time, for 2,500 agents in counterflow on one thread.
//!
//! `cargo bench -p passerby-tests --bench phases [-- FILTER]`. A phase that cannot run alone is timed as a step whose
//! later phases do nothing, so that its cost is the difference from the line before.

use std::hint::black_box;

use criterion::{BatchSize, Criterion, Throughput};
use passerby_core::{
    Agent, Behaviour, Floor, Intent, Memory, Perception, Polygon, Random, Scene, Sighting, Situation, SteeringModel,
    Vec2, World,
};
use passerby_fastforward::{AStar, Markers};
use passerby_scenario::Registry;
use passerby_steering::{GazeSector, Nearest, Triangle, TrianglePerception};
use passerby_vision_cpu::CpuVision;

const SIDE: u32 = 50;
const DT: f64 = 0.1;

/// Perceives nothing, and walks straight on.
struct Oblivious;

impl Perception for Oblivious {
    fn perceive(&self, _: &Scene, _: &Agent, _: &mut Vec<Sighting>) {}
}

impl SteeringModel for Oblivious {
    fn steer(&self, situation: &Situation, _: &mut Memory) -> Intent {
        Intent::new(situation.preferred_velocity())
    }
}

/// A square of people 1.5 m apart, a second after they set off.
fn crowd(behaviour: Behaviour, floor: Floor) -> World {
    let mut world = World::builder(behaviour).floor(floor).router(AStar::default()).build();
    let mut random = Random::new(1, 0, "crowd");
    for index in 0..SIDE * SIDE {
        let cell = Vec2::new((index % SIDE) as f32, (index / SIDE) as f32);
        let position = 1.5 * cell + Vec2::new(random.between(-0.3, 0.3), random.between(-0.3, 0.3));
        let goal = position + Vec2::X * if random.chance(0.5) { 30.0 } else { -30.0 };
        world.spawn(Agent::new(position).with_goal(goal)).expect("nothing stands on the lattice");
    }
    world.step(1.0).expect("the step is valid");
    world
}

fn oblivious(floor: Floor) -> World {
    crowd(Behaviour::new(Oblivious, Oblivious).expect("they fit together"), floor)
}

/// A pillar between the people in every tenth row and column.
fn pillars() -> Floor {
    let corner = |index: u32| 15.0 * Vec2::new((index % 5) as f32, (index / 5) as f32) + 0.55;
    let mut floor = Floor::open();
    floor.add_obstacles((0..25).filter_map(|index| Polygon::rectangle(corner(index), corner(index) + 0.4).ok()));
    floor
}

/// A wall, in lengths of 10 m, between every second row of people and the next.
fn streets() -> Floor {
    let corner = |index: u32| Vec2::new(11.0 * (index % 7) as f32, 3.0 * (index / 7) as f32 + 0.7);
    let wall = |index: u32| Polygon::rectangle(corner(index), corner(index) + Vec2::new(10.0, 0.1)).ok();
    let mut floor = Floor::open();
    floor.add_obstacles((0..7 * SIDE / 2).filter_map(wall));
    floor
}

/// Times `work` on the world as it is now, again and again.
fn from_here(criterion: &mut Criterion, (group, name): (&str, &str), mut world: World, work: impl Fn(&mut World)) {
    let start = world.snapshot();
    let mut group = criterion.benchmark_group(group);
    group.throughput(Throughput::Elements((SIDE * SIDE).into())).sample_size(20);
    group.bench_function(name, |bencher| {
        let world = std::cell::RefCell::new(&mut world);
        let restore = || world.borrow_mut().restore(start.clone()).expect("it is the world's own snapshot");
        bencher.iter_batched(restore, |()| work(&mut world.borrow_mut()), BatchSize::PerIteration);
    });
}

fn perceive(criterion: &mut Criterion, name: &str, floor: Floor, mut perception: impl Perception) {
    let (world, mut sightings) = (oblivious(floor), Vec::new());
    let (scene, agents) = world.scene();
    let mut group = criterion.benchmark_group("perceive");
    group.throughput(Throughput::Elements(agents.len() as u64)).sample_size(20);
    group.bench_function(name, |bencher| {
        bencher.iter(|| {
            perception.prepare(&scene, &mut agents.iter()).expect("it runs on the CPU");
            for agent in agents {
                sightings.clear();
                perception.perceive(&scene, agent, black_box(&mut sightings));
            }
        });
    });
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    let criterion = &mut Criterion::default().configure_from_args();
    let step = |world: &mut World| world.step(DT).expect("the step is valid");
    let steer = |world: &mut World| world.steer(DT).expect("the step is valid");
    from_here(criterion, ("core", "index"), oblivious(Floor::open()), |world| _ = black_box(world.scene()));
    from_here(criterion, ("core", "index, route and feel"), oblivious(Floor::open()), steer);
    from_here(criterion, ("core", "index, route, feel and move"), oblivious(Floor::open()), step);
    from_here(criterion, ("core", "the same among pillars"), oblivious(pillars()), step);
    perceive(criterion, "vision", Floor::open(), CpuVision::default());
    perceive(criterion, "gaze", Floor::open(), GazeSector::default());
    perceive(criterion, "triangle", Floor::open(), TrianglePerception::new(Triangle::default()));
    perceive(criterion, "nearest", Floor::open(), Nearest::default());
    perceive(criterion, "markers", Floor::open(), Markers::default());
    perceive(criterion, "vision in streets", streets(), CpuVision::default());
    perceive(criterion, "nearest in streets", streets(), Nearest::default());
    for model in ["gbm", "osv", "social", "flocking", "biocrowds", "orca", "social-force"] {
        from_here(criterion, ("whole step", model), crowd(Registry::default().behaviour(model)?, Floor::open()), step);
    }
    criterion.final_summary();
    Ok(())
}
