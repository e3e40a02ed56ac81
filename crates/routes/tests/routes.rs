//! Routes, on floors drawn at random.

use passerby_core::{Behaviour, Floor, Path, Place, Polygon, Random, Vec2, World};
use passerby_routes::AStar;
use passerby_steering::{Nearest, Orca};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const SIDE: f32 = 20.0;

/// Turns a floor and then moves it.
#[derive(Clone, Copy, Debug)]
struct Pose(f32, Vec2);

impl Pose {
    const UPRIGHT: Self = Self(0.0, Vec2::ZERO);

    fn point(self, point: impl Into<Vec2>) -> Vec2 {
        Vec2::from_angle(self.0).rotate(point.into()) + self.1
    }

    fn rectangle(self, [left, bottom]: [f32; 2], [right, top]: [f32; 2]) -> Polygon {
        Polygon::new([[left, bottom], [right, bottom], [right, top], [left, top]].map(|at| self.point(at))).unwrap()
    }

    fn room(self) -> Floor {
        Floor::new([self.rectangle([0.0, 0.0], [SIDE, SIDE])])
    }
}

fn poses() -> impl Strategy<Value = Pose> {
    let any = (0.0..6.3_f32, -900.0..900.0_f32, -900.0..900.0_f32).prop_map(|(turn, x, y)| Pose(turn, Vec2::new(x, y)));
    prop_oneof![Just(Pose::UPRIGHT), any]
}

fn world(floor: &Floor) -> World {
    let behaviour = Behaviour::new(Nearest::default(), Orca::default()).unwrap();
    World::builder(behaviour).floor(floor.clone()).router(AStar::default()).build()
}

/// Slabs that may overlap: at any angle for even seeds, and on whole metres for odd ones, where corners line up.
fn clutter(seed: u64, pose: Pose, open: bool) -> Floor {
    let mut random = Random::new(seed, 0, "clutter");
    let slab = |_| {
        let [x, y, long, short] = [SIDE, SIDE, 7.0, 2.0].map(|most| random.between(0.05, most));
        if seed % 2 == 1 {
            let [x, y, long, short] = [x, y, long, short].map(f32::ceil);
            let size = if random.chance(0.5) { [long, short] } else { [short, long] };
            return pose.rectangle([x, y], [x + size[0], y + size[1]]);
        }
        Pose(pose.0 + random.between(0.0, 6.3), pose.point([x, y])).rectangle([0.0, 0.0], [long, short])
    };
    let mut floor = if open { Floor::open() } else { pose.room() };
    floor.add_obstacles((0..12).map(slab));
    floor
}

fn free_points(floor: &Floor, seed: u64, radius: f32) -> impl Iterator<Item = Vec2> {
    let mut random = Random::new(seed, 0, "points");
    std::iter::repeat_with(move || Vec2::new(random.between(0.0, SIDE), random.between(0.0, SIDE)))
        .filter(move |&point| floor.contains(point) && floor.clearance(point, 9.0) > 1.2 * radius + 0.02)
}

fn route(world: &mut World, from: Vec2, to: Vec2, radius: f32) -> Option<Path> {
    world.plan(from, radius, &[Place::disc(to, 0.0)])
}

fn keeps_clear(floor: &Floor, from: Vec2, path: &Path, clearance: f32) -> bool {
    std::iter::once(&from).chain(&path.points).zip(&path.points).all(|(&a, &b)| floor.is_clear(a, b, clearance))
}

