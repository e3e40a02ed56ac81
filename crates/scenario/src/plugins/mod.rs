//! Passerby's own models and perceptions, with their presets.

mod auto_vision;
mod biocrowds;
mod bodies;
mod social;
mod vision;
mod walking;

pub(crate) use self::bodies::Bodies;
use crate::Registry;

impl Default for Registry {
    fn default() -> Self {
        let families = [walking::plugins, vision::plugins, social::plugins, biocrowds::plugins, bodies::plugins];
        Self::of(families.iter().flat_map(|plugins| plugins()).collect())
    }
}
