//! The eye on a GPU. With no adapter these tests say that they were skipped, or fail if `PASSERBY_REQUIRE_GPU=1`.

mod batches;
mod failures;
mod images;
mod support;
mod traffic;
