//! Whole crowds under the default parameters.

mod evacuations;
mod facade;
mod hard_cases;
mod measured;
mod presets;
mod scenes;
mod standards;

use passerby_scenario::{Scenario, Summary};
use passerby_trajectory::Recording;

/// Runs a built-in scene or, if it has more than a line, the text of a scenario.
fn run(scene: &str, settings: &[(&str, &dyn ToString)]) -> (Recording, Summary) {
    let scenario = if scene.contains('\n') { Scenario::from_text(scene) } else { Scenario::open(scene) };
    let scenario = settings.iter().fold(scenario.unwrap(), |it, (key, value)| it.set(key, value.to_string()).unwrap());
    let mut simulation = scenario.build().unwrap();
    (simulation.record().unwrap(), simulation.summary())
}

/// As [`run`], for a scene in which everybody must arrive.
fn clear(scene: &str, settings: &[(&str, &dyn ToString)]) -> (Recording, Summary) {
    let (recording, summary) = run(scene, settings);
    assert_eq!(summary.arrived, summary.agents, "{scene}: {summary:?}");
    (recording, summary)
}

fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}
