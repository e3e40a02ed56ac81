//! Tests of vision across crates.
