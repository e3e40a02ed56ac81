use glam::Vec2;
use serde::{Deserialize, Serialize};

use crate::AgentId;

/// What an agent's upper body is doing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Activity {
    /// Only walking.
    #[default]
    Walk,
    /// Talking to companions.
    Talk,
    /// Looking at a phone.
    Phone,
}

/// What an agent is looking at.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Focus {
    /// The way it is walking.
    #[default]
    Ahead,
    /// The middle of its companions.
    Group,
    /// Someone it is avoiding.
    Avoiding(AgentId),
    /// Someone it is agreeing sides with.
    Coordinating(AgentId),
    /// Someone it has just bumped into.
    Bumped(AgentId),
}

impl Focus {
    /// The agent looked at, if it is one agent.
    pub fn agent(self) -> Option<AgentId> {
        match self {
            Self::Ahead | Self::Group => None,
            Self::Avoiding(id) | Self::Coordinating(id) | Self::Bumped(id) => Some(id),
        }
    }
}

/// Where an agent's head points, which need not be where it walks.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Gaze {
    /// A unit vector in the floor's plane.
    pub direction: Vec2,
    /// Degrees above the usual carriage of the head; negative is down.
    pub pitch: f32,
    /// What is looked at.
    pub focus: Focus,
}

impl Gaze {
    /// A level gaze along `direction`, at nothing in particular.
    #[inline]
    pub fn along(direction: Vec2) -> Self {
        Self { direction, pitch: 0.0, focus: Focus::Ahead }
    }
}
