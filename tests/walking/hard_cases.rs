use passerby_core::{Behaviour, Error, Intent, Memory, Situation, SteeringModel};
use passerby_scenario::Registry;
use passerby_steering::Nearest;
use passerby_suite::Case;

fn every_case_holds_for(model: &str) {
    let behaviour = || Registry::default().behaviour(model).map_err(|error| Error::invalid("model", error.to_string()));
    let failures = Case::all().iter().filter_map(|case| case.check(behaviour).err());
    let failures: Vec<String> = failures.map(|failure| failure.to_string()).collect();
    assert!(failures.is_empty(), "under {model}:\n{}", failures.join("\n"));
}

macro_rules! models {
    ($($test:ident $model:literal)+) => {
        $(#[test]
        fn $test() {
            every_case_holds_for($model);
        })+
    };
}

models!(gbm "gbm" osv "osv" social "social" biocrowds "biocrowds" orca "orca" social_force "social-force");

#[test]
fn the_suite_fails_a_model_that_minds_nobody() {
    struct Heedless;

    impl SteeringModel for Heedless {
        fn steer(&self, situation: &Situation, _: &mut Memory) -> Intent {
            Intent::new(situation.preferred_velocity())
        }
    }

    let case = Case::all().iter().find(|case| case.name() == "perfect_symmetry").unwrap();
    let failure = case.check(|| Behaviour::new(Nearest::default(), Heedless)).unwrap_err();
    assert!(failure.to_string().contains("had not arrived"), "{failure}");
}
