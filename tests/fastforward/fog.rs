use passerby_core::{Agent, Floor, Goal, Polygon, Random, Status, Vec2, World};
use passerby_fastforward::{Fog, FogGrid, Viewer};
use passerby_scenario::BuiltIn;
use proptest::prelude::*;

use crate::landings::motley;
use crate::support::{
    assert_has_room, assert_ignores_threads, assert_resumes, build, cases, error, jumped, places, refusal, step_to,
    walked, world,
};

const LONE: &str = "[[agent]]\nposition = [0, 0.3]\ngoal = [60, 0.3]\nspeed = 1\n";

fn fog(subdivision: u32) -> Fog {
    let mut grid = FogGrid::default();
    grid.subdivision = subdivision;
    Fog::new(grid).unwrap()
}

fn run(world: &mut World, fog: &mut Fog, seconds: u32) {
    for _ in 0..10 * seconds {
        fog.update(world).unwrap();
        world.step(0.1).unwrap();
    }
    fog.update(world).unwrap();
}

proptest! {
    #![proptest_config(cases(24))]

    #[test]
    fn a_cell_is_revealed_if_its_centre_is_in_range(
        x in -50.0..50.0_f32, y in -50.0..50.0_f32, range in 0.0..12.0_f32, square: bool, subdivision in 1..5_u32,
    ) {
        let (mut fog, tower, mut random) = (fog(subdivision), Vec2::new(x, y), Random::new(1, 0, "points"));
        fog.add_viewer(if square { Viewer::square(tower, range) } else { Viewer::round(tower, range) }).unwrap();
        fog.update(&mut world(Floor::open())).unwrap();
        for _ in 0..2000 {
            let point = tower + Vec2::new(random.between(-15.0, 15.0), random.between(-15.0, 15.0));
            let offset = ((point / fog.cell_size()).floor() + 0.5) * fog.cell_size() - tower;
            let distance = if square { offset.abs().max_element() } else { offset.length() };
            prop_assert!(fog.is_revealed(point) == (distance < range) || (distance - range).abs() < 1e-3);
        }
    }

    #[test]
    fn exactly_those_in_sight_wake_and_each_has_room(seed: u64, subdivision in 1..5_u32, range in 1.0..5.0_f32) {
        let (mut world, mut fog, mut wakings) = (motley(seed, 1.0, 120), fog(subdivision), 0);
        let viewer = fog.add_viewer(Viewer::round([0.0, 0.0], range)).unwrap();
        for frame in 0..200 {
            fog.move_viewer(viewer, Vec2::new(12.0, 6.0) + Vec2::from_angle(frame as f32 / 25.0) * Vec2::new(10.0, 4.0)).unwrap();
            let changes = fog.update(&mut world).unwrap();
            wakings += changes.woken.len();
            changes.woken.iter().for_each(|&id| assert_has_room(&world, world.agent(id).unwrap()));
            for agent in world.absent().filter(|agent| agent.status() == Status::Suspended) {
                prop_assert!(!fog.is_revealed(fog.position_of(agent.id()).unwrap()));
            }
            for agent in world.agents().filter(|agent| agent.group().is_none() && !changes.woken.contains(&agent.id())) {
                prop_assert!(fog.is_revealed(agent.position()));
            }
            prop_assert_eq!(world.tally().entered, (world.agents().len() + fog.hidden()) as u64 + world.tally().left);
            world.step(0.1).unwrap();
        }
        prop_assert!(wakings > 0);
    }
}

#[test]
fn a_walker_wakes_where_it_would_have_been_sleeps_again_and_arrives_unseen() {
    let text = format!("{LONE}[[fog.viewer]]\nposition = [30, 0]\nrange = 4\nshape = 'square'");
    let mut simulation = build(&text, &[]);
    let seen_at = |second: u32| {
        step_to(&mut simulation, f64::from(second) + 0.5);
        !simulation.samples().is_empty()
    };
    assert_eq!(
        (0..50).map(seen_at).zip(0..).filter(|it| it.0).map(|it| it.1).collect::<Vec<_>>(),
        Vec::from_iter(26..34)
    );
    let summary = simulation.finish().unwrap();
    assert!(
        (summary.last_arrival.unwrap() - 59.5).abs() < 0.5
            && summary.agent_steps < 90
            && simulation.samples().is_empty()
    );
    assert!(error(&walked(&text, 27.0), &walked(LONE, 27.0)) < 0.5);
    assert!(error(&jumped(&text, "flow", 5.0, 30.0), &walked(LONE, 30.0)) < 0.5);
}

#[test]
fn a_walk_longer_than_the_callbacks_is_still_seen() {
    let (mut world, mut fog) = (world(Floor::open()), fog(2));
    world.spawn(Agent::new([0.0, 0.0]).with_goal([2000.0, 0.0]).with_speed(2.0)).unwrap();
    fog.add_viewer(Viewer::round([1500.0, 0.0], 5.0)).unwrap();
    run(&mut world, &mut fog, 750);
    assert!((world.agents().next().unwrap().position().x - 1500.0).abs() < 1.0);
}

