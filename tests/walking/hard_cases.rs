use passerby_core::{Behaviour, Error, Intent, Memory, Situation, SteeringModel};
use passerby_scenario::Registry;
use passerby_steering::Nearest;
use passerby_suite::Case;

fn every_case_holds(behaviour: impl Fn() -> Result<Behaviour, Error> + Sync) {
    let failures = Case::all().iter().filter_map(|case| case.check(&behaviour).err());
    let failures: Vec<String> = failures.map(|failure| failure.to_string()).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

macro_rules! models {
    ($($test:ident $model:literal)+) => {
        $(mod $test {
            #[test]
            fn default() {
                super::every_case_holds(|| super::behaviour($model, "default"));
            }

            #[test]
            fn plain() {
                super::every_case_holds(|| super::behaviour($model, "plain"));
            }
        })+
    };
}

models!(gbm "gbm" osv "osv" social "social" flocking "flocking" biocrowds "biocrowds" orca "orca" social_force "social-force");

fn behaviour(model: &str, preset: &str) -> Result<Behaviour, Error> {
    Registry::default().preset_behaviour(model, preset).map_err(|error| Error::invalid("model", error.to_string()))
}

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
