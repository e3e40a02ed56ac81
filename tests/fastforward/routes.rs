use passerby_core::EventKind;

use crate::support::{assert_ignores_threads, assert_resumes, build};

const TWO_DOORS: &str = "duration = 200
    world.walkable = 'POLYGON ((0 0, 20 0, 20 10, 17 10, 17 11, 16 11, 16 10, 11 10, 11 11, 10 11, 10 10, 0 10, 0 0))'
    params.routing.congestion = 1
    exit = [{ area = [[10, 10.5], [11, 11]] }, { area = [[16, 10.5], [17, 11]] }]
    [[crowd]]\ncount = 150\narea = [[0, 0], [9, 10]]";

/// One exit, behind a wall with a near gap and a far one.
const TWO_GAPS: &str = "duration = 200
    world.walkable = 'POLYGON ((0 0, 20 0, 20 16, 0 16, 0 0))'
    obstacle = [{ area = [[0, 10], [10, 10.2]] }, { area = [[11, 10], [16, 10.2]] }, { area = [[17, 10], [20, 10.2]] }]
    [[crowd]]\ncount = 150\narea = [[0, 0], [9, 9]]\ngoal = [12, 15]\ngoal_radius = 1";

/// How many are ever beyond the far door, and when the last arrives.
fn far_and_time(text: &str, congestion: &str) -> (usize, f64) {
    let mut simulation = build(text, &[("params.routing.congestion", congestion)]);
    let mut far = std::collections::BTreeSet::new();
    while !simulation.is_over() {
        simulation.step().unwrap();
        let beyond = simulation.samples().into_iter().filter(|it| it.position[0] > 15.0 && it.position[1] > 10.2);
        far.extend(beyond.map(|sample| sample.id));
        assert!(simulation.world().events().iter().all(|event| event.kind != EventKind::Fault));
    }
    assert_eq!(simulation.summary().arrived, 150);
    (far.len(), simulation.time())
}

#[test]
fn minding_congestion_sends_some_the_longer_way_and_clears_the_room_sooner() {
    for text in [TWO_DOORS, TWO_GAPS] {
        let ((none, slow), (some, quick)) = (far_and_time(text, "0"), far_and_time(text, "1"));
        assert!(none < 5 && (20..100).contains(&some), "{none} and {some} went the far way");
        assert!(quick < 0.85 * slow, "{quick} s against {slow} s");
    }
}

#[test]
fn choices_that_weigh_congestion_repeat_exactly() {
    assert_resumes(TWO_DOORS, 7.0, 14.0);
    assert_ignores_threads(TWO_DOORS, 12.0);
}
