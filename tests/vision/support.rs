use std::io::Write;

use glam::Vec2;
use passerby_scenario::Scenario;
use passerby_vision_gpu::{Gpu, GpuError};

pub(crate) const MODELS: [&str; 2] = ["osv", "gbm"];

/// Each frame's positions in order of number, for as long as everyone is on the floor.
pub(crate) type Frames = Vec<Vec<Vec2>>;

/// Whether there is an adapter. If not, it says that the test is skipped.
pub(crate) fn has_adapter() -> bool {
    let required = std::env::var("PASSERBY_REQUIRE_GPU").is_ok_and(|value| value == "1");
    match Gpu::find() {
        Ok(_) => true,
        Err(GpuError::NoAdapter) if !required => {
            let line = format!("SKIPPED, no GPU adapter: {}\n", std::thread::current().name().unwrap_or("a test"));
            // The harness would swallow `eprintln!`.
            std::io::stderr().write_all(line.as_bytes()).unwrap();
            false
        }
        Err(error) => panic!("{error}"),
    }
}

pub(crate) fn scenario(text: &str, settings: &[(&str, &str)]) -> Scenario {
    let set = |scenario: Scenario, &(key, value): &(&str, &str)| scenario.set(key, value).unwrap();
    settings.iter().fold(Scenario::from_text(text).unwrap(), set)
}

pub(crate) fn frames(scenario: &Scenario) -> Frames {
    let recording = scenario.build().unwrap().record().unwrap();
    let everyone = recording.frames().next().unwrap().samples.len();
    let whole = recording.frames().take_while(|frame| frame.samples.len() == everyone);
    whole.map(|frame| frame.samples.iter().map(|it| glam::DVec2::from(it.position).as_vec2()).collect()).collect()
}

/// The mean distance between a person's places in two runs.
pub(crate) fn mean_shift(one: &Frames, other: &Frames) -> f32 {
    let shifts: Vec<f32> = one.iter().flatten().zip(other.iter().flatten()).map(|(a, b)| a.distance(*b)).collect();
    assert!(shifts.len() > 100, "the runs are too short to compare");
    shifts.iter().sum::<f32>() / shifts.len() as f32
}
