use passerby_scenario::{Kind, Registry, Scenario, Simulation};

/// Has sources, groups, events, a door and fog.
const BUSY: &str = include_str!("../fixtures/version-1.toml");

/// Has a doorway, people who stay and a choice of exit.
const DOORS: &str = include_str!("../fixtures/version-2.toml");

fn busy(settings: &[(&str, &str)]) -> Simulation {
    variant(BUSY, settings)
}

fn variant(text: &str, settings: &[(&str, &str)]) -> Simulation {
    let scenario = Scenario::from_text(text).unwrap();
    settings.iter().fold(scenario, |scenario, (key, value)| scenario.set(key, value).unwrap()).build().unwrap()
}

#[test]
fn a_resumed_run_is_the_unbroken_one_under_every_model() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("state");
    let models = Registry::default().describe().into_iter().filter(|plugin| plugin.kind == Kind::Steering);
    for (model, text) in models.flat_map(|model| [(model.name, BUSY), (model.name, DOORS)]) {
        let mut unbroken = variant(text, &[("model.steering", model)]);
        let mut resumed = Vec::new();
        while !unbroken.is_over() {
            if [0, 37, 90].contains(&unbroken.frame()) {
                unbroken.save(&path).unwrap();
                resumed.push(variant(text, &[("model.steering", model)]));
                resumed.last_mut().unwrap().resume(&path).unwrap();
            }
            unbroken.step().unwrap();
            for other in &mut resumed {
                other.step().unwrap();
                assert_eq!(other.samples(), unbroken.samples(), "{model} at frame {}", unbroken.frame());
            }
        }
        assert!(resumed.iter().all(|other| other.summary().mean_travel_time == unbroken.summary().mean_travel_time));
    }
}

#[test]
fn a_damaged_or_foreign_checkpoint_is_refused_with_the_cause() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("state");
    let mut simulation = busy(&[]);
    simulation.save(&path).unwrap();
    busy(&[("duration", "99"), ("model.steering", "gbm")]).resume(&path).unwrap();
    for (key, value, part) in
        [("seed", "9", "seed"), ("model.steering", "osv", "model"), ("source.rate", "3", "source")]
    {
        let error = busy(&[(key, value)]).resume(&path).unwrap_err();
        assert!(error.cause().contains(&format!("different scenario: `{part}`")), "{error}");
    }
    let whole = std::fs::read(&path).unwrap();
    for at in (0..40).chain((40..whole.len()).step_by(97)) {
        let mut flipped = whole.clone();
        flipped[at] ^= 4;
        for damaged in [&flipped, &whole[..at]] {
            std::fs::write(&path, damaged).unwrap();
            assert!(simulation.resume(&path).unwrap_err().cause().contains("checkpoint"));
        }
    }
}
