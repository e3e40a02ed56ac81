use passerby_trajectory::{Recording, Status};

use super::{flight, level, tower};
use crate::invariants::watched;
use crate::{ALL_MODELS, cleared, crossings, scenario, steady_flow, variants};

/// The greatest distance between two runs' tracks of the people numbered up to `last`.
fn divergence(first: &Recording, second: &Recording, last: u64) -> f64 {
    let tracks = first.tracks().zip(second.tracks()).filter(|tracks| tracks.0.id() <= last);
    let pairs = tracks.flat_map(|(a, b)| a.samples().zip(b.samples()));
    pairs
        .map(|((_, a), (_, b))| (a.position[0] - b.position[0]).hypot(a.position[1] - b.position[1]))
        .fold(0.0, f64::max)
}

#[test]
fn a_level_ramp_and_a_crowd_upstairs_change_no_track() {
    let people = |levels: [&str; 2]| -> String {
        let trips = [(1.0, 1.5, 1.4), (23.0, 1.6, 1.5), (3.0, 0.8, 2.2), (21.0, 2.3, 0.7)];
        let agent = |(x, from, to): (f64, f64, f64)| {
            let [own, other] = if x < 10.0 { levels } else { [levels[1], levels[0]] };
            format!(
                "[[agent]]\nposition = [{x}, {from}]\ngoal = [{}, {to}]\nlevel = '{own}'\ngoal_level = '{other}'\n",
                24.0 - x
            )
        };
        trips.map(agent).concat()
    };
    let whole = level("a", 0.0, [0.0, 0.0, 24.0, 3.0]) + &people(["a", "a"]);
    let ramp = flight("ramp", ("a", 10.0), ("b", 14.0), [0.0, 3.0]);
    let cut =
        level("a", 0.0, [0.0, 0.0, 10.0, 3.0]) + &level("b", 0.0, [14.0, 0.0, 24.0, 3.0]) + &ramp + &people(["a", "b"]);
    let beneath = cut.clone()
        + &level("up", 3.0, [0.0, 0.0, 24.0, 3.0])
        + "[[crowd]]\nlevel = 'up'\ncount = 30\ngoal = 'random'\n";
    let perceptions = [("orca", "triangle"), ("orca", "vision"), ("gbm", "gaze")];
    for (model, perception) in ALL_MODELS.map(|model| (model, "")).into_iter().chain(perceptions) {
        let settings = [("model.steering", model), ("duration", "16"), ("model.perception", perception)];
        let [whole, cut, beneath] = [&whole, &cut, &beneath].map(|text| {
            scenario(text, &settings[..2 + usize::from(!perception.is_empty())]).build().unwrap().record().unwrap()
        });
        assert!(divergence(&whole, &cut, 4) < 0.01, "{model} {perception}");
        assert_eq!(divergence(&cut, &beneath, 4), 0.0, "{model} {perception}");
    }
}

#[test]
fn someone_alone_walks_at_the_set_speed_of_the_stair() {
    let cases = [("rimea-2", None, 0.61), ("rimea-3", None, 0.69), ("rimea-2", Some(("stair.speed_up", "0.4")), 0.4)];
    for (scene, setting, speed) in cases {
        for model in ALL_MODELS {
            let scenario =
                passerby_scenario::Scenario::open(scene).and_then(|it| it.set("model.steering", model)).unwrap();
            let scenario = scenario.set("agent.activity", "walk").unwrap();
            let scenario = setting.into_iter().fold(scenario, |it, (key, value)| it.set(key, value).unwrap());
            let recording = scenario.build().unwrap().record().unwrap();
            let walked = 8.66 / (crossings(&recording, 12.66)[0] - crossings(&recording, 4.0)[0]).abs();
            assert!((walked / speed - 1.0).abs() < 0.05, "{scene} under {model}: {walked:.3} m/s");
        }
    }
}

