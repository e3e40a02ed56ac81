//! What passes between the host and the device.

use passerby_core::{Floor, World};
use passerby_vision_gpu::{Eye, GpuVision, wgpu};

use crate::support::{crowd, gpu, gpu_limited_to, room, sightings};

fn uploaded(vision: &mut GpuVision, world: &mut World) -> u64 {
    let before = vision.traffic().bytes_uploaded;
    sightings(vision, world);
    vision.traffic().bytes_uploaded - before
}

#[test]
fn uploads_grow_with_the_crowd_and_not_with_what_it_sees() {
    let Some(gpu) = gpu() else { return };
    let in_a_step = |density, people, fov_x| {
        let (mut world, mut eye) = (crowd(density, people, Floor::open()), Eye::default());
        eye.fov_x = fov_x;
        let mut vision = GpuVision::new(&gpu, eye).unwrap();
        sightings(&mut vision, &mut world);
        uploaded(&mut vision, &mut world)
    };
    let sparse = in_a_step(0.01, 200, 150.0);
    assert_eq!(in_a_step(4.0, 200, 360.0), sparse);
    assert_eq!(in_a_step(0.01, 300, 150.0) - sparse, 100 * 56);
}

#[test]
fn the_walls_of_many_floors_stay_on_the_device_until_they_go_out_of_use() {
    let Some(gpu) = gpu() else { return };
    let (mut worlds, mut vision) =
        ([1, 2, 3].map(|seed| room(seed, 10, 4)), GpuVision::new(&gpu, Eye::default()).unwrap());
    let first = worlds.each_mut().map(|world| uploaded(&mut vision, world));
    for (world, first) in worlds.iter_mut().zip(first) {
        assert_eq!(first - uploaded(&mut vision, world), 16 * (2 + world.floor().walls().len() as u64));
        assert_eq!(sightings(&mut vision, world), sightings(&mut GpuVision::new(&gpu, Eye::default()).unwrap(), world));
    }
    for _ in 0..40 {
        worlds[0].step(0.01).unwrap();
        assert!(uploaded(&mut vision, &mut worlds[0]) < first[0]);
    }
    assert_eq!(uploaded(&mut vision, &mut worlds[1]), first[1]);
}

#[test]
fn device_time_is_measured_only_if_asked_for_and_offered() {
    let Some((best, plain)) = gpu().and_then(|best| Some((best, gpu_limited_to(wgpu::Limits::default())?))) else {
        return;
    };
    let mut world = room(1, 50, 4);
    let mut time = |mut vision: GpuVision| {
        let start = std::time::Instant::now();
        sightings(&mut vision, &mut world);
        vision.traffic().device_time.inspect(|&time| assert!(!time.is_zero() && time < start.elapsed()))
    };
    assert_eq!(time(GpuVision::new(&best, Eye::default()).unwrap()), None);
    assert_eq!(time(GpuVision::new(&plain, Eye::default()).unwrap().with_timestamps()), None);
    let measured = time(GpuVision::new(&best, Eye::default()).unwrap().with_timestamps());
    assert!(measured.is_some() || !best.to_string().contains("llvmpipe"));
}
