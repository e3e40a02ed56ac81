use std::io::Write;

use passerby_core::{
    Agent, Behaviour, Floor, Gaze, Intent, Memory, Perception, Polygon, Random, Sighting, Situation, SteeringModel,
    Vec2, World,
};
use passerby_vision_cpu::CpuVision;
use passerby_vision_gpu::{Gpu, GpuError, wgpu};
use pollster::block_on;

/// A device of the test's own, or `None` after saying that the test is skipped.
pub(crate) fn gpu() -> Option<Gpu> {
    let required = std::env::var("PASSERBY_REQUIRE_GPU").is_ok_and(|value| value == "1");
    match Gpu::find() {
        Err(GpuError::NoAdapter) if !required => {
            let line = format!("SKIPPED, no GPU adapter: {}\n", std::thread::current().name().unwrap_or("a test"));
            // The harness would swallow `eprintln!`.
            std::io::stderr().write_all(line.as_bytes()).unwrap();
            None
        }
        found => Some(found.unwrap_or_else(|error| panic!("{error}"))),
    }
}

/// A device such as a host might hand over.
pub(crate) fn gpu_limited_to(limits: wgpu::Limits) -> Option<Gpu> {
    hosted(limits).map(|(gpu, _)| gpu)
}

/// The same, with the host's own handle on it.
pub(crate) fn hosted(required_limits: wgpu::Limits) -> Option<(Gpu, wgpu::Device)> {
    gpu()?;
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter = block_on(instance.request_adapter(&Default::default())).unwrap();
    let descriptor = wgpu::DeviceDescriptor { required_limits, ..Default::default() };
    let (device, queue) = block_on(adapter.request_device(&descriptor)).unwrap();
    Some((Gpu::new(device.clone(), queue), device))
}

/// Walks straight on, with its head turned and tilted in a way of its own.
pub(crate) struct LookAbout;

impl SteeringModel for LookAbout {
    fn steer(&self, situation: &Situation, _: &mut Memory) -> Intent {
        let mut random = situation.lasting_random("gaze");
        let mut gaze = Gaze::along(situation.agent.heading().rotate(Vec2::from_angle(random.between(-1.0, 1.0))));
        gaze.pitch = random.between(-30.0, 30.0);
        let mut intent = Intent::new(situation.preferred_velocity());
        intent.gaze = Some(gaze);
        intent
    }
}

pub(crate) fn world_seen_by(vision: impl Perception + 'static, floor: Floor) -> World {
    World::builder(Behaviour::new(vision, LookAbout).unwrap()).floor(floor).build()
}

/// A room with tilted boxes and thin walls, and people of several sizes who each look a different way.
pub(crate) fn room(seed: u64, people: usize, boxes: usize) -> World {
    let mut random = Random::new(seed, 0, "room");
    let mut point = |reach: f32| Vec2::new(random.between(-reach, reach), random.between(-reach, reach));
    let mut floor = Floor::new([Polygon::rectangle([-8.0, -8.0], [8.0, 8.0]).unwrap()]);
    floor.add_obstacles((0..boxes).map(|number| {
        let (centre, along) = (point(7.0), point(1.5) + 0.01);
        let across = along.perp().normalize() * [0.05, 0.5][number % 2];
        Polygon::new([-along - across, along - across, along + across, across - along].map(|corner| centre + corner))
            .unwrap()
    }));
    let mut world = world_seen_by(CpuVision::default(), floor);
    for number in 0..people {
        let (position, radius) = (point(8.0), [0.2, 0.18, 0.3][number % 3]);
        if world.floor().contains(position) && world.floor().clearance(position, 1.0) >= radius {
            world.spawn(Agent::new(position).with_radius(radius).with_heading(point(1.0) + 1e-3)).unwrap();
        }
    }
    world.step(0.1).unwrap();
    world
}

/// A jittered square of people at this density, who face every way. The host holds them there, overlapping or not.
pub(crate) fn crowd(density: f32, people: usize, floor: Floor) -> World {
    let (mut world, mut random) = (world_seen_by(CpuVision::default(), floor), Random::new(1, 0, "crowd"));
    let mut jitter = || Vec2::new(random.between(-0.1, 0.1), random.between(-0.1, 0.1));
    for number in 0..people {
        let cell = Vec2::new((number % people.isqrt()) as f32, (number / people.isqrt()) as f32);
        let (position, radius) = ((cell + jitter()) / density.sqrt(), [0.2, 0.18, 0.22][number % 3]);
        if world.floor().contains(position) && world.floor().clearance(position, 1.0) >= radius {
            world.spawn(Agent::new(position).with_radius(radius).with_heading(jitter() + 1e-4).driven()).unwrap();
        }
    }
    world.admit();
    world
}

/// What everyone sees.
pub(crate) fn sightings(vision: &mut impl Perception, world: &mut World) -> Vec<Vec<Sighting>> {
    let (scene, agents) = world.scene();
    vision.prepare(&scene, &mut agents.iter()).unwrap();
    let seen_by = |viewer| {
        let mut sightings = Vec::new();
        vision.perceive(&scene, viewer, &mut sightings);
        sightings
    };
    agents.iter().map(seen_by).collect()
}
