//! Groups under every walking model.

use std::f32::consts::TAU;

use glam::Vec2;
use passerby_core::{Agent, Floor, GroupId, Polygon};

use crate::support::{Run, SEEDS, behaviour, dice, median};

const MODELS: [&str; 7] = ["gbm", "osv", "social", "flocking", "orca", "social-force", "biocrowds"];

/// A group whose members would walk at different speeds alone, starting anyhow near the origin.
fn party(seed: u64, size: u32, goal: [f32; 2]) -> Vec<Agent> {
    let mut dice = dice(seed);
    let turn = dice.between(0.0, TAU);
    let member = |place: u32| {
        let spot = Vec2::from_angle(turn + place as f32 * TAU / size as f32)
            * dice.between(0.4, 0.8)
            * (size as f32 / 3.0).sqrt().max(1.0);
        Agent::new(spot).with_goal(goal).with_speed(dice.between(1.1, 1.5)).with_group(GroupId(1))
    };
    (0..size).map(member).collect()
}

/// A door of 0.8 m, a corner, and a hairpin round a thin wall.
fn building() -> Floor {
    let mut floor = Floor::new([Polygon::rectangle([-2.0, -3.0], [12.0, 8.0]).unwrap()]);
    let walls =
        [([5.0, -3.0], [5.1, -0.4]), ([5.0, 0.4], [5.1, 3.0]), ([-2.0, 3.0], [10.0, 3.1]), ([2.0, 5.5], [12.0, 5.6])];
    floor.add_obstacles(walls.map(|(corner, opposite)| Polygon::rectangle(corner, opposite).unwrap()));
    floor
}

/// The greatest distance between two companions, in each frame.
fn spreads(run: &Run) -> impl Iterator<Item = f32> {
    run.frames.iter().map(|frame| {
        let pairs = frame.values().flat_map(|a| frame.values().map(move |b| (a, b)));
        let companions = pairs.filter(|(a, b)| a.group().is_some() && a.group() == b.group());
        companions.map(|(a, b)| a.position().distance(b.position())).fold(0.0, f32::max)
    })
}

fn cases(seeds: u64) -> impl Iterator<Item = (&'static str, u64)> {
    MODELS.into_iter().flat_map(move |model| (0..seeds).map(move |seed| (model, seed)))
}

#[test]
fn pairs_walk_side_by_side_and_slower_than_people_alone() {
    for (model, seed) in cases(SEEDS) {
        let members = party(seed, 2, [25.0, 0.0]);
        let alone = (members[0].preferred_speed() + members[1].preferred_speed()) / 2.0;
        let run = Run::new(behaviour(model), Floor::open(), seed, members);
        let settled = || run.together([1, 2]).filter(|[a, _]| (6.0..20.0).contains(&a.position().x));
        let apart = median(settled().map(|[a, b]| a.position().distance(b.position())));
        let stagger = median(settled().map(|[a, b]| (a.position() - b.position()).x.abs()));
        let pace = median(settled().map(|[a, _]| a.velocity().x)) / alone;
        assert!((0.6..1.0).contains(&apart) && stagger < 0.3, "{model}, seed {seed}: {apart} m, {stagger} m");
        assert!((0.82..0.93).contains(&pace) && run.all_arrived(), "{model}, seed {seed}: {pace}");
    }
}

#[test]
fn a_pair_in_file_draws_level() {
    for model in MODELS {
        let members = [0.0, 1.2].map(|x| Agent::new([x, 0.0]).with_goal([30.0, 0.0]).with_group(GroupId(1)));
        let run = Run::new(behaviour(model), Floor::open(), 1, members);
        let [a, b] = run.together([1, 2]).nth(100).unwrap();
        let offset = (a.position() - b.position()).abs();
        assert!(offset.x < 0.3 && offset.y > 0.6, "{model}: {offset}");
    }
}

