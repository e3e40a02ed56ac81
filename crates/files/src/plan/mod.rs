mod access;
mod drawing;
mod dxf;
mod geojson;
#[cfg_attr(not(feature = "images"), path = "image_disabled.rs")]
mod image;
mod layers;
mod moving_ai;
mod open;
mod options;
mod projection;
mod size;
mod survey;
mod walls;
mod wkt;

use std::path::Path;

pub use options::{PlanOptions, PlanUnit};
pub use survey::{Layer, Stair, Storey, Survey};

use serde::{Deserialize, Serialize};

use self::survey::Purpose;
use crate::polygon::edge_index::EdgeIndex;
use crate::polygon::validity::check_point;
use crate::polygon::{self, overlay};
use crate::{Bounds, Error, Point, Polygon};

/// One floor, in metres. The default has no walkable polygon and stands for open ground.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plan {
    /// Where people can walk. Holes are obstacles.
    pub walkable: Vec<Polygon>,
    /// The exits that the drawing marks, in its order.
    pub exits: Vec<Polygon>,
    /// The start areas that the drawing marks, in its order.
    pub start_areas: Vec<Polygon>,
    /// What the reader left out or assumed, to be shown to the user.
    pub warnings: Vec<String>,
}

impl Plan {
    /// A plan with no exits or start areas.
    pub fn new(walkable: Vec<Polygon>) -> Self {
        Self { walkable, ..Self::default() }
    }

    /// Reads WKT, GeoJSON, IMDF, DXF, SVG, PNG, PGM, a ROS map or a Moving AI map, by the file's extension.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::open_with(path, &PlanOptions::default())
    }

    /// Like [`Plan::open`], for a file that needs to be told its walls, its unit or its level.
    pub fn open_with(path: impl AsRef<Path>, options: &PlanOptions) -> Result<Self, Error> {
        open::read(path.as_ref(), options, Purpose::Floor)
            .and_then(Survey::into_plan)
            .map_err(|error| error.in_file(path))
    }

    /// Reads the polygons of well-known text, in any collection.
    pub fn from_wkt(text: &str) -> Result<Self, Error> {
        Self::from_wkt_with(text, &PlanOptions::default())
    }

    /// Like [`Plan::from_wkt`], in the unit that the options give.
    pub fn from_wkt_with(text: &str, options: &PlanOptions) -> Result<Self, Error> {
        options.check_for("wkt")?;
        wkt::read(text, options.metres_per_unit()?)?.with_floor()
    }

    /// Reads GeoJSON and projects it to metres east and north of the south-west corner of its walkable area.
    ///
    /// A feature's `role` property may be `walkable` (the default), `obstacle`, `exit` or `start`.
    pub fn from_geojson(text: &str) -> Result<Self, Error> {
        geojson::read(text, &PlanOptions::default(), Purpose::Floor)?.into_plan()
    }

    /// Reads an ASCII DXF drawing with JuPedSim's layers: `jps-walkablearea`, `jps-obstacles`, `jps-exits` and
    /// `jps-distributions`.
    pub fn from_dxf(text: &str) -> Result<Self, Error> {
        dxf::read(text, &PlanOptions::default(), Purpose::Floor)?.into_plan()
    }

    /// Reads a Moving AI grid map at one metre a cell, with its first row in the north.
    ///
    /// The cell `x y` of a `.scen` file has its centre at `(x + 0.5, height - y - 0.5)`.
    pub fn from_moving_ai(text: &str) -> Result<Self, Error> {
        moving_ai::read(text)?.with_floor()
    }

    /// The walkable area as well-known text.
    pub fn to_wkt(&self) -> String {
        polygon::wkt::write(&self.walkable)
    }

    /// The same plan with walkable polygons that touch or overlap joined into one, the largest first.
    pub fn merged(&self) -> Result<Self, Error> {
        let mut points = self.walkable.iter().flat_map(Polygon::rings).flatten();
        points.try_for_each(|&point| check_point(point).map(drop))?;
        Ok(Self { walkable: overlay::subtract(&self.walkable, &[])?, ..self.clone() })
    }

    /// Whether a point is strictly inside a walkable polygon.
    pub fn contains(&self, point: Point) -> bool {
        self.walkable.iter().any(|polygon| polygon.contains(point))
    }

    /// The box round everything in the plan; empty for open ground.
    pub fn bounds(&self) -> Bounds {
        let polygons = self.walkable.iter().chain(&self.exits).chain(&self.start_areas);
        polygons.flat_map(|polygon| polygon.exterior.iter().copied()).collect()
    }

    fn scaled(mut self, metres_per_unit: Option<f64>) -> Result<Self, Error> {
        let Some(scale) = metres_per_unit else { return Ok(self) };
        let polygons = self.walkable.iter_mut().chain(&mut self.exits).chain(&mut self.start_areas);
        for point in polygons.flat_map(Polygon::points_mut) {
            *point = check_point(point.map(|value| value * scale))?;
        }
        Ok(self)
    }

    fn with_floor(self) -> Result<Self, Error> {
        if self.walkable.is_empty() { Err(Error::new("the plan has no walkable area")) } else { Ok(self) }
    }
}

/// What a shape in a drawing stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Role {
    Walkable,
    Obstacle,
    Exit,
    Start,
    Wall,
}

/// Cuts the obstacles out of the walkable shapes.
fn assemble(shapes: &[(Role, Polygon)], warnings: Vec<String>) -> Result<Plan, Error> {
    let with = |wanted| -> Vec<Polygon> {
        shapes.iter().filter(|(role, _)| *role == wanted).map(|(_, polygon)| polygon.clone()).collect()
    };
    let walkable = overlay::subtract(&with(Role::Walkable), &with(Role::Obstacle))?;
    Ok(Plan { walkable, exits: with(Role::Exit), start_areas: with(Role::Start), warnings })
}

/// One warning for any number of shapes that enclose nothing.
fn warn_of_strays(places: &[String]) -> Option<String> {
    let first = places.first()?;
    Some(format!("left out {} shape(s) that enclose no area, the first being {first}", places.len()))
}

/// A piece of floor that lies within another adds nothing, and was probably meant as a hole.
fn warn_of_nested(floors: &[Polygon]) -> Option<String> {
    /// Of containment tests, in edges.
    const EFFORT: usize = 20_000_000;
    let boxes = EdgeIndex::new(floors.iter().map(|floor| [floor.bounds().min, floor.bounds().max]).zip(0..));
    let mut effort = 0;
    let mut is_nested = |&(number, inner): &(usize, &Polygon)| {
        let others = inner.exterior.iter().take(1).flat_map(|&corner| boxes.near([corner; 2], 0.0));
        others.filter(|other| other.1 != number).take(64).any(|(_, other)| {
            let edges: usize = floors[other].rings().map(<[_]>::len).sum();
            inner.exterior.iter().all(|&corner| {
                effort += edges;
                effort < EFFORT && floors[other].contains(corner)
            })
        })
    };
    let nested: Vec<_> = floors.iter().enumerate().filter(&mut is_nested).collect();
    let ([x, y], count) = (nested.first()?.1.bounds().centre(), nested.len());
    Some(format!(
        "{count} outline(s) of floor lie inside another and change nothing, the first round ({x:.1}, {y:.1}); an \
         obstacle must be a hole, or be marked as one"
    ))
}

/// Keeps a long list of like warnings readable.
fn abridge(warnings: &mut Vec<String>) {
    const SHOWN: usize = 10;
    if warnings.len() > SHOWN + 1 {
        let more = warnings.split_off(SHOWN).len();
        warnings.push(format!("and {more} more such warnings"));
    }
}
