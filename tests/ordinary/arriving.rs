use passerby_scenario::Scenario;

use crate::{cleared, ends, reversals, scenario};

const TWO_DOORS: &str = "world.walkable = 'POLYGON ((0 0, 16 0, 16 10, 0 10, 0 0))'
    obstacle = [{ area = [[8, -1], [8.2, 1]] }, { area = [[8, 2.5], [8.2, 6]] }, { area = [[8, 7.5], [8.2, 11]] }]
    exit = [{ area = [[15, 0], [16, 10]] }]\n";

#[test]
fn a_circle_behind_a_door_fills_and_nobody_arrives_before_the_door() {
    for (name, recording, time) in cleared(&scenario("arrived-in-wrong-room", &[]), 3) {
        let ends = ends(&recording);
        let inside = ends.iter().filter(|[x, y]| (x - 12.0).hypot(y - 4.0) <= 3.0).count();
        println!("circle {name}: {inside} inside, {time} s");
        assert!(ends.iter().all(|end| end[0] > 8.2) && inside >= 70, "{name}: {inside} inside, {ends:?}");
    }
}

#[test]
fn an_area_behind_a_door_takes_everybody() {
    for (name, recording, time) in cleared(&scenario("stay-never-settles", &[]), 3) {
        println!("area {name}: {time} s");
        assert!(ends(&recording).iter().all(|end| (8.2..12.5).contains(&end[0])) && time < 60.0, "{name}: {time} s");
    }
}

#[test]
fn a_goal_that_is_too_small_or_reaches_through_the_wall_gathers_people_in_its_own_room() {
    for (goal, radius) in [("[11, 4]", "0.5"), ("[10, 6]", "1.2"), ("[9.5, 2]", "4")] {
        let settings = [("crowd.goal", goal), ("crowd.goal_radius", radius), ("crowd.count", "40")];
        for (name, recording, time) in cleared(&scenario("arrived-in-wrong-room", &settings), 1) {
            println!("{goal} {name}: {time} s");
            assert!(ends(&recording).iter().all(|end| end[0] > 8.2), "{goal}, {name}");
        }
    }
}

#[test]
fn a_jump_or_fog_leaves_nobody_arrived_before_the_door() {
    let fog = "{ until = 50, viewer = [{ position = [1, 1], range = 1 }] }";
    for skip in [("jump", "[{ from = 2, to = 60 }]"), ("jump", "[{ from = 2, to = 14 }]"), ("fog", fog)] {
        for scene in ["arrived-in-wrong-room", "stay-never-settles"] {
            let mut simulation = scenario(scene, &[skip, ("duration", "90")]).build().unwrap();
            let (summary, samples) = (simulation.finish().unwrap(), simulation.samples());
            assert_eq!(summary.arrived, summary.agents, "{scene}, {skip:?}");
            assert!(samples.iter().all(|sample| sample.position[0] > 8.2), "{scene}, {skip:?}");
        }
    }
}

#[test]
fn a_circle_that_is_entered_from_all_sides_fills_too() {
    let ring = "duration = 60\n[[crowd]]\ncount = 40\ncircle.radius = 8\ngoal = [0, 0]\ngoal_radius = 2.5\nstay = true";
    for (name, recording, _) in cleared(&scenario(ring, &[]), 1) {
        assert!(ends(&recording).iter().all(|[x, y]| x.hypot(*y) < 2.6), "{name}");
    }
}

#[test]
fn a_gathering_that_outgrows_its_room_comes_to_rest() {
    let closet = "duration = 120\nworld.walkable = 'POLYGON ((0 0, 8 0, 8 3.5, 8.2 3.5, 8.2 3, 10 3, 10 5, 8.2 5, 8.2 4.5, 8 4.5, 8 8, 0 8))'
        [[crowd]]\ncount = 25\narea = [[0, 0], [6, 8]]\ngoal = { area = [[8.2, 3], [10, 5]] }\nstay = true";
    for (name, recording, _) in cleared(&scenario(closet, &[]), 1) {
        assert!(ends(&recording).iter().filter(|end| end[0] > 8.2).count() >= 8, "{name}");
    }
}

#[test]
fn a_thin_exit_or_a_line_is_reached_at_the_first_crossing() {
    let line =
        "duration = 60\nworld.walkable = 'POLYGON ((0 0, 20 0, 20 4, 0 4))'\nexit = [{ line = [[10, 0], [10, 4]] }]
        [[crowd]]\ncount = 20\narea = [[0, 0], [5, 4]]";
    for (scene, seeds) in [("thin-exit-stepped-over", 3), (line, 1)] {
        for (name, recording, _) in cleared(&scenario(scene, &[]), seeds) {
            assert!(recording.tracks().all(|track| track.samples().all(|(_, it)| it.position[0] < 10.2)), "{name}");
            assert!(ends(&recording).iter().all(|end| end[0] > 9.8), "{name}");
        }
    }
}

#[test]
fn a_waypoint_on_the_way_costs_a_crowd_little() {
    let (with, without) = (scenario("waypoint-scrum", &[]), scenario("waypoint-scrum", &[("crowd.via", "[]")]));
    for ((name, recording, time), (_, _, plain)) in cleared(&with, 3).zip(cleared(&without, 3)) {
        println!("waypoint {name}: {time} s against {plain} s");
        assert!(time < 1.2 * plain, "{name}: {time} s against {plain} s");
        assert!(reversals(&recording, 0.5).iter().all(|&count| count == 0), "{name}");
    }
}

/// The farthest that anyone stays from `point`.
fn widest_berth(scenario: &Scenario, [x, y]: [f64; 2]) -> f64 {
    let berths = cleared(scenario, 1).flat_map(|(_, recording, _)| {
        let gaps = recording.tracks().map(|track| {
            track.samples().map(|(_, it)| (it.position[0] - x).hypot(it.position[1] - y)).fold(f64::MAX, f64::min)
        });
        gaps.collect::<Vec<_>>()
    });
    berths.fold(0.0, f64::max)
}

#[test]
fn a_waypoint_still_guides_and_one_with_a_radius_must_be_entered() {
    let crowd =
        |via: &str| scenario(&format!("{TWO_DOORS}[[crowd]]\ncount = 30\narea = [[0, 0], [5, 4]]\nvia = [{via}]"), &[]);
    assert!(widest_berth(&crowd("[8.1, 6.75]"), [8.1, 6.75]) < 0.75, "it chooses the farther door");
    assert!(widest_berth(&crowd("[4, 8]"), [4.0, 8.0]) < 2.8);
    assert!(widest_berth(&crowd("{ at = [4, 8], radius = 0.5 }"), [4.0, 8.0]) < 0.51);
}

#[test]
fn everybody_faces_along_their_route_from_their_first_row() {
    let recording = passerby_scenario::Scenario::open("street").unwrap().set("duration", 20).unwrap();
    let recording = recording.build().unwrap().record().unwrap();
    assert!(recording.tracks().len() > 20);
    for track in recording.tracks() {
        let first = track.first().1;
        let way = (20.0 - first.position[0]).signum();
        assert!(way * first.heading.cos() > 0.9 && way * first.gaze.cos() > 0.9, "{first:?}");
    }
}
