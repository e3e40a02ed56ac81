//! Doors and waiting areas at the ends of flights.

use super::{flight, level};
use crate::{MODELS, WAYS_TO_RUN, scenario, warnings};

/// A flight from x = 5 in a hall up to a gallery at x = 10.
fn gallery(kind: &str, across: [f64; 2]) -> String {
    let levels = level("hall", 0.0, [0.0, 0.0, 20.0, 10.0]) + &level("gallery", 3.0, [10.0, 0.0, 20.0, 10.0]);
    format!(
        "duration = 400\nmodel.steering = 'orca'\n{levels}{}",
        flight(kind, ("hall", 5.0), ("gallery", 10.0), across)
    )
}

const LEAVING: &str = "[[exit]]\nline = [[0, 4], [0, 6]]\n[[crowd]]\nlevel = 'gallery'\ncount = 10\n";

/// At the head, at the foot and on the flight, each drawn both ways round.
fn doors() -> impl Iterator<Item = String> {
    let door = |(level, x), [from, to]: [u32; 2]| {
        format!("[[door]]\nlevel = '{level}'\nline = [[{x}, {from}], [{x}, {to}]]\n")
    };
    [("gallery", 10), ("hall", 5), ("hall", 7)].into_iter().flat_map(move |at| [door(at, [4, 6]), door(at, [6, 4])])
}

#[test]
fn a_door_on_a_flight_keeps_its_rate_and_its_times_however_the_run_is_made() {
    for (door, settings) in doors().flat_map(|door| WAYS_TO_RUN.map(|settings| (door.clone(), settings))) {
        let text = gallery("stair", [4.0, 6.0]) + LEAVING + &door + "rate = 0.2\nopen = [[40, 1000]]";
        let exit = scenario(&text, settings).build().unwrap().finish().unwrap().exits.remove(0);
        let (first, last) = (exit.first.unwrap(), exit.last.unwrap());
        assert!(
            exit.count == 10 && first > 40.0 && (41.0..52.0).contains(&(last - first)),
            "{door}{settings:?}: {exit:?}"
        );
    }
}

#[test]
fn routes_take_the_other_stair_if_a_door_on_one_is_shut_or_faces_the_other_way() {
    for (door, keys) in doors().flat_map(|door| ["open = []", "direction = [1, 0]"].map(|keys| (door.clone(), keys))) {
        let other = flight("stair", ("hall", 5.0), ("gallery", 10.0), [8.0, 9.5]);
        let text = gallery("stair", [4.0, 6.0]) + &other + LEAVING + &door + keys;
        let summary = scenario(&text, &[]).build().unwrap().finish().unwrap();
        assert!(summary.arrived == 10 && summary.time < 40.0, "{door}{keys}: {summary:?}");
    }
}

#[test]
fn an_escalator_that_is_held_at_its_head_crushes_nobody() {
    let people = "[[crowd]]\ncount = 45\narea = [[0, 0], [4, 10]]\ngoal = [19, 5]\ngoal_level = 'gallery'\n";
    let door = "[[door]]\nlevel = 'gallery'\nline = [[10, 4], [10, 5]]\nrate = 0.3\n";
    let recording =
        scenario(&(gallery("escalator", [4.0, 5.0]) + people + door), &[]).build().unwrap().record().unwrap();
    let on_it = recording.frames().map(|frame| frame.samples.iter().filter(|it| it.z > 0.0 && it.z < 3.0).count());
    let most = on_it.max().unwrap();
    assert!((15..=35).contains(&most), "{most} on 5 square metres");
    assert!(recording.tracks().all(|track| track.last().1.position[0] > 18.0));
}

#[test]
fn a_waiting_area_at_a_stairs_head_fills_and_keeps_the_way_in_free() {
    let waiting = "[[waiting_area]]\nname = 'w'\nlevel = 'gallery'\narea = [[10, 0], [14, 10]]\n[[signal]]\nname = 's'\n\
        [[crowd]]\ncount = 70\narea = [[0, 0], [4, 10]]\nvia = [{ wait_in = 'w', until = 's' }]\n";
    for model in MODELS {
        let settings = [("model.steering", model), ("duration", "100")];
        let mut simulation = scenario(&(gallery("stair", [4.0, 6.0]) + waiting), &settings).build().unwrap();
        simulation.finish().unwrap();
        let in_the_way = |[x, y]: [f64; 2]| x < 10.8 && (4.0..6.0).contains(&y);
        assert_eq!(simulation.samples().iter().filter(|it| in_the_way(it.position)).count(), 0, "{model}");
    }
}

#[test]
fn fittings_that_can_hardly_be_meant_are_warned_of() {
    let sound = gallery("stair", [4.0, 6.0]) + LEAVING + "[[lift]]\nline = [[20, 1], [20, 2.2]]\n";
    assert!(doors().all(|door| warnings(&scenario(&(sound.clone() + &door), &[])).is_empty()));
    for (key, value) in [
        ("level.2.elevation", "30"),
        ("level.2.elevation", "0"),
        ("stair.1.kind", "ramp"),
        ("door", "[{ line = [[10, 4], [10, 6]] }]"),
        ("door", "[{ line = [[20, 1], [20, 2.2]] }]"),
        ("zone", "[{ area = [[30, 0], [34, 4]], speed = 0.5 }]"),
    ] {
        assert_eq!(warnings(&scenario(&sound, &[(key, value)])), ["plan"], "{key} = {value}");
    }
}

#[test]
fn a_door_under_a_flight_does_not_stop_those_on_it() {
    let door = "[[door]]\nline = [[8, 0], [8, 10]]\nopen = []";
    assert_eq!(
        scenario(&(gallery("stair", [4.0, 6.0]) + LEAVING + door), &[]).build().unwrap().finish().unwrap().arrived,
        10
    );
}
