//! Polygons, walls and the floor: the walkable area, which other libraries hold as a navmesh.

pub(crate) mod floor;
pub(crate) mod lanes;
pub(crate) mod polygon;
pub(crate) mod wall;
