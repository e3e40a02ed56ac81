//! Times the eye alone on one thread, in open crowds of several densities and among walls.
//!
//!     cargo run --release -p passerby-vision-cpu --example cost [PART OF A CASE'S NAME]

use std::error::Error;
use std::time::Instant;

use passerby_core::{
    Agent, Behaviour, Floor, Gaze, Intent, Memory, Perception, Polygon, Random, Situation, SteeringModel, Vec2, World,
};
use passerby_vision_cpu::{CpuVision, Eye, Projection};

/// The side of the square that the crowd fills, in metres.
const SIDE: f32 = 60.0;
/// Viewers are timed in runs this long, and each run counts at its quickest, to leave out the machine's other work.
const RUN: usize = 50;
const REPEATS: usize = 15;

/// Stands still, with its head lowered by an angle of its own up to this one.
struct Stand(f32);

impl SteeringModel for Stand {
    fn steer(&self, situation: &Situation, _: &mut Memory) -> Intent {
        let (mut intent, mut gaze) = (Intent::default(), Gaze::along(situation.agent.heading()));
        gaze.pitch = -self.0 * situation.lasting_random("pitch").between(0.0, 1.0);
        intent.gaze = Some(gaze);
        intent
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let eye = |fov_x, slices, projection| {
        let mut eye = Eye::default();
        (eye.fov_x, eye.slices, eye.projection) = (fov_x, slices, projection);
        eye
    };
    let cases = [
        ("Open ground", 0.44, Floor::open(), Eye::default(), 0.0),
        ("Dense", 2.0, Floor::open(), Eye::default(), 0.0),
        ("Packed", 4.0, Floor::open(), Eye::default(), 0.0),
        ("Rooms of 6 m with doors", 0.44, rooms()?, Eye::default(), 0.0),
        ("The same rooms, crowded", 2.0, rooms()?, Eye::default(), 0.0),
        ("A pillar every 4 m", 0.44, pillars()?, Eye::default(), 0.0),
        ("Heads lowered by 0 to 30 degrees", 0.44, Floor::open(), Eye::default(), 30.0),
        ("Seamless", 0.44, Floor::open(), eye(150.0, None, Projection::Seamless), 0.0),
        ("360 degrees in 16 slices", 0.44, Floor::open(), eye(360.0, Some(16), Projection::Slices), 0.0),
    ];
    let wanted = std::env::args().nth(1).unwrap_or_default();
    println!("| Case | People per m2 | Things seen | Microseconds a view |\n|---|---|---|---|");
    for (name, density, floor, eye, pitch) in cases.into_iter().filter(|case| case.0.contains(&wanted)) {
        let (seen, seconds) = measure(&CpuVision::new(eye)?, &mut crowd(floor, density, pitch)?);
        println!("| {name} | {density} | {seen:.0} | {:.2} |", seconds * 1e6);
    }
    Ok(())
}

/// The sightings and the seconds for each view, of those who are far enough from the crowd's edge to see none of it.
fn measure(vision: &CpuVision, world: &mut World) -> (f64, f64) {
    let (scene, agents) = world.scene();
    let inside = |agent: &&Agent| (agent.position() - SIDE / 2.0).abs().max_element() < SIDE / 2.0 - 10.0;
    let viewers: Vec<_> = agents.iter().filter(inside).collect();
    let (mut quickest, mut sightings, mut seen) = (vec![f64::MAX; viewers.len().div_ceil(RUN)], Vec::new(), 0);
    for _ in 0..REPEATS {
        for (run, quickest) in viewers.chunks(RUN).zip(&mut quickest) {
            let start = Instant::now();
            for viewer in run {
                sightings.clear();
                vision.perceive(&scene, viewer, &mut sightings);
                seen += sightings.len();
            }
            *quickest = quickest.min(start.elapsed().as_secs_f64());
        }
    }
    (seen as f64 / (REPEATS * viewers.len()) as f64, quickest.iter().sum::<f64>() / viewers.len() as f64)
}

/// A jittered grid of people who face every way.
fn crowd(floor: Floor, density: f32, pitch: f32) -> Result<World, passerby_core::Error> {
    let mut world = World::builder(Behaviour::new(CpuVision::default(), Stand(pitch))?).floor(floor).build();
    let (spacing, mut random) = (density.sqrt().recip(), Random::new(1, 0, "crowd"));
    let play = (spacing - 0.41) / 2.0;
    for point in grid(spacing) {
        let position = point + Vec2::new(random.between(-play, play), random.between(-play, play));
        let heading = Vec2::from_angle(random.between(0.0, std::f32::consts::TAU));
        if world.floor().contains(position) && world.floor().clearance(position, 1.0) > 0.2 {
            world.spawn(Agent::new(position).with_radius(0.2).with_heading(heading))?;
        }
    }
    world.step(0.1)?;
    Ok(world)
}

fn rooms() -> Result<Floor, passerby_core::Error> {
    blocks(6.0, &[Vec2::new(2.4, 0.1), Vec2::new(0.1, 2.4)])
}

fn pillars() -> Result<Floor, passerby_core::Error> {
    blocks(4.0, &[Vec2::splat(0.25)])
}

/// Open ground with rectangles of these half sizes at each point of a grid.
fn blocks(spacing: f32, halves: &[Vec2]) -> Result<Floor, passerby_core::Error> {
    let at = |point: Vec2| halves.iter().map(move |&half| Polygon::rectangle(point - half, point + half));
    let mut floor = Floor::open();
    floor.add_obstacles(grid(spacing).flat_map(at).collect::<Result<Vec<_>, _>>()?);
    Ok(floor)
}

fn grid(spacing: f32) -> impl Iterator<Item = Vec2> {
    let side = (SIDE / spacing) as usize + 1;
    (0..side * side).map(move |number| Vec2::new((number % side) as f32, (number / side) as f32) * spacing)
}
