//! An agent-step beside one of DetourCrowd, the crowd library of games, on one thread and in one run.
//!
//! `cargo bench -p passerby-tests --bench detour`. It needs a C++ compiler and Debian's `librecast-dev`.

use std::error::Error;
use std::fs::File;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use passerby_core::{Agent, Floor, Polygon, Random, Vec2, World};
use passerby_fastforward::AStar;
use passerby_scenario::Registry;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

const SIDE: u32 = 100;
const MARGIN: f32 = 35.0;
const SECONDS: f32 = 3.0;
const STEP: f32 = 0.1;
const SPEED: f32 = 1.3;
const RADIUS: f32 = 0.2;

/// A jittered square of people, half of whom walk each way.
struct Counterflow {
    high: f32,
    trips: Vec<[Vec2; 2]>,
}

/// The microseconds of an agent-step, and the mean headway in metres.
type Timing = (f64, f32);

fn main() -> Outcome {
    // `cargo test --all-targets` runs benchmarks too, without this flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return Ok(());
    }
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    let folder = tempfile::tempdir()?;
    compile_peer(folder.path())?;
    for (name, spacing) in [("Open", 1.5), ("A crush", 0.6)] {
        let crowd = Counterflow::new(spacing);
        let (peer, headway) = best(|| crowd.in_detour(folder.path()))?;
        println!("{name}\n  {:12}{peer:6.2} µs, headway {headway:.1} m", "DetourCrowd");
        for model in ["gbm", "osv", "social", "orca"] {
            let (cost, headway) = best(|| crowd.in_passerby(model))?;
            println!("  {model:12}{cost:6.2} µs, headway {headway:.1} m, {:.2} times DetourCrowd", cost / peer);
        }
    }
    Ok(())
}

fn compile_peer(folder: &Path) -> Outcome {
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/detour/crowd.cpp");
    let flags = ["-O2", "-isystem", "/usr/include/recastnavigation", "-lDetourCrowd", "-lDetour", "-o"];
    let status = Command::new("c++").arg(source).args(flags).arg(folder.join("peer")).status()?;
    if status.success() { Ok(()) } else { Err("the peer did not compile: is librecast-dev installed?".into()) }
}

fn best(run: impl Fn() -> Outcome<Timing>) -> Outcome<Timing> {
    Ok([run()?, run()?].into_iter().fold(run()?, |best, one| if one.0 < best.0 { one } else { best }))
}

impl Counterflow {
    fn new(spacing: f32) -> Self {
        let (mut random, jitter) = (Random::new(1, 0, "counterflow"), (spacing / 2.0 - RADIUS - 0.01).min(0.3));
        let trip = |number: u32| {
            let cell = Vec2::new((number / SIDE) as f32, (number % SIDE) as f32);
            let start = cell * spacing + Vec2::new(random.between(-jitter, jitter), random.between(-jitter, jitter));
            [start, start + Vec2::X * if random.chance(0.5) { 30.0 } else { -30.0 }]
        };
        Self { high: SIDE as f32 * spacing + MARGIN, trips: (0..SIDE * SIDE).map(trip).collect() }
    }

    fn in_detour(&self, folder: &Path) -> Outcome<Timing> {
        let line = |[from, to]: &[Vec2; 2]| format!("{} {} {} {} {SPEED} {RADIUS}\n", from.x, from.y, to.x, to.y);
        let (input, walkers) = (folder.join("crowd.txt"), String::from_iter(self.trips.iter().map(line)));
        std::fs::write(&input, format!("{} {} {SECONDS} {STEP}\n{walkers}", -MARGIN, self.high))?;
        let output = Command::new(folder.join("peer")).stdin(File::open(input)?).output()?;
        let text = String::from_utf8(output.stdout)?;
        let (cost, headway) = text.trim().split_once(' ').ok_or_else(|| String::from_utf8_lossy(&output.stderr))?;
        Ok((cost.parse()?, headway.parse()?))
    }

    fn in_passerby(&self, model: &str) -> Outcome<Timing> {
        let floor = Floor::new([Polygon::rectangle([-MARGIN; 2], [self.high; 2])?]);
        let mut world =
            World::builder(Registry::default().behaviour(model)?).floor(floor).router(AStar::default()).build();
        let walker = |&[from, to]: &[Vec2; 2]| Agent::new(from).with_goal(to).with_speed(SPEED).with_radius(RADIUS);
        let ids = self.trips.iter().map(|trip| world.spawn(walker(trip))).collect::<Result<Vec<_>, _>>()?;
        let (steps, began) = ((SECONDS / STEP).round() as usize, Instant::now());
        (0..steps).try_for_each(|_| world.step(STEP))?;
        let cost = 1e6 * began.elapsed().as_secs_f64() / (steps * ids.len()) as f64;
        let headway = |(&id, [from, to]): (_, &[Vec2; 2])| {
            Some((world.agent(id)?.position().x - from.x) * (to.x - from.x).signum())
        };
        Ok((cost, ids.iter().zip(&self.trips).filter_map(headway).sum::<f32>() / ids.len() as f32))
    }
}
