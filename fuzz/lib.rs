//! What must hold for anything that a reader accepts.

use passerby_files::{PlanOptions, Survey};
use passerby_scenario::Scenario;
use passerby_trajectory::{Error, Plan, Polygon, Recording, measure};
use toml::Value;

/// A small scenario with most kinds of entry.
pub const SCENARIO: &str = include_str!("../crates/lab/tests/fixtures/everything.toml");

/// An accepted scenario starts with everybody at a finite place.
pub fn use_scenario(scenario: Result<Scenario, Error>) {
    let Ok(simulation) = scenario.and_then(|scenario| scenario.build()) else { return };
    assert!(simulation.samples().iter().flat_map(|sample| sample.position).all(f64::is_finite));
    assert_eq!(simulation.summary().time, 0.0);
}

/// Whether a key names another file, which has a target of its own, or rightly asks for much memory.
pub fn is_out_of_scope(key: &str, value: &Value) -> bool {
    let number = value.as_float().or(value.as_integer().map(|whole| whole as f64)).unwrap_or(0.0);
    match value {
        _ if key == "file" => true,
        Value::Table(table) => table.iter().any(|(key, value)| is_out_of_scope(key, value)),
        Value::Array(items) => items.iter().any(|item| is_out_of_scope(key, item)),
        _ => (key == "count" && (1e3..=1e7).contains(&number)) || (key == "density" && number > 0.0),
    }
}

/// An accepted plan is finite and has a floor.
pub fn use_plan(plan: Result<Plan, Error>) {
    let Ok(plan) = plan else { return };
    assert!(!plan.walkable.is_empty());
    assert!(plan.walkable.iter().all(|polygon| polygon.area().is_finite()));
    if let Ok(merged) = plan.merged() {
        assert!(merged.bounds().size().iter().all(|side| side.is_finite()));
    }
}

/// Reads a file as `init` does, beside a picture that a ROS map can name.
pub fn use_plan_file(name: &str, bytes: &[u8], scale: Option<f64>) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("rooms.pgm"), include_bytes!("../crates/files/tests/samples/rooms.pgm")).unwrap();
    std::fs::write(folder.path().join(name), bytes).unwrap();
    let mut options = PlanOptions::default();
    options.scale = scale;
    let storeys = Survey::open(folder.path().join(name), &options).into_iter().flat_map(|survey| survey.storeys);
    storeys.for_each(|storey| use_plan(Ok(storey.plan)));
}

/// An accepted recording can be measured.
pub fn use_recording(recording: Result<Recording, Error>) {
    let Ok(recording) = recording else { return };
    assert!(
        measure::journeys(&recording).iter().all(|journey| (journey.path_length + journey.travel_time).is_finite())
    );
    assert_eq!(measure::contacts(&recording, 0.0), 0);
    let area = Polygon::rectangle([0.0, 0.0], [5.0, 5.0]);
    if let Ok(steady) = measure::steady_state(&recording, [[1.2, 0.0], [1.2, 5.0]], &area) {
        assert!((steady.flow + steady.density + steady.speed).is_finite());
    }
}
