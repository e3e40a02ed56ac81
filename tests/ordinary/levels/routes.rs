use passerby_scenario::Scenario;

use super::{flight, level, tower};
use crate::{scenario, warnings};

#[test]
fn rimea_14_the_way_that_is_taken_is_the_quicker() {
    let highest = |speed: f64| {
        let scenario =
            Scenario::open("rimea-14").and_then(|it| it.set("stair.speed_up", speed)?.set("stair.speed_down", speed));
        let recording = scenario.unwrap().set("crowd.count", 3).unwrap().build().unwrap().record().unwrap();
        recording.tracks().map(|track| track.samples().map(|(_, it)| it.z).fold(0.0, f64::max)).collect::<Vec<_>>()
    };
    // The way round is about 27 m longer, so ten metres of stair are worth it down to about 0.35 m/s.
    assert_eq!((highest(0.45), highest(0.25)), (vec![3.0; 3], vec![0.0; 3]));
}

#[test]
fn a_zone_slows_or_turns_away_only_the_crowds_that_it_names() {
    let agent = |crowd: &str| {
        format!(
            "[[agent]]\ncrowd = '{crowd}'\nposition = [0, 0]\ngoal = [20, 0]\nstart = {}\n",
            if crowd == "a" { 0 } else { 40 }
        )
    };
    let run = |zone: &str| {
        let text = format!("{}{}[[zone]]\narea = [[5, -3], [15, 3]]\ncrowd = 'a'\n{zone}", agent("a"), agent("b"));
        let recording = scenario(&text, &[]).build().unwrap().record().unwrap();
        let inside = |track: passerby_trajectory::Track| {
            track.samples().filter(|(_, it)| (it.position[0] - 10.0).abs() < 4.5 && it.position[1].abs() < 2.8).count()
        };
        recording.tracks().map(inside).collect::<Vec<_>>()
    };
    let [free, slowed, avoided] = ["speed = 1", "speed = 0.9", "cost = 3"].map(run);
    assert!(slowed[0] as f64 > 1.08 * free[0] as f64 && avoided[0] == 0, "{free:?}, {slowed:?}, {avoided:?}");
    assert!([slowed[1], avoided[1]] == [free[1]; 2]);
}

#[test]
fn people_on_a_stair_that_is_blocked_below_them_go_back_and_take_the_other() {
    let hall = [0.0, 0.0, 10.0, 8.0];
    let text = level("0", 0.0, hall)
        + &level("1", 3.0, [15.0, 0.0, 25.0, 8.0])
        + &flight("stair", ("0", 10.0), ("1", 15.0), [0.5, 2.0])
        + &flight("stair", ("0", 10.0), ("1", 15.0), [6.0, 7.5])
        + "[[obstacle]]\narea = [[9, 0], [10, 2.5]]\nfrom = 6\n[[crowd]]\nlevel = '1'\ncount = 8\narea = [[15, 0], [18, 2.5]]\ngoal = [1, 1]\ngoal_level = '0'";
    for (name, recording, _) in crate::cleared(&scenario(&text, &[("duration", "120")]), 1) {
        assert!(recording.tracks().all(|track| track.samples().any(|(_, it)| it.position[1] > 6.0)), "{name}");
    }
}

#[test]
fn a_level_that_nothing_leads_to_is_reported() {
    let text = tower(2)
        + &level("attic", 6.0, [0.0, 0.0, 10.0, 8.0])
        + "[[agent]]\nposition = [1, 1]\ngoal = [1, 1]\ngoal_level = ";
    assert_eq!(warnings(&scenario(&(text.clone() + "'1'"), &[])), [""; 0]);
    assert_eq!(warnings(&scenario(&(text + "'attic'"), &[])), ["unreachable"]);
}

#[test]
fn faults_in_a_building_are_named_with_their_place() {
    let levels = level("a", 0.0, [1000.0, 0.0, 1010.0, 8.0]) + &level("b", 3.0, [1015.0, 0.0, 1025.0, 8.0]);
    let stair = |foot: f64, head: f64, span| flight("stair", ("a", foot), ("b", head), span);
    let cases = [
        (stair(1010.4, 1015.0, [1.0, 3.0]), "`stair.1.foot`: misses the floor of its level by 0.40 m at (1010.40, "),
        (stair(1010.0, 1015.0, [7.0, 9.0]), "by 1.00 m at (1010.00, 9.00)"),
        (stair(1000.0, 1015.0, [1.0, 3.0]), "`stair.1.foot`: has no floor before it"),
        (stair(1010.0, 1010.0, [1.0, 3.0]), "`stair.1.head`: must face the foot"),
        (flight("stair", ("a", 1010.0), ("c", 1015.0), [1.0, 3.0]), "`stair.1.head.level`: \"c\" is not a known level"),
        (stair(1010.0, 1015.0, [1.0, 3.0]) + "speed = 0.5", "`stair.1.speed`: is for an escalator"),
        (
            "[[lift]]\nline = [[1010, 1], [1010, 2]]".to_owned(),
            "`lift.1.line`: must be at the floor of two or more levels",
        ),
        (
            "[[door]]\nline = [[1012, 1], [1012, 2]]".to_owned(),
            "`door.1.line`: misses the floor of its level by 2.00 m",
        ),
        ("[[zone]]\narea = [[1001, 1], [1002, 2]]\ncost = 2\ncrowd = 'x'".to_owned(), "`zone.1.crowd`"),
        ("[[agent]]\nposition = [1020, 1]".to_owned(), "(1020, 1) on \"a\" is outside the floor"),
        ("[world]\nwalkable = 'POLYGON ((0 0, 1 0, 1 1))'".to_owned(), "cannot be given together with [world]"),
    ];
    for (fault, expected) in cases {
        let error = scenario(&(levels.clone() + &fault), &[]).build().map(drop).expect_err(&fault).to_string();
        assert!(error.contains(expected), "{error}");
    }
}
