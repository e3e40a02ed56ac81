//! Passerby's own models and perceptions, with their presets.

mod biocrowds;
mod bodies;
mod social;
mod vision;
mod walking;

pub(crate) use self::bodies::Bodies;
use crate::registry::Plugin;

pub(crate) fn built_in() -> Vec<Plugin> {
    bodies::add_to([walking::plugins(), vision::plugins(), social::plugins(), biocrowds::plugins()].concat())
}
