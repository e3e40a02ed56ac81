//! This package does not depend on the core, so it stands in for a program that gets it from another crate.

use passerby_core::Parameters;
use passerby_scenario::passerby_core;

passerby_core::parameters! {
    struct Shy {
        /// The distance kept.
        distance: f32 = 1.5, "m", 0.0 => 10.0;
    }
}

#[test]
fn parameters_can_be_declared_without_depending_on_the_core() {
    let shy: Shy = serde_json::from_str(r#"{ "distance": 11 }"#).unwrap();
    assert_eq!(shy.check_ranges().unwrap_err().to_string(), "`distance` must be between 0 and 10, not 11");
}