/// The length of some walk between the first two of `points` by way of the others, found without the router.
fn sampled_length(floor: &Floor, points: &[Vec2], clearance: f32) -> f32 {
    let mut open: Vec<(Vec2, f32)> = points[1..].iter().map(|&point| (point, f32::INFINITY)).collect();
    let (mut at, mut length) = (points[0], 0.0);
    while at != points[1] && f32::is_finite(length) {
        for (point, best) in &mut open {
            if length + at.distance(*point) < *best && floor.is_clear(at, *point, clearance) {
                *best = length + at.distance(*point);
            }
        }
        let nearest = (0..open.len()).min_by(|&a, &b| open[a].1.total_cmp(&open[b].1)).unwrap();
        (at, length) = open.swap_remove(nearest);
    }
    length
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 96, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn routes_keep_clear_of_walls_and_no_sampled_walk_is_shorter(seed: u64, open: bool, radius in 0.0..0.6_f32) {
        let floor = clutter(seed, Pose::UPRIGHT, open);
        let (mut world, points) = (world(&floor), free_points(&floor, seed, radius).take(120).collect::<Vec<_>>());
        for first in 0..4 {
            let (from, to) = (points[first], points[first + 1]);
            let known = sampled_length(&floor, &points[first..], 1.2 * radius + 0.02);
            let path = route(&mut world, from, to, radius);
            prop_assert!(path.as_ref().map_or(f32::INFINITY, |path| path.length(from)) <= known + 1e-3);
            prop_assert_eq!(world.can_reach(from, radius, &Place::disc(to, 0.0)), path.is_some());
            if let Some(path) = path {
                prop_assert!(keeps_clear(&floor, from, &path, 0.97 * radius), "{path:?}");
                prop_assert!(path.points.last().unwrap().distance(to) < 1e-3);
            }
        }
    }

    #[test]
    fn turning_and_moving_the_floor_changes_no_length(seed: u64, open: bool, pose in poses()) {
        let floor = clutter(seed, Pose::UPRIGHT, open);
        let (mut upright, mut moved) = (world(&floor), world(&clutter(seed, pose, open)));
        for pair in free_points(&floor, seed, 0.2).take(8).collect::<Vec<_>>().windows(2) {
            let length = |world: &mut World, pose: Pose| {
                let from = pose.point(pair[0]);
                route(world, from, pose.point(pair[1]), 0.2).map_or(-1.0, |path| path.length(from))
            };
            let (before, after) = (length(&mut upright, Pose::UPRIGHT), length(&mut moved, pose));
            prop_assert!((before - after).abs() < 0.05, "{before} became {after}");
        }
    }

    #[test]
    fn a_popular_goal_gets_the_same_routes_as_a_new_one(seed: u64) {
        let floor = clutter(seed, Pose::UPRIGHT, false);
        let (mut used, points) = (world(&floor), free_points(&floor, seed, 0.2).take(40).collect::<Vec<_>>());
        let routes: Vec<_> = points.iter().map(|&from| route(&mut used, from, points[0], 0.2)).collect();
        let mut fresh = world(&floor);
        for (&from, known) in points.iter().zip(routes).skip(32) {
            prop_assert_eq!(route(&mut fresh, from, points[0], 0.2), known);
        }
    }

    #[test]
    fn a_body_takes_the_nearest_gap_that_it_fits(pose in poses(), thickness in 0.02..1.0_f32) {
        let mut floor = pose.room();
        let pieces = [(-1.0, 4.6), (5.4, 14.0), (16.0, 21.0)];
        floor.add_obstacles(pieces.map(|(low, high)| pose.rectangle([10.0, low], [10.0 + thickness, high])));
        let (mut world, from) = (world(&floor), pose.point([5.0, 4.0]));
        let mut length = |radius| route(&mut world, from, pose.point([15.0, 4.0]), radius).map(|path| path.length(from));
        prop_assert!(length(0.25).unwrap() < 11.0);
        prop_assert!(length(0.39).unwrap() < 11.0);
        prop_assert!(length(0.6).unwrap() > 20.0);
        prop_assert_eq!(length(1.05), None);
    }

    #[test]
    fn a_start_or_goal_on_a_wall_or_vertex_has_a_route(pose in poses(), nudge in -1..=1, radius in 0.05..0.5_f32) {
        let mut floor = pose.room();
        floor.add_obstacle(pose.rectangle([8.0, 8.0], [12.0, 12.0]));
        let (mut world, inside) = (world(&floor), pose.point([17.0, 15.0]));
        for point in [[0.0, 0.0], [0.0, 7.0], [8.0, 8.0], [8.0, 10.0], [12.0, 12.0], [SIDE, SIDE]] {
            let edge = pose.point(point) + 1e-6 * nudge as f32;
            let there = route(&mut world, inside, edge, radius);
            prop_assert!(there.is_some_and(|path| keeps_clear(&floor, inside, &path, 0.97 * radius)), "to {point:?}");
            prop_assert!(route(&mut world, edge, inside, radius).is_some(), "from {point:?}");
        }
    }

    #[test]
    fn a_place_whose_centre_is_in_an_obstacle_is_reached_at_its_edge(pose in poses(), half in 0.2..6.0_f32) {
        let mut floor = pose.room();
        let square = |half: f32| pose.rectangle([10.0 - half; 2], [10.0 + half; 2]);
        floor.add_obstacle(square(half));
        for place in [Place::area(square(half + 0.5)), Place::disc(pose.point([10.0, 10.0]), half + 0.5)] {
            let path = world(&floor).plan(pose.point([1.0, 1.0]), 0.2, std::slice::from_ref(&place));
            prop_assert!(path.is_some_and(|path| place.contains(*path.points.last().unwrap())));
        }
    }

    #[test]
    fn nothing_leads_through_a_wall(pose in poses(), open: bool, gap in 0.01..1.0_f32) {
        let mut floor = if open { Floor::open() } else { pose.room() };
        let inner = pose.rectangle([5.05, 5.05], [9.95, 9.95]);
        let cell = pose.rectangle([5.0, 5.0], [10.0, 10.0]).with_hole(inner.rings().flatten().copied());
        floor.add_obstacle(cell.unwrap());
        let (world, inside, outside) = (world(&floor), pose.point([5.05 + gap, 7.0]), pose.point([5.0 - gap, 7.0]));
        for (from, to) in [(inside, outside), (outside, inside)] {
            prop_assert_eq!(world.plan(from, 0.2, &[to.into()]), None);
            prop_assert!(!world.can_reach(from, 0.2, &to.into()));
        }
        let either = world.plan(inside, 0.2, &[outside.into(), pose.point([9.0, 9.0]).into()]);
        prop_assert_eq!(either.map(|path| path.place), Some(1));
    }
}

