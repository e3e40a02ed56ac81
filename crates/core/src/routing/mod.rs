//! Global navigation: asking for a route, following it, and arriving.

pub(crate) mod arrival;
pub(crate) mod following;
pub(crate) mod gates;
pub(crate) mod router;
