use crate::{cleared, ends, reversals, scenario, warnings};

const CROWD: &str = "duration = 150\n[[crowd]]\ncount = 80\narea = [[0, 0], [9, 10]]\n";
const ROOM: &str = "world.walkable = 'POLYGON ((0 0, 10 0, 10 10, 0 10))'\n";

/// People a second under each model, leaving out the first and last ten.
fn flows(text: &str) -> Vec<f64> {
    let flow = |(_, recording, _): (_, passerby_trajectory::Recording, _)| {
        let mut frames: Vec<_> = recording.tracks().map(|track| track.last().0).collect();
        frames.sort_unstable();
        60.0 / ((frames[70] - frames[10]) as f64 * 0.1)
    };
    cleared(&scenario(&format!("{text}\n{CROWD}"), &[]), 1).map(flow).collect()
}

#[test]
fn an_exit_across_or_against_the_outer_wall_is_left_by() {
    for (scene, width) in [("exit-straddles-wall", 3.0..4.0), ("exit-against-outside", 3.0..5.0)] {
        assert!(warnings(&scenario(scene, &[])).is_empty(), "{scene}");
        for (name, recording, time) in cleared(&scenario(scene, &[]), 3) {
            let is_at_exit = |end: &[f64; 2]| (9.9..10.2).contains(&end[0]) && width.contains(&end[1]);
            assert!(time < 25.0 && ends(&recording).iter().all(is_at_exit), "{scene}, {name}: {time} s");
        }
    }
}

#[test]
fn a_line_lets_out_what_a_doorway_of_its_width_does() {
    for top in [5.0, 6.0] {
        let hall = "world.walkable = 'POLYGON ((0 0, 16 0, 16 10, 0 10))'";
        let wall = format!("obstacle = [{{ area = [[10, 0], [10.2, 4]] }}, {{ area = [[10, {top}], [10.2, 10]] }}]");
        let drawn = flows(&format!("{hall}\n{wall}\nexit = [{{ area = [[15, 0], [16, 10]] }}]"));
        for floor in [ROOM.to_owned(), format!("{hall}\n{wall}\n")] {
            let line = flows(&format!("{floor}exit = [{{ line = [[10, 4], [10, {top}]] }}]"));
            println!("flows {line:.2?} against {drawn:.2?}");
            let ratio = line.iter().sum::<f64>() / drawn.iter().sum::<f64>();
            assert!((ratio - 1.0).abs() < 0.25, "{line:?} against {drawn:?}");
            assert!(line.iter().all(|flow| (1.0..2.4).contains(&(flow / (top - 4.0)))), "{line:?}");
        }
    }
}

#[test]
fn exits_work_in_slanted_curved_and_thin_walls_and_open_no_way_through() {
    let round: Vec<_> = (0..48).map(|at| (f64::from(at) * 7.5).to_radians().sin_cos()).collect();
    let round: Vec<_> = round.iter().map(|(sin, cos)| format!("{} {}", 5.0 * cos, 5.0 * sin)).collect();
    let twins = "MULTIPOLYGON (((0 0, 6 0, 6 6, 0 6)), ((6.2 0, 9 0, 9 6, 6.2 6)))";
    for (floor, exit) in [
        ("POLYGON ((0 0, 8 0, 4 7, 0 7))".to_owned(), "line = [[6.4, 2.8], [5.6, 4.2]]"),
        (format!("POLYGON (({}))", round.join(", ")), "line = [[4.9, -0.8], [4.9, 0.8]]"),
        ("POLYGON ((0 0, 6 0, 6 6, 0 6))".to_owned(), "line = [[6.15, 6], [6.15, 5]]"),
        (twins.to_owned(), "line = [[6, 2], [6, 3]]"),
        (twins.to_owned(), "area = [[5.9, 2], [6.2, 3]]"),
    ] {
        let text = format!("duration = 30\nworld.walkable = '{floor}'\nexit = [{{ {exit} }}]\n");
        let scenario = scenario(&format!("{text}[[crowd]]\ncount = 8\narea = [[0, 0], [3, 3]]"), &[]);
        assert!(warnings(&scenario).is_empty(), "{exit}");
        assert_eq!(scenario.build().unwrap().plan().walkable.len(), 1 + usize::from(floor == twins), "{exit}");
        assert_eq!(cleared(&scenario, 1).count(), 5);
    }
}

#[test]
fn a_doorway_that_is_shut_or_too_narrow_lets_nobody_out() {
    for more in ["obstacle = [{ area = [[10, 3], [10.1, 6]] }]", "agent = [{ position = [9, 4], radius = 0.55 }]"] {
        let people = if more.starts_with("agent") { "" } else { "agent = [{ position = [9, 4] }]" };
        let text = format!("duration = 10\n{ROOM}exit = [{{ line = [[10, 4], [10, 5]] }}]\n{more}\n{people}");
        assert_eq!(warnings(&scenario(&text, &[]))[0], "unreachable", "{more}");
        assert_eq!(scenario(&text, &[]).build().unwrap().finish().unwrap().arrived, 0, "{more}");
    }
}

