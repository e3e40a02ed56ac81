#![doc = include_str!("../README.md")]

pub mod math;

mod agents;
mod building;
mod collision;
mod error;
mod geometry;
mod id;
mod locomotion;
mod parameters;
mod perception;
mod random;
mod routing;
mod spatial;
mod steering;
mod world;

pub use agents::agent::{Agent, Status};
pub use agents::body::Body;
pub use agents::event::{Event, EventKind};
pub use agents::gaze::{Activity, Focus, Gaze};
pub use agents::goal::{Goal, Place};
pub use agents::memory::{Memory, MemoryKey};
pub use agents::signals::Signals;
pub use agents::surface::{Connector, Mobility, Surface};
pub use agents::transit::Transfer;
pub use agents::trip::Trip;
pub use building::{
    Building, BuildingBuilder, Capacity, Door, Flight, Lift, Link, LowWall, Passage, PassageId, Stretch, Zone,
};
pub use error::{Error, PerceptionError, ensure_within};
pub use geometry::floor::Floor;
pub use geometry::polygon::Polygon;
pub use geometry::wall::Wall;
pub use glam::Vec2;
pub use id::{AgentId, BehaviourId, DoorId, GroupId, LevelId, LinkId, ObstacleId, SmokeId};
pub use locomotion::REACTION_TIME;
pub use parameters::{Parameter, Parameters};
pub use perception::horizon::{Horizon, VisibleWall};
pub use perception::scene::Scene;
pub use perception::sighting::{Edge, Sighting, Subject};
pub use random::Random;
pub use routing::router::{Path, Router};
#[doc(hidden)]
pub use serde as __serde;
pub use spatial::nearby::Nearby;
pub use steering::batch::Batch;
pub use steering::behaviour::{Behaviour, Percept, Perception, SteeringModel, sector_outline};
pub use steering::revision::Revisions;
pub use steering::situation::{Intent, Situation};
pub use steering::speed_law::SpeedLaw;
pub use world::{Landing, Leg, Planner, Snapshot, Tally, World, WorldBuilder};

/// How far from the origin a position may lie, in metres. At this distance an `f32` still tells 3 cm apart.
pub const MAX_COORDINATE: f32 = 500_000.0;

/// Times are met to within this many seconds, since a clock that adds up tenths drifts by rounding.
const PUNCTUALITY: f64 = 1e-6;

/// The preferred speed for which the speeds on flights are given, in metres a second.
const USUAL_SPEED: f32 = 1.3;
