use glam::Vec2;
use passerby_core::{Activity, Agent, EventKind, Floor, Focus, GroupId, World};
use passerby_steering::{Attention, GazeSector, Manners, Social};

use crate::support::{numbered, walking, world_of};

const EAST: [f32; 2] = [1.3, 0.0];

/// People who attend to things but do not step aside, so that each test decides who comes how near.
fn world(seed: u64, change: impl Fn(&mut Attention), agents: impl IntoIterator<Item = Agent>) -> World {
    let (mut model, mut attention) = (Social::default(), Attention::social());
    (model.avoidance_weight, model.anticipation_weight) = (0.0, 0.0);
    change(&mut attention);
    let walker = model.walker().with_manners(Manners::none()).with_attention(attention);
    world_of((GazeSector::default(), walker), (Floor::open(), seed), agents)
}

fn watch<T>(mut world: World, steps: usize, mut note: impl FnMut(&World) -> T) -> Vec<T> {
    let step = |_| {
        world.step(0.1).unwrap();
        note(&world)
    };
    (0..steps).map(step).collect()
}

fn neck(agent: &Agent) -> f32 {
    agent.heading().angle_to(agent.gaze().direction).to_degrees()
}

fn pair() -> [Agent; 2] {
    [0.0, 0.8].map(|y| walking([0.0, y], EAST).with_group(GroupId(1)))
}

#[test]
fn someone_alone_is_on_the_phone_half_the_time_in_spells_of_five_seconds_or_more() {
    let alone = world(1, |_| {}, [walking(Vec2::ZERO, EAST).with_goal([1e4, 0.0])]);
    let activities = watch(alone, 30_000, |world| numbered(world, 1).activity());
    let on_phone = activities.iter().filter(|&&activity| activity == Activity::Phone).count();
    assert!((13_000..17_000).contains(&on_phone) && !activities.contains(&Activity::Talk), "{on_phone}");
    let spells: Vec<usize> = activities.chunk_by(|a, b| a == b).map(<[_]>::len).collect();
    let shortest = *spells[1..spells.len() - 1].iter().min().unwrap();
    assert!((49..60).contains(&shortest), "{shortest}");
}

#[test]
fn the_phone_slows_and_lowers_the_head() {
    let speeds: Vec<f32> = (0..30)
        .map(|seed| {
            let mut world = world(seed, |_| {}, [walking(Vec2::ZERO, EAST).with_activity(Activity::Phone)]);
            world.step(2.0).unwrap();
            assert!((numbered(&world, 1).gaze().pitch + 30.0).abs() < 1e-3);
            numbered(&world, 1).velocity().length() / 1.3
        })
        .collect();
    assert!(speeds.iter().all(|share| (0.629..1.001).contains(share)) && speeds.iter().any(|&share| share < 0.7));
}

#[test]
fn companions_talk_together_even_if_one_came_later() {
    let [first, second] = pair();
    let world = world(1, |_| {}, [first, second.with_position([3.0, 0.8]).with_start(2.3)]);
    let notes = watch(world, 1500, |world| {
        let begun = world.events().iter().filter(|event| event.kind == EventKind::TalkBegins).count();
        (world.agents().filter(|agent| agent.activity() == Activity::Talk).count(), begun)
    });
    let with_talkers = |count: usize| notes[130..].iter().filter(|note| note.0 == count).count();
    assert!(with_talkers(0) > 200 && with_talkers(2) > 200 && with_talkers(1) == 0);
    assert!(notes[130..].windows(2).all(|two| two[1].1 == two[1].0.saturating_sub(two[0].0)));
}

#[test]
fn talkers_turn_their_heads_to_each_other_within_the_limits_of_the_neck() {
    for seed in 0..30 {
        let world = world(seed, |_| {}, pair().map(|agent| agent.with_activity(Activity::Talk)));
        let necks = watch(world, 30, |world| {
            assert_eq!(numbered(world, 1).gaze().focus, Focus::Group);
            Vec2::new(neck(numbered(world, 1)), neck(numbered(world, 2)))
        });
        assert!(necks.windows(2).all(|two| (two[1] - two[0]).abs().max_element() < 6.1));
        assert!(necks[29].distance(Vec2::new(40.0, -40.0)) < 0.1, "{}", necks[29]);
    }
}

#[test]
fn a_glance_is_likelier_from_afar() {
    let glances = |distance: f32| {
        let glances = |&seed: &u64| {
            let agents = [walking(Vec2::ZERO, EAST).with_activity(Activity::Walk), Agent::new([distance, 0.3])];
            watch(world(seed, |_| {}, agents), 1, |world| numbered(world, 1).gaze().focus.agent().is_some())[0]
        };
        (0..1000).filter(glances).count() as f32 / 1000.0
    };
    for distance in [1.0, 3.5] {
        assert!((glances(distance) - distance / 7.0).abs() < 0.05);
    }
}

#[test]
fn a_glance_that_is_returned_is_broken_off() {
    let steps_of_staring = |avert: bool| {
        let agents = [walking(Vec2::ZERO, EAST), walking([3.5, 0.4], [-1.3, 0.0])];
        let change = |attention: &mut Attention| {
            (attention.avert, attention.glance_range, attention.activities) = (avert, 0.1, false);
        };
        let notes = watch(world(1, change, agents), 8, |world| numbered(world, 1).gaze().focus);
        notes.iter().filter(|focus| matches!(focus, Focus::Avoiding(_))).count()
    };
    assert_eq!((steps_of_staring(true), steps_of_staring(false)), (0, 8));
}

#[test]
fn a_bump_holds_the_gaze_for_two_seconds_and_now_and_then_starts_a_talk() {
    let mut talks = 0;
    for seed in 0..400 {
        let agents = [walking(Vec2::ZERO, EAST), Agent::new([0.7, 0.05])];
        let mut world = world(seed, |attention| attention.activity_chance = 0.0, agents);
        while world.tally().bumps == 0 && world.time() < 1.0 {
            world.step(0.1).unwrap();
        }
        talks += usize::from(numbered(&world, 1).activity() == Activity::Talk);
        let other = world.remove(numbered(&world, 2).id()).unwrap().id();
        let held = watch(world, 30, |world| numbered(world, 1).gaze().focus == Focus::Bumped(other));
        assert!((19..=20).contains(&held.iter().filter(|&&held| held).count()));
    }
    assert!((10..32).contains(&talks), "{talks}");
}

#[test]
fn the_random_condition_shows_every_activity_and_changes_no_step() {
    let walk = |random: bool| {
        let change = |attention: &mut Attention| (attention.random, attention.activities) = (random, false);
        watch(world(1, change, [walking(Vec2::ZERO, EAST)]), 2000, |world| numbered(world, 1).clone())
    };
    let (plain, random) = (walk(false), walk(true));
    assert!(plain.iter().zip(&random).all(|(a, b)| a.position() == b.position()));
    for activity in [Activity::Walk, Activity::Talk, Activity::Phone] {
        assert!(random.iter().any(|agent| agent.activity() == activity));
    }
    assert!(random.iter().any(|agent| neck(agent) > 20.0) && random.iter().any(|agent| neck(agent) < -20.0));
}
