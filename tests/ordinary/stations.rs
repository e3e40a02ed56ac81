//! Buildings composed at random from levels, lifts, gates, services, wheelchairs, unknown exits, jumps and fog.
//! `PROPTEST_CASES` sets how many.

use passerby_core::{Agent, EventKind, PassageId, Status};
use passerby_scenario::{OutcomeKind, Scenario, Simulation};
use proptest::option::weighted;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::test_runner::{Config, RngSeed};

use crate::MODELS;
use crate::gates::row;
use crate::invariants::Watch;

/// No lift that is waited for takes longer to carry somebody, and no gate with a queue to let somebody through.
const LIFT_IDLE: f64 = 45.0;
const GATE_IDLE: f64 = 10.0;

/// Storeys of 22 x 9 m. The ground floor has its gates at x = 5, between the street and everything else.
fn storeys(count: usize) -> impl Strategy<Value = String> {
    let lift = |south: f64| {
        (select(vec![0.7, 1.0, 1.2]), select(vec![3, 6, 13])).prop_map(move |(width, capacity)| {
            format!("[[lift]]\nline = [[22, {south}], [22, {}]]\ncapacity = {capacity}\n", south + width)
        })
    };
    let gates = (1..5_usize, select(vec![0.2, 1.2]), select(vec![0.3, 0.6]));
    (prop::bool::weighted(0.6), lift(3.0), weighted(0.5, lift(5.5)), gates).prop_map(move |(has_stairs, first, second, (gates, depth, rate))| {
        let mut text = String::new();
        for storey in 0..count {
            let west = if storey == 0 { 0 } else { 8 };
            text += &format!("[[level]]\nname = '{storey}'\nelevation = {}\nwalkable = 'POLYGON (({west} 0, 22 0, 22 9, {west} 9))'\n", 3 * storey);
        }
        for storey in (1..count).filter(|_| has_stairs) {
            let (south, below) = (if storey == 1 { 0.0 } else { 7.6 }, storey - 1);
            let end = |level, x| format!("{{ level = '{level}', line = [[{x}, {south}], [{x}, {}]] }}", south + 1.4);
            text += &format!("[[stair]]\nfoot = {}\nhead = {}\n", end(below, 11), end(storey, 16));
        }
        text + &first + &second.unwrap_or_default() + &row(gates, (5.0, 9.0), depth, rate) + FITTINGS
    })
}

const FITTINGS: &str = "[[exit]]\nname = 'street'\nline = [[0, 3], [0, 5]]
[[exit]]\nname = 'yard'\nline = [[18.5, 9], [19.7, 9]]
[[service]]\nname = 'below'\ndesks = [[8, 8.3]]\ntime = 2
[[service]]\nname = 'above'\nlevel = '1'\ndesks = [[8.7, 4.5]]\ntime = 2\n";

fn crowd(storeys: usize) -> impl Strategy<Value = String> {
    let leaving = vec!["", "exit = 'street'", "knows = []", "knows = { yard = 1, street = 0.3 }", "knows = ['street']"];
    let way = prop_oneof![
        4 => (0..storeys, select(leaving)).prop_map(|(level, goal)| format!("level = '{level}'\narea = [[9, 2], [20, 7]]\n{goal}")),
        1 => (0..storeys).prop_map(|level| format!("area = [[0, 0], [4, 9]]\ngoal = [18, 4]\ngoal_level = '{level}'")),
    ];
    let extras = vec!["via = [{ service = ['above', 'below'] }]", "delay = { min = 0, max = 9 }", "groups.share = 0.6"];
    (way, 1..25, prop::bool::weighted(0.3), subsequence(extras, 0..3)).prop_map(|(way, count, wheelchair, extras)| {
        let count = if wheelchair { 1 + count / 6 } else { count };
        format!("[[crowd]]\n{way}\ncount = {count}\nwheelchair = {wheelchair}\n{}\n", extras.join("\n"))
    })
}

fn station() -> impl Strategy<Value = String> {
    let optional = vec![
        "[[door]]\nline = [[18.5, 9], [19.7, 9]]\nrate = 0.8\nopen = [[0, 12]]\n",
        "[[door]]\nlevel = '1'\nline = [[20.2, 0], [20.2, 9]]\nopen = [[0, 5], [40, 1000]]\n",
        "[[obstacle]]\narea = [[20.5, 2.5], [22, 4.5]]\nfrom = 15\nuntil = 50\n",
        "[[jump]]\nfrom = 8\nto = 33\n",
        "[[fog.viewer]]\nposition = [8, 4]\nrange = 5\nlevel = '0'\n",
    ];
    (2..4_usize).prop_flat_map(move |count| {
        let parts = (storeys(count), prop::collection::vec(crowd(count), 1..4), subsequence(optional.clone(), 0..=3));
        (select(MODELS.to_vec()), 1..1000, parts).prop_map(|(model, seed, (building, crowds, optional))| {
            format!("seed = {seed}\nmodel.steering = '{model}'\n{building}{}{}", crowds.concat(), optional.concat())
        })
    })
}

