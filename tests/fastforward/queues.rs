use passerby_scenario::Simulation;

use crate::support::{build, error, places, step_to};

fn behind(simulation: &Simulation) -> f64 {
    places(simulation).values().filter(|place| place.x < 14.0).count() as f64
}

/// A crowd before a passage `length` long, in a room `breadth` across.
fn queue(width: f64, length: f64, breadth: f64, radius: f64) -> String {
    let (low, high, end, back) =
        ((breadth - width) / 2.0, (breadth + width) / 2.0, 14.0 + length, 14.0 - 170.0 / breadth);
    format!(
        "world.walkable = 'POLYGON (({back} 0, 60 0, 60 {breadth}, {back} {breadth}, {back} 0))'
        obstacle = [{{ area = [[14, 0], [{end}, {low}]] }}, {{ area = [[14, {high}], [{end}, {breadth}]] }}]
        [[crowd]]\ncount = {}\narea = [[{back}, 0], [13.5, {breadth}]]\ngoal = [59, {low}]\nradius = {radius}
        speed = {{ mean = 1.3, sd = 0.1 }}",
        120 + (40.0 * width) as u32
    )
}

fn assert_keeps_pace(text: &str, model: &str) {
    let run = |jump: &str, method: &str| {
        let mut simulation = build(text, &[("model.steering", model), ("jump", jump), ("params.jump.method", method)]);
        step_to(&mut simulation, 6.0);
        let queueing = behind(&simulation);
        assert!(queueing >= 100.0);
        step_to(&mut simulation, 26.0);
        (queueing - behind(&simulation), simulation)
    };
    let jump = "[{ from = 6, to = 26 }]";
    let ((real, walked), (reckoned, ours), (_, papers)) = (run("[]", "flow"), run(jump, "flow"), run(jump, "path"));
    assert!((reckoned / real - 1.0).abs() < 0.15, "{model}: {reckoned} passed, not {real}, in\n{text}");
    assert!(error(&ours, &walked) < error(&papers, &walked) / 2.0);
}

#[test]
fn a_jump_lets_as_many_through_a_door_as_walking_does() {
    for width in [0.8, 1.2, 2.0, 3.0] {
        assert_keeps_pace(&queue(width, 0.2, 14.0, 0.18), "biocrowds");
    }
}

#[test]
fn so_it_does_for_other_bodies_passages_and_models() {
    assert_keeps_pace(&queue(1.5, 0.2, 14.0, 0.25), "biocrowds");
    assert_keeps_pace(&queue(1.5, 3.0, 5.0, 0.18), "biocrowds");
    assert_keeps_pace(&queue(1.5, 0.2, 14.0, 0.18), "gbm");
}

#[test]
fn a_given_door_flow_holds_however_the_jump_is_cut_up() {
    for (flow, pieces) in [(0.5, 1), (1.5, 1), (1.5, 8)] {
        let settings = format!("{{ measure_doors = false, door_flow = {flow} }}");
        let mut simulation = build(&queue(2.0, 0.2, 14.0, 0.18), &[("params.jump", &settings)]);
        let queueing = behind(&simulation);
        (1..=pieces).for_each(|piece| simulation.jump_to(f64::from(piece * 24 / pieces)).unwrap());
        let passed = queueing - behind(&simulation);
        assert!((passed / (flow * 2.0 * 24.0) - 1.0).abs() < 0.12, "{passed} at {flow} in {pieces}");
    }
}
