//! Images against the per-pixel reference, and sightings against the images and the CPU back end.

use std::f32::consts::TAU;

use passerby_core::{Agent, Floor, Polygon, Sighting, Subject, Vec2, World};
use passerby_vision_cpu::{CpuVision, render_reference};
use passerby_vision_gpu::{Eye, Gpu, GpuVision, Pixel, Projection};
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};

use crate::support::{crowd, gpu, room, sightings, world_seen_by};

/// Over the first few viewers: the pixels that differ from the reference, and those that show an object.
fn differences(vision: &mut GpuVision, eye: &Eye, world: &mut World) -> (usize, usize) {
    let (scene, agents) = world.scene();
    let each = agents
        .iter()
        .step_by(agents.len().div_ceil(3))
        .map(|viewer| vision.render(&scene, viewer).unwrap().differences(&render_reference(eye, &scene, viewer)));
    each.fold((0, 0), |sum, one| (sum.0 + one.0, sum.1 + one.1))
}

fn eyes() -> impl Strategy<Value = Eye> {
    let size = prop_oneof![Just((256, 48)), (20..300u32, 1..60u32)];
    let angles = (prop_oneof![Just(360.0), 5.0..360f32], 10.0..179f32, -90.0..40f32);
    (size, angles, 0..4u32, any::<[bool; 2]>(), 2.0..14f32).prop_map(|(size, angles, more, flags, range)| {
        let mut eye = Eye::default();
        ((eye.width, eye.height), (eye.fov_x, eye.fov_y, eye.tilt), eye.range) = (size, angles, range);
        eye.slices = Some((eye.fov_x / 150.0).ceil() as u32 + more * more);
        eye.projection = if flags[0] { Projection::Seamless } else { Projection::Slices };
        eye.follow_gaze = flags[1];
        eye
    })
}

fn for_any_eye(cases: u32, check: impl Fn(&Gpu, Eye, u64) -> Result<(), TestCaseError>) {
    let Some(gpu) = gpu() else { return };
    let config = ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() };
    TestRunner::new(config).run(&(eyes(), any::<u64>()), |(eye, seed)| check(&gpu, eye, seed)).unwrap();
}

#[test]
fn panoramas_match_the_reference_at_every_angle_and_slice_count() {
    let Some(gpu) = gpu() else { return };
    for (fov_x, fewest) in [(90.0, 1), (150.0, 1), (270.0, 2), (360.0, 3)] {
        for slices in [Some(fewest), Some(4), Some(7), Some(16), None] {
            let mut eye = Eye::default();
            (eye.fov_x, eye.slices) = (fov_x, slices);
            eye.projection = if slices.is_some() { Projection::Slices } else { Projection::Seamless };
            let mut vision = GpuVision::new(&gpu, eye.clone()).unwrap();
            let mut world = room(fov_x as u64 + u64::from(slices.unwrap_or(0)), 120, 6);
            let (differing, shown) = differences(&mut vision, &eye, &mut world);
            println!("{fov_x} degrees, {slices:?} slices: {differing} of {shown} pixels differ");
            assert!(shown > 1000 && differing <= shown / 1000);
        }
    }
}

#[test]
fn any_eye_matches_the_reference() {
    for_any_eye(48, |gpu, eye, seed| {
        let mut vision = GpuVision::new(gpu, eye.clone()).unwrap();
        let (differing, shown) = differences(&mut vision, &eye, &mut room(seed, 100, seed as usize % 10));
        prop_assert!(differing <= 1 + shown / 1000, "{differing} of {shown} pixels differ");
        Ok(())
    });
}

#[test]
fn bodies_that_overlap_the_viewer_match_the_reference() {
    let Some(gpu) = gpu() else { return };
    let mut world = world_seen_by(CpuVision::default(), Floor::open());
    for (number, position) in [[0.0, 0.0], [0.1, 0.05], [-0.2, 0.3]].into_iter().enumerate() {
        let id = world.spawn(Agent::new([number as f32 * 2.0, 5.0]).with_radius(0.4)).unwrap();
        world.admit();
        world.place(id, position, [0.0, 0.0]).unwrap();
    }
    for projection in [Projection::Slices, Projection::Seamless] {
        let mut eye = Eye::default();
        (eye.fov_x, eye.fov_y, eye.projection) = (360.0, 130.0, projection);
        let (differing, shown) = differences(&mut GpuVision::new(&gpu, eye.clone()).unwrap(), &eye, &mut world);
        assert!(shown > 1000 && differing <= shown / 1000, "{projection:?}: {differing} of {shown} pixels differ");
    }
}

