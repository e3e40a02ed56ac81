//! Tests of fastforward across crates.
