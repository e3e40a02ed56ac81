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
