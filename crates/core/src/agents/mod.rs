//! An agent and its parts.

pub(crate) mod agent;
pub(crate) mod body;
pub(crate) mod event;
pub(crate) mod gaze;
pub(crate) mod goal;
pub(crate) mod memory;
pub(crate) mod route;
pub(crate) mod signals;
pub(crate) mod surface;
pub(crate) mod transit;
pub(crate) mod trip;