#[test]
fn sightings_count_the_pixels_of_the_image() {
    for_any_eye(12, |gpu, eye, seed| {
        let (mut world, mut vision) = (room(seed, 60, 5), GpuVision::new(gpu, eye).unwrap());
        let all_seen = sightings(&mut vision, &mut world);
        let (scene, agents) = world.scene();
        for (viewer, seen) in agents.iter().zip(all_seen).step_by(10) {
            let image = vision.render(&scene, viewer).unwrap();
            let drawn = |shows: &dyn Fn(Pixel) -> bool| image.pixels().iter().filter(|&&pixel| shows(pixel)).count();
            let reported = |is_it: &dyn Fn(&Sighting) -> bool| {
                let share: f32 = seen.iter().filter(|sighting| is_it(sighting)).map(|sighting| sighting.share).sum();
                (share * image.pixels().len() as f32).round() as usize
            };
            for (index, body) in scene.bodies().iter().enumerate() {
                let pixels = reported(&|sighting| sighting.body(&scene).is_some_and(|seen| seen.id == body.id));
                prop_assert_eq!(pixels, drawn(&|pixel| pixel == Pixel::Body(index)));
            }
            let walls = reported(&|sighting| sighting.subject == Subject::Wall);
            prop_assert_eq!(walls, drawn(&|pixel| matches!(pixel, Pixel::Wall(_))));
        }
        Ok(())
    });
}

#[test]
fn both_back_ends_report_the_same_shares_and_leans() {
    for_any_eye(24, |gpu, mut eye, seed| {
        eye.periphery = 0.3;
        let (mut world, pixel) = (room(seed, 60, 5), 1.0 / (eye.width * eye.height) as f32);
        let (gap, all) = disagreement(gpu, eye, &mut world);
        // A pixel on the very edge of something can fall either way.
        prop_assert!(gap <= 4.0 * pixel + all / 500.0, "shares of {all} differ by {gap}");
        Ok(())
    });
}

#[test]
fn a_crush_of_seven_a_square_metre_matches_the_reference() {
    let Some(gpu) = gpu() else { return };
    let mut world = crowd(7.0, 1600, Floor::open());
    for fov_x in [150.0, 360.0] {
        let mut eye = Eye::default();
        eye.fov_x = fov_x;
        let mut vision = GpuVision::new(&gpu, eye.clone()).unwrap();
        let (differing, shown) = differences(&mut vision, &eye, &mut world);
        println!("{fov_x} degrees: {differing} of {shown} pixels differ");
        assert!(shown > 5000 && differing <= shown / 1000);
        assert!(vision.traffic().submissions > 3, "no list had to grow");
    }
}

#[test]
fn a_forest_of_round_pillars_matches_the_reference_and_the_cpu() {
    let Some(gpu) = gpu() else { return };
    let pillar = |number: u32| {
        let centre = Vec2::new((number % 12) as f32, (number / 12) as f32) * 1.7 - 3.1;
        Polygon::new((0..16).map(|corner| centre + Vec2::from_angle(corner as f32 * TAU / 16.0) * 0.15)).unwrap()
    };
    let mut floor = Floor::new([Polygon::rectangle([-4.0, -4.0], [17.0, 17.0]).unwrap()]);
    floor.add_obstacles((0..144).map(pillar));
    let (mut world, mut eye) = (crowd(0.3, 36, floor), Eye::default());
    (eye.width, eye.height) = (128, 32);
    let (differing, shown) = differences(&mut GpuVision::new(&gpu, eye.clone()).unwrap(), &eye, &mut world);
    assert!(shown > 1000 && differing <= shown / 1000, "{differing} of {shown} pixels differ");
    let (gap, all) = disagreement(&gpu, eye, &mut world);
    assert!(all > 1.0 && gap <= all / 500.0, "shares of {all} differ by {gap}");
}

/// Over all viewers and the halves of all that they see: how far the back ends' shares differ, and the sum of the CPU's.
fn disagreement(gpu: &Gpu, eye: Eye, world: &mut World) -> (f32, f32) {
    let on_gpu = sightings(&mut GpuVision::new(gpu, eye.clone()).unwrap(), world);
    let on_cpu = sightings(&mut CpuVision::new(eye).unwrap(), world);
    let halves = |seen: &Sighting| Vec2::new(1.0 + seen.lean, 1.0 - seen.lean) * seen.share / 2.0;
    let (mut gap, all) = (0.0, on_cpu.iter().flatten().map(|seen| seen.share).sum());
    for (mut on_gpu, on_cpu) in on_gpu.into_iter().zip(on_cpu) {
        for expected in &on_cpu {
            // Each back end cuts the walls into patches itself, with its own rounding.
            let is_it =
                |seen: &Sighting| seen.offset.distance(expected.offset) + seen.extent.distance(expected.extent) < 1e-3;
            let found = on_gpu.iter().position(is_it).map(|at| halves(&on_gpu.remove(at)));
            gap += (halves(expected) - found.unwrap_or_default()).abs().element_sum();
        }
        gap += on_gpu.iter().map(|seen| seen.share).sum::<f32>();
    }
    (gap, all)
}
