//! Everyday scenes, as people draw them, under every model.

mod arriving;
mod changing_floor;
mod composed;
mod exits;
mod gates;
mod invariants;
mod levels;
mod one_loop;
mod outcomes;
mod sight;
mod stations;
mod taking_turns;
mod waiting;

use passerby_scenario::{Scenario, Simulation, Summary};
use passerby_trajectory::Recording;

const MODELS: [&str; 5] = ["gbm", "osv", "social", "biocrowds", "orca"];
const ALL_MODELS: [&str; 7] = ["gbm", "osv", "social", "biocrowds", "orca", "flocking", "social-force"];

/// Settings under which a run is stepped, jumped by two methods, and hidden by fog.
const WAYS_TO_RUN: [&[(&str, &str)]; 4] = [
    &[],
    &[("jump", "[{ from = 1, to = 300 }]")],
    &[("jump", "[{ from = 1, to = 300 }]"), ("params.jump.method", "path")],
    &[("fog.cell", "2")],
];

/// A file in `scenes/` or, if it has more than a line, the text of a scenario.
fn scenario(scene: &str, settings: &[(&str, &str)]) -> Scenario {
    let path = format!("{}/ordinary/scenes/{scene}.toml", env!("CARGO_MANIFEST_DIR"));
    let scenario = if scene.contains('\n') { Scenario::from_text(scene) } else { Scenario::open(path) };
    settings.iter().fold(scenario.unwrap(), |scenario, (key, value)| scenario.set(key, value).unwrap())
}

/// The scenario under each model on `seeds` seeds, with a name for each run.
fn variants(scenario: &Scenario, seeds: u32) -> impl Iterator<Item = (String, Simulation)> {
    MODELS.into_iter().flat_map(move |model| {
        (1..=seeds).map(move |seed| {
            let variant = scenario.clone().set("model.steering", model).and_then(|it| it.set("seed", seed));
            (format!("{model}, seed {seed}"), variant.and_then(|it| it.build()).unwrap())
        })
    })
}

/// Runs each of the [`variants`] until nobody is on the way, which must be with everybody arrived.
fn cleared(scenario: &Scenario, seeds: u32) -> impl Iterator<Item = (String, Recording, f64)> {
    variants(scenario, seeds).map(|(name, mut simulation)| {
        let mut recording = Recording::new(simulation.header()).unwrap();
        loop {
            recording.push_frame(simulation.frame(), &simulation.samples()).unwrap();
            let world = simulation.world();
            if simulation.is_over() || (world.is_at_rest() && world.agents().any(|agent| agent.goal().stays())) {
                break;
            }
            simulation.step().unwrap();
        }
        let summary = simulation.summary();
        assert_eq!(summary.arrived, summary.agents, "{name}: {summary:?}");
        (name, recording, summary.last_arrival.unwrap())
    })
}

/// Runs each of the [`variants`] of a scene to its end, watching the invariants, and shows `look` every frame.
fn run_each(scene: &str, mut look: impl FnMut(&str, &Simulation)) -> Vec<(String, Summary)> {
    let seeds = std::env::var("SEEDS").map_or(1, |seeds| seeds.parse().unwrap());
    let run = |(name, mut simulation): (String, Simulation)| {
        let mut watch = invariants::Watch::default();
        while !simulation.is_over() {
            simulation.step().unwrap();
            assert_eq!(watch.look(&simulation), Ok(()), "{name}");
            look(&name, &simulation);
        }
        (name, simulation.summary())
    };
    variants(&scenario(scene, &[]), seeds).map(run).collect()
}

/// Demands that everybody in those runs has arrived within so many seconds.
fn assert_all_arrive_by(seconds: f64, runs: Vec<(String, Summary)>) {
    for (name, summary) in runs {
        assert!(summary.arrived == summary.agents && summary.last_arrival <= Some(seconds), "{name}: {summary:?}");
    }
}

/// Where everybody was last.
fn ends(recording: &Recording) -> Vec<[f64; 2]> {
    recording.tracks().map(|track| track.last().1.position).collect()
}

/// When each who crosses this x first does so, in order.
fn crossings(recording: &Recording, x: f64) -> Vec<f64> {
    let first = |track: passerby_trajectory::Track| {
        let side = track.first().1.position[0] > x;
        track.samples().find(|(_, it)| (it.position[0] > x) != side).map(|(frame, _)| recording.header().time_of(frame))
    };
    let mut times: Vec<f64> = recording.tracks().filter_map(first).collect();
    times.sort_by(f64::total_cmp);
    times
}

/// People a second, without the first and the last fifth.
fn steady_flow(times: &[f64]) -> f64 {
    let (first, last) = (times.len() / 5, times.len() * 4 / 5);
    (last - first) as f64 / (times[last] - times[first])
}

/// How often a walk of `length` along x is undone, for each person.
fn reversals(recording: &Recording, length: f64) -> Vec<usize> {
    let count = |xs: Vec<f64>| {
        let (mut way, mut farthest, mut turns) = (0.0, xs[0], 0);
        for x in xs {
            if (x - farthest) * way > 0.0 {
                farthest = x;
            } else if (x - farthest).abs() >= length {
                turns += usize::from(way != 0.0);
                (way, farthest) = ((x - farthest).signum(), x);
            }
        }
        turns
    };
    recording.tracks().map(|track| count(track.samples().map(|(_, it)| it.position[0]).collect())).collect()
}

/// The kinds of warning that `check` gives, which a run must give too.
fn warnings(scenario: &Scenario) -> Vec<&'static str> {
    let simulation = scenario.build().unwrap();
    let (of_run, of_check) = (simulation.findings().unwrap(), simulation.check().unwrap().findings);
    assert_eq!(of_run, of_check);
    of_check.iter().map(|finding| finding.kind).collect()
}
