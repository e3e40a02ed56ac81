//! The tuned eye, held to the per-pixel reference on random scenes.

use passerby_core::{
    Agent, Behaviour, Floor, Intent, Memory, Perception, Polygon, Random, Sighting, Situation, SteeringModel, Subject,
    Vec2, World,
};
use passerby_vision_cpu::{CpuVision, Eye, Pixel, Projection, render_reference};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

struct Stand;

impl SteeringModel for Stand {
    fn steer(&self, _: &Situation, _: &mut Memory) -> Intent {
        Intent::default()
    }
}

/// A room with tilted boxes and thin walls, and people of several sizes who keep clear of them.
fn scene(seed: u64, people: usize, boxes: usize) -> World {
    scene_with_heights(seed, people, boxes, &[Agent::DEFAULT_HEIGHT])
}

fn scene_with_heights(seed: u64, people: usize, boxes: usize, heights: &[f32]) -> World {
    let mut random = Random::new(seed, 0, "scene");
    let mut point = |reach: f32| Vec2::new(random.between(-reach, reach), random.between(-reach, reach));
    let mut floor = Floor::new([Polygon::rectangle([-8.0, -8.0], [8.0, 8.0]).unwrap()]);
    floor.add_obstacles((0..boxes).map(|number| {
        let (centre, along) = (point(7.0), point(1.5) + 0.01);
        let across = along.perp().normalize() * [0.05, 0.5][number % 2];
        Polygon::new([
            centre - along - across,
            centre + along - across,
            centre + along + across,
            centre - along + across,
        ])
        .unwrap()
    }));
    let mut world = World::builder(Behaviour::new(CpuVision::default(), Stand).unwrap()).floor(floor).build();
    for number in 0..people {
        let (position, radius) = (point(8.0), [0.2, 0.18, 0.25][number % 3]);
        if world.floor().contains(position) && world.floor().clearance(position, 1.0) >= radius {
            let agent = Agent::new(position).with_radius(radius).with_height(heights[number % heights.len()]);
            world.spawn(agent.with_heading(point(1.0) + 1e-3)).unwrap();
        }
    }
    world.admit();
    world
}

