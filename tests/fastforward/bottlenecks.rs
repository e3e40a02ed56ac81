//! Single file in jumps and under fog, and doors under fog, each against the same scene stepped in full.

use passerby_scenario::Simulation;

use crate::support::{assert_has_room, assert_ignores_threads, assert_resumes, build, error, places, step_to};

const MODELS: [&str; 5] = ["gbm", "osv", "social", "biocrowds", "orca"];
const UNSEEN: &str = "[fog]\nuntil = 20";

/// Five people behind one at `speed`, in a passage that turns left after `bend` metres and right 3 m later.
fn file(width: f64, bend: f64, speed: f64) -> String {
    let (far, top) = (bend + width, 3.0 + width);
    format!(
        "world.walkable = 'POLYGON ((0 0, {far} 0, {far} 3, 60 3, 60 {top}, {bend} {top}, {bend} {width}, 0 {width}, 0 0))'
        exit = [{{ area = [[59, 3], [60, {top}]] }}]
        agent = [{{ position = [6, {0}], speed = {speed}, activity = 'walk' }}]
        crowd = [{{ count = 5, area = [[0, 0], [5, {width}]] }}]\n",
        width / 2.0
    )
}

/// Everyone's number, from the last to the first.
fn order(simulation: &Simulation) -> Vec<u32> {
    let mut places = Vec::from_iter(places(simulation));
    // A file stands staggered, so y counts only after the bend.
    let along = |place: glam::DVec2| place.x + (place.y - 0.6).max(0.0);
    places.sort_by(|a, b| along(a.1).total_cmp(&along(b.1)));
    places.into_iter().map(|(number, _)| number).collect()
}

fn at(time: f64, text: &str, model: &str, seed: u64) -> Simulation {
    let mut simulation = build(text, &[("model.steering", model), ("seed", &seed.to_string())]);
    step_to(&mut simulation, time);
    simulation
}

#[test]
fn nobody_overtakes_in_single_file() {
    let patrol = "fog = { until = 20, viewer = [{ path = [[0, 0], [14, 2]], speed = 2, range = 1.5 }] }";
    let coarse = "jump = [{ from = 1, to = 20 }]\nparams.jump.tick = 5";
    for (model, seed) in MODELS.into_iter().flat_map(|model| [1, 2, 3].map(|seed| (model, seed))) {
        for (width, bend, speed) in [(0.5, 40.0, 0.4), (0.6, 8.0, 0.5), (0.55, 40.0, 0.0)] {
            let text = file(width, bend, speed);
            let walked = at(20.0, &text, model, seed);
            for unstepped in ["jump = [{ from = 1, to = 20 }]", coarse, UNSEEN, patrol] {
                // Those in sight walk on into the fog, and there lose their order if the file stands still.
                if speed == 0.0 && unstepped == patrol {
                    continue;
                }
                let (ours, case) =
                    (at(20.0, &(text.clone() + unstepped), model, seed), (model, seed, width, unstepped));
                // A known limit: two who go into the fog at a bend may come out in the other order.
                if bend > 10.0 || unstepped != patrol {
                    assert_eq!(order(&ours), order(&at(0.0, &text, model, seed)), "{case:?}");
                }
                assert!(speed == 0.0 || error(&ours, &walked) < 1.5, "{} m in {case:?}", error(&ours, &walked));
            }
        }
    }
}

#[test]
fn where_there_is_room_people_do_overtake() {
    for unstepped in ["jump = [{ from = 1, to = 20 }]", UNSEEN] {
        assert_eq!(order(&at(20.0, &(file(1.5, 40.0, 0.4) + unstepped), "orca", 1))[0], 1);
    }
}

#[test]
fn opposite_streams_take_turns_in_a_passage_and_never_meet_in_it() {
    let text =
        "world.walkable = 'POLYGON ((0 0, 8 0, 8 3.7, 14 3.7, 14 0, 22 0, 22 8, 14 8, 14 4.3, 8 4.3, 8 8, 0 8, 0 0))'
        crowd = [{ count = 40, area = [[1, 1], [7, 7]], goal = [21, 4] },
            { count = 40, area = [[15, 1], [21, 7]], goal = [1, 4] }]\n";
    for time in (10..80).step_by(7) {
        for unstepped in [format!("fog.until = {time}"), format!("jump = [{{ from = 0, to = {time} }}]")] {
            let places = places(&at(time.into(), &format!("{text}{unstepped}"), "orca", 1));
            let count = |eastward: bool, within: std::ops::Range<f64>| {
                places.iter().filter(|(number, at)| (**number <= 40) == eastward && within.contains(&at.x)).count()
            };
            assert!(count(true, 8.2..13.8).min(count(false, 8.2..13.8)) == 0, "{unstepped}");
            assert!(time < 40 || count(true, 0.0..8.0).max(count(false, 14.0..22.0)) < 35, "{unstepped}");
        }
    }
}