/// Since when people have waited for a lift without one taking anybody, and before the gates without a break.
#[derive(Default)]
struct Waits {
    frame: u64,
    for_lifts: f64,
    for_gates: f64,
}

impl Waits {
    fn look(&mut self, simulation: &Simulation) -> Result<(), String> {
        let (world, now) = (simulation.world(), simulation.time());
        let has_jumped = std::mem::replace(&mut self.frame, simulation.frame()) + 1 != simulation.frame();
        let is_at_lift = |agent: &Agent| matches!(world.passage_awaited_by(agent), Some(PassageId::Link(_)));
        let is_ride = |kind| matches!(kind, EventKind::EntersLink(_) | EventKind::LeavesLink(_));
        if has_jumped || !world.agents().any(is_at_lift) || world.events().iter().any(|it| is_ride(it.kind)) {
            self.for_lifts = now;
        }
        let gates =
            || world.building().doors().iter().filter(|door| (simulation.to_map(door.line()[0])[0] - 5.0).abs() < 0.01);
        let is_at_gates = |agent: &&Agent| {
            let is_near = (5.0..8.0).contains(&simulation.to_map(agent.position())[0]) && agent.level().index() == 0;
            is_near && agent.radius() < 0.3 && world.passage_awaited_by(agent).is_some()
        };
        if has_jumped || world.agents().filter(is_at_gates).count() < 2 * gates().count() {
            self.for_gates = now;
        }
        match gates().any(|gate| now - gate.next_turn().max(self.for_gates) > GATE_IDLE) {
            true => Err(format!("a gate idles at {now:.1} s")),
            false if now - self.for_lifts > LIFT_IDLE => Err(format!("the lifts idle at {now:.1} s")),
            false => Ok(()),
        }
    }
}

fn holds(text: &str) -> Result<(), Box<dyn std::error::Error>> {
    let (mut simulation, mut watch, mut waits) =
        (Scenario::from_text(text)?.build()?, Watch::default(), Waits::default());
    while !simulation.is_over() {
        simulation.step()?;
        watch.look(&simulation)?;
        waits.look(&simulation)?;
        if simulation.time() > 900.0 {
            return Err(format!("starved: {:?}", simulation.summary().outcomes).into());
        }
    }
    let (world, summary) = (simulation.world(), simulation.summary());
    let count = |kind| summary.outcomes.iter().filter(|it| it.kind == kind).map(|it| it.count).sum::<u64>();
    // Only a wheelchair can be trapped here: by lifts that are too narrow.
    let is_trapped =
        |agent: &&Agent| agent.radius() > 0.3 && !text.contains("[22, 4]]") && !text.contains("[22, 4.2]]");
    let trapped =
        world.agents().chain(world.absent()).filter(is_trapped).filter(|it| it.status() != Status::Waiting).count()
            as u64;
    if count(OutcomeKind::Trapped) != trapped
        || count(OutcomeKind::Left) + count(OutcomeKind::Arrived) + trapped != summary.agents
    {
        return Err(format!("lost: {:?}", summary.outcomes).into());
    }
    Ok(())
}

fn config() -> Config {
    let cases = std::env::var("PROPTEST_CASES").map_or(24, |_| Config::default().cases);
    Config { cases, rng_seed: RngSeed::Fixed(1), max_shrink_iters: 40, failure_persistence: None, ..Config::default() }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn nobody_waits_for_what_is_free_and_everybody_who_can_gets_out(text in station()) {
        holds(&text).map_err(|fault| TestCaseError::fail(format!("{fault}\n\n{text}")))?;
    }
}

#[test]
fn a_run_ends_when_only_the_trapped_are_left_whatever_held_them_at_first() {
    let shut_in = "world.walkable = 'POLYGON ((0 0, 20 0, 20 5, 0 5))'\n[[exit]]\nline = [[0, 1], [0, 4]]
        [[obstacle]]\narea = [[9, 0], [10, 5]]\nfrom = 1\n[[crowd]]\narea = [[15, 1], [19, 4]]\ncount = 3\n";
    for at_first in ["", "delay = 4\n", "start = 4\n"] {
        for way in ["", "[[fog.viewer]]\nposition = [1, 1]\nrange = 2", "[[jump]]\nfrom = 2\nto = 9"] {
            let mut simulation = Scenario::from_text(format!("{shut_in}{at_first}{way}")).unwrap().build().unwrap();
            while !simulation.is_over() && simulation.time() < 60.0 {
                simulation.step().unwrap();
            }
            let outcomes = simulation.summary().outcomes;
            assert!(simulation.is_over() && outcomes[0].kind == OutcomeKind::Trapped, "{at_first}{way}: {outcomes:?}");
        }
    }
}
