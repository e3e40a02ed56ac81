//! Heights, shoulders, low walls, glass and signs: both fast renderers against the reference, and that against geometry.

use passerby_core::{Agent, Behaviour, Floor, LevelId, Perception, Polygon, Random, Sighting, Subject, Vec2, World};
use passerby_steering::Gbm;
use passerby_vision_cpu::{BodyShape, CpuVision, Eye, Pixel, Projection, Sign, render_reference_with_signs};
use passerby_vision_gpu::{Gpu, GpuVision};
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};

use crate::support::has_adapter;

fn world_on(floor: Floor) -> World {
    World::builder(Behaviour::new(CpuVision::default(), Gbm::default()).unwrap()).floor(floor).build()
}

fn add_obstacle(world: &mut World, obstacle: Polygon, height: f32) {
    let id = world.add_obstacle(obstacle);
    world.set_obstacle_height(LevelId::default(), id, height).unwrap();
}

/// A room with walls, low walls and glass, people of all heights, and signs from the floor to above the walls.
fn room(seed: u64) -> (World, Vec<Sign>) {
    let (mut world, mut random) =
        (world_on(Floor::new([Polygon::rectangle([-8.0; 2], [8.0; 2]).unwrap()])), Random::new(seed, 0, "room"));
    let point =
        |random: &mut Random, reach: f32| Vec2::new(random.between(-reach, reach), random.between(-reach, reach));
    for number in 0..9 {
        let (centre, along) = (point(&mut random, 7.0), point(&mut random, 1.5) + 0.01);
        let across = along.perp().normalize() * [0.05, 0.5][number % 2];
        let corners = [-along - across, along - across, along + across, across - along].map(|corner| centre + corner);
        add_obstacle(&mut world, Polygon::new(corners).unwrap(), [3.0, random.between(0.3, 2.5), 0.0, 0.9][number % 4]);
    }
    for _ in 0..[20, 80, 300][seed as usize % 3] {
        let (position, height) =
            (point(&mut random, 8.0), if seed.is_multiple_of(5) { 1.7 } else { random.between(0.9, 2.1) });
        if world.floor().contains(position) && world.floor().clearance(position, 1.0) >= 0.2 {
            let heading = point(&mut random, 1.0) + 1e-3;
            world.spawn(Agent::new(position).with_radius(0.2).with_height(height).with_heading(heading)).unwrap();
        }
    }
    world.admit();
    let sign = |number: usize| {
        let sign = Sign::new(LevelId::default(), point(&mut random, 7.9)).with_height(random.between(0.1, 4.0));
        let sign =
            sign.with_size([random.between(0.3, 2.0), random.between(0.2, 1.0)]).with_range(random.between(5.0, 30.0));
        if number.is_multiple_of(2) { sign } else { sign.facing(point(&mut random, 1.0) + 1e-3) }
    };
    (world, (0..12).map(sign).collect())
}

fn for_any_view(cases: u32, check: impl Fn(&Eye, &World, &[Sign]) -> Result<(), TestCaseError>) {
    let size = prop_oneof![Just((256, 48)), (20..200u32, 5..70u32)];
    let angles = (
        prop_oneof![Just(150.0), Just(360.0), 20.0..360f32],
        20.0..170f32,
        prop_oneof![Just(-40.0), Just(0.0), -90.0..60f32],
    );
    let config = ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Default::default()
    };
    let views = (size, angles, any::<[bool; 2]>(), 3.0..16f32, any::<u64>());
    let outcome = TestRunner::new(config).run(&views, |(size, angles, [is_seamless, has_shoulders], range, seed)| {
        let (mut eye, (world, signs)) = (Eye::default(), room(seed));
        ((eye.width, eye.height), (eye.fov_x, eye.fov_y, eye.tilt), eye.range) = (size, angles, range);
        eye.projection = if is_seamless { Projection::Seamless } else { Projection::Slices };
        eye.most_people = 1000;
        eye.bodies = if has_shoulders { BodyShape::Shoulders } else { BodyShape::Cone };
        check(&eye, &world, &signs)
    });
    outcome.unwrap();
}

/// The pixels of each body, and of all walls that face the viewer.
fn pixels_of(sightings: &[Sighting], eye: &Eye) -> (usize, usize) {
    let sum = |subject| sightings.iter().filter(|it| it.subject == subject).map(|it| it.share).sum::<f32>();
    [Subject::Agent, Subject::Wall]
        .map(|subject| (sum(subject) * (eye.width * eye.height) as f32).round() as usize)
        .into()
}

