//! What holds with any choice of features. `.ci/run` also runs this with none.

use passerby_scenario::{Error, Recorder, Scenario, Simulation};
use passerby_trajectory::{ReadOptions, Recording};

const PICTURES: Option<(&str, bool)> = Some(("`pictures`", cfg!(feature = "pictures")));
const SQLITE: Option<(&str, bool)> = Some(("`sqlite`", cfg!(feature = "sqlite")));

fn walker() -> Simulation {
    Scenario::from_text("[[agent]]\nposition = [0, 0]\ngoal = [2, 0]").unwrap().build().unwrap()
}

/// What came of it, unless it needs a feature that is off: then it must have failed with that name.
fn worked<T>(result: Result<T, Error>, feature: Option<(&str, bool)>) -> Option<T> {
    match feature {
        Some((name, false)) => {
            assert!(result.err().expect("it is not built in").cause().contains(name));
            None
        }
        _ => Some(result.unwrap()),
    }
}

#[test]
fn each_format_is_written_or_refused_at_the_start_by_its_feature() {
    let folder = tempfile::tempdir().unwrap();
    let always = ["txt", "csv", "eth", "html"].map(|extension| (extension, None));
    let pictures = ["svg", "png", "gif"].map(|extension| (extension, PICTURES));
    for (extension, feature) in always.into_iter().chain(pictures).chain([("sqlite", SQLITE)]) {
        let (path, mut simulation) = (folder.path().join(format!("run.{extension}")), walker());
        let Some(mut recorder) = worked(Recorder::create([&path], &simulation), feature) else {
            assert!(!path.exists());
            continue;
        };
        while !simulation.is_over() {
            simulation.step().unwrap();
            recorder.capture(&mut simulation).unwrap();
        }
        recorder.finish().unwrap();
        assert!(path.metadata().unwrap().len() > 0, "{extension}");
    }
    for name in ["run.txt", "run.csv"] {
        let recording = Recording::open(folder.path().join(name), &ReadOptions::default()).unwrap();
        assert!(recording.tracks().next().unwrap().last().1.position[0] > 1.0);
    }
}

#[test]
fn only_the_picture_of_a_check_needs_a_feature() {
    let (folder, check) = (tempfile::tempdir().unwrap(), walker().check().unwrap());
    assert_eq!(check.agents, 1);
    worked(check.save(folder.path().join("check.svg")), PICTURES);
}
