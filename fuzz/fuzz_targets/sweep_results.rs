//! The CSV of a sweep.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    let Ok(results) = passerby_lab::SweepResults::open(&file) else { return };
    assert!(results.runs().all(|run| run.values.len() == results.keys().len()));
    assert!(results.runs().filter_map(|run| run.figure("time")).all(f64::is_finite));
});
