//! Recordings in files: JuPedSim's SQLite, and HDF5.
#![no_main]

use passerby_trajectory::{ReadOptions, Recording};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.sqlite");
    std::fs::write(&path, bytes).unwrap();
    passerby_fuzz::use_recording(Recording::open(path, &ReadOptions::default()));
});
