//! The size of people whose entry gives none, which under `paper` is the paper's.

use passerby_core::{Agent, parameters};

use crate::registry::{Plugin, Preset};

parameters! {
    pub(crate) struct Bodies {
        /// The radius of someone whose entry gives none.
        radius: f32 = Agent::DEFAULT_RADIUS, "m", 0.01 => 10.0;
    }
}

impl Preset {
    /// With the radius in a model's paper. Some models' sources give no size.
    pub(super) fn with_body_radius(self, radius: f32) -> Self {
        self.with("bodies", &Bodies { radius })
    }
}

pub(super) fn plugins() -> Vec<Plugin> {
    vec![Plugin::shared::<Bodies>("bodies").about("The size of people")]
}