fn eyes() -> impl Strategy<Value = Eye> {
    let size = prop_oneof![Just((256, 48)), (60..300u32, 13..60u32), (12..1100u32, 1..13u32)];
    let fov_x = prop_oneof![Just(150.0), Just(360.0), 5.0..360f32];
    let fov_y = prop_oneof![40.0..130f32, 5.0..179f32];
    let tilt = prop_oneof![Just(-40.0), -70.0..10f32, -90.0..90f32];
    (size, fov_x, fov_y, tilt, 0..6u32, any::<bool>(), 2.0..14f32).prop_map(
        |((width, height), fov_x, fov_y, tilt, more_slices, seamless, range)| {
            let mut eye = Eye::default();
            (eye.width, eye.height, eye.fov_x, eye.fov_y, eye.tilt, eye.range) =
                (width, height, fov_x, fov_y, tilt, range);
            eye.slices = Some((fov_x / 150.0).ceil() as u32 + more_slices.saturating_sub(2).pow(2));
            eye.projection = if seamless { Projection::Seamless } else { Projection::Slices };
            eye
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 128, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn images_match_the_reference(eye in eyes(), seed in any::<u64>(), people in prop_oneof![8..250usize, 8..100usize, Just(1000)], boxes in 0..10usize) {
        let (world, vision) = (scene(seed, people, boxes), CpuVision::new(eye.clone()).unwrap());
        let (scene, agents) = world.scene();
        for viewer in agents.iter().take(2) {
            let (differing, shown) = vision.render(&scene, viewer).differences(&render_reference(&eye, &scene, viewer));
            prop_assert!(differing <= 2 + shown / 500, "{differing} of {shown} pixels differ");
        }
    }

    #[test]
    fn people_of_any_heights_seen_from_above_the_image_match_the_reference(
        mut eye in eyes(), seed in any::<u64>(), people in 8..600usize, boxes in 0..10usize,
        heights in prop::collection::vec(0.6..2.2f32, 1..8), lowered in prop_oneof![Just(0.0), 0.0..40f32],
    ) {
        (eye.projection, eye.tilt) = (Projection::Slices, (-eye.fov_y / 2.0 - lowered).max(-90.0));
        let (world, vision) = (scene_with_heights(seed, people, boxes, &heights), CpuVision::new(eye.clone()).unwrap());
        let (scene, agents) = world.scene();
        for viewer in agents.iter().take(2) {
            let (differing, shown) = vision.render(&scene, viewer).differences(&render_reference(&eye, &scene, viewer));
            prop_assert!(differing <= 2 + shown / 500, "{differing} of {shown} pixels differ");
        }
    }

    #[test]
    fn a_limit_keeps_the_nearest_people_exactly_and_takes_no_pixel_from_a_wall(
        mut eye in eyes(), seed in any::<u64>(), most in 1..70u32, heights in prop_oneof![Just(vec![1.7]), Just(vec![1.2, 1.9])],
    ) {
        let world = scene_with_heights(seed, 500, 5, &heights);
        let (scene, agents) = world.scene();
        let [all, limited] = [1000, most].map(|most| {
            let mut sightings = Vec::new();
            eye.most_people = most;
            CpuVision::new(eye.clone()).unwrap().perceive(&scene, &agents[0], &mut sightings);
            sightings.into_iter().partition::<Vec<_>, _>(|sighting| sighting.subject == Subject::Agent)
        });
        let (kept, dropped) = all.0.split_at(all.0.len().min(most as usize));
        prop_assert_eq!(&limited.0[..], kept);
        prop_assert!(dropped.iter().all(|far| kept.iter().all(|near| near.offset.length() < far.offset.length() + 0.04)));
        prop_assert!(all.1.iter().all(|wall| limited.1.iter().any(|it| it.offset == wall.offset && it.share >= wall.share)));
        let share = |sightings: &[Sighting]| sightings.iter().map(|sighting| sighting.share).sum::<f32>();
        prop_assert!(share(&limited.1) <= share(&all.1) + share(dropped) + 1e-5);
    }

    #[test]
    fn who_looked_before_changes_nothing(mut eye in eyes(), seed in any::<u64>(), most in 1..50u32) {
        eye.most_people = most;
        let (world, vision) = (scene(seed, 400, 5), CpuVision::new(eye).unwrap());
        let (scene, agents) = world.scene();
        let seen_by = |viewer: &Agent| {
            let mut sightings = Vec::new();
            vision.perceive(&scene, viewer, &mut sightings);
            sightings
        };
        for viewer in &agents[..8] {
            let on_a_new_thread = std::thread::scope(|scope| scope.spawn(|| seen_by(viewer)).join().unwrap());
            prop_assert_eq!(seen_by(viewer), on_a_new_thread);
        }
    }

    #[test]
    fn sightings_count_the_pixels_of_the_image(mut eye in eyes(), seed in any::<u64>()) {
        eye.most_people = 80;
        let (world, vision) = (scene(seed, 80, 5), CpuVision::new(eye).unwrap());
        let (scene, agents) = world.scene();
        let (image, mut sightings) = (vision.render(&scene, &agents[0]), Vec::new());
        vision.perceive(&scene, &agents[0], &mut sightings);
        let pixels = |share: f32| (share * image.pixels().len() as f32).round() as usize;
        for (index, body) in scene.bodies().iter().enumerate() {
            let seen = sightings.iter().find(|sighting| sighting.body(&scene).is_some_and(|seen| seen.id == body.id));
            let drawn = image.pixels().iter().filter(|&&pixel| pixel == Pixel::Body(index)).count();
            prop_assert_eq!(seen.map_or(0, |sighting| pixels(sighting.share)), drawn);
        }
        let walls: usize = sightings.iter().filter(|sighting| sighting.subject == Subject::Wall).map(|sighting| pixels(sighting.share)).sum();
        prop_assert_eq!(walls, image.pixels().iter().filter(|pixel| matches!(pixel, Pixel::Wall(_))).count());
    }
}

#[test]
fn people_exactly_abeam_ahead_and_behind_match_the_reference() {
    let mut world = World::builder(Behaviour::new(CpuVision::default(), Stand).unwrap()).build();
    for position in [[0.0, 0.0], [0.0, 0.41], [0.0, -1.5], [2.0, 0.0], [-0.6, 0.0]] {
        world.spawn(Agent::new(position).with_radius(0.2).with_heading([1.0, 0.0])).unwrap();
    }
    world.admit();
    let (scene, agents) = world.scene();
    for (fov_x, slices) in [(150.0, 1), (179.0, 1), (358.0, 2), (360.0, 4)] {
        for (tilt, projection) in
            [(-40.0, Projection::Slices), (-80.0, Projection::Slices), (-40.0, Projection::Seamless)]
        {
            let mut eye = Eye::default();
            (eye.fov_x, eye.slices, eye.tilt, eye.projection) = (fov_x, Some(slices), tilt, projection);
            let image = CpuVision::new(eye.clone()).unwrap().render(&scene, &agents[0]);
            assert_eq!(image.differences(&render_reference(&eye, &scene, &agents[0])).0, 0, "{eye:?}");
        }
    }
}

#[test]
fn a_low_periphery_weakens_what_is_at_the_side_and_not_what_is_ahead() {
    let shares = |periphery: f32| {
        let mut eye = Eye::default();
        eye.periphery = periphery;
        let mut world = World::builder(Behaviour::new(CpuVision::new(eye).unwrap(), Stand).unwrap()).build();
        let viewer = world.spawn(Agent::new([0.0, 0.0]).with_heading([1.0, 0.0])).unwrap();
        for position in [Vec2::X * 2.0, Vec2::from_angle(60_f32.to_radians()) * 3.0] {
            world.spawn(Agent::new(position)).unwrap();
        }
        world.admit();
        let mut shares = Vec::new();
        world.inspect(&[viewer], |_, _, sightings, _| shares.extend(sightings.iter().map(|seen| seen.share))).unwrap();
        shares
    };
    let (even, central) = (shares(1.0), shares(0.2));
    let two_sigmas_out = 0.2 + 0.8 * (-2.0_f32).exp();
    assert!((central[0] / even[0] - 1.0).abs() < 1e-4 && (central[1] / even[1] - two_sigmas_out).abs() < 1e-3);
}

#[test]
fn a_half_hidden_person_leans_to_the_side_in_view() {
    let mut floor = Floor::open();
    floor.add_obstacle(Polygon::rectangle([1.0, -2.0], [1.1, 0.0]).unwrap());
    let mut world = World::builder(Behaviour::new(CpuVision::default(), Stand).unwrap()).floor(floor).build();
    let viewer = world.spawn(Agent::new([0.0, 0.0]).with_heading([1.0, 0.0])).unwrap();
    world.spawn(Agent::new([2.0, 0.0])).unwrap();
    world.admit();
    let mut leans = Vec::new();
    let people = |sighting: &&Sighting| sighting.subject == Subject::Agent;
    world
        .inspect(&[viewer], |_, _, sightings, _| leans.extend(sightings.iter().filter(people).map(|seen| seen.lean)))
        .unwrap();
    assert_eq!(leans, [1.0]);
}

#[test]
fn someone_at_the_shoulder_leans_to_the_side_in_view() {
    for (position, lean) in [([-0.01, 0.5], -1.0), ([-0.01, -0.5], 1.0)] {
        let mut eye = Eye::default();
        eye.tilt = -49.0;
        let mut world = World::builder(Behaviour::new(CpuVision::new(eye).unwrap(), Stand).unwrap()).build();
        let viewer = world.spawn(Agent::new([0.0, 0.0]).with_heading([1.0, 0.0])).unwrap();
        world.spawn(Agent::new(position).with_radius(0.25)).unwrap();
        world.admit();
        let mut leans = Vec::new();
        world.inspect(&[viewer], |_, _, sightings, _| leans.extend(sightings.iter().map(|seen| seen.lean))).unwrap();
        assert_eq!(leans, [lean]);
    }
}
