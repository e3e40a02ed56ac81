use std::ops::RangeInclusive;

use glam::Vec2;

use crate::{AgentId, MAX_COORDINATE};

/// Why a perception could not get ready for a step.
pub type PerceptionError = Box<dyn std::error::Error + Send + Sync>;

/// Why a world, or something meant for one, was refused.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A value is out of range, not a number, or otherwise unusable.
    #[error("`{name}` {problem}")]
    #[non_exhaustive]
    Invalid {
        /// The value's name, as its key in a scenario file where it has one.
        name: &'static str,
        /// What is wrong, as the rest of a sentence that starts with the name.
        problem: String,
    },
    /// A point that must be on the floor is not.
    #[error("`{name}` ({}, {}) is outside the floor", point.x, point.y)]
    #[non_exhaustive]
    OffFloor {
        /// What the point was meant to be.
        name: &'static str,
        /// Where it is.
        point: Vec2,
    },
    /// A line that must be at the edge of a level's floor, or on it, is not.
    #[error("`{name}` misses the floor of its level by {distance:.2} m at ({}, {})", point.x, point.y)]
    #[non_exhaustive]
    MissesFloor {
        /// What the line was meant to be.
        name: &'static str,
        /// The point of it that is at fault.
        point: Vec2,
        /// How far that is from the floor, in metres.
        distance: f32,
    },
    /// The agent has left, was removed, or is not in a state that allows the call.
    #[error("no such agent: {0:?}")]
    NoSuchAgent(AgentId),
    /// The obstacle was removed already.
    #[error("no such obstacle")]
    NoSuchObstacle,
    /// The steering model cannot use what the perception reports.
    #[error("{0}")]
    Mismatch(&'static str),
    /// A perception failed, for instance because its device was lost. On one level, nobody has moved in
    /// the failed step.
    #[error("perception failed: {0}")]
    Perception(PerceptionError),
    /// One of a run's systems failed, for a reason of its own.
    #[error(transparent)]
    System(Box<dyn std::error::Error + Send + Sync>),
}

impl Error {
    /// An [`Error::Invalid`], for plug-ins that check their parameters.
    pub fn invalid(name: &'static str, problem: impl Into<String>) -> Self {
        Self::Invalid { name, problem: problem.into() }
    }
}

/// Refuses a value outside `range`, NaN included, with a message that names it.
pub fn ensure_within(name: &'static str, value: f32, range: RangeInclusive<f32>) -> Result<(), Error> {
    if range.contains(&value) {
        return Ok(());
    }
    Err(Error::invalid(name, format!("must be between {} and {}, not {value}", range.start(), range.end())))
}

pub(crate) fn ensure_point(name: &'static str, point: Vec2) -> Result<(), Error> {
    if !point.is_finite() {
        return Err(Error::invalid(name, "must have finite coordinates"));
    }
    if point.abs().max_element() > MAX_COORDINATE {
        return Err(Error::invalid(name, format!("is more than {} km from the scene's origin", MAX_COORDINATE / 1e3)));
    }
    Ok(())
}