#[test]
fn a_full_stair_passes_about_a_person_a_metre_and_second_and_fewer_going_up() {
    for (model, width) in [("gbm", 1.2), ("gbm", 2.0), ("social", 1.5), ("orca", 2.0)] {
        let [down, up] = [-3.0, 3.0].map(|rise| {
            let text = level("a", 0.0, [4.0, 2.0, 12.0, 10.0])
                + &level("b", rise, [17.0, 2.0, 21.0, 10.0])
                + &flight("stair", ("a", 12.0), ("b", 17.0), [6.0 - width / 2.0, 6.0 + width / 2.0])
                + &format!("[[exit]]\nlevel = 'b'\narea = [[20, 2], [21, 10]]\n[[crowd]]\ncount = {}", 50.0 * width);
            steady_flow(&crossings(
                &scenario(&text, &[("model.steering", model)]).build().unwrap().record().unwrap(),
                14.5,
            )) / width
        });
        assert!((0.9..=1.3).contains(&down) && up < down, "{model}, {width} m: {down:.2} down and {up:.2} up");
    }
}

#[test]
fn two_streams_pass_on_a_stair_with_a_half_landing() {
    let stream = |from: u32, to: u32| {
        format!("[[crowd]]\nlevel = '{from}'\ncount = 20\narea = [[1, 0], [7, 8]]\nexit = '{to}'\n")
    };
    let exit = |storey: u32| format!("[[exit]]\nname = '{storey}'\nlevel = '{storey}'\nline = [[10, 3], [10, 5]]\n");
    let text = tower(2) + &exit(0) + &exit(1) + &stream(0, 1) + &stream(1, 0);
    for (name, recording, time) in cleared(&scenario(&text, &[("duration", "120")]), 1) {
        let is_on_the_stair = |crowd: u32, frame: &passerby_trajectory::Frame| {
            frame.samples.iter().any(|it| it.crowd == crowd && it.position[0] < 0.0)
        };
        let shared = recording.frames().filter(|frame| is_on_the_stair(0, frame) && is_on_the_stair(1, frame)).count();
        assert!(shared > 200 && time < 120.0, "{name}: {shared} frames together, and {time} s");
    }
}

#[test]
fn a_tower_empties_in_steps_jumps_and_fog_in_about_the_same_time() {
    let crowds: String = (1..5).map(|storey| format!("[[crowd]]\nlevel = '{storey}'\ncount = 25\n")).collect();
    let text = tower(5) + "[[exit]]\nline = [[10, 3], [10, 5]]\n" + &crowds;
    let time = |settings: &[_]| {
        let summary = watched(scenario(&text, settings).set("model.steering", "orca").unwrap().build().unwrap());
        assert_eq!(summary.arrived, 100, "{settings:?}");
        summary.last_arrival.unwrap()
    };
    let stepped = time(&[]);
    for settings in [&[("jump", "[{ from = 5, to = 60 }]")], &[("fog.viewer", "[{ position = [8, 4], range = 3 }]")]] {
        let reckoned = time(settings);
        assert!((reckoned / stepped - 1.0).abs() < 0.3, "{settings:?}: {reckoned} s against {stepped} s");
    }
}

#[test]
fn a_jump_from_any_moment_of_the_crush_at_a_stair_keeps_everybody_on_their_way() {
    let crowds: String = (1..3).map(|storey| format!("[[crowd]]\nlevel = '{storey}'\ncount = 30\n")).collect();
    let text = tower(3) + "[[exit]]\nline = [[10, 3], [10, 5]]\n" + &crowds;
    for from in 2..20 {
        let jump = format!("[{{ from = {}, to = 200 }}]", f64::from(from) * 0.7);
        let simulation = scenario(&text, &[("model.steering", "orca"), ("jump", &jump)]).build().unwrap();
        assert_eq!(watched(simulation).arrived, 60, "{jump}");
    }
}

