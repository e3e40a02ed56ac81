//! Whole crowds under the default parameters.

mod hard_cases;