#[test]
fn a_line_that_is_no_line_is_refused() {
    for exit in ["line = [[1, 1]]", "line = [[1, 1], [1, 1]]", "line = [[1, 1], [2, 1]], area = [[0, 0], [1, 1]]", ""] {
        let error = scenario(&format!("{ROOM}exit = [{{ {exit} }}]"), &[]).build().unwrap_err().to_string();
        assert!(error.contains("exit.1") && error.contains("line"), "{error}");
    }
}

#[test]
fn an_exit_that_is_open_at_the_sides_and_the_lack_of_any_are_warned_of() {
    assert_eq!(warnings(&scenario("exit-wider-than-drawn", &[])), ["wide_exit"]);
    assert_eq!(warnings(&scenario("no-exit", &[])), ["idle"]);
    for scene in ["thin-exit-stepped-over", "exit-dithering", "waypoint-scrum"] {
        assert!(warnings(&scenario(scene, &[])).is_empty(), "{scene}");
    }
}

#[test]
fn nobody_undoes_a_walk_to_an_exit_twice() {
    for (name, recording, time) in cleared(&scenario("exit-dithering", &[]), 3) {
        let reversals = reversals(&recording, 5.0);
        let far = ends(&recording).iter().filter(|end| end[0] > 10.0).count();
        println!("dither {name}: {time} s, {far} far, once {}", reversals.iter().filter(|&&count| count == 1).count());
        assert!(
            reversals.iter().all(|&count| count < 2) && far >= 20,
            "{name}: {far} took the far exit, {reversals:?}"
        );
    }
}

#[test]
fn a_group_takes_one_exit() {
    for (name, recording, time) in cleared(&scenario("group-splits-at-exits", &[]), 3) {
        let ends = ends(&recording);
        assert!((ends[0][0] - ends[1][0]).abs() < 1.0 && time < 16.0, "{name}: {ends:?} after {time} s");
    }
    for (key, value) in [("params.routing.congestion", "1"), ("crowd.via", "[[10, 8]]"), ("crowd.start", "2")] {
        let crowd = [("crowd.count", "50"), ("crowd.area", "[[7, 0], [13, 10]]"), ("crowd.groups.share", "1")];
        let settings = [&crowd[..], &[("params.routing.congestion", "0"), (key, value)]].concat();
        for (name, recording, _) in cleared(&scenario("exit-dithering", &settings), 1) {
            let mut exits = std::collections::BTreeMap::new();
            for last in recording.tracks().map(|track| track.last().1).filter(|last| last.group.is_some()) {
                let is_east = last.position[0] > 10.0;
                assert_eq!(*exits.entry(last.group).or_insert(is_east), is_east, "{key}, {name}");
            }
        }
    }
}

#[test]
fn companions_who_enter_unseen_take_one_exit_too() {
    for unstepped in ["jump = [{ from = 0, to = 8 }]", "fog.until = 8"] {
        let text = format!(
            "{unstepped}\nworld.walkable = 'POLYGON ((0 0, 30 0, 30 8, 0 8, 0 0))'
             exit = [{{ line = [[0, 3], [0, 5]] }}, {{ line = [[30, 3], [30, 5]] }}]
             agent = [{{ position = [14.6, 4], group = 'a', start = 1 }}, {{ position = [15.4, 4], group = 'a', start = 1 }}]"
        );
        for (name, _, time) in cleared(&scenario(&text, &[]), 1) {
            assert!(time < 17.0, "{name}, {unstepped}: {time} s");
        }
    }
}

#[test]
fn a_run_in_which_nobody_has_a_route_ends() {
    let text = "world.walkable = 'POLYGON ((0 0, 9 0, 9 4, 0 4, 0 0))'
        obstacle = [{ area = [[4, -1], [5, 5]] }]\nagent = [{ position = [1, 1], goal = [8, 1] }]";
    let summary = scenario(text, &[]).build().unwrap().finish().unwrap();
    assert!(summary.stuck == 1 && summary.time < 1.0, "{summary:?}");
}

#[test]
fn no_crowd_starts_in_the_recess_of_a_doorway() {
    for area in ["", "area = [[-5, -5], [15, 15]]"] {
        let text = format!(
            "[world]\nwalkable = 'POLYGON ((0 0, 6 0, 6 6, 0 6, 0 0))'\n[[exit]]\nline = [[6, 1], [6, 5]]\n[[crowd]]\ncount = 60\n{area}"
        );
        let samples = crate::scenario(&text, &[]).build().unwrap().samples();
        assert!(samples.len() == 60 && samples.iter().all(|it| it.position[0] <= 6.0), "{area}");
    }
}
