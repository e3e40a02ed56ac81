//! The spatial index of bodies, for neighbour searches.

pub(crate) mod by_chart;
pub(crate) mod nearby;
pub(crate) mod strips;
