//! Choices among what can be reached, and one true outcome for everybody.

use passerby_core::Surface;
use passerby_lab::Reporter;
use passerby_scenario::{Fact, OutcomeKind, Source, Summary};

use crate::{WAYS_TO_RUN, assert_all_arrive_by, run_each, scenario};

fn outcomes(summary: &Summary) -> Vec<(OutcomeKind, &str, u64)> {
    summary.outcomes.iter().map(|it| (it.kind, it.detail.as_deref().unwrap_or_default(), it.count)).collect()
}

const MIXED: &str = "duration = 30
world.walkable = 'MULTIPOLYGON (((0 0, 20 0, 20 10, 0 10)), ((30 0, 34 0, 34 4, 30 4)))'
exit = [{ name = 'out', line = [[20, 4], [20, 6]] }]
agent = [
    { position = [15, 5] }, { position = [16, 7] },
    { position = [2, 2], goal = [5, 2] }, { position = [2, 8], goal = [5, 8], stay = true },
    { position = [32, 2] }, { position = [9, 9], goal = 'none' }, { position = [1, 5], speed = 0.3 },
    { position = [9, 1], start = 99 },
]\n";

#[test]
fn everybody_has_one_outcome_however_the_run_is_made() {
    use OutcomeKind::{Arrived, Left, Trapped, Waiting, Walking};
    for settings in WAYS_TO_RUN {
        let summary = scenario(MIXED, settings).build().unwrap().finish().unwrap();
        let waiting = [(Waiting, "a goal", 1), (Waiting, "their time and room to enter", 1)];
        let expected = [&[(Left, "out", 2), (Arrived, "", 2)], &waiting, &[(Trapped, "", 1), (Walking, "", 1)]];
        assert_eq!(
            (outcomes(&summary), summary.evacuated),
            (expected.map(|it| it.to_vec()).concat(), 2),
            "{settings:?}"
        );
    }
}

#[test]
fn a_report_counts_as_out_only_those_who_passed_an_exit() {
    let elsewhere = scenario(MIXED, &[("agent", "[{ position = [15, 5] }, { position = [2, 2], goal = [5, 2] }]")]);
    let report = Reporter::new(elsewhere).seeds(1).run(|_, _| {}).unwrap();
    let figures = ["time_to_empty", "evacuated", "arrived_elsewhere", "not_left"]
        .map(|key| report.figure("overall", "", key).unwrap().max);
    assert!(figures == [None, Some(1.0), Some(1.0), Some(1.0)] && !report.warnings().is_empty());
}

#[test]
fn a_signal_that_will_not_come_is_named() {
    for (name, summary) in run_each("missed-signal-unreported", |_, _| {}) {
        let waiting = (OutcomeKind::Waiting, "the signal \"train\", which will not come", 1);
        assert_eq!((summary.walking, outcomes(&summary)[1]), (0, waiting), "{name}");
    }
}

#[test]
fn a_group_that_is_larger_than_a_signals_capacity_goes_in_parts() {
    let group =
        "[{ count = 4, groups = { share = 1, sizes = [0, 0, 1] }, via = [{ wait_in = 'platform', until = 'train' }] }]";
    let settings = [("agent", "[]"), ("crowd", group), ("signal.times", "[20, 50]"), ("signal.capacity", "3")];
    let left_by = |time| {
        scenario("missed-signal-unreported", &settings)
            .set("duration", time)
            .unwrap()
            .build()
            .unwrap()
            .finish()
            .unwrap()
            .evacuated
    };
    assert_eq!([left_by(49), left_by(80)], [3, 4]);
}

#[test]
fn people_choose_only_among_what_they_can_reach() {
    assert_all_arrive_by(100.0, run_each("unreachable-service-chosen", |_, _| {}));
    let choose = "[{ choose = [[{ service = 'upstairs' }], [{ service = 'downstairs' }]]";
    for by in [", by = 'turn' }]", ", shares = [9, 1] }]"] {
        let mut simulation =
            scenario("unreachable-service-chosen", &[("crowd.via", &[choose, by].concat())]).build().unwrap();
        assert_eq!(simulation.finish().unwrap().evacuated, 6, "{by}");
    }
}

