//! The size of people whose entry gives none, which under `paper` is the paper's.

use passerby_core::{Agent, parameters};

use crate::registry::Plugin;

parameters! {
    pub(crate) struct Bodies {
        /// The radius of someone whose entry gives none.
        radius: f32 = Agent::DEFAULT_RADIUS, "m", 0.01 => 10.0;
    }
}

/// A model, its presets that repeat a paper, and the radius there. The other models' sources give no size.
const PUBLISHED: [(&str, &[&str], f32); 4] = [
    // The middle of the cones' bases in public implementations, which are 0.4 to 0.5 m across.
    ("gbm", &["paper"], 0.225),
    ("osv", &["paper"], 0.225),
    ("social", &["paper", "basic", "random"], 0.3),
    ("biocrowds", &["paper"], 0.228),
];

/// Adds the table `bodies`, and sets it in the published presets of `plugins`.
pub(super) fn add_to(mut plugins: Vec<Plugin>) -> Vec<Plugin> {
    for (model, presets, radius) in PUBLISHED {
        for preset in plugins.iter_mut().flat_map(|plugin| plugin.presets_of(model, presets)) {
            *preset = std::mem::take(preset).with("bodies", &Bodies { radius });
        }
    }
    plugins.push(Plugin::shared::<Bodies>("bodies").about("The size of people"));
    plugins
}