#[test]
fn a_flight_in_the_middle_of_a_room_is_entered_only_at_its_ends() {
    let hall = [0.0, 0.0, 16.0, 8.0];
    // The two flights lie above each other, and the second is skew.
    let text = level("0", 0.0, hall)
        + &level("1", 3.0, hall)
        + &level("2", 6.0, hall)
        + &flight("stair", ("0", 5.0), ("1", 10.0), [3.0, 4.5])
        + "[[stair]]\nfoot = { level = '1', line = [[5, 3], [5, 4.5]] }\nhead = { level = '2', line = [[10.5, 3.4], [10.1, 5]] }\n"
        + "[[crowd]]\ncount = 12\ngoal = [1, 1]\ngoal_level = '2'\ngroups = { share = 0.5 }\n[[crowd]]\nlevel = '2'\ncount = 12\ngoal = [15, 4]\ngoal_level = '0'";
    for (name, simulation) in variants(&scenario(&text, &[("duration", "150")]), 1) {
        assert_eq!(watched(simulation).arrived, 24, "{name}");
    }
}

#[test]
fn an_escalator_carries_everyone_one_way_at_its_own_speed() {
    let text = level("a", 0.0, [0.0, 0.0, 6.0, 6.0])
        + &level("b", 4.0, [13.0, 0.0, 19.0, 6.0])
        + &flight("escalator", ("a", 6.0), ("b", 13.0), [1.0, 2.0])
        + &flight("stair", ("a", 6.0), ("b", 13.0), [4.0, 5.5])
        + "[[crowd]]\ncount = 10\ngoal = [18, 1]\ngoal_level = 'b'\navoid = ['stair']\nspeed = { min = 0.6, max = 1.8 }\n"
        + "[[agent]]\nlevel = 'b'\nposition = [14, 1.5]\ngoal = [5, 1.5]\ngoal_level = 'a'";
    for (name, recording, _) in cleared(&scenario(&text, &[]), 1) {
        let midway =
            || recording.frames().flat_map(|frame| frame.samples).filter(|it| (8.0..11.0).contains(&it.position[0]));
        assert!(
            midway().all(|it| (it.id == 1) == (it.position[1] > 3.0) && (it.id == 1) != (it.status == Status::Riding)),
            "{name}"
        );
        let belt = 0.5 * 7.0 / 7.0_f64.hypot(4.0);
        assert!(midway().filter(|it| it.id > 1).all(|it| (it.velocity[0] - belt).abs() < 0.05), "{name}");
    }
}

#[test]
fn rimea_8_the_building_empties_sooner_as_people_walk_faster() {
    let time = |speed: &str| {
        let scenario = passerby_scenario::Scenario::open("rimea-8")
            .and_then(|it| it.set("crowd.speed", speed)?.set("model.steering", "social"));
        let summary = scenario.unwrap().build().unwrap().finish().unwrap();
        assert_eq!(summary.arrived, 120);
        summary.time
    };
    let times = ["0.5", "0.75", "1", "1.25"].map(time);
    assert!(times.windows(2).all(|pair| pair[1] < pair[0]), "{times:?}");
}

#[test]
fn a_stairwell_passes_as_many_whichever_way_it_winds() {
    for (model, hand) in [("gbm", 1.0), ("gbm", -1.0), ("social", -1.0)] {
        let across = |from: f64, to: f64| if hand > 0.0 { [from, to] } else { [-to, -from] };
        let [south, north] = across(0.0, 3.2);
        let text = level("up", 3.0, [0.0, -5.0, 8.0, 5.0])
            + &level("half", 1.5, [-4.1, south, -2.6, north])
            + &level("down", 0.0, [0.0, -5.0, 12.0, 5.0])
            + &flight("stair", ("down", 0.0), ("half", -2.6), across(0.0, 1.5))
            + &flight("stair", ("half", -2.6), ("up", 0.0), across(1.7, 3.2))
            + "[[exit]]\nlevel = 'down'\narea = [[11, -5], [12, 5]]\n[[crowd]]\ncount = 70";
        let recording = scenario(&text, &[("model.steering", model)]).build().unwrap().record().unwrap();
        let flow = steady_flow(&crossings(&recording, 9.0)) / 1.5;
        assert!((0.9..1.3).contains(&flow), "{model}, hand {hand}: {flow:.2} a metre and second");
    }
}
