#![doc = include_str!("../README.md")]

mod builder;
mod clock;
mod crowd;
mod model;

pub use builder::CrowdBuilder;
pub use crowd::{Crowd, SavedCrowd};
pub use model::Model;
#[cfg(feature = "scenario")]
pub use passerby_scenario;
pub use {
    passerby_core, passerby_fastforward, passerby_journeys, passerby_personality, passerby_routes, passerby_run,
    passerby_steering, passerby_vision_cpu, passerby_wayfinding,
};

/// What most games need: `use passerby_crowd::prelude::*;`
pub mod prelude {
    pub use passerby_core::{
        Activity, Agent, AgentId, Building, Door, Error, Event, EventKind, Flight, Floor, Goal, GroupId, LevelId, Lift,
        Link, Mobility, ObstacleId, Place, Polygon, Random, Status, Vec2, Zone,
    };
    pub use passerby_fastforward::{Viewer, ViewerId};
    pub use passerby_journeys::{Journeys, Service, Signal, Step, WaitingArea};

    pub use crate::{Crowd, Model};
}
