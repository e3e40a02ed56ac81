use glam::Vec2;
use passerby_core::Agent;
use passerby_steering::Nearest;
use proptest::prelude::*;

use crate::support::{View, floor_with_wall, point, seeded};

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn the_nearest_in_view_are_reported(
        crowd in prop::collection::vec(point(1.0), 0..300), spread in 1.0..12f32, count in 1..40u32, range in 0.5..9f32,
        wall in 0.5..15f32,
    ) {
        let floor = floor_with_wall(Vec2::new(wall, -2.0), Vec2::new(wall, 2.0));
        let spots = crowd.iter().map(|&spot| spot * spread).filter(|spot| (spot.x - wall).abs() > 0.1);
        let agents = [Vec2::ZERO].into_iter().chain(spots).map(|spot| Agent::new(spot).with_radius(0.05));
        let mut nearest = Nearest::default();
        (nearest.count, nearest.range) = (count, range);
        let view = View::new(nearest, floor.clone(), agents);

        let in_view = view.present.iter().map(|other| other.1).filter(|&spot| floor.is_clear(Vec2::ZERO, spot, 0.0));
        let mut expected: Vec<f32> = in_view.map(Vec2::length).filter(|&distance| distance <= range).collect();
        expected.sort_by(f32::total_cmp);
        expected.truncate(count as usize);
        prop_assert_eq!(view.people.len(), expected.len());
        for ((_, seen), distance) in view.people.iter().zip(expected) {
            prop_assert!((seen.offset.length() - distance).abs() < 1e-3);
        }
    }
}
