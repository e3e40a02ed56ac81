//! Doing many runs side by side, and estimating a figure from them: for studies of your own.

mod estimate;
mod parallel;

pub use self::estimate::{Estimate, mean};
pub use self::parallel::{MAX_RUNS, count_runs, side_by_side};
