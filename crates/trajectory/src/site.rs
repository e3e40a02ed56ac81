//! The levels of a building, and the named things on them.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::{Plan, Point, Polygon};

/// One storey. All share one x and y.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Level {
    /// What files and pictures call it.
    pub name: String,
    /// The height of its floor, in metres.
    pub elevation: f64,
    /// Its floor and its exits.
    pub plan: Plan,
}

impl Level {
    /// A level with this floor.
    pub fn new(name: impl Into<String>, elevation: f64, plan: Plan) -> Self {
        Self { name: name.into(), elevation, plan }
    }
}

/// Something with a name that pictures show and reports count at.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Feature {
    /// What pictures and reports call it.
    pub name: String,
    /// An index into [`Header::levels`](crate::Header::levels), or 0 if there are none. For a flight, its foot's.
    pub level: u32,
    /// What it is.
    pub kind: FeatureKind,
}

impl Feature {
    /// Something on the level with this index.
    pub fn new(name: impl Into<String>, level: u32, kind: FeatureKind) -> Self {
        Self { name: name.into(), level, kind }
    }
}

/// The kinds of [`Feature`], each with its shape.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum FeatureKind {
    /// An area in which people leave.
    Exit(Polygon),
    /// A line with a rate, a direction or opening times.
    Door([Point; 2]),
    /// A stair.
    Stair(Flight),
    /// A ramp.
    Ramp(Flight),
    /// An escalator.
    Escalator(Flight),
    /// A lift's car. There is one such feature on each level that it serves.
    Lift(Polygon),
    /// The desks of a service.
    Desks(Vec<Point>),
    /// The line that forms for the service of the same name, from its head backwards.
    Queue(Vec<Point>),
    /// An area in which people wait.
    WaitingArea(Polygon),
    /// An area that changes people's speed, or that they avoid.
    Zone(Polygon),
    /// A sign that tells of an exit.
    Sign(Sign),
    /// An area that has smoke at some time.
    Smoke(Smoke),
    /// An obstacle that people see over or through. See also [`Header::opaque_plans`](crate::Header::opaque_plans).
    Obstacle(Obstacle),
}

/// An upright sign.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sign {
    /// Where it hangs.
    pub position: Point,
    /// Of its middle above the floor, in metres.
    pub height: f64,
    /// Its width and its height, in metres.
    pub size: [f64; 2],
    /// In radians anticlockwise from the x axis, unless it can be read from every side.
    pub facing: Option<f64>,
}

impl Sign {
    /// One that can be read from every side.
    pub fn new(position: Point, height: f64, size: [f64; 2]) -> Self {
        Self { position, height, size, facing: None }
    }
}

/// An area with smoke.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Smoke {
    /// Where it is.
    pub area: Polygon,
    /// Seconds and metres, in order of time. Between two, one over the visibility changes evenly.
    pub visibility: Vec<[f64; 2]>,
    /// When it is there, in seconds.
    pub during: Range<f64>,
}

impl Smoke {
    /// Smoke that is always there.
    pub fn new(area: Polygon, visibility: Vec<[f64; 2]>) -> Self {
        Self { area, visibility, during: ALWAYS }
    }
}

/// Something low, or of glass.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Obstacle {
    /// Where it is.
    pub area: Polygon,
    /// In metres. Glass has none, and is as high as the walls.
    pub height: Option<f64>,
    /// When it is there, in seconds.
    pub during: Range<f64>,
}

impl Obstacle {
    /// One that is always there.
    pub fn new(area: Polygon, height: Option<f64>) -> Self {
        Self { area, height, during: ALWAYS }
    }
}

pub(crate) const ALWAYS: Range<f64> = 0.0..f64::INFINITY;

/// The sloping quadrilateral between two levels.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Flight {
    /// Its edge on the feature's own level: the left end and then the right, for someone who steps on to it there.
    pub foot: [Point; 2],
    /// Its other edge, each end on the same side as that of `foot`.
    pub head: [Point; 2],
    /// The index of the level at that edge.
    pub head_level: u32,
}

impl Flight {
    /// A flight between these edges.
    pub fn new(foot: [Point; 2], head: [Point; 2], head_level: u32) -> Self {
        Self { foot, head, head_level }
    }

    /// The part that counts as being on `level`, from its lower edge to its upper, and the rest.
    pub(crate) fn halves(&self, foot_level: u32, level: usize, levels: &[Level]) -> Option<(Edges, Option<Edges>)> {
        let mut ends = [(foot_level as usize, self.foot), (self.head_level as usize, self.head)];
        let elevation = |level: usize| levels.get(level).map_or(0.0, |level| level.elevation);
        if elevation(ends[0].0) > elevation(ends[1].0) {
            ends.reverse();
        }
        let [(lower, low), (upper, high)] = ends;
        let middle = [0, 1].map(|end| [0, 1].map(|axis| (low[end][axis] + high[end][axis]) / 2.0));
        match (lower == level, upper == level) {
            (true, true) => Some(([low, high], None)),
            (true, false) => Some(([low, middle], Some([middle, high]))),
            (false, true) => Some(([middle, high], Some([low, middle]))),
            (false, false) => None,
        }
    }
}

type Edges = [[Point; 2]; 2];

/// The quadrilateral between two edges that run the same way.
pub(crate) fn between([a, b]: Edges) -> Polygon {
    Polygon { exterior: vec![a[0], a[1], b[1], b[0]], holes: Vec::new() }
}
