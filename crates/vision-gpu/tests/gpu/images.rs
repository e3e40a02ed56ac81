//! Images against the per-pixel reference, and sightings against the images and the CPU back end.

use std::collections::BTreeMap;

use passerby_core::{Agent, Floor, Sighting, Subject, Vec2, World};
use passerby_vision_cpu::{CpuVision, render_reference};
use passerby_vision_gpu::{Eye, Gpu, GpuVision, Pixel, Projection};
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};

use crate::support::{gpu, room, sightings, world_seen_by};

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
        let on_gpu = halves(sightings(&mut GpuVision::new(gpu, eye.clone()).unwrap(), &mut world));
        let on_cpu = halves(sightings(&mut CpuVision::new(eye).unwrap(), &mut world));
        let mut gaps = on_cpu.clone();
        on_gpu.iter().for_each(|(&thing, &shares)| *gaps.entry(thing).or_default() -= shares);
        let [gap, all] = [gaps, on_cpu].map(|all| all.values().map(|shares| shares.abs().element_sum()).sum::<f32>());
        // A pixel on the very edge of something can fall either way.
        prop_assert!(gap <= 4.0 * pixel + all / 500.0, "shares of {all} differ by {gap}");
        Ok(())
    });
}

/// By viewer and by the place of the thing seen: the shares of its left half and its right.
fn halves(all_seen: Vec<Vec<Sighting>>) -> BTreeMap<(usize, [u32; 2]), Vec2> {
    let mut halves = BTreeMap::new();
    for (viewer, seen) in all_seen.into_iter().enumerate() {
        for Sighting { offset, share, lean, .. } in seen {
            halves
                .insert((viewer, offset.to_array().map(f32::to_bits)), Vec2::new(1.0 + lean, 1.0 - lean) * share / 2.0);
        }
    }
    halves
}
