//! Files that released versions wrote. They are never changed, and every later version must open them.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use passerby_scenario::{Scenario, Simulation};

#[test]
fn the_scenario_and_checkpoint_of_version_1_open_and_run_on() {
    let mut simulation = resumed(1, &fixture(1, "checkpoint"));
    assert_eq!(simulation.frame(), 60);
    assert!(simulation.world().agents().len() > 5 && simulation.world().absent().count() > 0);
    let summary = simulation.finish().unwrap();
    assert_eq!((summary.agents, summary.arrived), (34, 34));
}

/// The scenario of a version's fixture, gone on from `checkpoint`.
fn resumed(version: impl Display + Copy, checkpoint: &Path) -> Simulation {
    let mut simulation =
        Scenario::open(fixture(version, "toml")).unwrap().set("duration", 120).unwrap().build().unwrap();
    simulation.resume(checkpoint).unwrap();
    simulation
}

fn fixture(version: impl Display + Copy, extension: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/fixtures/version-{version}.{extension}"))
}

#[test]
fn a_checkpoint_of_version_1_runs_on_alike_once_it_is_saved_anew() {
    let (mut old, again) = (resumed(1, &fixture(1, "checkpoint")), tempfile::tempdir().unwrap());
    old.save(again.path().join("state")).unwrap();
    let mut new = resumed(1, &again.path().join("state"));
    while !old.is_over() {
        old.step().and(new.step()).unwrap();
        assert_eq!(old.samples(), new.samples());
    }
}

/// If the bytes differ, a saved type has changed, and needs a new version with a frozen layout of its own.
#[test]
fn the_checkpoint_of_version_3_is_written_as_it_was_and_runs_on() {
    let mut simulation = resumed(3, &fixture(3, "checkpoint"));
    assert!(simulation.checkpoint().unwrap() == std::fs::read(fixture(3, "checkpoint")).unwrap());
    assert!(simulation.world().agents().chain(simulation.world().absent()).any(|agent| agent.spacing() > 1.0));
    let summary = simulation.finish().unwrap();
    assert_eq!(summary.arrived, summary.agents);
}

#[test]
fn the_checkpoint_of_version_2_runs_on() {
    let mut simulation = resumed(2, &fixture(2, "checkpoint"));
    let (scene, agents) = simulation.world_mut().scene();
    assert!(scene.bodies().len() > agents.len(), "some are on their way out of the doorway");
    let summary = simulation.finish().unwrap();
    assert_eq!((summary.agents, summary.arrived), (30, 30));
}

#[test]
fn so_does_that_of_a_building_with_all_its_state() {
    let mut simulation = resumed("2-building", &fixture("2-building", "checkpoint"));
    let world = simulation.world();
    assert!(world.agents().any(|agent| agent.transfer().is_some()) && simulation.fog().unwrap().hidden() > 0);
    assert!(simulation.queue_lengths()[0] > 0 && !simulation.wayfinding().is_at_rest());
    let summary = simulation.finish().unwrap();
    assert_eq!((summary.agents, summary.arrived), (27, 27));
}
