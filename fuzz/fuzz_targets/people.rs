//! A crowd from a spreadsheet.
#![no_main]

use passerby_fuzz::{SCENARIO, use_scenario};
use passerby_scenario::Scenario;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("scenario.toml");
    std::fs::write(&path, format!("{SCENARIO}\n[[crowd]]\nfile = 'people.csv'")).unwrap();
    std::fs::write(folder.path().join("people.csv"), bytes).unwrap();
    use_scenario(Scenario::open(path));
});
