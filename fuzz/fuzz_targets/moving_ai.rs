//! Plans from Moving AI maps.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| passerby_fuzz::use_plan(passerby_files::Plan::from_moving_ai(text)));
