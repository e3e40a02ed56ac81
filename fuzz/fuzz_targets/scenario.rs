//! Scenario files.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    if !text.parse::<toml::Table>().is_ok_and(|table| passerby_fuzz::is_out_of_scope("", &table.into())) {
        passerby_fuzz::use_scenario(passerby_scenario::Scenario::from_text(text));
    }
});
