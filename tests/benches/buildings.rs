//! What levels, columns and shutting a door cost, each as a ratio to its like in the same run, on one thread.
//!
//! `cargo bench -p passerby-tests --bench buildings [-- PLAN]`. With a plan, doors are shut among 15,000 people on it.

use std::error::Error;
use std::time::Instant;

use passerby_core::{Agent, Building, Flight, Floor, Goal, Place, Polygon, Random, Vec2, World};
use passerby_fastforward::AStar;
use passerby_scenario::{Registry, Scenario};

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

const STOREYS: u32 = 20;
const PER_STOREY: u32 = 150;

fn main() -> Outcome {
    // `cargo test --all-targets` runs benchmarks too, without this flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return Ok(());
    }
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    if let Some(plan) = std::env::args().skip(1).find(|argument| !argument.starts_with('-')) {
        return ["gbm", "social"].into_iter().try_for_each(|model| shut_doors(model, &plan));
    }
    ["gbm", "social", "orca"].into_iter().try_for_each(storeys)?;
    let (few, many) = (columns(50)?, columns(158)?);
    println!("A hall of 10,000 vertices starts in {few:.2} s, and of 100,000 in {many:.2} s: {:.1} times", many / few);
    Ok(())
}

fn timed(work: impl FnOnce() -> Outcome) -> Outcome<f64> {
    let began = Instant::now();
    work()?;
    Ok(began.elapsed().as_secs_f64())
}

fn world(model: &str, building: Building, agents: impl IntoIterator<Item = Agent>) -> Outcome<World> {
    let behaviour = Registry::default().behaviour(model)?;
    let mut world = World::builder(behaviour).building(building).router(AStar::default()).build();
    agents.into_iter().try_for_each(|agent| world.spawn(agent).map(drop))?;
    Ok(world)
}

fn spot(index: u32) -> Vec2 {
    Vec2::new(2.5 + 2.5 * (index % 15) as f32, 1.0 + 2.0 * (index / 15) as f32)
}

/// Storeys of 40 by 20 m, with a stairwell of flights 1.5 m wide at each end.
fn tower(model: &str) -> Outcome<World> {
    let (mut building, mut levels) = (Building::builder(), Vec::new());
    for storey in 0..STOREYS {
        levels.push(building.level(Floor::new([Polygon::rectangle([0.0, 0.0], [40.0, 20.0])?]), 3.0 * storey as f32)?);
    }
    for (storey, pair) in levels.windows(2).enumerate() {
        for (near, far, back) in [(0.0, -2.6, -4.1), (40.0, 42.6, 44.1)] {
            let floor = Floor::new([Polygon::rectangle([far, 8.0], [back, 11.2])?]);
            let landing = building.level(floor, 3.0 * storey as f32 + 1.5)?;
            let line = |x: f32, y: f32| [[x, y], [x, y + 1.5]];
            building.flight(Flight::stair(pair[0], line(near, 8.0), landing, line(far, 8.0)))?;
            building.flight(Flight::stair(landing, line(far, 9.7), pair[1], line(near, 9.7)))?;
        }
    }
    let exit =
        |x: f32| Ok::<_, Box<dyn Error>>(Place::area(Polygon::rectangle([x, 0.0], [x + 3.0, 0.5])?).on(levels[0]));
    let goal = Goal::any_of([exit(3.0)?, exit(34.0)?]);
    let people =
        levels.iter().flat_map(|&level| (0..PER_STOREY).map(move |index| Agent::new(spot(index)).with_level(level)));
    world(model, building.build()?, people.map(|agent| agent.with_goal(goal.clone())))
}

