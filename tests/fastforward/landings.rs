//! What holds after any jump, on floors and crowds drawn at random.

use std::collections::BTreeMap;

use passerby_core::{Agent, EventKind, Goal, GroupId, Random, World};
use passerby_fastforward::{JumpMethod, Jumper, Jumping};
use proptest::prelude::*;

use crate::support::{assert_has_room, cases, cluttered_rooms, free_point, world};

/// People of many sizes and speeds: some in groups, some late, some with waypoints, some who stay, some with no goal.
pub(crate) fn motley(seed: u64, door: f32, count: u32) -> World {
    let mut random = Random::new(seed, 0, "motley");
    let floor = cluttered_rooms(door, &mut random);
    let (mut world, popular) = (world(floor.clone()), [(); 3].map(|()| free_point(&floor, &mut random)));
    for index in 0..count {
        let mut goal = Goal::new(popular[index as usize % 3]);
        goal = if random.chance(0.3) { goal.via(free_point(&floor, &mut random)) } else { goal };
        goal = if random.chance(0.5) { goal.and_stay() } else { goal };
        let mut agent = Agent::new(free_point(&floor, &mut random)).with_radius(random.between(0.17, 0.2));
        agent = agent.with_speed(random.between(-0.1, 2.0).max(0.0));
        agent = if random.chance(0.95) { agent.with_goal(goal) } else { agent.with_radius(0.3) };
        agent = if random.chance(0.3) { agent.with_group(GroupId(index % 9)) } else { agent };
        world
            .spawn(if random.chance(0.2) { agent.with_start(random.between(0.0, 20.0).into()) } else { agent })
            .unwrap();
    }
    world.admit();
    world
}

fn jumper() -> impl Strategy<Value = Jumping> {
    prop::sample::select(&[JumpMethod::Flow, JumpMethod::Path, JumpMethod::Straight][..]).prop_map(|method| {
        let mut jumping = Jumping::default();
        (jumping.method, jumping.measure_doors) = (method, false);
        jumping
    })
}

proptest! {
    #![proptest_config(cases(96))]

    #[test]
    fn everybody_lands_on_free_floor_that_they_could_have_walked_to(
        seed: u64, jumping in jumper(), door in prop_oneof![Just(0.0), 0.6..2.0_f32], count in 1..300_u32, span in 0.01..60.0,
    ) {
        let mut world = motley(seed, door, count);
        let before: BTreeMap<_, _> = world.agents().chain(world.absent()).map(|it| (it.id(), it.clone())).collect();
        let entered = world.tally().entered;
        Jumper::new(jumping).unwrap().jump(&mut world, span).unwrap();

        prop_assert_eq!(world.time(), span);
        let (tally, events) = (world.tally(), world.events());
        prop_assert_eq!(tally.entered, world.agents().len() as u64 + tally.left);
        prop_assert_eq!(tally.spawned, tally.entered + world.absent().count() as u64);
        prop_assert_eq!(tally.left, world.departed().len() as u64);
        prop_assert_eq!(tally.entered - entered, events.iter().filter(|it| it.kind == EventKind::Entered).count() as u64);
        prop_assert!(events.is_sorted_by_key(|it| it.time) && events.iter().all(|it| (0.0..=span + 1e-4).contains(&it.time)));
        world.agents().for_each(|agent| assert_has_room(&world, agent));
        for agent in world.agents().chain(world.departed()) {
            let (from, to) = (before[&agent.id()].position(), agent.position());
            prop_assert!(door > 0.0 || (from.x < 12.0) == (to.x < 12.0), "through the wall from {from} to {to}");
        }
        prop_assert!(world.step(0.3).is_ok());
    }
}
