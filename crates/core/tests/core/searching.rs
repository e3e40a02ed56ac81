use passerby_core::*;
use proptest::prelude::*;

use crate::support::*;

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn the_index_finds_exactly_those_in_range_and_sorts_them(
        places in prop::collection::vec(point(12.0), 0..300), centre in point(15.0), range in 0.0..20f32, far in any::<bool>(),
    ) {
        let mut world = world(STRAIGHT, Floor::open());
        for place in places.into_iter().chain(far.then_some(Vec2::new(1e5, -1e5))) {
            world.spawn(Agent::new(place).driven()).unwrap();
        }
        world.admit();
        let ((scene, agents), mut nearby) = (world.scene(), Nearby::default());
        scene.bodies_within(centre, range, &mut nearby);
        let found: Vec<_> = nearby.nearest_first().collect();
        prop_assert!(found.windows(2).all(|pair| pair[0].1.length() <= pair[1].1.length() * 1.0001));
        let mut numbers: Vec<_> = found.iter().map(|&(body, _)| scene.bodies()[body].number).collect();
        numbers.sort_unstable();
        let in_range = agents.iter().filter(|agent| agent.position().distance_squared(centre) <= range * range);
        prop_assert_eq!(numbers, in_range.map(Agent::number).collect::<Vec<_>>());
    }

    #[test]
    fn the_horizon_hides_what_a_line_of_sight_cannot_reach(
        floor in floor(), eye in point(5.5), targets in prop::collection::vec(point(6.0), 40),
    ) {
        prop_assume!(floor.contains(eye) && floor.clearance(eye, 1.0) > 0.01);
        let mut world = world(STRAIGHT, floor);
        world.spawn(Agent::new(eye)).unwrap();
        world.admit();
        let ((scene, agents), mut horizon) = (world.scene(), Horizon::default());
        scene.survey(&agents[0], 20.0, &mut horizon);
        for target in targets {
            let grazes = scene.floor().is_clear(eye, target, 0.0) != scene.floor().is_clear(eye, target, 1e-3);
            prop_assert!(grazes || horizon.hides(target - eye) != scene.floor().is_clear(eye, target, 0.0));
        }
    }

    #[test]
    fn the_nearest_free_point_is_on_the_floor(floor in floor(), from in point(7.0), clearance in 0.01..0.5f32) {
        let found = floor.nearest_free(from, clearance);
        prop_assert!(found.is_none_or(|found| floor.contains(found)));
        prop_assert!(found.is_some() || !floor.contains(from));
        if floor.contains(from) && floor.clearance(from, 1.0) >= clearance {
            prop_assert_eq!(found, Some(from));
        }
    }
}