#[test]
fn an_exit_counts_wherever_it_overlaps_the_floor() {
    assert_all_arrive_by(40.0, run_each("exit-in-a-corner", |_, _| {}));
    for area in [
        "[[-9, -30], [0.6, 0.5]]",
        "[[11.5, 2], [90, 3]]",
        "'POLYGON ((11.3 5.3, 40 5.3, 40 40, 35 40, 35 7, 11.3 7))'",
    ] {
        let summary = scenario("exit-in-a-corner", &[("exit.area", area)]).build().unwrap().finish().unwrap();
        assert_eq!(summary.evacuated, 8, "{area}");
    }
}

#[test]
fn a_long_line_keeps_clear_of_the_stair() {
    let mut simulation = scenario("queue-overflow-blocks-stair", &[("duration", "130")]).build().unwrap();
    while !simulation.is_over() {
        simulation.step().unwrap();
        let on_the_flight = simulation.world().agents().filter(|it| matches!(it.surface(), Surface::Flight(_))).count();
        assert!(simulation.time() < 70.0 || on_the_flight <= 4, "{on_the_flight} at {}", simulation.time());
    }
}

#[test]
fn word_of_a_shut_door_spreads() {
    let mut heard = 0;
    let runs = run_each("shut-door-lock", |_, simulation| {
        heard += simulation
            .lessons()
            .iter()
            .filter(|it| it.source == Source::Hearsay && matches!(it.fact, Fact::Shut(_)))
            .count();
    });
    assert!(heard > 50 * runs.len());
    assert_all_arrive_by(130.0, runs);
}

#[test]
fn a_share_of_a_crowd_knows_an_exit() {
    let shares = |knows| scenario("shut-door-lock", &[("crowd.knows", knows)]).build();
    let simulation = shares("{ front = 1, back = 0.3 }").unwrap();
    let know = |exit| {
        simulation.lessons().iter().filter(|it| (it.fact, it.source) == (Fact::Exit(exit), Source::Start)).count()
    };
    assert!(know(0) == 100 && (20..40).contains(&know(1)), "{} and {}", know(0), know(1));
    assert!(
        ["{ back = 2 }", "{ side = 1 }", "3"]
            .into_iter()
            .all(|knows| shares(knows).unwrap_err().to_string().contains("knows"))
    );
}

#[test]
fn nobody_searches_down_an_escalator_that_leads_nowhere() {
    let text = "duration = 200
level = [
    { name = 'hall', elevation = 3, walkable = 'POLYGON ((0 0, 10 0, 10 6, -12 6, -12 20, -14 20, -14 4, 0 4))' },
    { name = 'cellar', walkable = 'POLYGON ((15 0, 22 0, 22 6, 15 6))' },
]
exit = [{ level = 'hall', line = [[-14, 20], [-12, 20]] }]
crowd = [{ count = 8, area = [[4, 0], [9, 4]], knows = [] }]
[[stair]]
kind = 'escalator'
direction = 'down'
foot = { level = 'cellar', line = [[15, 1], [15, 2]] }
head = { level = 'hall', line = [[10, 1], [10, 2]] }\n";
    assert_all_arrive_by(200.0, run_each(text, |_, _| {}));
}

#[test]
fn a_summary_is_the_same_wherever_the_run_was_saved_and_resumed() {
    let summary = |saved_at: Option<u64>| {
        let build = || passerby_scenario::Scenario::open("bottleneck").unwrap().build().unwrap();
        let mut simulation = build();
        while simulation.frame() < 80 {
            if saved_at == Some(simulation.frame()) {
                let checkpoint = std::mem::replace(&mut simulation, build()).checkpoint().unwrap();
                simulation.resume_from(&checkpoint[..]).unwrap();
            }
            simulation.step().unwrap();
        }
        let mut summary = simulation.summary();
        (summary.step_seconds, summary.agent_steps) = (0.0, 0);
        summary
    };
    let whole = summary(None);
    assert!(whole.overruled > 0.0 && whole.slowed > 0.0);
    for frame in [1, 40, 79] {
        assert_eq!(format!("{:?}", summary(Some(frame))), format!("{whole:?}"));
    }
}
