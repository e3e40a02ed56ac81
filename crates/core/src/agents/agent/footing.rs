use glam::Vec2;
use serde::{Deserialize, Serialize};

use crate::{LevelId, Surface};

/// What an agent stands on.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Footing {
    pub(crate) surface: Surface,
    /// The point at which the agent was last known to be on that surface.
    pub(crate) at: Vec2,
    pub(crate) level: LevelId,
    pub(crate) elevation: f32,
    pub(crate) previous_elevation: f32,
    pub(crate) chart: u32,
    /// The factor on its preferred speed.
    pub(crate) pace: f32,
    /// The velocity of the escalator that carries it.
    pub(crate) belt: Vec2,
    /// How far ahead the walls of its chart are real.
    pub(crate) horizon: f32,
    /// How steeply it is climbing: negative on the way down.
    pub(crate) slope: f32,
}

impl Footing {
    pub(crate) fn on(level: LevelId) -> Self {
        let (at, belt) = (Vec2::ZERO, Vec2::ZERO);
        let (elevation, previous_elevation, slope) = (0.0, 0.0, 0.0);
        Self {
            surface: level.into(),
            at,
            level,
            elevation,
            previous_elevation,
            chart: 0,
            pace: 1.0,
            belt,
            horizon: f32::MAX,
            slope,
        }
    }
}

impl Default for Footing {
    fn default() -> Self {
        Self::on(LevelId::default())
    }
}
