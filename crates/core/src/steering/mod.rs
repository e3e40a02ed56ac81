//! What a steering model is given and what it answers: the local collision avoidance.

pub(crate) mod batch;
pub(crate) mod behaviour;
pub(crate) mod revision;
pub(crate) mod situation;
pub(crate) mod speed_law;
