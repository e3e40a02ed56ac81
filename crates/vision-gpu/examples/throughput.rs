//! Times one step's vision for a crowd: in batches, with one agent in each submission, and on the CPU back end.
//!
//!     cargo run -p passerby-vision-gpu --example throughput [AGENTS]

use std::error::Error;
use std::time::Instant;

use passerby_core::{Agent, Behaviour, Intent, Memory, Perception, Random, Situation, SteeringModel, Vec2, World};
use passerby_vision_cpu::CpuVision;
use passerby_vision_gpu::{Eye, Gpu, GpuError, GpuVision};
use rayon::prelude::*;

type Failure = Box<dyn Error + Send + Sync>;

/// Timed repeats, after one that warms up.
const REPEATS: usize = 3;
/// Metres between neighbours.
const SPACING: f32 = 1.5;

struct Stand;

impl SteeringModel for Stand {
    fn steer(&self, _: &Situation, _: &mut Memory) -> Intent {
        Intent::default()
    }
}

fn main() -> Result<(), Failure> {
    let agents = std::env::args().nth(1).map_or(Ok(10_000), |text| text.parse());
    let agents: usize = agents.map_err(|_| "the argument must be a number of agents")?;
    let gpu = match Gpu::find() {
        Err(GpuError::NoAdapter) => {
            println!("Skipped: this machine has no GPU adapter.");
            return Ok(());
        }
        found => found?,
    };
    let mut world = crowd(agents)?;
    println!("{agents} agents {SPACING} m apart, {} threads, {gpu}\n", rayon::current_num_threads());
    println!("| Each step | Seconds | Against batched | Submissions | Bytes uploaded | Bytes read back |");
    println!("|---|---|---|---|---|---|");

    let batched = GpuVision::new(&gpu, Eye::default())?;
    let singly = GpuVision::new(&gpu, Eye::default())?.with_batch_size(1);
    let mut baseline = None;
    for (name, mut vision) in [("GPU, batched", batched), ("GPU, one agent a submission", singly)] {
        let seconds = median_seconds(&mut vision, &mut world)?;
        let ratio = seconds / *baseline.get_or_insert(seconds);
        let traffic = vision.traffic();
        let [submissions, uploaded, read_back] = [traffic.submissions, traffic.bytes_uploaded, traffic.bytes_read_back]
            .map(|all| all / (REPEATS as u64 + 1));
        println!("| {name} | {seconds:.3} | {ratio:.2} | {submissions} | {uploaded} | {read_back} |");
    }
    let seconds = median_seconds(&mut CpuVision::default(), &mut world)?;
    println!("| CPU back end | {seconds:.3} | {:.2} | | | |", seconds / baseline.unwrap_or(seconds));
    if gpu.is_software() {
        println!("\nThe adapter is a program on the CPU: these times say nothing about a graphics card.");
    }
    Ok(())
}

/// A jittered square of people who face every way.
fn crowd(agents: usize) -> Result<World, Failure> {
    let mut world = World::builder(Behaviour::new(CpuVision::default(), Stand)?).build();
    let (side, mut random) = (agents.isqrt().max(1), Random::new(1, 0, "crowd"));
    for number in 0..agents {
        let jitter = Vec2::new(random.between(-0.5, 0.5), random.between(-0.5, 0.5));
        let position = Vec2::new((number % side) as f32, (number / side) as f32) * SPACING + jitter;
        let heading = Vec2::from_angle(random.between(0.0, std::f32::consts::TAU));
        world.spawn(Agent::new(position).with_heading(heading))?;
    }
    world.admit();
    Ok(world)
}

fn median_seconds(vision: &mut impl Perception, world: &mut World) -> Result<f64, Failure> {
    let (scene, agents) = world.scene();
    let mut times = Vec::new();
    for _ in 0..=REPEATS {
        let start = Instant::now();
        vision.prepare(&scene, &mut agents.iter())?;
        agents.par_iter().for_each_init(Vec::new, |sightings, viewer| {
            sightings.clear();
            vision.perceive(&scene, viewer, sightings);
        });
        times.push(start.elapsed().as_secs_f64());
    }
    times[1..].sort_by(f64::total_cmp);
    Ok(times[1 + REPEATS / 2])
}