#[test]
fn the_cpu_draws_what_the_reference_does_and_counts_what_it_draws() {
    let kinds = std::cell::Cell::new([0; 2]);
    for_any_view(96, |eye, world, signs| {
        let ((scene, agents), vision) = (world.scene(), CpuVision::new(eye.clone()).unwrap());
        let viewer = &agents[0];
        let image = vision.render_with_signs(&scene, viewer, signs);
        let (differing, shown) = image.differences(&render_reference_with_signs(eye, &scene, viewer, signs));
        prop_assert!(differing <= 2 + shown / 500, "{differing} of {shown} pixels differ");

        let count = |pixel: Pixel| image.pixels().iter().filter(|&&it| it == pixel).count() as u32;
        let drawn: Vec<_> = (0..signs.len()).map(|at| (at, count(Pixel::Sign(at)))).filter(|it| it.1 > 0).collect();
        prop_assert_eq!(&vision.count_signs(&scene, viewer, signs), &drawn);
        let low = image.pixels().iter().any(|it| matches!(it, Pixel::LowWall(_)));
        kinds.set([kinds.get()[0] + usize::from(low), kinds.get()[1] + usize::from(!drawn.is_empty())]);

        let (image, mut sightings) = (vision.render(&scene, viewer), Vec::new());
        vision.perceive(&scene, viewer, &mut sightings);
        let faces = |at: usize| {
            scene.low_walls()[at].wall.normal().dot(viewer.position() - scene.low_walls()[at].wall.from) > 0.0
        };
        let people = image.pixels().iter().filter(|it| matches!(it, Pixel::Body(_))).count();
        let walls = image
            .pixels()
            .iter()
            .filter(|it| matches!(it, Pixel::Wall(_)) || matches!(it, Pixel::LowWall(at) if faces(*at)));
        prop_assert_eq!(pixels_of(&sightings, eye), (people, walls.count()));
        Ok(())
    });
    assert!(kinds.get().iter().all(|&views| views > 30), "too few views show low walls and signs: {kinds:?}");
}

#[test]
fn the_gpu_draws_what_the_reference_does_and_counts_what_the_cpu_does() {
    if !has_adapter() {
        return;
    }
    let gpu = Gpu::find().unwrap();
    for_any_view(40, |eye, world, signs| {
        let ((scene, agents), mut vision) = (world.scene(), GpuVision::new(&gpu, eye.clone()).unwrap());
        let image = vision.render_with_signs(&scene, &agents[0], signs).unwrap();
        let (differing, shown) = image.differences(&render_reference_with_signs(eye, &scene, &agents[0], signs));
        prop_assert!(differing <= 2 + shown / 500, "{differing} of {shown} pixels differ");

        let cpu = CpuVision::new(eye.clone()).unwrap();
        vision.prepare(&scene, &mut agents.iter().take(4)).unwrap();
        for viewer in agents.iter().take(4) {
            let [on_gpu, on_cpu] = [&vision as &dyn Perception, &cpu].map(|vision| {
                let mut sightings = Vec::new();
                vision.perceive(&scene, viewer, &mut sightings);
                pixels_of(&sightings, eye)
            });
            let slack = 3 + (on_cpu.0 + on_cpu.1) / 200;
            prop_assert!(
                on_gpu.0.abs_diff(on_cpu.0) <= slack && on_gpu.1.abs_diff(on_cpu.1) <= slack,
                "{on_gpu:?}, {on_cpu:?}"
            );
        }
        Ok(())
    });
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn what_shows_over_a_wall_is_what_stands_above_the_line_of_sight(
        eye_height in 0.8..2.0f32, wall in prop_oneof![1 => Just(0.0), 7 => 0.3..2.2f32], before in 1.0..4.0f32, behind in 1.0..4.0f32, target in 0.8..2.4f32,
    ) {
        let (mut world, mut eye) = (world_on(Floor::open()), Eye::default());
        add_obstacle(&mut world, Polygon::rectangle([before, -5.0], [before + 0.3, 5.0]).unwrap(), wall);
        let viewer = world.spawn(Agent::new([0.0, 0.0]).with_height(eye_height).with_heading([1.0, 0.0])).unwrap();
        world.admit();
        (eye.width, eye.height, eye.fov_x, eye.fov_y, eye.tilt) = (1, 2000, 1.0, 100.0, 0.0);
        let distance = before + behind;
        let sign = Sign::new(LevelId::default(), [distance, 0.0]).with_size([1.0, target]).with_height(target / 2.0);
        let rows = CpuVision::new(eye).unwrap().count_signs(&world.scene().0, world.agent(viewer).unwrap(), &[sign]);
        let shown = rows.first().map_or(0.0, |sign| sign.1 as f32) * distance * 50_f32.to_radians().tan() / 1000.0;
        // The line of sight grazes whichever upper edge is the higher in the view.
        let hidden = [before, before + 0.3].map(|edge| eye_height + (wall - eye_height) * distance / edge).into_iter().fold(0.0, f32::max);
        prop_assert!((shown - (target - hidden).max(0.0)).abs() < 0.02, "{shown} m show, and {hidden} m of {target} m should not");
    }
}
