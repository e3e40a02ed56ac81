//! Passerby's own models and perceptions, with their presets.

mod biocrowds;
mod social;
mod vision;
mod walking;

use crate::registry::Plugin;

pub(crate) fn built_in() -> Vec<Plugin> {
    [walking::plugins(), vision::plugins(), social::plugins(), biocrowds::plugins()].concat()
}
