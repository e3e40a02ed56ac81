//! Whatever is in a file, reading it gives a run that works or an error that names the place.

use std::fs;

use passerby_lab::{Experiment, MeasurementSetup, Sweep};
use passerby_scenario::{Error, Scenario, Simulation};
use passerby_trajectory::ReadOptions;
use proptest::prelude::*;

use crate::{AWKWARD, damaged, seeded};

const SCENARIO: &str = include_str!("../fixtures/everything.toml");
const PEOPLE: &str =
    "x,y,goal_x,goal_y,speed,radius,start,group,activity\n1,1,5,1,1.3,0.2,0,a,talk\n1,2,5,2,,,0.1,a,\n";
const LIST: &str = r#"[{"name": "a", "unit": "m", "frame_rate": 10, "line": "LINESTRING (0 0, 1 1)"}]"#;
const KEYS: [&str; 20] = [
    "dt", "duration", "seed", "world", "walkable", "model", "params", "vision", "width", "agent", "crowd", "source",
    "1", "0", "position", "speed", "sd", "radius", "rate", "",
];

fn walks(built: Result<Simulation, Error>) -> Result<(), Error> {
    let mut simulation = built?;
    for _ in 0..3 {
        simulation.step()?;
    }
    assert!(simulation.world().agents().all(|agent| agent.position().is_finite()));
    simulation.check().map(drop)
}

#[test]
fn the_samples_are_sound_before_they_are_damaged() {
    walks(Scenario::from_text(SCENARIO).unwrap().build()).unwrap();
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_scenario_runs_or_is_refused_with_its_name(text in damaged(SCENARIO)) {
        match Scenario::from_text(text).and_then(|scenario| scenario.build()) {
            Ok(simulation) => prop_assert!(walks(Ok(simulation)).err().is_none_or(|error| error.to_string().contains('`'))),
            Err(error) => prop_assert!(error.path().is_some(), "{error}"),
        }
    }

    #[test]
    fn a_setting_runs_or_is_refused_with_a_key(
        key in prop::collection::vec(prop::sample::select(&KEYS[..]), 1..4),
        value in prop::sample::select(&AWKWARD[..]),
    ) {
        let scenario = Scenario::from_text(SCENARIO).unwrap().set(&key.join("."), value);
        if let Err(error) = walks(scenario.and_then(|scenario| scenario.build())) {
            prop_assert!(error.to_string().contains('`'), "{error}");
        }
    }

    #[test]
    fn a_spreadsheet_of_people_runs_or_is_refused_with_its_name(text in damaged(PEOPLE)) {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("people.csv"), &text).unwrap();
        fs::write(folder.path().join("s.toml"), "model.steering = 'orca'\ncrowd = [{ file = 'people.csv' }]").unwrap();
        if let Err(error) = walks(Scenario::open(folder.path().join("s.toml")).unwrap().build()) {
            prop_assert!(text != PEOPLE && error.to_string().contains("people.csv"), "{error}");
        }
    }

    #[test]
    fn a_list_of_recordings_opens_or_is_refused_with_a_name(text in damaged(LIST)) {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("a.txt"), "1 0 0 0\n1 1 0.1 0\n1 2 0.2 0\n").unwrap();
        fs::write(folder.path().join("list.json"), &text).unwrap();
        match Experiment::open_list(folder.path().join("list.json"), None, &ReadOptions::default(), &MeasurementSetup::default()) {
            Ok(experiments) => prop_assert_eq!(experiments.len(), 1),
            Err(error) => prop_assert!(text != LIST && error.path().is_some(), "{error}"),
        }
    }

    #[test]
    fn values_to_vary_make_a_sweep_or_are_refused_with_their_key(text in damaged("0.1:0.5:0.1,[1, 2],'a'")) {
        match Sweep::new(Scenario::from_text("").unwrap()).vary("dt", &text) {
            Ok(sweep) => prop_assert!(sweep.size().unwrap() > 0),
            Err(error) => prop_assert!(error.to_string().contains("`dt`"), "{error}"),
        }
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_checkpoint_with_any_byte_changed_or_lost_is_refused(at: prop::sample::Index, change in 1_u8.., cut: bool) {
        let (folder, scenario) = (tempfile::tempdir().unwrap(), Scenario::from_text(SCENARIO).unwrap());
        let (path, mut simulation) = (folder.path().join("state"), scenario.build().unwrap());
        simulation.step().and_then(|()| simulation.save(&path)).unwrap();
        simulation.resume(&path).unwrap();

        let mut bytes = fs::read(&path).unwrap();
        let at = at.index(bytes.len());
        if cut { bytes.truncate(at) } else { bytes[at] ^= change }
        fs::write(&path, bytes).unwrap();
        prop_assert!(simulation.resume(&path).unwrap_err().cause().contains("checkpoint"));
        prop_assert_eq!(simulation.frame(), 1);
    }
}
