//! BioCrowds, routes in whole runs, personality, jumps and fog.

mod biocrowds;
mod bottlenecks;
mod fog;
mod jumps;
mod landings;
mod personality;
mod queues;
mod routes;
mod support;