#[test]
fn groups_stay_together_through_a_door_and_round_corners() {
    for (model, seed) in cases(SEEDS) {
        let size = [2, 3, 2, 4, 2, 7][seed as usize % 6];
        let run = Run::new(behaviour(model), building(), seed, party(seed, size, [11.0, 7.0]));
        let (widest, usual) = (spreads(&run).fold(0.0, f32::max), median(spreads(&run)));
        assert!(run.all_arrived() && run.world.time() < 50.0, "{model}, seed {seed}: {} s", run.world.time());
        assert!(widest < 2.0 + size as f32 && usual < 0.75 * size as f32, "{model}, seed {seed}: {widest}, {usual}");
    }
}

#[test]
fn those_who_are_apart_come_together() {
    for model in MODELS {
        let member = |spot| Agent::new(spot).with_goal([45.0, 0.0]).with_group(GroupId(1));
        let run = Run::new(behaviour(model), Floor::open(), 1, [[0.0, -2.0], [9.0, 2.0]].map(member));
        assert!(spreads(&run).nth(250).unwrap() < 1.1, "{model}");
    }
}

#[test]
fn nobody_waits_for_a_companion_who_is_not_coming() {
    let other = || Agent::new([-1.0, 1.0]).with_group(GroupId(1));
    let companions = [
        other(),
        other().with_goal([12.0, 1.0]).with_speed(0.0),
        other().with_goal([12.0, 1.0]).with_start(1000.0),
        other().with_goal([-50.0, 1.0]),
        other().with_goal([-1.0, 50.0]),
        other().driven(),
    ];
    for (model, case) in cases(companions.len() as u64) {
        let walker = Agent::new([0.0, 0.0]).with_goal([12.0, 0.0]).with_group(GroupId(1));
        let run = Run::new(behaviour(model), Floor::open(), 1, [walker, companions[case as usize].clone()]);
        assert!(run.together([1]).count() < 150, "{model}, case {case}: {}", run.together([1]).count());
    }
}

#[test]
fn groups_do_not_choke_a_door() {
    for (model, seed) in cases(2) {
        let time_to_clear = |grouped: bool| {
            let mut dice = dice(seed);
            let person = |place: u32| {
                let spot = [0.6 * (place / 6) as f32, 0.7 * (place % 6) as f32 - 1.75];
                let agent = Agent::new(spot).with_goal([11.0, 0.0]).with_speed(dice.between(1.1, 1.5));
                if grouped { agent.with_group(GroupId(place / 3)) } else { agent }
            };
            let run = Run::new(behaviour(model), building(), seed, (0..36).map(person));
            assert!(run.all_arrived(), "{model}, seed {seed}");
            run.world.time()
        };
        let (alone, in_threes) = (time_to_clear(false), time_to_clear(true));
        assert!(in_threes < 1.4 * alone, "{model}, seed {seed}: {in_threes} s against {alone} s");
    }
}

#[test]
fn companions_walk_closer_in_a_full_street() {
    for model in ["gbm", "social"] {
        let apart = |strangers: u32| {
            let pairs = (0..8).map(|at| {
                let (x, y) = (4 * (at / 2), 3.0 * f64::from(at / 2) + 0.8 * f64::from(at % 2) + 1.0);
                format!("[[agent]]\nposition = [{x}, {y}]\ngoal = [{}, {y}]\ngroup = '{}'\n", x + 60, at / 2)
            });
            let text = format!(
                "duration = 25\nmodel.steering = '{model}'\n{}[[crowd]]\ncount = {strangers}\n\
                area = [[-5, -2], [25, 14]]\ngoal = {{ shift = [80, 0] }}\nspeed = 1.17",
                pairs.collect::<String>()
            );
            let recording = passerby_scenario::Scenario::from_text(text).unwrap().build().unwrap().record().unwrap();
            let pairs = recording.frames().skip(100).flat_map(|frame| frame.samples[..8].chunks(2));
            let mut all: Vec<f64> = pairs
                .map(|it| (it[0].position[0] - it[1].position[0]).hypot(it[0].position[1] - it[1].position[1]))
                .collect();
            all.sort_by(f64::total_cmp);
            all[all.len() / 2]
        };
        let (empty, full) = (apart(1), apart(140));
        assert!(full < 0.9 * empty, "{model}: {empty:.2} m and {full:.2} m");
    }
}
