//! What the features of a map stand for, whichever format named them.

use crate::plan::Role;
use crate::{Point, Polygon};

#[derive(Clone)]
pub(super) enum Geometry {
    Points(Vec<Point>),
    Lines(Vec<Vec<Point>>),
    Areas(Vec<Polygon>),
}

impl Geometry {
    pub(super) fn points_mut(&mut self) -> Box<dyn Iterator<Item = &mut Point> + '_> {
        match self {
            Self::Points(points) => Box::new(points.iter_mut()),
            Self::Lines(lines) => Box::new(lines.iter_mut().flatten()),
            Self::Areas(areas) => Box::new(areas.iter_mut().flat_map(Polygon::points_mut)),
        }
    }

    pub(super) fn areas(&self) -> &[Polygon] {
        if let Self::Areas(areas) = self { areas } else { &[] }
    }
}

#[derive(Clone, PartialEq)]
pub(super) enum Kind {
    /// Floor without walls of its own, an obstacle, an exit or a start area.
    Area(Role),
    /// Floor with a wall round it.
    Room,
    /// The extent of a whole level, which is floor if no corridor is drawn.
    Outline,
    Wall,
    /// One that is drawn as a point.
    Column,
    Door(Door),
    /// A line, or an area that is also floor.
    Stairs(Steps),
    /// With what to call such things in a warning.
    Unused(String),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Door {
    Inner,
    /// A way out, if it is in the outer wall.
    Entrance,
    /// A way out wherever it is.
    MainEntrance,
    /// An entrance that is no way out.
    WayIn,
    /// Part of its wall.
    Locked,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Steps {
    /// Whether a line rises in the direction in which it is drawn.
    pub(super) rises: Option<bool>,
    /// Whether an escalator runs in that direction.
    pub(super) runs_forward: Option<bool>,
    pub(super) is_escalator: bool,
}

impl Kind {
    pub(super) fn is_floor(&self) -> bool {
        matches!(self, Self::Area(Role::Walkable) | Self::Room | Self::Outline)
    }

    pub(super) fn is_used(&self) -> bool {
        !matches!(self, Self::Unused(_))
    }
}

#[derive(Clone)]
pub(super) struct Element {
    pub(super) kind: Kind,
    pub(super) geometry: Geometry,
    /// With none, it is taken to be on the ground.
    pub(super) levels: Vec<String>,
    /// Of a door or a stair, in metres.
    pub(super) width: Option<f64>,
    /// Whether it is a door that is read as open, though not everyone may use it.
    pub(super) is_restricted: bool,
    /// An index into the file's features.
    pub(super) feature: usize,
    /// What was wrong with its shape.
    pub(super) repair: Option<String>,
}

/// One spelling for `1`, `+1` and `1.0`.
pub(super) fn level_name(text: &str) -> String {
    let number = text.trim().parse::<f64>().ok().filter(|number| number.is_finite());
    number.map_or_else(|| text.trim().to_owned(), |number| (number + 0.0).to_string())
}
