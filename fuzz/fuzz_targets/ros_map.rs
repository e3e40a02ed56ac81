//! Plans from the YAML of a ROS map.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| passerby_fuzz::use_plan_file("map.yaml", bytes, None));
