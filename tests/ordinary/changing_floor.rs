use crate::invariants::Watch;
use crate::{cleared, scenario, variants, warnings};

#[test]
fn a_source_under_an_obstacle_sends_everybody() {
    for (name, recording, _) in cleared(&scenario("source-under-obstacle", &[]), 3) {
        assert_eq!(recording.tracks().len(), 20, "{name}");
    }
    assert!(warnings(&scenario("source-under-obstacle", &[])).is_empty());

    let covered = [("obstacle.area", "[[0, 0], [4, 8]]"), ("model.steering", "orca")];
    assert_eq!(warnings(&scenario("source-under-obstacle", &covered)), ["covered"]);
    for (key, value, arrived) in
        [("seed", "1", 20), ("jump", "[{ from = 1, to = 35 }]", 20), ("obstacle.until", "99", 3)]
    {
        let scenario = scenario("source-under-obstacle", &[&covered[..], &[(key, value)]].concat());
        let summary = scenario.build().unwrap().finish().unwrap();
        assert!(summary.arrived.abs_diff(arrived) <= u64::from(arrived < 20), "{key}: {summary:?}");
        assert_eq!((summary.agents, summary.arrived + summary.waiting), (20, 20), "{key}");
    }
}

#[test]
fn a_goal_area_under_an_obstacle_is_waited_for() {
    let settings = [("source.goal", "{ area = [[10, 2], [12, 4]] }"), ("obstacle.area", "[[9, 1], [13, 5]]")];
    assert_eq!(cleared(&scenario("source-under-obstacle", &settings), 1).count(), 5);
}

#[test]
fn an_obstacle_puts_no_body_on_another() {
    for (area, seeds) in [("[[6, 2], [10, 6]]", 3), ("[[2.5, -1], [7.9, 9]]", 1), ("[[7, 3], [7.1, 9]]", 1)] {
        for (name, mut simulation) in variants(&scenario("obstacle-stacks-bodies", &[("obstacle.area", area)]), seeds) {
            let mut watch = Watch::default();
            while !simulation.is_over() {
                simulation.step().unwrap();
                watch.look(&simulation).unwrap_or_else(|fault| panic!("{area}, {name}: {fault}"));
            }
        }
    }
}

#[test]
fn the_floor_is_checked_after_each_change() {
    let kinds = |settings: &[(&str, &str)]| {
        warnings(&scenario("obstacle-stacks-bodies", &[&[("duration", "900")], settings].concat()))
    };
    assert_eq!(kinds(&[]), ["unreachable"]);
    assert_eq!(kinds(&[("obstacle.until", "20")]), ["held"]);
    assert_eq!(kinds(&[("obstacle.area", "[[8.5, 3.7], [9, 5]]")])[..2], ["unreachable", "narrow"]);
    assert_eq!(kinds(&[("obstacle.area", "[[2, 0], [3, 3]]"), ("obstacle.from", "0")]), ["covered"]);
    assert!(kinds(&[("obstacle.area", "[[2, 0], [3, 3]]")]).is_empty());
    assert!(kinds(&[("obstacle.from", "600")]).is_empty(), "everybody has long gone");
}

#[test]
fn people_enter_although_others_stand_all_over_their_source() {
    let standers = [("crowd", "[{ count = 40, area = [[0, 0], [3, 8]], goal = 'none' }]"), ("model.steering", "orca")];
    let summary = scenario("source-under-obstacle", &standers).build().unwrap().finish().unwrap();
    assert_eq!((summary.agents, summary.waiting), (60, 0));
}
