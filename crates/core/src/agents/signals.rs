use glam::Vec2;
use serde::{Deserialize, Serialize};

/// Body language: what a steering model lets others read from its agent in the next step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Signals {
    /// How strongly the agent claims the right of way; 0 for no claim.
    pub urgency: f32,
    /// The direction in which it is stepping aside; zero when it is not.
    pub sidestep: Vec2,
}
