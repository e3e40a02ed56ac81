//! How the work is cut up must not show in the results.

use passerby_core::{Agent, Floor, Perception, Vec2};
use passerby_vision_cpu::CpuVision;
use passerby_vision_gpu::{Eye, GpuVision, wgpu};

use crate::support::{crowd, gpu, gpu_limited_to, room, sightings, world_seen_by};

#[test]
fn any_batch_size_gives_the_same_sightings() {
    let Some(gpu) = gpu() else { return };
    let (mut world, mut whole) = (room(1, 50, 4), GpuVision::new(&gpu, Eye::default()).unwrap());
    let expected = sightings(&mut whole, &mut world);
    assert_eq!(whole.traffic().submissions, 1);
    for size in [0, 1, 7, usize::MAX] {
        let mut vision = GpuVision::new(&gpu, Eye::default()).unwrap().with_batch_size(size);
        assert_eq!(sightings(&mut vision, &mut world), expected, "batches of {size}");
        assert_eq!(vision.traffic().round_trips, 1);
    }
}

#[test]
fn a_device_with_tight_limits_gives_the_same_sightings() {
    let limits = wgpu::Limits {
        max_storage_buffer_binding_size: 30_000,
        max_compute_workgroups_per_dimension: 13,
        ..Default::default()
    };
    let Some((roomy, tight)) = gpu().and_then(|roomy| Some((roomy, gpu_limited_to(limits)?))) else { return };
    let [mut roomy, mut tight] = [roomy, tight].map(|gpu| GpuVision::new(&gpu, Eye::default()).unwrap());
    let mut world = room(2, 100, 4);
    assert_eq!(sightings(&mut tight, &mut world), sightings(&mut roomy, &mut world));
    assert!(tight.traffic().submissions > 3);
}

#[test]
fn reused_buffers_carry_nothing_over() {
    let Some(gpu) = gpu() else { return };
    let new_vision = || GpuVision::new(&gpu, Eye::default()).unwrap().with_batch_size(32);
    let mut reused = new_vision();
    for (seed, people) in [(1, 10), (2, 120), (3, 0), (4, 1), (5, 40)] {
        let mut world = room(seed, people, 3);
        assert_eq!(sightings(&mut reused, &mut world), sightings(&mut new_vision(), &mut world), "{people} people");
    }
}

#[test]
fn eyes_on_several_threads_can_share_a_device() {
    let Some(gpu) = gpu() else { return };
    let look = || sightings(&mut GpuVision::new(&gpu, Eye::default()).unwrap().with_batch_size(1), &mut room(3, 60, 2));
    let expected = look();
    std::thread::scope(|scope| {
        for thread in [(); 4].map(|()| scope.spawn(look)) {
            assert_eq!(thread.join().unwrap(), expected);
        }
    });
}

#[test]
fn only_those_who_were_prepared_see_anything() {
    let Some(gpu) = gpu() else { return };
    let (mut world, mut vision) = (room(4, 40, 0), GpuVision::new(&gpu, Eye::default()).unwrap());
    let everyone = sightings(&mut vision, &mut world);
    let (scene, agents) = world.scene();
    vision.prepare(&scene, &mut agents.iter().step_by(2)).unwrap();
    for (number, viewer) in agents.iter().enumerate() {
        let mut seen = Vec::new();
        vision.perceive(&scene, viewer, &mut seen);
        assert_eq!(seen, if number % 2 == 0 { &everyone[number][..] } else { &[] });
    }
}

#[test]
fn ten_thousand_agents_step_within_the_default_limits() {
    let Some(gpu) = gpu_limited_to(wgpu::Limits::default()) else { return };
    let mut world = world_seen_by(GpuVision::new(&gpu, Eye::default()).unwrap(), Floor::open());
    for number in 0..10_000 {
        let position = Vec2::new((number % 100) as f32, (number / 100) as f32) * 3.0;
        world.spawn(Agent::new(position).with_goal(position + Vec2::new(20.0, 7.0))).unwrap();
    }
    world.step(0.1).unwrap();
    assert_eq!(world.agents().filter(|agent| agent.velocity().x > 0.0).count(), 10_000);

    let mut vision = GpuVision::new(&gpu, Eye::default()).unwrap();
    let seeing = sightings(&mut vision, &mut world).iter().filter(|seen| !seen.is_empty()).count();
    assert!(seeing > 9_500, "only {seeing} see anyone");
    let traffic = vision.traffic();
    assert!(traffic.submissions <= 4 && traffic.round_trips == 1, "{traffic:?}");
    // The first step has taught it how much to copy back: the sightings, and a quarter more.
    sightings(&mut vision, &mut world);
    assert!(vision.traffic().bytes_read_back - traffic.bytes_read_back < 10_000 * 250, "{traffic:?}");
}

#[test]
fn a_hundred_thousand_agents_see_within_the_default_limits() {
    let Some(gpu) = gpu_limited_to(wgpu::Limits::default()) else { return };
    // One tile and few neighbours keep a software adapter quick.
    let (mut world, mut eye) = (crowd(0.1, 100_000, Floor::open()), Eye::default());
    (eye.width, eye.height, eye.fov_y, eye.tilt, eye.range) = (32, 16, 30.0, -15.0, 5.0);
    let on_gpu = sightings(&mut GpuVision::new(&gpu, eye.clone()).unwrap(), &mut world);
    let on_cpu = sightings(&mut CpuVision::new(eye).unwrap(), &mut world);
    let alike =
        on_gpu.iter().zip(&on_cpu).filter(|(a, b)| a.iter().map(|it| it.offset).eq(b.iter().map(|it| it.offset)));
    assert!(alike.count() > 99_900 && on_gpu.iter().filter(|seen| !seen.is_empty()).count() > 90_000);
}

#[test]
fn lists_that_overflow_grow_and_shrink_again_without_dropping_anyone() {
    let Some(gpu) = gpu() else { return };
    let mut eye = Eye::default();
    (eye.width, eye.height, eye.fov_x) = (96, 16, 360.0);
    let (mut dense, mut sparse) = (crowd(3.0, 300, Floor::open()), crowd(0.1, 600, Floor::open()));
    let mut vision = GpuVision::new(&gpu, eye.clone()).unwrap();
    let grown = sightings(&mut vision, &mut dense);
    assert_eq!(vision.traffic().submissions, 2);
    assert_eq!(sightings(&mut vision, &mut dense), grown);
    assert_eq!(vision.traffic().submissions, 3);

    let mut vision = vision.with_batch_size(1);
    assert_eq!(sightings(&mut vision, &mut sparse), sightings(&mut GpuVision::new(&gpu, eye).unwrap(), &mut sparse));
    let (before, mut vision) = (vision.traffic().submissions, vision.with_batch_size(300));
    assert_eq!(sightings(&mut vision, &mut dense), grown);
    assert_eq!(vision.traffic().submissions - before, 2);
}
