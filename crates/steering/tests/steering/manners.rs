use glam::Vec2;
use passerby_core::{Agent, Floor, Intent, Memory, Situation, SteeringModel, World};
use passerby_steering::{Manners, Nearest, Walker};
use proptest::prelude::*;

use crate::support::{direction, numbered, point, seeded, walking, world_of};

/// Asks for one velocity whatever it perceives, so that any other is the manners' doing.
pub(crate) struct Asks(pub(crate) Vec2);

impl SteeringModel for Asks {
    fn steer(&self, _: &Situation, _: &mut Memory) -> Intent {
        Intent::new(self.0)
    }
}

fn after_a_step(manners: Manners, asked: Vec2, floor: Floor, agents: impl IntoIterator<Item = Agent>) -> World {
    let mut world = world_of((Nearest::default(), Walker::new(Asks(asked)).with_manners(manners)), (floor, 1), agents);
    world.steer(0.1).unwrap();
    world
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn outside_a_crush_they_only_slow_what_the_model_asks_for(
        strangers in prop::collection::vec((point(3.0), direction()), 0..3),
        asked in direction(),
    ) {
        let others = strangers.iter().map(|&(position, way)| walking(position, way));
        let agents = std::iter::once(walking([0.0, 0.0], [1.0, 0.0])).chain(others);
        let world = after_a_step(Manners::default(), asked, Floor::open(), agents);
        let wanted = numbered(&world, 1).wanted_velocity();
        prop_assert!(wanted.perp_dot(asked).abs() < 1e-5 && (0.0..1.000_01).contains(&wanted.dot(asked)), "{wanted}");
        prop_assert_eq!(world.revisions().overruled, 0);
    }

    #[test]
    fn plain_leaves_alone_whoever_is_not_held_up(
        strangers in prop::collection::vec((point(1.5), direction()), 0..30),
        asked in direction(),
    ) {
        let others = strangers.iter().map(|&(position, way)| walking(position, way));
        let world = after_a_step(Manners::plain(), asked, Floor::open(), others);
        prop_assert!(world.agents().all(|agent| agent.wanted_velocity().distance(asked) < 1e-5));
        prop_assert_eq!((world.revisions().overruled, world.revisions().slowed), (0, 0));
    }
}

#[test]
fn a_follower_is_slowed_and_that_is_counted() {
    let file = [walking([0.0, 0.0], [1.3, 0.0]), walking([0.42, 0.0], [0.2, 0.0]).with_speed(1.3)];
    let world = after_a_step(Manners::default(), Vec2::X * 1.3, Floor::open(), file);
    assert!(numbered(&world, 1).wanted_velocity().x < 0.7);
    assert_eq!((world.revisions().steps, world.revisions().overruled, world.revisions().slowed), (2, 0, 1));
}

#[test]
fn a_bend_of_the_course_counts_as_overruling() {
    struct FollowsCourse;

    impl SteeringModel for FollowsCourse {
        fn steer(&self, situation: &Situation, _: &mut Memory) -> Intent {
            Intent::new(situation.preferred_velocity())
        }
    }

    let row = (-2..=2).map(|place| Agent::new([2.5, 0.4 * place as f32]));
    let agents = std::iter::once(walking([0.0, 0.0], [1.3, 0.0])).chain(row);
    let mut world = world_of((Nearest::default(), Walker::new(FollowsCourse)), (Floor::open(), 1), agents);
    world.step(0.5).unwrap();
    assert!(
        numbered(&world, 1).velocity().y.abs() > 0.3 && world.revisions().overruled >= 3,
        "{:?}",
        world.revisions()
    );
}
