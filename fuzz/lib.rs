//! What must hold for anything that a reader accepts.

use passerby_trajectory::{Error, Plan, Polygon, Recording, measure};

/// An accepted plan is finite and has a floor.
pub fn use_plan(plan: Result<Plan, Error>) {
    let Ok(plan) = plan else { return };
    assert!(!plan.walkable.is_empty());
    assert!(plan.walkable.iter().all(|polygon| polygon.area().is_finite()));
    if let Ok(merged) = plan.merged() {
        assert!(merged.bounds().size().iter().all(|side| side.is_finite()));
    }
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
