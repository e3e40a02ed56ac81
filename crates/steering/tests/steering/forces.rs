use glam::Vec2;
use passerby_core::{Agent, Floor, GroupId, Perception, SteeringModel, World};
use passerby_steering::{Flocking, GazeSector, Nearest, Social, TrianglePerception, Walker};
use proptest::prelude::*;

use crate::support::{direction, floor_with_wall, numbered, point, seeded, walking, world_of};

/// The position, the velocity and, if it is under 2, the group of each person.
type People = Vec<(Vec2, Vec2, u32)>;

fn people() -> impl Strategy<Value = People> {
    let velocity = (direction(), 0.5..1.8f32).prop_map(|(direction, speed)| direction * speed);
    prop::collection::vec((point(2.5), velocity, 0..4u32), 2..9)
}

/// What everyone wants after two steps beside a wall, with the whole scene turned and shifted, and then turned back.
fn decisions(
    parts: (impl Perception + 'static, impl SteeringModel + 'static),
    people: &People,
    (turn, shift): (Vec2, Vec2),
) -> Vec<Vec2> {
    let place = |point: Vec2| turn.rotate(point) + shift;
    let floor = floor_with_wall(place(Vec2::new(-5.0, 2.8)), place(Vec2::new(5.0, 2.8)));
    let agents = people.iter().map(|&(position, velocity, group)| {
        let agent = walking(place(position), turn.rotate(velocity)).with_speed(1.1 * velocity.length());
        if group < 2 { agent.with_group(GroupId(group)) } else { agent }
    });
    let mut world = world_of(parts, (floor, 1), agents);
    world.step(0.2).unwrap();
    let mut agents: Vec<&Agent> = world.agents().collect();
    agents.sort_by_key(|agent| agent.number());
    agents.iter().map(|agent| (turn * Vec2::new(1.0, -1.0)).rotate(agent.wanted_velocity())).collect()
}

fn is_invariant<P: Perception + 'static, M: SteeringModel + 'static>(
    parts: impl Fn() -> (P, M),
    people: &People,
    motion: (Vec2, Vec2),
) -> Result<(), TestCaseError> {
    let (here, there) = (decisions(parts(), people, (Vec2::X, Vec2::ZERO)), decisions(parts(), people, motion));
    prop_assert_eq!(here.len(), there.len());
    for (here, there) in here.into_iter().zip(there) {
        prop_assert!(here.distance(there) < 5e-3, "{here} against {there}");
    }
    Ok(())
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn the_social_forces_turn_and_shift_with_the_scene(people in people(), motion in (direction(), point(50.0))) {
        is_invariant(|| (GazeSector::default(), Social::default()), &people, motion)?;
        is_invariant(|| (GazeSector::default(), Social::paper()), &people, motion)?;
    }

    #[test]
    fn flocking_turns_and_shifts_with_the_scene(people in people(), motion in (direction(), point(50.0))) {
        is_invariant(|| (TrianglePerception::default(), Flocking::default()), &people, motion)?;
    }

    #[test]
    fn formations_turn_and_shift_with_the_scene(people in people(), motion in (direction(), point(50.0))) {
        let walker = || Walker::new(Flocking::default()).with_manners(passerby_steering::Manners::none());
        is_invariant(|| (Nearest::default(), walker()), &people, motion)?;
    }

    #[test]
    fn the_avoidance_force_is_the_published_one(ahead in 0.5..1.6f32, aside in -0.7..0.7f32) {
        let offset = Vec2::new(ahead, aside);
        let frontal = offset.normalize().x >= 0.9748;
        let away = offset.normalize().perp() * if frontal || aside > 0.0 { -1.0 } else { 1.0 };
        // The weight lies between 2.4 and 2.7.
        let [least, most] = [2.4, 2.7]
            .map(|weight| (Vec2::X * 1.5 + away * weight * (1.0 - offset.length() / 2.28)).to_angle().abs());
        let wanted = first_decision(Social::paper(), [Agent::new(offset)]);
        prop_assert!(wanted.y * away.y > 0.0 && (least - 1e-3..most + 1e-3).contains(&wanted.to_angle().abs()));
    }
}

fn meeting(model: Social, others: impl IntoIterator<Item = Agent>) -> World {
    let agents = [walking(Vec2::ZERO, [1.3, 0.0])].into_iter().chain(others);
    world_of((GazeSector::default(), model), (Floor::open(), 1), agents)
}

fn first_decision(model: Social, others: impl IntoIterator<Item = Agent>) -> Vec2 {
    let mut world = meeting(model, others);
    world.step(0.1).unwrap();
    numbered(&world, 1).wanted_velocity()
}

#[test]
fn anticipation_acts_beyond_the_rectangle_and_more_strongly_for_a_group() {
    let pair = || [0.2, 0.9].map(|y| walking([3.0, y], [-1.3, 0.0]).with_group(GroupId(1)));
    let mut model = Social::paper();
    let from_group = first_decision(model.clone(), pair()).y;
    model.group_avoidance = false;
    let from_one = first_decision(model.clone(), pair()).y;
    model.anticipation = false;
    assert!(from_one < -0.2 && from_group < 1.4 * from_one, "{from_one}, {from_group}");
    assert_eq!(first_decision(model, pair()).y, 0.0);
}

#[test]
fn where_paths_cross_the_later_passes_behind() {
    for side in [1.0, -1.0] {
        let crossing = walking([2.0, 1.5 * side], [0.0, -1.3 * side]);
        assert!(first_decision(Social::default(), [crossing]).y * side > 0.1);
    }
}

#[test]
fn whoever_walks_into_someone_steps_back() {
    let slowest_after_bump = |bump_reaction: bool| {
        let mut model = Social::default();
        (model.avoidance_weight, model.anticipation, model.bump_reaction) = (0.0, false, bump_reaction);
        let mut world = meeting(model, [Agent::new([1.0, 0.1])]);
        let mut slowest = f32::INFINITY;
        for _ in 0..10 {
            world.step(0.1).unwrap();
            slowest = slowest.min(numbered(&world, 1).wanted_velocity().x);
        }
        assert_eq!(world.tally().bumps, 1);
        slowest
    };
    assert!(slowest_after_bump(true) < 0.0 && slowest_after_bump(false) > 1.0);
}
