//! What lies round an agent, and what it can see of that.

pub(crate) mod horizon;
pub(crate) mod obscuring;
pub(crate) mod scene;
pub(crate) mod sighting;
