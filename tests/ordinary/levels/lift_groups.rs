//! Lifts as people expect them to work: who calls one, which comes, how full it leaves, and where people get out.

use std::collections::HashMap;

use passerby_core::{Agent, EventKind, Status};
use passerby_lab::Reporter;
use passerby_scenario::{OutcomeKind, Simulation};

use crate::{assert_all_arrive_by, run_each, scenario};

fn riders(simulation: &Simulation) -> impl Iterator<Item = &Agent> {
    simulation.world().agents().filter(|agent| agent.status() == Status::Riding)
}

fn narrowest_gap<'a>(people: impl Iterator<Item = &'a Agent>) -> f32 {
    let people = Vec::from_iter(people);
    let gap = |a: &Agent, b: &Agent| a.position().distance(b.position()) - a.radius() - b.radius();
    (0..people.len())
        .flat_map(|a| (0..a).map(move |b| (a, b)))
        .map(|(a, b)| gap(people[a], people[b]))
        .fold(f32::MAX, f32::min)
}

#[test]
fn only_those_who_can_reach_a_lift_call_it() {
    let runs = run_each("lift-held-by-shut-door", |name, simulation| {
        assert!(simulation.time() < 70.0 || simulation.world().agents().all(|agent| agent.number() != 1), "{name}");
    });
    assert_all_arrive_by(200.0, runs);
}

#[test]
fn a_car_leaves_full_while_people_wait() {
    let runs = run_each("lift-leaves-with-room", |name, simulation| {
        let in_mid_air = riders(simulation).filter(|agent| (5.0..15.0).contains(&agent.elevation())).count();
        assert!([0, 13].contains(&in_mid_air), "{name}: {in_mid_air}");
    });
    assert_all_arrive_by(275.0, runs);
}

#[test]
fn wheelchairs_take_their_true_room() {
    let runs = run_each("lift-overfull-of-wheelchairs", |name, simulation| {
        let in_mid_air = riders(simulation).filter(|agent| (1.0..2.5).contains(&agent.elevation()));
        assert!(riders(simulation).count() <= 5 && narrowest_gap(in_mid_air) > -0.05, "{name}");
    });
    assert_all_arrive_by(150.0, runs);
}

#[test]
fn nobody_takes_a_lift_whose_door_is_too_narrow() {
    let narrow = scenario("lift-overfull-of-wheelchairs", &[("lift.line", "[[12, 3.4], [12, 4]]")]);
    let outcomes = narrow.build().unwrap().finish().unwrap().outcomes;
    assert_eq!(Vec::from_iter(outcomes.iter().map(|it| (it.kind, it.count))), [(OutcomeKind::Trapped, 13)]);
}

#[test]
fn an_idle_car_answers_while_the_other_is_away() {
    let mut rides: HashMap<_, u32> = HashMap::new();
    let runs = run_each("second-lift-idle", |name, simulation| {
        for event in simulation.world().events() {
            if let EventKind::EntersLink(link) = event.kind {
                *rides.entry((name.to_owned(), link)).or_default() += 1;
            }
        }
    });
    assert!(rides.len() == 2 * runs.len() && rides.values().all(|&count| count <= 31), "{rides:?}");
    assert_all_arrive_by(400.0, runs);
}

#[test]
fn nobody_stops_in_the_doorway_or_on_somebody_else() {
    let look = |name: &str, simulation: &Simulation| {
        let (world, is_over) = (simulation.world(), simulation.is_over() || simulation.world().is_at_rest());
        let is_clear = |it: &Agent| world.building().distance_to_thresholds(it.level(), it.position()) > 0.5;
        assert!(!is_over || (world.agents().all(is_clear) && narrowest_gap(world.agents()) > -0.1), "{name}");
    };
    assert_all_arrive_by(135.0, run_each("stayers-plug-lift", look));
    assert!(run_each("lift-unloads-on-one-spot", look).iter().all(|run| run.1.stuck == 10));
}

#[test]
fn riders_are_on_no_level_that_they_pass() {
    let report = Reporter::new(scenario("lift-riders-crowd-floors", &[])).seeds(1).run(|_, _| {}).unwrap();
    let figure = |level, key| report.figure("level", level, key).unwrap().max.unwrap();
    assert_eq!(
        [figure("L1", "most_present"), figure("L1", "peak_density"), figure("L2", "most_present")],
        [0.0, 0.0, 13.0]
    );
}

#[test]
fn each_group_of_the_imo_has_its_own_speed_on_a_stair() {
    let stair = super::level("top", 5.0, [0.0, 0.0, 4.0, 2.0])
        + &super::level("bottom", 0.0, [12.66, 0.0, 16.66, 2.0])
        + &super::flight("stair", ("bottom", 12.66), ("top", 4.0), [0.0, 2.0])
        + "[[source]]\nlevel = 'top'\narea = [[0, 0], [1, 2]]\nrate = 0.05\ncount = 30\ngoal = [16, 1]\ngoal_level = 'bottom'\n";
    for (population, mean) in [("imo-female-over-50", 0.6), ("imo-male-under-30", 1.01)] {
        let recording = scenario(&stair, &[("source.population", population)]).build().unwrap().record().unwrap();
        let frames = |track: passerby_trajectory::Track| {
            track.samples().filter(|it| (4.0..12.66).contains(&it.1.position[0])).count()
        };
        let speed = recording.tracks().map(|track| 100.0 / frames(track) as f64).sum::<f64>() / 30.0;
        assert!((speed / mean - 1.0).abs() < 0.08, "{population}: {speed}");
    }
}
