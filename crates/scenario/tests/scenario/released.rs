//! Files that released versions wrote. They are never changed, and every later version must open them.

use std::path::Path;

use passerby_scenario::Scenario;

#[test]
fn the_scenario_and_checkpoint_of_version_1_open_and_run_on() {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
    let scenario = Scenario::open(fixtures.join("version-1.toml")).unwrap().set("duration", 120).unwrap();
    let mut simulation = scenario.build().unwrap();
    simulation.resume(fixtures.join("version-1.checkpoint")).unwrap();
    assert_eq!(simulation.frame(), 60);
    assert!(simulation.world().agents().len() > 5 && simulation.world().absent().count() > 0);
    let summary = simulation.finish().unwrap();
    assert_eq!((summary.agents, summary.arrived), (34, 34));
}

/// If this fails, a saved type has changed, and needs a new version with a layout of its own beside `v1`.
#[test]
fn todays_types_are_written_in_the_layout_of_the_newest_fixture() {
    let (fixtures, folder) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures"), tempfile::tempdir().unwrap());
    let (stored, again) = (fixtures.join("version-1.checkpoint"), folder.path().join("again"));
    let mut simulation = Scenario::open(fixtures.join("version-1.toml")).unwrap().build().unwrap();
    simulation.resume(&stored).unwrap();
    simulation.save(&again).unwrap();
    assert!(std::fs::read(stored).unwrap() == std::fs::read(again).unwrap());
}
