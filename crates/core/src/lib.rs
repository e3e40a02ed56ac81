#![doc = include_str!("../README.md")]

pub mod math;

mod agent;
mod arrival;
mod batch;
mod behaviour;
mod body;
mod building;
mod error;
mod event;
mod floor;
mod footing;
mod gaze;
mod goal;
mod horizon;
mod id;
mod index;
mod indexes;
mod lanes;
mod locomotion;
mod memory;
mod navigation;
mod nearby;
mod parameters;
mod polygon;
mod random;
mod revision;
mod route;
mod router;
mod scene;
mod sight;
mod sighting;
mod signals;
mod situation;
mod speed_law;
mod surface;
mod transit;
mod trip;
mod wall;
mod world;

pub use agent::{Agent, Status};
pub use batch::Batch;
pub use behaviour::{Behaviour, Percept, Perception, SteeringModel, sector_outline};
pub use body::Body;
pub use building::{Building, BuildingBuilder, Capacity, Door, Flight, Lift, Link, LowWall, Stretch, Zone};
pub use error::{Error, PerceptionError, ensure_within};
pub use event::{Event, EventKind};
pub use floor::Floor;
pub use gaze::{Activity, Focus, Gaze};
pub use glam::Vec2;
pub use goal::{Goal, Place};
pub use horizon::{Horizon, VisibleWall};
pub use id::{AgentId, BehaviourId, DoorId, GroupId, LevelId, LinkId, ObstacleId, SmokeId};
pub use locomotion::REACTION_TIME;
pub use memory::{Memory, MemoryKey};
pub use nearby::Nearby;
pub use parameters::{Parameter, Parameters};
pub use polygon::Polygon;
pub use random::Random;
pub use revision::Revisions;
pub use router::{Path, Router};
pub use scene::Scene;
#[doc(hidden)]
pub use serde as __serde;
pub use sighting::{Edge, Sighting, Subject};
pub use signals::Signals;
pub use situation::{Intent, Situation};
pub use speed_law::SpeedLaw;
pub use surface::{Connector, Mobility, Surface};
pub use transit::Transfer;
pub use trip::Trip;
pub use wall::Wall;
pub use world::{Landing, Leg, Planner, Snapshot, Tally, World, WorldBuilder};

/// How far from the origin a position may lie, in metres. At this distance an `f32` still tells 3 cm apart.
pub const MAX_COORDINATE: f32 = 500_000.0;

/// Times are met to within this many seconds, since a clock that adds up tenths drifts by rounding.
const PUNCTUALITY: f64 = 1e-6;

/// The preferred speed for which the speeds on flights are given, in metres a second.
const USUAL_SPEED: f32 = 1.3;