/// With this many corners a search is guided by landmarks, until its goal is popular and every distance is known.
#[test]
fn landmarks_change_no_route() {
    for seed in 0..4 {
        let (mut random, mut floor) = (Random::new(seed, 0, "posts"), Pose::UPRIGHT.room());
        let jitter = 0.3 * (seed % 2) as f32;
        floor.add_obstacles((0..81).map(|post| {
            let [x, y] = [post % 9, post / 9].map(|at| 1.5 + 2.0 * at as f32 + random.between(0.0, jitter));
            Pose::UPRIGHT.rectangle([x, y], [x + 1.0, y + 1.0])
        }));
        let (mut world, points) = (world(&floor), free_points(&floor, seed, 0.2).take(18).collect::<Vec<_>>());
        for &goal in &points[10..] {
            let mut routes = || points[..10].iter().map(|&from| route(&mut world, from, goal, 0.2)).collect::<Vec<_>>();
            let [guided, _, _, known] = [routes(), routes(), routes(), routes()];
            assert!(guided.iter().all(Option::is_some));
            assert_eq!(guided, known);
        }
    }
}

/// Square columns, three metres apart, a little out of line for odd seeds.
fn hall_of_columns(side: u32, seed: u64) -> Floor {
    let (mut random, size) = (Random::new(seed, 0, "columns"), 3.0 * side as f32 + 3.0);
    let column = |at: u32| {
        let [x, y] = [at % side, at / side].map(|at| 2.5 + 3.0 * at as f32 + random.between(0.0, (seed % 2) as f32));
        [[x, y], [x + 0.6, y], [x + 0.6, y + 0.6], [x, y + 0.6]]
    };
    let hall = (0..side * side).map(column).try_fold(Pose::UPRIGHT.rectangle([0.0; 2], [size; 2]), Polygon::with_hole);
    Floor::new([hall.unwrap()])
}

#[test]
fn in_a_hall_too_large_to_see_across_routes_are_still_nearly_straight() {
    for seed in 0..2 {
        let floor = hall_of_columns(34, seed);
        let (mut world, mut random) = (world(&floor), Random::new(seed, 0, "trips"));
        for _ in 0..30 {
            let [from, to] =
                [0.0, 100.0].map(|x| floor.nearest_free(Vec2::new(x + 1.0, random.between(1.0, 100.0)), 0.3).unwrap());
            let path = route(&mut world, from, to, 0.2).unwrap();
            assert!(keeps_clear(&floor, from, &path, 0.19) && path.length(from) < 1.02 * from.distance(to), "{path:?}");
        }
    }
}

/// On a large floor the newest obstacles are laid over the roadmap, which must come to the same as building it anew.
#[test]
fn recent_obstacles_give_the_routes_of_a_floor_that_always_had_them() {
    let (hall, mut random) = (hall_of_columns(16, 1), Random::new(1, 0, "walls"));
    let mut changed = world(&hall);
    let mut walls = vec![
        Pose::UPRIGHT
            .rectangle([10.0; 2], [16.0; 2])
            .with_hole([[10.2; 2], [15.8, 10.2], [15.8; 2], [10.2, 15.8]])
            .unwrap(),
    ];
    walls.extend((0..5).map(|_| {
        Pose(random.between(0.0, 6.3), Vec2::new(random.between(0.0, 30.0), random.between(0.0, 30.0)))
            .rectangle([0.0; 2], [12.0, 0.2])
    }));
    let ids: Vec<_> = walls.iter().map(|wall| changed.add_obstacle(wall.clone())).collect();
    assert!(changed.floor().split_recent().is_some());
    let mut rebuilt = hall.clone();
    // The same walls, and enough besides to make them all cease to be recent.
    rebuilt.add_obstacles(walls.iter().cycle().take(32).cloned());
    assert!(rebuilt.split_recent().is_none());
    let (mut rebuilt, points) = (world(&rebuilt), free_points(changed.floor(), 1, 0.2).take(60).collect::<Vec<_>>());
    let mut cut_off = 0;
    for pair in points.windows(2) {
        let [found, expected] = [&mut changed, &mut rebuilt]
            .map(|world| route(world, pair[0], pair[1], 0.2).map_or(-1.0, |path| path.length(pair[0])));
        assert!((found - expected).abs() < 0.05, "{pair:?}: {found} m against {expected} m");
        assert_eq!(changed.can_reach(pair[0], 0.2, &Place::disc(pair[1], 0.0)), expected > 0.0);
        cut_off += u32::from(expected < 0.0);
    }
    ids.into_iter().for_each(|id| changed.remove_obstacle(id).unwrap());
    assert!(cut_off > 0 && changed.floor().revision() == hall.revision());
}