#[test]
fn a_hidden_agent_does_not_pass_a_wall_that_has_gone_up() {
    let (mut world, mut fog) = (world(Floor::new([Polygon::rectangle([0.0, 0.0], [40.0, 4.0]).unwrap()])), fog(2));
    let id = world.spawn(Agent::new([1.0, 2.0]).with_goal([39.0, 2.0])).unwrap();
    run(&mut world, &mut fog, 5);
    let wall = world.add_obstacle(Polygon::rectangle([20.0, -1.0], [20.1, 5.0]).unwrap());
    run(&mut world, &mut fog, 60);
    assert!((6.0..20.0).contains(&fog.position_of(id).unwrap().x));
    world.remove_obstacle(wall).unwrap();
    run(&mut world, &mut fog, 30);
    assert_eq!(world.tally().arrived, 1);
}

#[test]
fn someone_who_stays_arrives_once_however_often_they_are_seen() {
    let (mut world, mut fog) = (world(Floor::open()), fog(2));
    let id = world.spawn(Agent::new([0.0, 0.0]).with_goal(Goal::new([5.0, 0.0]).and_stay())).unwrap();
    for _ in 0..3 {
        run(&mut world, &mut fog, 6);
        assert!(fog.is_at_rest() && fog.hidden() == 1);
        fog.lift(&mut world).unwrap();
        assert_eq!((world.agent(id).unwrap().status(), world.tally().arrived), (Status::Arrived, 1));
    }
}

#[test]
fn an_agent_removed_in_its_sleep_does_not_disturb_the_next_with_its_slot() {
    let (mut world, mut fog) = (world(Floor::open()), fog(2));
    let first = world.spawn(Agent::new([0.0, 0.0]).with_goal([5.0, 0.0])).unwrap();
    run(&mut world, &mut fog, 1);
    world.remove(first).unwrap();
    let second = world.spawn(Agent::new([0.0, 9.0]).with_goal([50.0, 9.0])).unwrap();
    run(&mut world, &mut fog, 10);
    assert_eq!((fog.hidden(), world.tally().arrived, fog.position_of(second).unwrap().y.round()), (1, 0, 9.0));
}

#[test]
fn a_scout_is_never_hidden_and_sees_whom_it_passes() {
    let text = format!("{LONE}[[agent]]\nposition = [30, 2]\n[[fog.viewer]]\nagent = 1\nrange = 5");
    assert_eq!([10.0, 30.0, 50.0].map(|time| places(&walked(&text, time)).len()), [1, 2, 1]);
    assert!(build(&text, &[]).finish().unwrap().time < 65.0);
}

#[test]
fn a_group_wakes_as_one() {
    let member = |y| format!("[[agent]]\nposition = [0, {y}]\ngoal = [90, {y}]\ngroup = 'pair'\n");
    let text = member(0.5) + &member(1.5) + "[[fog.viewer]]\nposition = [20, -3]\nrange = 4\nshape = 'square'";
    assert_eq!([10.0, 15.0, 30.0].map(|time| places(&walked(&text, time)).len()), [0, 2, 0]);
}

#[test]
fn events_reach_the_hidden() {
    let text = format!("{LONE}[[event]]\nat = 10\ngoal = [10, 100]\n[fog]\nuntil = 20");
    assert!(places(&walked(&text, 20.0))[&1].distance([10.0, 10.3].into()) < 0.3);
}

#[test]
fn runs_under_fog_repeat_exactly() {
    let scene = BuiltIn::all().iter().find(|scene| scene.name() == "fog").unwrap().text();
    let text = format!("{scene}[[obstacle]]\narea = [[30, 10], [31, 20]]\nfrom = 25");
    [20.0, 25.0].into_iter().for_each(|middle| assert_resumes(&text, middle, 45.0));
    assert_ignores_threads(&text, 30.0);
}

#[test]
fn bad_fog_is_refused_by_key() {
    let cases = [
        ("fog.subdivision = 0", "fog.subdivision"),
        ("fog = { from = 5, until = 1 }", "fog.until"),
        ("fog.viewer = [{ position = [0, 0], range = -1 }]", "fog.viewer.1.range"),
        ("fog.viewer = [{ position = [0, 0], range = 1e9 }]", "fog.viewer.1.range"),
        ("fog.viewer = [{ path = [[0, 0]], range = 1 }]", "fog.viewer.1.path"),
        ("fog.viewer = [{ agent = 7, range = 1 }]", "fog.viewer.1.agent"),
        ("fog.viewer = [{ range = 1 }]", "needs one of"),
    ];
    for (text, key) in cases {
        assert!(refusal(text).contains(key), "{}", refusal(text));
    }
}
