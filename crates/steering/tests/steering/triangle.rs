use glam::Vec2;
use passerby_core::{Agent, Edge, Floor};
use passerby_steering::{Triangle, TrianglePerception};
use proptest::prelude::*;

use crate::support::{View, direction, floor_with_wall, point, seeded, walking};

fn view(velocity: Vec2, others: impl IntoIterator<Item = Agent>) -> View {
    View::new(TrianglePerception::default(), Floor::open(), [walking(Vec2::ZERO, velocity)].into_iter().chain(others))
}

fn depth_and_width(triangle: &Triangle, velocity: Vec2) -> Vec2 {
    let perception = TrianglePerception::new(triangle.clone());
    let corners = View::new(perception, Floor::open(), [walking(Vec2::ZERO, velocity)]).outline;
    Vec2::new(corners[0].dot(velocity.normalize()), corners[0].distance(corners[1]))
}

/// How far inside the triangle of someone at the origin a point lies, by the formula and not by its corners.
fn depth_inside(velocity: Vec2, point: Vec2) -> f32 {
    let (forward, speed) = velocity.normalize_and_length();
    let corner = Vec2::new(2.0 * speed, 2.0 * 1.3 * 1.3 / speed);
    let folded = Vec2::new(forward.dot(point), forward.perp_dot(point).abs());
    (corner.x - folded.x).min(folded.perp_dot(corner.normalize()))
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn it_grows_longer_and_narrower_with_speed(facing in direction(), speed in 0.5..3f32, more in 0.05..2f32) {
        let mut triangle = Triangle::default();
        let [slow, fast] = [speed, speed + more].map(|speed| depth_and_width(&triangle, facing * speed));
        prop_assert!(fast.x > slow.x && fast.y < slow.y);
        triangle.fixed = true;
        let [slow, fast] = [speed, speed + more].map(|speed| depth_and_width(&triangle, facing * speed));
        prop_assert!(fast.distance(slow) < 1e-4);
    }

    #[test]
    fn standing_people_are_seen_if_inside(
        facing in direction(), speed in 0.5..3f32, crowd in prop::collection::vec(point(6.0), 60),
    ) {
        let view = view(facing * speed, crowd.into_iter().map(Agent::new));
        for &(number, offset) in &view.present {
            let depth = depth_inside(facing * speed, offset);
            prop_assert!(depth.abs() < 1e-3 || view.of(number).is_some() == (depth > 0.0));
        }
    }

    #[test]
    fn the_broad_phase_loses_no_ray_that_meets_it(
        facing in direction(), speed in 0.5..3f32, crowd in prop::collection::vec((point(9.0), point(2.0)), 60),
    ) {
        let view = view(facing * speed, crowd.iter().map(|&(spot, velocity)| walking(spot, velocity)));
        for &(number, offset) in &view.present {
            let along = |step: u32| offset + crowd[number as usize - 2].1 * 2.0 * step as f32 / 200.0;
            let deepest = (0..=200).map(|step| depth_inside(facing * speed, along(step))).fold(f32::MIN, f32::max);
            prop_assert!(deepest.abs() < 0.03 || view.of(number).is_some() == (deepest > 0.0));
        }
    }

    #[test]
    fn it_reports_the_edge_by_which_a_ray_enters(facing in direction()) {
        let rays = [([1.0, 2.0], [0.0, -1.0]), ([1.0, -2.0], [0.0, 1.0]), ([4.0, 1.5], [-1.0, 0.0])];
        let others = rays.map(|(spot, velocity)| walking(facing.rotate(spot.into()), facing.rotate(velocity.into())));
        let view = view(facing * 1.3, others);
        let edges = [2, 3, 4].map(|number| view.of(number).and_then(|seen| seen.edge));
        prop_assert_eq!(edges, [Edge::Left, Edge::Right, Edge::Front].map(Some));
    }
}

#[test]
fn a_ray_from_behind_a_wall_is_not_noticed() {
    let sees = |floor: Floor| {
        let agents = [walking(Vec2::ZERO, [1.3, 0.0]), walking([4.5, 0.0], [-1.3, 0.0])];
        View::new(TrianglePerception::default(), floor, agents).of(2).is_some()
    };
    assert!(sees(Floor::open()));
    assert!(!sees(floor_with_wall(Vec2::new(4.0, -1.0), Vec2::new(4.0, 1.0))));
}

#[test]
fn the_tree_copes_with_a_long_straight_row() {
    let row = (0..500).map(|place| Agent::new([2.0, 0.5 * (place - 250) as f32 + 0.25]));
    assert_eq!(view(Vec2::new(1.3, 0.0), row).people.len(), 8);
}
