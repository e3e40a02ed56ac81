use crate::{Point, Polygon};

/// How a [`Map`](crate::Map) draws something that is part of the building.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Symbol {
    /// A tinted area, as for an exit.
    Area(Polygon),
    /// A dashed outline, as for what lies above or below the floor.
    Outline(Polygon),
    /// A filled area, as for furniture or glass.
    Block(Polygon),
    /// A crossed box, as for a lift.
    Shaft(Polygon),
    /// A thick line, as for a door.
    Bar([Point; 2]),
    /// A dashed line from a dot, as for a queue and its head.
    Line(Vec<Point>),
    /// A small square at each point, as for desks.
    Squares(Vec<Point>),
    /// Treads from one edge to another, and an arrow towards the second. Both edges run the same way.
    Stair([[Point; 2]; 2]),
    /// The arrow without the treads.
    Ramp([[Point; 2]; 2]),
    /// The treads without the arrow, between thick rails.
    Escalator([[Point; 2]; 2]),
}

impl Symbol {
    pub(crate) fn points(&self) -> &[Point] {
        match self {
            Self::Area(polygon) | Self::Outline(polygon) | Self::Block(polygon) | Self::Shaft(polygon) => {
                &polygon.exterior
            }
            Self::Bar(ends) => ends,
            Self::Line(points) | Self::Squares(points) => points,
            Self::Stair(edges) | Self::Ramp(edges) | Self::Escalator(edges) => edges.as_flattened(),
        }
    }
}
