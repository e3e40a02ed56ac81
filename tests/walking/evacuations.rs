//! Populations, the codes' flows, and the rebuilt drills.

use passerby_core::Capacity;
use passerby_scenario::{Scenario, Summary};

use crate::{clear, mean};

fn drill(name: &str) -> String {
    format!("{}/drills/{name}.toml", env!("CARGO_MANIFEST_DIR"))
}

/// The people a second through the first exit, from the first to the last.
fn flow(summary: &Summary) -> f64 {
    let exit = &summary.exits[0];
    (exit.count - 1) as f64 / (exit.last.unwrap() - exit.first.unwrap())
}

#[test]
fn adults_leave_the_office_when_the_real_ones_did() {
    let (recording, _) = clear(&drill("office-stair"), &[("source.population", &"adults")]);
    let out = recording.tracks().filter_map(|track| track.samples().find(|(_, it)| it.position[1] > 11.5));
    let mut times: Vec<f64> = out.map(|(frame, _)| recording.header().time_of(frame)).collect();
    times.sort_by(f64::total_cmp);
    for (nth, measured) in [(140, 215.3), (250, 301.2)] {
        assert!((times[nth - 1] / measured - 1.0).abs() < 0.08, "number {nth} is out at {} s", times[nth - 1]);
    }
}

#[test]
fn held_to_sfpe_a_room_empties_as_by_the_hand_calculation() {
    let time = clear(&drill("sfpe-room"), &[("crowd.population", &"adults"), ("capacity", &"sfpe")]).1.time;
    assert!((time / 246.0 - 1.0).abs() < 0.05, "{time} s");
}

#[test]
fn every_kind_of_opening_passes_its_codes_flow_in_steps_jumps_and_fog() {
    let room =
        "world.walkable = 'POLYGON ((0 0, 12 0, 12 8, 0 8, 0 0))'\n[[crowd]]\ncount = 60\narea = [[0, 0], [6, 8]]\n";
    let wall = |depth: f64| {
        let part = |from, to| format!("[[obstacle]]\narea = [[7, {from}], [{}, {to}]]\n", 7.0 + depth);
        part(0.0, 3.5) + &part(4.5, 8.0) + "[[exit]]\narea = [[11, 0], [12, 8]]\n"
    };
    let openings = [
        wall(0.05),
        wall(0.5),
        wall(0.2) + "[[door]]\nline = [[7.1, 3.4], [7.1, 4.6]]\nrate = 5",
        "[[exit]]\nline = [[12, 3.5], [12, 4.5]]".to_owned(),
        "[[exit]]\nline = [[9, 3.5], [9, 4.5]]".to_owned(),
    ];
    let ways =
        [("seed", "1"), ("jump", "[{ from = 10, to = 40 }]"), ("fog.viewer", "[{ position = [1, 1], range = 1 }]")];
    for (opening, (key, value)) in openings.iter().flat_map(|opening| ways.map(|way| (opening, way))) {
        for (name, code) in [("sfpe", Capacity::Sfpe), ("imo", Capacity::Imo)] {
            let summary = clear(&format!("{room}{opening}"), &[("capacity", &name), (key, &value)]).1;
            let share = flow(&summary) / f64::from(code.door_flow(1.0));
            assert!((0.75..1.04).contains(&share), "{name}, {key}: {share:.2} of the code's flow at {opening}");
        }
    }
}

#[test]
fn a_stair_passes_its_codes_flow_for_the_way_that_it_is_walked() {
    let stair = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/calibration/stair.toml");
    for (code, rise, allowed) in [("sfpe", 3, 1.7), ("sfpe", -3, 1.7), ("imo", 3, 1.76), ("imo", -3, 2.2)] {
        let (_, summary) = clear(stair, &[("capacity", &code), ("level.2.elevation", &rise)]);
        let share = flow(&summary) / allowed;
        assert!((0.75..1.03).contains(&share), "{code}, {rise} m: {share:.2} of the code's flow");
    }
}

#[test]
fn imos_groups_have_their_own_speeds_along_a_stair() {
    let cases = [("imo-female-over-50", "rimea-3", 0.6), ("imo-male-under-30", "rimea-2", 0.67)];
    for (population, scene, along_the_slope) in cases {
        let text = passerby_scenario::BuiltIn::all().iter().find(|it| it.name() == scene).unwrap().text();
        let text: String =
            text.lines().filter(|line| !line.starts_with("speed")).flat_map(|line| [line, "\n"]).collect();
        let speed = |seed: u32| {
            let (recording, _) = clear(&text, &[("agent.population", &population), ("seed", &seed)]);
            let samples = recording.frames().flat_map(|frame| frame.samples);
            mean(samples.filter(|it| (6.0..11.0).contains(&it.position[0])).map(|it| it.speed())) * 10.0 / 8.66
        };
        let found = mean((1..=60).map(speed));
        assert!((found / along_the_slope - 1.0).abs() < 0.05, "{population}: {found:.3} m/s");
    }
}

#[test]
fn the_more_room_people_keep_the_longer_they_take_in_steps_and_in_a_jump() {
    for jump in ["[]", "[{ from = 1, to = 200 }]"] {
        let time = |spacing: f64| clear("bottleneck", &[("crowd.spacing", &spacing), ("jump", &jump)]).1.last_arrival;
        let times = [1.0, 1.3, 2.0].map(|spacing| time(spacing).unwrap());
        assert!(times.windows(2).all(|pair| pair[1] > 1.08 * pair[0]), "{jump}: {times:?}");
    }
    let refused = Scenario::open("bottleneck").and_then(|it| it.set("crowd.spacing", 0)?.build()).unwrap_err();
    assert!(refused.to_string().contains("spacing"), "{refused}");
}
