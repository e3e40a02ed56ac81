//! Searches among walls, against testing every wall. Short searches, long ones and huge floors each take their own path.

use passerby_core::*;
use proptest::prelude::*;

use crate::support::*;

/// Up to 300 triangles of one size on open ground, and sometimes one more very far off.
fn field() -> impl Strategy<Value = Floor> {
    let triangles = prop::collection::vec((point(14.0), point(1.0), point(1.0)), 0..300);
    (triangles, 0.2..3f32, prop::bool::weighted(0.2)).prop_map(|(triangles, size, huge)| {
        let far = huge.then_some((Vec2::splat(2e4), Vec2::X, Vec2::Y));
        let triangle = |(a, b, c): (Vec2, Vec2, Vec2)| Polygon::new([a, a + b * size, a + c * size]).ok();
        let mut floor = Floor::open();
        floor.add_obstacles(triangles.into_iter().chain(far).filter_map(triangle));
        floor
    })
}

fn any_floor() -> impl Strategy<Value = Floor> {
    prop_oneof![floor(), field()]
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn the_floor_is_what_its_rings_enclose(floor in any_floor(), points in prop::collection::vec(point(30.0), 60)) {
        let rings: Vec<_> = floor.rings().filter_map(|ring| Polygon::new(ring.iter().copied()).ok()).collect();
        for point in points.into_iter().filter(|&point| floor.clearance(point, 1.0) > 1e-3) {
            let depth = rings.iter().filter(|ring| ring.contains(point)).count();
            prop_assert_eq!(floor.contains(point), (depth % 2 == 1) != floor.is_open());
        }
    }

    #[test]
    fn the_horizon_hides_what_a_line_of_sight_cannot_reach(
        floor in any_floor(), eye in point(5.5), range in prop_oneof![0.5..6f32, 6.0..25f32],
        targets in prop::collection::vec(point(0.7), 60),
    ) {
        prop_assume!(floor.contains(eye) && floor.clearance(eye, 1.0) > 0.01);
        let world = crowd(floor, std::iter::once(eye).chain(targets.iter().map(|&target| eye + target * range)));
        let ((scene, agents), mut horizon, mut nearby) = (world.scene(), Horizon::default(), Nearby::default());
        scene.survey(&agents[0], range, &mut horizon);
        scene.bodies_round(&agents[0], range, &mut nearby);
        let everyone: Vec<_> = nearby.iter().collect();
        for &(_, offset) in &everyone {
            let is_clear = |clearance| scene.floor().is_clear(eye, eye + offset, clearance);
            prop_assert!(is_clear(0.0) != is_clear(1e-3) || horizon.hides(offset) != is_clear(0.0));
        }
        horizon.drop_hidden(&mut nearby);
        prop_assert!(nearby.iter().eq(everyone.into_iter().filter(|&(_, offset)| !horizon.hides(offset))));

        for VisibleWall { wall, from, to, .. } in horizon.walls() {
            let middle = (from + to) / 2.0;
            prop_assert!(from.length().max(to.length()) < range + 0.02);
            prop_assert!(scene.floor().walls()[wall].nearest(eye + middle).distance(eye + middle) < 0.02);
            prop_assert!(from.angle_to(to) < 1e-3 || scene.floor().is_clear(eye, eye + middle * 0.99, 0.0));
        }
    }
}
