//! Obstacles that come and go, and parts of the floor that are cut off.

use passerby_core::Status;
use proptest::prelude::*;

use crate::{HALL, build, seeded};

/// A wall across the hall at x = 10.
const PARTITION: &str = "[[obstacle]]\narea = [[10, -1], [10.2, 11]]\n";

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn a_new_obstacle_puts_nobody_through_a_wall(left in 1.0..9f64, right in 9.5..11.5f64, low in -2.0..4f64, high in 6.0..12f64) {
        let crowd = "[[crowd]]\ncount = 40\narea = [[0, 0], [10, 10]]\n";
        let obstacle = format!("[[obstacle]]\narea = [[{left:?}, {low:?}], [{right:?}, {high:?}]]\nfrom = 0.1");
        let mut simulation = build(&format!("model.steering = 'orca'\n{HALL}{PARTITION}{crowd}{obstacle}"));
        simulation.step().unwrap();
        let world = simulation.world();
        prop_assert!(world.agents().all(|agent| world.floor().contains(agent.position())));
        prop_assert!(simulation.samples().iter().all(|sample| sample.position[0] < 10.0));
    }

    #[test]
    fn a_random_goal_can_be_reached_even_from_a_small_closed_room(seed in 0..1000u32, width in 1.0..5f64) {
        let room = format!("((0 0, {width} 0, {width} 2, 0 2, 0 0))");
        let floor = format!("world.walkable = 'MULTIPOLYGON ({room}, ((0 3, 300 3, 300 300, 0 300, 0 3)))'");
        let crowd = format!("[[crowd]]\ncount = 3\narea = [[0, 0], [{width:?}, 2]]\ngoal = 'random'");
        let mut simulation = build(&format!("seed = {seed}\n{floor}\n{crowd}"));
        simulation.step().unwrap();
        prop_assert!(simulation.world().agents().all(|agent| agent.status() != Status::NoRoute));
    }
}

#[test]
fn people_stand_while_an_obstacle_covers_the_whole_floor() {
    let people = "[[agent]]\nposition = [1, 5]\ngoal = [19, 5]\n[[obstacle]]\narea = [[-1, -1], [21, 11]]\nfrom = 1\nuntil = 40\n";
    for jump in ["", "[[jump]]\nfrom = 3\nto = 30"] {
        let summary = build(&format!("duration = 90\n{HALL}{people}{jump}")).finish().unwrap();
        assert_eq!(summary.arrived, 1);
        assert!((50.0..55.0).contains(&summary.time), "{}", summary.time);
    }
}
