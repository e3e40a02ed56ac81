//! Plans from DXF, with their walls and unit guessed.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| passerby_fuzz::use_plan_file("plan.dxf", bytes, None));
