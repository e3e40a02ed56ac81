//! Rows of gates, doors with a rate, and bodies that are too wide for some of them.

use passerby_core::PassageId;

use crate::{MODELS, assert_all_arrive_by, crossings, run_each, scenario, steady_flow};

/// A wall from y = 0 to `north` at this x, with `count` gates of this rate in it. The last is wide.
pub(crate) fn row(count: usize, (x, north): (f64, f64), depth: f64, rate: f64) -> String {
    let (mut text, mut south) = (String::new(), 0.0);
    let wall = |south: f64, north: f64| {
        format!("[[obstacle]]\narea = [[{}, {south}], [{}, {north}]]\n", x - depth / 2.0, x + depth / 2.0)
    };
    for gate in 0..count {
        let first = (north - count as f64) / 2.0 + gate as f64;
        let second = first + if gate + 1 == count { 0.95 } else { 0.6 };
        text += &(wall(south, first) + &format!("[[door]]\nline = [[{x}, {first}], [{x}, {second}]]\nrate = {rate}\n"));
        south = second;
    }
    text + &wall(south, north)
}

fn hall(count: usize, depth: f64, rate: f64) -> String {
    let people = format!("[[crowd]]\ncount = {}\narea = [[0, 0], [10, 12]]\n", 16 * count);
    let head =
        "duration = 200\nworld.walkable = 'POLYGON ((0 0, 18 0, 18 12, 0 12))'\n[[exit]]\nline = [[18, 1], [18, 5]]\n";
    head.to_owned()
        + &row(count, (12.0, 12.0), depth, rate)
        + "[[crowd]]\ncount = 3\nwheelchair = true\narea = [[0, 0], [10, 12]]\n"
        + &people
}

#[test]
fn a_row_of_any_length_passes_nine_tenths_of_its_rates() {
    for count in 2..=8 {
        let (depth, rate, model) = ([1.0, 0.2, 1.6][count % 3], [0.5, 0.4][count % 2], MODELS[count % 5]);
        let mut simulation = scenario(&hall(count, depth, rate), &[("model.steering", model)]).build().unwrap();
        let times = crossings(&simulation.record().unwrap(), 12.0);
        let share = steady_flow(&times) / (count as f64 * rate);
        assert!(times.len() == 16 * count + 3 && (0.9..1.05).contains(&share), "{count} gates, {model}: {share}");
    }
}

#[test]
fn jumps_and_fog_use_every_gate_and_are_no_quicker_than_their_rates() {
    let time =
        |settings| scenario(&hall(4, 1.0, 0.5), settings).build().unwrap().finish().unwrap().last_arrival.unwrap();
    let stepped = time(&[]);
    for settings in
        [&[("jump", "[{ from = 0, to = 190 }]")], &[("jump", "[{ from = 10, to = 190 }]")], &[("fog.cell", "2")]]
    {
        assert!((0.9..1.35).contains(&(time(settings) / stepped)), "{settings:?}: {} for {stepped}", time(settings));
    }
}

#[test]
fn people_wait_in_lines_and_do_not_press() {
    let mut closest = Vec::new();
    let runs = run_each("gate-row-starves", |_, simulation| {
        let world = simulation.world();
        let is_waiting = |agent: &&_| matches!(world.passage_awaited_by(agent), Some(PassageId::Door(_)));
        let waiting = world.agents().filter(is_waiting).filter(|_| simulation.frame() == 200);
        closest.extend(waiting.map(|agent| (simulation.to_map(agent.position())[1] - 3.3 + 0.5).rem_euclid(1.0) - 0.5));
    });
    let in_line = closest.iter().filter(|aside| aside.abs() < 0.25).count();
    assert!(closest.len() > 30 && 10 * in_line > 8 * closest.len(), "{in_line} of {}", closest.len());
    assert_all_arrive_by(50.0, runs);
}

#[test]
fn wheelchairs_take_the_gate_or_the_gap_that_they_fit() {
    assert_all_arrive_by(60.0, run_each("wheelchair-jams-gates", |_, _| {}));
    assert_all_arrive_by(45.0, run_each("wheelchair-wedges-in-narrow-gap", |_, _| {}));
}

#[test]
fn those_beside_a_door_with_a_rate_use_it_and_the_last_go_elsewhere() {
    for (name, summary) in run_each("rated-exit-deserted", |_, _| {}) {
        let (near, far) = (&summary.exits[0], &summary.exits[1]);
        assert!(
            near.first <= Some(3.0) && near.count > 30 && far.count > 5 && summary.evacuated == 60,
            "{name}: {summary:?}"
        );
    }
}