/// 100 people in a room, and then walls at x = 10 and x = 20 with doors of these widths.
fn rooms(first: &[f64], second: f64) -> String {
    let gap = |x: f64, y: f64, width: f64| {
        let (low, high, back, front) = (y - width / 2.0, y + width / 2.0, x - 1.0, x + 1.0);
        format!("(({back} {low}, {front} {low}, {front} {high}, {back} {high}, {back} {low}))")
    };
    let room = |from: f64, to: f64| format!("(({from} 0, {to} 0, {to} 10, {from} 10, {from} 0))");
    let spacing = 10.0 / first.len() as f64;
    let doors = first.iter().zip(0..).map(|(&width, at)| gap(10.0, spacing * (f64::from(at) + 0.5), width));
    let parts: Vec<_> =
        doors.chain([gap(20.0, 5.0, second), room(0.0, 10.0), room(10.5, 20.0), room(20.2, 26.0)]).collect();
    format!(
        "duration = 200\nworld.walkable = 'MULTIPOLYGON ({})'\nexit = [{{ area = [[25, 0], [26, 10]] }}]
        crowd = [{{ count = 100, area = [[0.5, 0.5], [8, 9.5]], speed = {{ mean = 1.34, sd = 0.15 }} }}]\n",
        parts.join(", ")
    )
}

fn tower(x: f64, range: f64) -> String {
    format!("fog.viewer = [{{ position = [{x}, 5], range = {range} }}]\n")
}

#[track_caller]
fn assert_empties_as_without_fog(text: &str, fogs: &[String], model: &str, seed: u64) {
    let emptied = |fog: &str| {
        let summary = at(0.0, &format!("{text}{fog}"), model, seed).finish().unwrap();
        assert_eq!(summary.arrived, summary.agents, "{model} under {fog}");
        summary.time
    };
    let real = emptied("");
    for (fog, time) in fogs.iter().map(|fog| (fog, emptied(fog))) {
        assert!((time / real - 1.0).abs() < 0.15, "{model}, seed {seed}: {time} s, not {real} s, in\n{text}{fog}");
    }
}

#[test]
fn a_hidden_room_empties_at_the_pace_of_its_door_under_every_model() {
    for (model, seed) in MODELS.into_iter().flat_map(|model| [1, 2, 3].map(|seed| (model, seed))) {
        assert_empties_as_without_fog(&rooms(&[1.2], 9.0), &[tower(14.0, 2.0)], model, seed);
    }
}

#[test]
fn so_it_does_through_other_doors_and_whatever_is_seen() {
    let fogs = [
        "[fog]".to_owned(),
        tower(10.0, 0.8),
        tower(10.0, 2.5),
        tower(6.0, 3.0),
        "fog.viewer = [{ path = [[2, 5], [24, 5]], speed = 2, range = 2.5 }]".to_owned(),
        "fog = { from = 12, until = 24 }".to_owned(),
        "fog = {}\njump = [{ from = 10, to = 22 }]".to_owned(),
    ];
    for (first, second) in [(&[0.9][..], 9.0), (&[2.0], 9.0), (&[2.0], 1.0), (&[1.0, 1.0], 9.0)] {
        assert_empties_as_without_fog(&rooms(first, second), &fogs, "biocrowds", 1);
    }
}

#[test]
fn fog_that_lifts_in_mid_queue_shows_a_queue() {
    let text = rooms(&[1.0], 9.0);
    let [walked, lifted] = ["", UNSEEN].map(|fog| at(20.0, &format!("{text}{fog}"), "biocrowds", 1));
    let queueing = |run: &Simulation| places(run).values().filter(|at| (5.0..10.0).contains(&at.x)).count() as f64;
    assert!((queueing(&lifted) / queueing(&walked) - 1.0).abs() < 0.15, "{}", queueing(&lifted));
    lifted.world().agents().for_each(|agent| assert_has_room(lifted.world(), agent));
}

#[test]
fn a_given_door_flow_holds_under_fog() {
    for flow in [0.8, 1.6] {
        let text =
            format!("{}params.jump = {{ measure_doors = false, door_flow = {flow} }}\n[fog]", rooms(&[1.0], 9.0));
        let arrived = |time| at(time, &text, "orca", 1).summary().arrived as f64;
        assert!(((arrived(60.0) - arrived(20.0)) / 40.0 / flow - 1.0).abs() < 0.05);
    }
}

#[test]
fn hidden_queues_and_files_repeat_exactly() {
    let patrol = "fog = { until = 30, viewer = [{ path = [[2, 3], [24, 3]], range = 3 }] }";
    for text in [rooms(&[1.0], 1.0) + patrol, file(0.6, 8.0, 0.5) + patrol] {
        [0.2, 7.5, 16.3].into_iter().for_each(|middle| assert_resumes(&text, middle, 31.0));
        assert_ignores_threads(&text, 31.0);
    }
}
