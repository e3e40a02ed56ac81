//! The eye in whole runs. With no adapter, the tests of the GPU say that they were skipped, or fail if
//! `PASSERBY_REQUIRE_GPU=1`.

mod backends;
mod findings;
mod heights;
mod interval;
mod support;
