//! Plans from PNG and PGM.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| passerby_fuzz::use_plan_file("plan.pgm", bytes, Some(0.5)));
