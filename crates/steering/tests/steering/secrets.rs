//! Manners neither read a stranger's goal and desired speed, nor give away their own in a signal.

use glam::Vec2;
use passerby_core::{Agent, Floor, Intent, Memory, Polygon, Situation, SteeringModel, World};
use passerby_steering::{Nearest, Walker};
use proptest::prelude::*;

use crate::manners::Asks;
use crate::support::{direction, numbered, point, seeded, walking, world_of};

/// Enough for somebody who gets nowhere to lose patience.
const STEPS: usize = 20;

#[derive(Clone, Copy, Debug)]
struct Stranger {
    position: Vec2,
    velocity: Vec2,
    /// An urgency and a sidestep.
    signal: (f32, Vec2),
    secret_way: Vec2,
    secret_speed: f32,
}

fn strangers() -> impl Strategy<Value = Vec<Stranger>> {
    let or_zero = |vector: BoxedStrategy<Vec2>| prop_oneof![Just(Vec2::ZERO), vector];
    let signal = (prop_oneof![Just(0.0), Just(0.1), 1.0..5f32], or_zero(direction().boxed()));
    let parts = (point(1.5), or_zero(point(1.0).boxed()), signal, direction(), 0.2..3f32);
    let stranger = parts.prop_map(|(position, velocity, signal, secret_way, secret_speed)| Stranger {
        position,
        velocity,
        signal,
        secret_way,
        secret_speed,
    });
    prop::collection::vec(stranger, 1..25)
}

/// Two worlds that look alike, with `watcher` as number 1. The strangers have their secrets in only one.
fn twins<M: SteeringModel + 'static>(
    model: impl Fn() -> M,
    watcher: &Agent,
    strangers: &[Stranger],
    has_wall: bool,
) -> [World; 2] {
    [true, false].map(|with_secrets| {
        let agent = |&Stranger { position, velocity, secret_way, secret_speed, .. }: &Stranger| {
            let seen = walking(position, velocity).with_heading(velocity.normalize_or(Vec2::X)).with_speed(1.0);
            if with_secrets { seen.with_goal(position + secret_way * 30.0).with_speed(secret_speed) } else { seen }
        };
        let mut floor = Floor::open();
        floor.add_obstacles(has_wall.then(|| Polygon::rectangle([2.0, 0.5], [2.2, 5.0]).unwrap()));
        let agents = std::iter::once(watcher.clone()).chain(strangers.iter().map(agent));
        world_of((Nearest::default(), model()), (floor, 1), agents)
    })
}

/// Everybody's urgency and sidestep, in order of number.
fn signals(world: &World) -> Vec<(u32, f32, Vec2)> {
    let mut signals = Vec::new();
    let report = world.inspect(&[numbered(world, 1).id()], |scene, _, _, _| {
        signals.extend(scene.bodies().iter().map(|body| (body.number, body.signals.urgency, body.signals.sidestep)));
    });
    report.unwrap();
    signals.sort_by_key(|signal| signal.0);
    signals
}

/// Number 1 has manners. The others play their parts, so that what shows of them cannot follow from their secrets.
struct Staged(Walker<Asks>, Vec<Stranger>);

impl SteeringModel for Staged {
    fn steer(&self, situation: &Situation, memory: &mut Memory) -> Intent {
        let Some(index) = situation.agent.number().checked_sub(2) else { return self.0.steer(situation, memory) };
        let stranger = self.1[index as usize];
        let mut intent = Intent::new(stranger.velocity);
        intent.facing = Some(stranger.velocity.normalize_or(Vec2::X));
        (intent.signals.urgency, intent.signals.sidestep) = stranger.signal;
        intent
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn no_signal_gives_away_a_goal_or_a_desired_speed(
        strangers in strangers(),
        asked in point(1.0),
        has_wall in any::<bool>(),
    ) {
        let mut worlds = twins(|| Walker::new(Asks(asked)), &walking([0.0, 0.0], [1.0, 0.0]), &strangers, has_wall);
        worlds.iter_mut().for_each(|world| world.steer(0.1).unwrap());
        let [with, without] = worlds.each_ref().map(signals);
        prop_assert!(with.iter().any(|signal| signal.1 > 0.0), "nobody signals");
        prop_assert_eq!(with, without);
    }

    #[test]
    fn strangers_goals_and_desired_speeds_make_no_difference_whatever_they_signal(
        strangers in strangers(),
        asked in point(1.0),
        (has_wall, is_standing) in any::<(bool, bool)>(),
    ) {
        let watcher = if is_standing { Agent::new([0.0, 0.0]) } else { walking([0.0, 0.0], [1.0, 0.0]) };
        let mut worlds = twins(|| Staged(Walker::new(Asks(asked)), strangers.clone()), &watcher, &strangers, has_wall);
        for step in 0..STEPS {
            worlds.iter_mut().for_each(|world| world.steer(0.1).unwrap());
            let [with, without] = worlds.each_ref().map(|world| numbered(world, 1).wanted_velocity());
            // The strangers' headings may differ in the last bit.
            prop_assert!(with.distance(without) < 1e-5, "{with} against {without} in step {step}");
        }
    }
}
