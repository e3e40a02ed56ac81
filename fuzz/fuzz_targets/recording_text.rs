//! Recordings in PedPy text, ETH/UCY text, tables and Pathfinder's JSON.
#![no_main]

use passerby_trajectory::{ReadOptions, Recording};

libfuzzer_sys::fuzz_target!(|text: &str| {
    passerby_fuzz::use_recording(Recording::from_text(text, &ReadOptions::default()));
});
