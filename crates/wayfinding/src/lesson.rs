use passerby_core::{DoorId, LevelId, ObstacleId};
use serde::{Deserialize, Serialize};

/// Someone's learning of something.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lesson {
    /// The [number](passerby_core::Agent::number) of the agent.
    pub agent: u32,
    /// In seconds.
    pub time: f64,
    /// What it learnt.
    pub fact: Fact,
    /// How.
    pub source: Source,
}

/// What can be learnt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fact {
    /// The exit with this index, and the way to it.
    Exit(usize),
    /// That a way is shut.
    Shut(Closure),
}

/// What shuts a way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Closure {
    /// A door that is not open.
    Door(DoorId),
    /// An obstacle that was not there when the wayfinding was built.
    Obstacle(LevelId, ObstacleId),
}

/// How something was learnt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Source {
    /// It was known from the start.
    Start,
    /// By seeing the thing itself.
    Sight,
    /// From the sign with this index.
    Sign(usize),
    /// From a companion.
    Group,
    /// By [being told](crate::Wayfinding::tell).
    Told,
    /// From somebody near by who has turned back.
    Hearsay,
    /// By giving up on a queue that no longer moves.
    Queue,
}
