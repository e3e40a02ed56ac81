//! Vision on a device that the host already owns, as a game engine does.

use passerby_core::{Agent, Behaviour, Intent, Memory, Situation, SteeringModel, World};
use passerby_vision_gpu::{Eye, Gpu, GpuVision, wgpu};
use pollster::block_on;

/// Veers to the right by as much as things fill its view.
struct KeepRight;

impl SteeringModel for KeepRight {
    fn steer(&self, situation: &Situation, _: &mut Memory) -> Intent {
        let filled: f32 = situation.sightings.iter().map(|sighting| sighting.share).sum();
        let ahead = situation.preferred_velocity();
        Intent::new(ahead - ahead.perp() * (100.0 * filled).min(0.5))
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // The host's own start-up.
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let Ok(adapter) = block_on(instance.request_adapter(&wgpu::RequestAdapterOptions::default())) else {
        println!("Skipped: this machine has no GPU adapter.");
        return Ok(());
    };
    let (device, queue) = block_on(adapter.request_device(&wgpu::DeviceDescriptor::default()))?;

    // Devices and queues are handles, so the host keeps its own.
    let gpu = Gpu::new(device.clone(), queue.clone());
    let mut world = World::builder(Behaviour::new(GpuVision::new(&gpu, Eye::default())?, KeepRight)?).build();
    world.spawn(Agent::new([0.0, 0.0]).with_goal([8.0, 0.0]))?;
    world.spawn(Agent::new([8.0, 0.0]).with_goal([0.0, 0.0]))?;

    while !world.is_at_rest() && world.time() < 20.0 {
        world.step(1.0 / 30.0)?;
        // The host draws its frame on the same queue.
        queue.submit([device.create_command_encoder(&wgpu::CommandEncoderDescriptor::default()).finish()]);
    }
    let tally = world.tally();
    println!("{} arrived in {:.1} s with {} bumps, seeing on {gpu}.", tally.arrived, world.time(), tally.bumps);
    Ok(())
}
