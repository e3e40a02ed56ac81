use passerby_core::Error;
use passerby_scenario::Registry;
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
