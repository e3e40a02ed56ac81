use passerby_scenario::Scenario;
use passerby_trajectory::{Status, Track};

use super::HALL;
use crate::{cleared, scenario, warnings};

/// For each time that somebody stood, the frames at which that began and ended.
fn stands(track: Track) -> Vec<(u64, u64)> {
    let samples: Vec<_> = track.samples().collect();
    let runs = samples.chunk_by(|a, b| a.1.status == b.1.status).filter(|run| run[0].1.status == Status::Waiting);
    runs.map(|run| (run[0].0, run[run.len() - 1].0 + 1)).collect()
}

#[test]
fn delays_and_waits_last_as_long_as_they_say_and_loops_repeat() {
    let text = format!(
        "{HALL}[[agent]]\nposition = [1, 1]\ndelay = 7\nvia = [{{ times = 2, repeat = [[5, 1], {{ at = [5, 5], wait = 10 }}] }}]"
    );
    for (name, recording, time) in cleared(&scenario(&text, &[]), 1) {
        let lengths: Vec<u64> =
            stands(recording.tracks().next().unwrap()).into_iter().map(|(from, to)| to - from).collect();
        assert!(
            lengths.len() == 3 && lengths.iter().zip([70, 100, 100]).all(|(&frames, due)| frames.abs_diff(due) <= 1),
            "{name}: {lengths:?}"
        );
        for setting in
            [("jump", "[{ from = 3, to = 90 }]"), ("fog.cell", "2")].iter().filter(|_| name.starts_with("orca"))
        {
            let reckoned = scenario(&text, &[*setting]).build().unwrap().finish().unwrap().last_arrival.unwrap();
            assert!((reckoned - time).abs() < 3.0, "{setting:?}: {reckoned} s against {time} s");
        }
    }
}

#[test]
fn a_signal_lets_those_go_together_for_whom_it_has_room() {
    let text = format!(
        "{HALL}[[waiting_area]]\nname = 'w'\narea = [[6, 0], [12, 6]]\n[[signal]]\nname = 'go'\ntimes = [30]\nevery = 15\ncapacity = 8
        [[crowd]]\ncount = 20\narea = [[0, 0], [4, 10]]\nvia = [{{ wait_in = 'w', until = 'go' }}]"
    );
    for (name, recording, _) in cleared(&scenario(&text, &[]), 1) {
        let left_at = |frame: u64| recording.tracks().filter(|&track| stands(track).last().unwrap().1 == frame).count();
        assert_eq!([300, 450, 600].map(left_at), [8, 8, 4], "{name}");
    }
}

#[test]
fn a_group_waits_together_and_takes_one_branch() {
    let text = format!(
        "{HALL}[[crowd]]\ncount = 12\narea = [[0, 0], [4, 10]]\ngroups = {{ share = 1, sizes = [0, 1] }}
        via = [{{ choose = [[{{ area = [[8, 0], [12, 3]] }}], [{{ area = [[8, 7], [12, 10]] }}]] }}, {{ wait = {{ min = 5, max = 30 }} }}]"
    );
    for (name, recording, _) in cleared(&scenario(&text, &[]), 1) {
        let tracks: Vec<Track> = recording.tracks().collect();
        for group in tracks.chunks(3) {
            let ends: Vec<_> = group.iter().map(|&track| stands(track).last().unwrap().1).collect();
            let is_north =
                |track: &Track| track.samples().find(|(frame, _)| *frame == ends[0]).unwrap().1.position[1] > 5.0;
            assert!(
                ends.iter().all(|&end| end == ends[0]) && group.iter().all(|it| is_north(it) == is_north(&group[0])),
                "{name}"
            );
        }
    }
}

#[test]
fn branches_go_by_shares_in_turn_or_to_the_shortest_queue() {
    let northern = |via: &str| {
        let text = format!(
            "{HALL}[[exit]]\nname = 'south'\nline = [[20, 0], [20, 2]]
            [[service]]\nname = 'slow'\ndesks = [[17, 7]]\ntime = 14\n[[service]]\nname = 'quick'\ndesks = [[17, 3]]\ntime = 3
            [[source]]\narea = [[0, 4], [1, 6]]\nrate = 0.25\ncount = 60\nvia = [{via}]"
        );
        let summary = scenario(&text, &[("model.steering", "social-force")]).build().unwrap().finish().unwrap();
        assert_eq!(summary.arrived, 60, "{via}");
        summary.exits[0].count
    };
    let exits = "[[{ exit = 'out' }], [{ exit = 'south' }]]";
    assert!((42..=54).contains(&northern(&format!("{{ choose = {exits}, shares = [4, 1] }}"))));
    assert_eq!(northern(&format!("{{ choose = {exits}, by = 'turn' }}")), 30);
    assert!((10..=22).contains(&northern("{ service = ['slow', 'quick'] }")));
}

