//! `--set KEY=VALUE`.
#![no_main]

use passerby_fuzz::{SCENARIO, is_out_of_scope, use_scenario};
use passerby_scenario::Scenario;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Some((key, value)) = text.split_once('=') else { return };
    let parsed = value.trim().parse().unwrap_or_else(|_| toml::Value::from(value));
    if !key.trim().split('.').any(|step| is_out_of_scope(step, &parsed)) {
        use_scenario(Scenario::from_text(SCENARIO).unwrap().set(key, value));
    }
});
