//! Tests of social across crates.
