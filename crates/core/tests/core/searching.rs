use passerby_core::*;
use proptest::prelude::*;

use crate::support::*;

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn the_index_finds_exactly_those_in_range_and_sorts_them(
        places in prop::collection::vec(point(12.0), 0..300), centre in point(15.0), range in 0.0..20f32, far in any::<bool>(),
    ) {
        let world = crowd(Floor::open(), places.into_iter().chain(far.then_some(Vec2::new(1e5, -1e5))));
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
    fn a_search_that_makes_no_sense_finds_nobody(
        places in prop::collection::vec(point(3.0), 200), centre in point(3.0),
        range in prop_oneof![-5.0..-1e-3f32, Just(f32::NAN), Just(f32::NEG_INFINITY)],
    ) {
        let world = crowd(Floor::new([Polygon::rectangle([-4.0, -4.0], [4.0, 4.0]).unwrap()]), places);
        let ((scene, agents), mut nearby, mut horizon) = (world.scene(), Nearby::default(), Horizon::default());
        for (centre, range) in [(centre, range), (Vec2::NAN, 1.0), (Vec2::new(f32::INFINITY, centre.y), 1.0)] {
            scene.bodies_within(centre, range, &mut nearby);
            prop_assert!(nearby.is_empty());
        }
        for facing in [Vec2::X, Vec2::NAN] {
            scene.bodies_before(&agents[0], facing, range, &mut nearby);
            prop_assert!(nearby.is_empty());
        }
        scene.survey(&agents[0], range, &mut horizon);
        prop_assert!(horizon.is_open());
    }

    #[test]
    fn a_large_crowd_is_indexed_alike_on_any_number_of_threads(seed: u64, threads in 2..6usize, sorted in 0..5000usize) {
        let mut random = Random::new(seed, 0, "places");
        let mut places: Vec<_> = (0..5000).map(|_| Vec2::new(random.between(0.0, 50.0), random.between(0.0, 50.0))).collect();
        places[..sorted].sort_by(|a, b| a.y.total_cmp(&b.y));
        let order = |threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let world = crowd(Floor::open(), places.iter().copied());
            world.scene().0.bodies().iter().map(|body| body.number).collect::<Vec<_>>()
        });
        prop_assert!(order(threads) == order(1));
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
