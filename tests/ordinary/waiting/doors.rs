use passerby_scenario::Simulation;

use crate::{ALL_MODELS, WAYS_TO_RUN, cleared, crossings, scenario, warnings};

/// Two rooms with a gap of 1 m at y = 2 and another at y = 8, and people bound from the first to the second.
fn rooms(count: u32, doors: [&str; 2]) -> String {
    let walls = [(0.0, 1.5), (2.5, 7.5), (8.5, 10.0)]
        .map(|(south, north)| format!("[[obstacle]]\narea = [[9, {south}], [9.2, {north}]]\n"));
    let doors = [(1.5, doors[0]), (7.5, doors[1])]
        .map(|(south, keys)| format!("[[door]]\nline = [[9.1, {south}], [9.1, {}]]\n{keys}\n", south + 1.0));
    let people =
        format!("[[exit]]\narea = [[13, 0], [14, 10]]\n[[crowd]]\ncount = {count}\narea = [[4, 0], [9, 4.5]]\n");
    format!(
        "[world]\nwalkable = 'POLYGON ((0 0, 14 0, 14 10, 0 10, 0 0))'\n{}{}{people}",
        walls.concat(),
        doors.concat()
    )
}

/// The share of people who took the northern gap.
fn northern_share(recording: &passerby_trajectory::Recording) -> f64 {
    let went_north = |track: &passerby_trajectory::Track| {
        track.samples().any(|(_, it)| it.position[0] > 9.2 && it.position[1] > 7.0)
    };
    recording.tracks().filter(went_north).count() as f64 / recording.tracks().len() as f64
}

#[test]
fn a_door_passes_its_rate_and_never_more() {
    for (model, rate) in ALL_MODELS.into_iter().zip([0.7, 0.3, 1.1].into_iter().cycle()) {
        let text = rooms(24, [&format!("rate = {rate}"), "open = []"]);
        let times = crossings(&scenario(&text, &[("model.steering", model)]).build().unwrap().record().unwrap(), 9.1);
        let passed = 23.0 / (times[23] - times[0]);
        assert!(passed > 0.95 * rate, "{model}: {passed:.3} of {rate} a second");
        // A frame's length, and what a latecomer's successor may make up.
        assert!((1..24).all(|count| times[count] - times[0] > count as f64 / rate - 0.101), "{model}: {times:?}");
        assert!(times.windows(5).all(|run| run[4] - run[0] > 4.0 / rate - 0.45), "{model}: {times:?}");
    }
}

#[test]
fn its_rate_and_its_times_hold_in_jumps_and_fog() {
    for setting in [("dt", "0.1"), ("jump", "[{ from = 1, to = 200 }]"), ("fog.cell", "2")] {
        let text = rooms(20, ["rate = 0.5\nopen = [[30, 1000]]", "open = []"]);
        let exit =
            scenario(&text, &[setting, ("model.steering", "orca")]).build().unwrap().finish().unwrap().exits.remove(0);
        let (first, last) = (exit.first.unwrap(), exit.last.unwrap());
        assert!(
            exit.count == 20 && (32.0..36.0).contains(&first) && (37.0..40.5).contains(&(last - first)),
            "{setting:?}: {exit:?}"
        );
    }
}

#[test]
fn routes_heed_a_doors_direction_its_times_and_its_queue() {
    let cases = [
        (["direction = [1, 0]", ""], 0.0..=0.0),
        (["direction = [-1, 0]", ""], 1.0..=1.0),
        (["open = [[2, 1000]]", ""], 0.0..=0.45),
        (["open = [[200, 1000]]", ""], 1.0..=1.0),
        (["rate = 0.2", "rate = 0.6"], 0.55..=0.85),
    ];
    for (doors, expected) in cases {
        for (name, recording, _) in cleared(&scenario(&rooms(30, doors), &[("duration", "150")]), 1).skip(2) {
            assert!(
                expected.contains(&northern_share(&recording)),
                "{doors:?}, {name}: {}",
                northern_share(&recording)
            );
        }
    }
}

#[test]
fn a_host_opens_and_shuts_doors() {
    let mut simulation =
        scenario(&rooms(5, ["name = 'south'\nopen = []", "open = []"]), &[("duration", "100")]).build().unwrap();
    (0..100).for_each(|_| simulation.step().unwrap());
    assert_eq!(simulation.summary().stuck, 5);
    assert!(simulation.hold_door("sooth", Some(true)).unwrap_err().to_string().contains("did you mean `south`?"));
    simulation.hold_door("south", Some(true)).unwrap();
    assert_eq!(simulation.finish().unwrap().arrived, 5);
}

