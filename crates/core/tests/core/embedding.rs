//! What a host does between steps.

use passerby_core::*;
use proptest::prelude::*;

use crate::support::*;

fn walker() -> (World, AgentId) {
    let mut world = world(STRAIGHT, Floor::open());
    let id = world.spawn(Agent::new([0.0, 0.0]).with_goal([20.0, 0.0])).unwrap();
    (world, id)
}

#[test]
fn someone_sent_on_many_errands_counts_as_one_arrival() {
    let (mut world, id) = walker();
    for x in [3.0, 0.0, 3.0] {
        world.set_goal(id, Goal::new([x, 0.0]).and_stay()).unwrap();
        assert_eq!(world.tally().arrived, 0);
        world.step(6.0).unwrap();
        assert_eq!(world.tally().arrived, 1);
    }
}

#[test]
fn a_stored_polygon_is_checked_as_a_new_one_is() {
    let read = |rings: &[&[[f32; 2]]]| postcard::from_bytes::<Polygon>(&postcard::to_allocvec(rings).unwrap());
    assert!(read(&[&[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]]).is_ok());
    for bad in [f32::NAN, f32::INFINITY, -1e30] {
        assert!(read(&[&[[0.0, 0.0], [bad, 0.0], [0.0, 1.0]]]).is_err(), "{bad}");
    }
    assert!(read(&[]).is_err() && read(&[&[]]).is_err());
}

#[test]
fn a_host_can_move_the_bodies_itself() {
    let (mut world, id) = walker();
    while let Some(agent) = world.agent(id) {
        let (position, velocity) = (agent.position(), agent.wanted_velocity());
        world.place(id, position + velocity * 0.05, velocity).unwrap();
        world.steer(0.05).unwrap();
        assert!(world.agent(id).is_none_or(|agent| agent.position() == position + velocity * 0.05));
        assert!(world.time() < 16.0);
    }
    assert_eq!(world.tally().arrived, 1);
}

#[test]
fn waypoints_and_arrivals_are_reported_and_a_new_goal_restarts_a_walk() {
    let (mut world, id) = walker();
    world.set_goal(id, Goal::new([4.0, 4.0]).via([4.0, 0.0]).and_stay()).unwrap();
    world.step(10.0).unwrap();
    let kinds: Vec<_> = world.events().iter().map(|event| event.kind).collect();
    assert_eq!(kinds, [EventKind::Entered, EventKind::Waypoint, EventKind::Arrived]);
    assert_eq!(world.agent(id).unwrap().status(), Status::Arrived);
    world.set_goal(id, [0.0, 4.0]).unwrap();
    world.step(10.0).unwrap();
    assert_eq!(world.departed().len(), 1);
}

#[test]
fn an_obstacle_dropped_on_someone_puts_them_beside_it() {
    let (mut world, id) = walker();
    world.step(0.1).unwrap();
    let obstacle = world.add_obstacle(Polygon::rectangle([-0.5, -3.0], [4.0, 3.0]).unwrap());
    assert!(world.agent(id).unwrap().position().x < -0.5);
    world.remove_obstacle(obstacle).unwrap();
    assert!(matches!(world.remove_obstacle(obstacle), Err(Error::NoSuchObstacle)));
}

#[test]
fn people_keep_their_lanes_into_a_wide_exit() {
    for y in [0.5, 2.0, 7.5] {
        let mut world = world(STRAIGHT, Floor::open());
        let exit = Place::area(Polygon::rectangle([10.0, 0.0], [11.0, 8.0]).unwrap());
        world.spawn(Agent::new([0.0, y]).with_goal(exit)).unwrap();
        world.step(10.0).unwrap();
        assert!((world.departed()[0].position().y - y).abs() < 0.1);
    }
}

#[test]
fn bad_agents_are_refused_by_name() {
    let mut world = world(STRAIGHT, Floor::new([Polygon::rectangle([0.0, 0.0], [5.0, 5.0]).unwrap()]));
    let good = || Agent::new([1.0, 1.0]);
    let bad = [
        ("position", Agent::new([f32::NAN, 1.0])),
        ("position", Agent::new([9.0, 1.0])),
        ("radius", good().with_radius(-1.0)),
        ("speed", good().with_speed(f32::INFINITY)),
        ("start", good().with_start(-1.0)),
        ("heading", good().with_heading([0.0, 0.0])),
        ("goal", good().with_goal([1e9, 0.0])),
    ];
    for (name, agent) in bad {
        assert!(world.spawn(agent).unwrap_err().to_string().contains(name), "{name}");
    }
    assert_eq!(world.tally(), Tally::default());
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn uneven_frames_cover_the_same_ground(frames in prop::collection::vec(0.0..0.3f64, 20..40)) {
        let ((mut uneven, id), (mut even, _)) = (walker(), walker());
        frames.iter().for_each(|&dt| uneven.step(dt).unwrap());
        even.step(uneven.time()).unwrap();
        prop_assert!(uneven.agent(id).unwrap().position().distance(even.agent(id).unwrap().position()) < 0.12);
    }

    #[test]
    fn ids_reach_their_own_agent_or_nobody(actions in prop::collection::vec((0..4u8, any::<prop::sample::Index>(), point(3.0)), 1..120)) {
        let (mut world, mut ids) = (world(STRAIGHT, Floor::open()), Vec::new());
        for (action, pick, place) in actions {
            match action {
                0 if !ids.is_empty() => drop(world.remove(*pick.get(&ids))),
                1 => world.step(0.7).unwrap(),
                _ => {
                    let agent = Agent::new(place).with_goal(-place).with_start(f64::from(place.x.abs()) * 3.0);
                    ids.push(world.spawn(agent.with_tag(ids.len() as u32)).unwrap());
                }
            }
            let alive = ids.iter().zip(0..).filter_map(|(&id, tag)| Some((world.agent(id)?, tag)));
            prop_assert!(alive.clone().all(|(agent, tag)| agent.tag() == tag));
            prop_assert_eq!(alive.count(), world.agents().len() + world.absent().count());
            prop_assert_eq!(world.tally().entered, world.agents().len() as u64 + world.tally().left);
        }
    }
}

#[test]
fn a_snapshot_with_a_wild_number_anywhere_is_refused_or_harmless() {
    let floor = || Floor::new([Polygon::rectangle([-6.0, -6.0], [6.0, 6.0]).unwrap()]);
    let mut original = world(STRAIGHT, floor());
    for side in [-1.0, 1.0] {
        original.spawn(Agent::new([side, 0.1 * side]).with_goal([-5.0 * side, 0.0])).unwrap();
    }
    original.step(0.7).unwrap();
    let sound = postcard::to_stdvec(&original.snapshot()).unwrap();
    for at in 0..sound.len() - 4 {
        for wild in [f32::NAN, f32::INFINITY, f32::MIN] {
            let (mut bytes, mut world) = (sound.clone(), world(STRAIGHT, floor()));
            bytes[at..at + 4].copy_from_slice(&wild.to_le_bytes());
            if postcard::from_bytes(&bytes).is_ok_and(|snapshot| world.restore(snapshot).is_ok()) {
                world.step(0.3).unwrap();
                assert!(world.agents().all(|agent| agent.position().is_finite()), "{wild} at byte {at}");
            }
        }
    }
}