/// The same storeys side by side. In place of each stairwell is a corridor whose far end holds the queue back as much.
fn one_floor(model: &str) -> Outcome<World> {
    let (mut areas, mut people) = (Vec::new(), Vec::new());
    for storey in 0..STOREYS {
        let origin = Vec2::new(0.0, 21.0 * storey as f32);
        let area =
            |low: [f32; 2], high: [f32; 2]| Polygon::rectangle(origin + Vec2::from(low), origin + Vec2::from(high));
        areas.extend([area([0.0, 0.0], [40.0, 20.0])?, area([-8.0, 8.0], [48.0, 9.5])?]);
        areas.push(area([-12.0, 8.55], [52.0, 8.95])?);
        let goal = Goal::any_of([-11.5, 51.5].map(|x| Place::from(origin + Vec2::new(x, 8.75))));
        people.extend((0..PER_STOREY).map(|index| Agent::new(origin + spot(index)).with_goal(goal.clone())));
    }
    world(model, Floor::new(areas).into(), people)
}

/// People a square metre within 1 m of a person, as a mean.
fn density(world: &World) -> f64 {
    let places: Vec<_> = world.agents().map(|agent| agent.position().extend(agent.elevation())).collect();
    let pairs = places.iter().flat_map(|a| places.iter().filter(|b| a.distance(**b) < 1.0)).count();
    pairs as f64 / places.len() as f64 / std::f64::consts::PI
}

/// The two take turns for a second each, so that a change in the machine's speed falls on both.
fn storeys(model: &str) -> Outcome {
    let mut runs = [tower(model)?, one_floor(model)?].map(|world| (world, 0.0, 0.0, 0.0));
    for second in 0..40 {
        for (world, time, steps, crowding) in &mut runs {
            *steps += 10.0 * world.agents().len() as f64;
            *time += timed(|| Ok(world.step(1.0)?))?;
            *crowding += if second % 10 == 5 { density(world) / 4.0 } else { 0.0 };
        }
    }
    let [(tower, in_tower), (flat, on_flat)] = runs.map(|(_, time, steps, crowding)| (1e6 * time / steps, crowding));
    println!(
        "{model}: {tower:.2} us in the tower at {in_tower:.1} /m2, {flat:.2} us on one floor at {on_flat:.1} /m2: {:.2} times",
        tower / flat
    );
    Ok(())
}

/// The time to build a hall with so many columns along each side, and to route 200 people across it.
fn columns(side: u32) -> Outcome<f64> {
    timed(|| {
        let (size, mut random) = (3.0 * side as f32 + 3.0, Random::new(1, 0, "columns"));
        let mut floor = Floor::new([Polygon::rectangle([0.0, 0.0], [size, size])?]);
        let centres =
            (0..side * side).map(|index| 3.0 * Vec2::new((index % side + 1) as f32, (index / side + 1) as f32));
        floor.add_obstacles(centres.map(|at| Polygon::rectangle(at - 0.3, at + 0.3)).collect::<Result<Vec<_>, _>>()?);
        let mut aisle =
            || 1.5 + 3.0 * Vec2::new(random.unit(), random.unit()).map(|share| (share * side as f32).floor());
        let people: Vec<_> = (0..200).map(|_| Agent::new(aisle()).with_goal(aisle())).collect();
        Ok(world("gbm", floor.into(), people)?.step(0.1)?)
    })
}

/// Blocks the way 5 m before each of five walkers in turn. A shutting is charged with all that the next step costs more.
fn shut_doors(model: &str, plan: &str) -> Outcome {
    let scenario = Scenario::from_text("[[crowd]]\ncount = 15000\ngoal = 'random'")?;
    let mut simulation = scenario.set("world.file", plan)?.set("model.steering", model)?.build()?;
    let (world, mut costs) = (simulation.world_mut(), Vec::new());
    world.step(1.0)?;
    for door in 0..5 {
        let step = timed(|| Ok(world.step(1.0)?))? / 10.0;
        let walker = world.agents().nth(2500 * door + 1000).ok_or("too few people")?;
        let (at, across) = (walker.position() + 5.0 * walker.heading(), 6.0 * walker.heading().perp());
        let thickness = 0.2 * walker.heading();
        let leaf = Polygon::new([at - across, at + across, at + across + thickness, at - across + thickness])?;
        let shutting = timed(|| {
            world.add_obstacle(leaf);
            Ok(world.step(0.1)?)
        })?;
        costs.push(shutting / step - 1.0);
    }
    println!("{model}: shutting a door among 15,000 people costs {costs:.1?} steps");
    Ok(())
}