#[test]
fn an_event_takes_people_off_their_journeys() {
    let text = format!(
        "{HALL}[[crowd]]\ncount = 5\nvia = [{{ repeat = [[2, 2], {{ at = [9, 8], wait = 3 }}] }}]\n[[event]]\nat = 30\nexit = 'out'"
    );
    assert!(cleared(&scenario(&text, &[]), 1).all(|(_, _, time)| (30.0..55.0).contains(&time)));
}

#[test]
fn a_journey_that_can_never_end_or_names_nothing_is_reported_with_its_place() {
    let text = |via: &str| {
        format!(
            "{HALL}[[signal]]\nname = 'never'\n[[obstacle]]\narea = [[15, 0], [15.2, 4]]\n[[obstacle]]\narea = [[15, 3.8], [20, 4]]
            [[service]]\nname = 'walled'\ndesks = [[18, 2]]\ntime = 1\n[[agent]]\nposition = [1, 1]\nvia = [[3, 3], {via}]"
        )
    };
    let doubtful = [
        ("{ until = 'never' }", Some("endless")),
        ("{ repeat = [[5, 5], [3, 3]] }", Some("endless")),
        ("{ repeat = [[5, 5], { choose = [[], [{ exit = 'out' }]], shares = [1, 0] }] }", Some("endless")),
        ("{ repeat = [[5, 5], { choose = [[], [{ exit = 'out' }]] }] }", None),
        ("{ service = 'walled' }", Some("unreachable")),
    ];
    for (via, kind) in doubtful {
        assert_eq!(warnings(&scenario(&text(via), &[])), Vec::from_iter(kind), "{via}");
    }
    let finding = scenario(&text("{ until = 'never' }"), &[]).build().unwrap().check().unwrap().findings.remove(0);
    assert!(finding.message.contains("`via.2`") && finding.position == Some([3.0, 3.0]), "{finding:?}");
    let faulty = [
        ("{ service = 'waled' }", "`agent.1.via.2.service`: \"waled\" is not a known service; did you mean `walled`?"),
        ("{ choose = [[{ until = 'x' }]] }", "`agent.1.via.2.choose.1.1.until`"),
        ("{ wait_in = 'x', wait = 1 }", "is not a known waiting_area"),
        ("{ journey = 'x' }", "is not a known journey"),
        ("{ wiat = 1 }", "did you mean `wait`?"),
        ("{ at = [1, 1], service = 'walled' }", "cannot be in one step with `at`"),
        ("{ choose = [[], []], shares = [1] }", "one number for each of the 2 branches"),
        ("{ choose = [[], []], by = 'queue' }", "needs a service in every branch"),
        ("{}", "needs one of"),
        ("{ journey = 'j' }]\n[[journey]]\nname = 'j'\nvia = [{ journey = 'j' }", "can never end"),
    ];
    for (via, expected) in faulty {
        let error = scenario(&text(via), &[]).build().map(drop).expect_err(via);
        assert!(error.to_string().contains(expected) && error.line().is_some(), "{error}");
    }
}

#[test]
fn a_loop_that_takes_no_time_does_not_hang() {
    let text =
        format!("duration = 1\n{HALL}[[agent]]\nposition = [1, 1]\nvia = [{{ repeat = [{{ choose = [[]] }}] }}]");
    assert_eq!(scenario(&text, &[]).build().unwrap().finish().unwrap().time, 1.0);
}

#[test]
fn the_station_runs_alike_on_any_number_of_threads() {
    let samples = |threads: usize| {
        let scenario =
            Scenario::open("station").and_then(|it| it.set("duration", 100)?.set("model.steering", "social")).unwrap();
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let mut simulation = scenario.build().unwrap();
            simulation.finish().unwrap();
            simulation.samples()
        })
    };
    let alone = samples(1);
    assert!(alone.len() > 30 && alone == samples(3));
}
