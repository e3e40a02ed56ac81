//! What jumps, fog and routes cost, each as a ratio to plain stepping in the same run, on one thread.
//!
//! `cargo bench -p passerby-tests --bench fastforward [-- MODEL [PLAN]]`. The model is `biocrowds` unless another is
//! named: being cheap to step, it is hard to beat. With a plan, the start of 15,000 agents on it is timed as well.

use std::error::Error;
use std::time::Instant;

use passerby_core::{Agent, Floor, Polygon, Random, Vec2, World};
use passerby_fastforward::{AStar, Fog, FogGrid, Jumper, Viewer};
use passerby_scenario::{Registry, Scenario};

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

const DT: f64 = 0.1;

fn main() -> Outcome {
    // `cargo test --all-targets` runs benchmarks too, without this flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return Ok(());
    }
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    let mut arguments = std::env::args().skip(1).filter(|argument| !argument.starts_with('-'));
    let model = arguments.next().unwrap_or_else(|| "biocrowds".to_owned());
    jump("counterflow", || counterflow(&model))?;
    jump("50 rooms with a door each", || rooms(&model))?;
    fog(&model, "a tower", Vec2::ZERO)?;
    fog(&model, "a moving viewer", Vec2::new(1.0, 1.5))?;
    arguments.next().map_or(Ok(()), |plan| start(&model, &plan))
}

fn timed(work: impl FnOnce() -> Outcome) -> Outcome<f64> {
    let began = Instant::now();
    work()?;
    Ok(began.elapsed().as_secs_f64())
}

fn world(model: &str, floor: Floor, agents: impl IntoIterator<Item = Agent>) -> Outcome<World> {
    let mut world = World::builder(Registry::default().behaviour(model)?).floor(floor).router(AStar::default()).build();
    agents.into_iter().try_for_each(|agent| world.spawn(agent).map(drop))?;
    world.admit();
    Ok(world)
}

/// A square of people 1.5 m apart, half of whom walk each way.
fn square_of(count: u32) -> impl Iterator<Item = Agent> {
    let (side, mut random) = (f64::from(count).sqrt().ceil() as u32, Random::new(1, 0, "crowd"));
    (0..count).map(move |index| {
        let cell = Vec2::new((index % side) as f32, (index / side) as f32) - side as f32 / 2.0;
        let position = 1.5 * cell + Vec2::new(random.between(-0.3, 0.3), random.between(-0.3, 0.3));
        Agent::new(position).with_goal(position + Vec2::X * if random.chance(0.5) { 100.0 } else { -100.0 })
    })
}

fn counterflow(model: &str) -> Outcome<World> {
    world(model, Floor::open(), square_of(10_000))
}

/// 200 people in each room, and doors of three widths on to one hall.
fn rooms(model: &str) -> Outcome<World> {
    let (mut areas, mut agents) = (vec![Polygon::rectangle([0.0, 12.2], [650.0, 52.0])?], Vec::new());
    for room in 0..50 {
        let (left, half) = (13.0 * room as f32, [0.5, 0.6, 0.9][room % 3]);
        areas.push(Polygon::rectangle([left, 0.0], [left + 12.0, 12.0])?);
        areas.push(Polygon::rectangle([left + 6.0 - half, 11.0], [left + 6.0 + half, 13.0])?);
        let spot = |index: u32| Vec2::new(left + 1.0 + 0.7 * (index % 15) as f32, 11.0 - 0.7 * (index / 15) as f32);
        agents.extend((0..200).map(|index| Agent::new(spot(index)).with_goal([left + 6.0, 50.0])));
    }
    world(model, Floor::new(areas), agents)
}

/// The jump is charged for the step after it as well, in which everyone finds a route again.
fn jump(name: &str, make: impl Fn() -> Outcome<World>) -> Outcome {
    let mut walked = make()?;
    walked.step(2.0)?;
    let start = walked.snapshot();
    let stepping = timed(|| Ok(walked.step(20.0)?))?;
    let (mut jumped, mut jumper) = (make()?, Jumper::default());
    let mut once = || {
        jumped.restore(start.clone())?;
        timed(|| Ok(jumper.jump(&mut jumped, 22.0 - DT).and_then(|()| jumped.step(DT))?))
    };
    let (first, later) = (once()?, once()?);
    println!(
        "20 s of 10,000 agents, {name}: stepped {stepping:.2} s; first jump {:.0} ms, 1/{:.0}; later jump {:.0} ms, 1/{:.0}",
        1e3 * first,
        stepping / first,
        1e3 * later,
        stepping / later
    );
    Ok(())
}

/// Each frame of the foggy world is set beside a frame of a world that holds only those who were in sight at first.
fn fog(model: &str, name: &str, velocity: Vec2) -> Outcome {
    let (mut foggy, mut fog) = (world(model, Floor::open(), square_of(100_000))?, Fog::new(FogGrid::default())?);
    let viewer = fog.add_viewer(Viewer::round(Vec2::ZERO, 26.75))?;
    let hiding = timed(|| Ok(fog.update(&mut foggy).map(drop)?))?;
    let mut alone = world(model, Floor::open(), foggy.agents().cloned())?;
    let (frames, mut with_fog, mut without, mut visible) = (100, 0.0, 0.0, 0);
    for _ in 0..frames {
        with_fog += timed(|| {
            foggy.step(DT)?;
            fog.move_viewer(viewer, velocity * foggy.time() as f32)?;
            Ok(fog.update(&mut foggy).map(drop)?)
        })?;
        without += timed(|| Ok(alone.step(DT)?))?;
        visible += foggy.agents().len();
    }
    println!(
        "a frame of 100,000 agents, {} seen by {name}: {:.2} ms; of {} alone: {:.2} ms; ratio {:.2} (hiding them took {:.0} ms)",
        visible / frames,
        1e3 * with_fog / frames as f64,
        alone.agents().len(),
        1e3 * without / frames as f64,
        with_fog / without,
        1e3 * hiding
    );
    Ok(())
}

fn start(model: &str, plan: &str) -> Outcome {
    let scenario = Scenario::from_text("[[crowd]]\ncount = 15000\ngoal = 'random'")?;
    let (scenario, began) = (scenario.set("world.file", plan)?.set("model.steering", model)?, Instant::now());
    let mut simulation = scenario.build()?;
    simulation.step()?;
    let starting = began.elapsed().as_secs_f64();
    let stepping = timed(|| Ok((0..100).try_for_each(|_| simulation.step())?))?;
    println!(
        "15,000 agents with random goals start in {starting:.2} s, the time of {:.0} steps",
        100.0 * starting / stepping
    );
    Ok(())
}
