//! Tests of walking across crates.
