//! Plans from SVG.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| passerby_fuzz::use_plan_file("plan.svg", bytes, Some(0.01)));
