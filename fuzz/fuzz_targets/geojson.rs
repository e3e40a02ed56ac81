//! Plans from GeoJSON, indoor maps among them.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| passerby_fuzz::use_plan_file("plan.geojson", bytes, None));
