//! `--vary KEY=VALUES`.
#![no_main]

libfuzzer_sys::fuzz_target!(|values: &str| {
    let sweep = passerby_lab::Sweep::new(passerby_scenario::Scenario::from_text("").unwrap());
    assert!(sweep.vary("dt", values).ok().is_none_or(|sweep| sweep.size().is_ok()));
});