#[test]
fn whoever_is_put_beyond_a_one_way_gate_does_not_try_to_go_back_to_their_route() {
    for (model, beyond) in ALL_MODELS.into_iter().flat_map(|model| [9.15, 9.3, 9.6].map(|x| (model, x))) {
        // The next gate is so near that the way back to it is a short one.
        let text = rooms(1, ["direction = [1, 0]"; 2]).replace("7.5", "2.8").replace("8.5", "3.8");
        let mut simulation = scenario(
            &text,
            &[("model.steering", model), ("crowd.area", "[[8.3, 2.9], [8.8, 3.4]]"), ("duration", "20")],
        )
        .build()
        .unwrap();
        let id = simulation.world().agents().next().unwrap().id();
        for point in [[8.6, 2.7], [8.7, 2.1], [beyond, 2.1]].map(|point| simulation.to_world(point)) {
            simulation.world_mut().place(id, point, [0.0, 0.0]).unwrap();
        }
        assert_eq!(simulation.finish().unwrap().arrived, 1, "{model} from {beyond}");
    }
}

#[test]
fn when_a_door_shuts_for_good_people_take_another_however_the_run_is_made() {
    for settings in WAYS_TO_RUN {
        let scenario = scenario(&rooms(15, ["open = [[0, 2]]", ""]), settings).set("model.steering", "orca").unwrap();
        let summary = scenario.build().unwrap().finish().unwrap();
        assert!(summary.arrived == 15 && summary.last_arrival < Some(40.0), "{settings:?}: {summary:?}");
        assert!(warnings(&scenario).is_empty());
    }
    assert_eq!(warnings(&scenario(&rooms(15, ["open = [[0, 2]]", "open = []"]), &[])), ["unreachable"]);
    let unrelated = "[[door]]\nline = [[1, 0], [1, 10]]\nopen = [[0, 350]]";
    assert_eq!(warnings(&scenario(&(rooms(15, ["open = [[0, 2]]", "open = []"]) + unrelated), &[])), ["unreachable"]);
}

#[test]
fn the_hidden_go_round_a_door_that_the_host_has_shut() {
    let mut simulation = scenario(&rooms(15, ["", ""]), &[("fog.cell", "2"), ("duration", "60")]).build().unwrap();
    simulation.step().unwrap();
    simulation.hold_door("door 1", Some(false)).unwrap();
    assert_eq!(simulation.finish().unwrap().arrived, 15);
}

#[test]
fn nobody_lands_beyond_a_door_out_of_turn() {
    let hall = "world.walkable = 'POLYGON ((0 0, 20 0, 20 10, 0 10, 0 0))'\nexit = [{ line = [[20, 4], [20, 6]] }]\n\
        crowd = [{ count = 40, area = [[0, 0], [5, 10]], groups = { share = 0.5 } }]\n[[door]]\nline = [[10, 0], [10, 10]]\n";
    for (keys, turns) in [("rate = 0.3", 1), ("open = [[100, 200]]", 0)] {
        let mut simulation = scenario(&format!("{hall}{keys}"), &[]).build().unwrap();
        let before = |simulation: &Simulation| simulation.samples().iter().filter(|it| it.position[0] < 10.0).count();
        for _ in 0..12 {
            (0..23).for_each(|_| simulation.step().unwrap());
            let waiting = before(&simulation);
            simulation.jump_to(simulation.time() + 1.0).unwrap();
            assert!(before(&simulation) + turns >= waiting, "{keys}: at {} s", simulation.time());
        }
    }
}

#[test]
fn check_knows_that_people_walk_to_a_door_while_it_is_shut() {
    let late = |duration| warnings(&scenario(&rooms(5, ["open = [[30, 99]]", "open = []"]), &[("duration", duration)]));
    assert_eq!((late("35"), late("25")), (vec![], vec!["too_far"]));
}

#[test]
fn a_slow_door_keeps_its_rate_through_jumps_that_are_cut_into_pieces() {
    let openings = format!("open = {:?}", Vec::from_iter((0..20).map(|at| [20 * at, 20 * at + 5])));
    // Those who must find their exits look round every two seconds of a jump.
    for (keys, knows) in [(&*openings, ""), ("", "knows = ['1']")] {
        let text = rooms(8, [&format!("rate = 0.1\n{keys}"), "open = []"]) + knows;
        let time = |settings: &[_]| {
            let summary = scenario(&text, settings).set("duration", 400).unwrap().build().unwrap().finish().unwrap();
            assert_eq!(summary.arrived, 8, "{keys}{knows} {settings:?}");
            summary.last_arrival.unwrap()
        };
        let (stepped, jumped) = (time(&[]), time(WAYS_TO_RUN[1]));
        assert!((jumped / stepped - 1.0).abs() < 0.15, "{keys}{knows}: {jumped} s against {stepped}");
    }
}
