//! What cannot be done is an error that says why.

use passerby_core::{Agent, Error, Floor, Perception, World};
use passerby_vision_gpu::{Eye, Gpu, GpuError, GpuVision, wgpu};

use crate::support::{gpu, gpu_limited_to, hosted, room, sightings, world_seen_by};

#[test]
fn a_lost_device_fails_the_step_and_moves_nobody() {
    let Some((gpu, device)) = hosted(wgpu::Limits::default()) else { return };
    let mut world = world_seen_by(GpuVision::new(&gpu, Eye::default()).unwrap(), Floor::open());
    world.spawn(Agent::new([0.0, 0.0]).with_goal([9.0, 0.0])).unwrap();
    world.spawn(Agent::new([4.0, 0.3]).with_goal([-5.0, 0.3])).unwrap();
    world.step(0.5).unwrap();
    let state = |world: &World| (world.time(), world.agents().map(Agent::position).collect::<Vec<_>>());
    let before = state(&world);

    device.destroy();
    for _ in 0..3 {
        let Err(Error::Perception(error)) = world.step(0.1) else { panic!("the step did not fail") };
        assert!(matches!(error.downcast_ref(), Some(GpuError::DeviceLost)), "{error}");
        assert_eq!(state(&world), before);
    }
}

#[test]
fn a_device_that_is_already_lost_is_refused() {
    let Some((gpu, device)) = hosted(wgpu::Limits::default()) else { return };
    device.destroy();
    assert!(matches!(GpuVision::new(&gpu, Eye::default()), Err(GpuError::DeviceLost)));
}

#[test]
fn a_slice_of_half_a_turn_is_refused() {
    let Some(gpu) = gpu() else { return };
    let mut eye = Eye::default();
    (eye.fov_x, eye.slices) = (360.0, Some(2));
    let message = GpuVision::new(&gpu, eye).unwrap_err().to_string();
    assert!(message.contains("less than 180") && message.contains("use 3 or more"), "{message}");
}

#[test]
fn a_device_that_cannot_run_the_shader_is_refused() {
    let limits = wgpu::Limits { max_compute_invocations_per_workgroup: 16, ..Default::default() };
    let Some(gpu) = gpu_limited_to(limits) else { return };
    let world = room(1, 20, 0);
    let (scene, agents) = world.scene();
    let image = GpuVision::new(&gpu, Eye::default()).and_then(|mut vision| vision.render(&scene, &agents[0]));
    assert!(matches!(image, Err(GpuError::Refused(_))), "{:?}", image.err());
}

#[test]
fn a_view_too_large_for_the_device_is_an_error_and_the_next_one_works() {
    let limits = wgpu::Limits { max_storage_buffer_binding_size: 8192, ..Default::default() };
    let Some(gpu) = gpu_limited_to(limits) else { return };
    let (mut world, mut vision) = (room(1, 60, 4), GpuVision::new(&gpu, Eye::default()).unwrap());
    let expected = sightings(&mut vision, &mut world);
    let (scene, agents) = world.scene();
    let error = agents.iter().find_map(|viewer| vision.render(&scene, viewer).err());
    assert!(matches!(error, Some(GpuError::ViewTooLarge { limit: 8192, .. })), "{error:?}");
    vision.prepare(&scene, &mut std::iter::empty()).unwrap();
    assert_eq!(sightings(&mut vision, &mut world), expected);
}

#[test]
fn asking_for_hardware_never_gives_software() {
    let Some(best) = gpu() else { return };
    match Gpu::find_hardware() {
        Ok(gpu) => assert!(!gpu.is_software()),
        Err(error) => assert!(best.is_software() && matches!(error, GpuError::OnlySoftware(_)), "{error}"),
    }
}
