#![doc = include_str!("../README.md")]

mod cases;
mod run;
mod scene_builder;

use std::fmt;

use passerby_core::{Behaviour, Error};

/// So that a program needs no other dependency than this crate.
pub use passerby_core;
/// So that a program needs no other dependency than this crate.
pub use passerby_steering;

use self::scene_builder::SceneBuilder;

/// What went wrong in a case, in words.
type Outcome<T = ()> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// One hard scene, with its right result.
#[derive(Clone, Copy, Debug)]
pub struct Case {
    name: &'static str,
    run: fn(&SceneBuilder) -> Outcome,
}

impl Case {
    /// Every case. Later releases may add more.
    pub fn all() -> &'static [Self] {
        cases::ALL
    }

    /// The fault that it looks for, such as `stuck_at_a_corner`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Runs the scene upright, and then rotated and moved. Each of its worlds calls `behaviour` for a fresh one.
    pub fn check(&self, behaviour: impl Fn() -> Result<Behaviour, Error> + Sync) -> Result<(), Failure> {
        for (rotated, scene) in [(false, SceneBuilder::upright(&behaviour)), (true, SceneBuilder::askew(&behaviour))] {
            (self.run)(&scene).map_err(|cause| Failure { case: self.name, rotated, cause: cause.to_string() })?;
        }
        Ok(())
    }
}

/// A case that did not hold.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    case: &'static str,
    rotated: bool,
    cause: String,
}

impl fmt::Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let how = if self.rotated { " (rotated and moved)" } else { "" };
        write!(formatter, "{}{how}: {}", self.case, self.cause)
    }
}

impl std::error::Error for Failure {}

/// Fails the case with a message unless a condition holds. NaN holds to none.
macro_rules! require {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err(format!($($message)+).into());
        }
    };
}
pub(crate) use require;
