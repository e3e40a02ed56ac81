mod dxf;
mod geojson;
mod moving_ai;
mod projection;

use std::path::Path;

use crate::polygon::validity::check_point;
use crate::polygon::{overlay, wkt};
use crate::{Bounds, Error, Point, Polygon, extension_of, read_text};

/// One floor, in metres. The default has no walkable polygon and stands for open ground.
#[derive(Clone, Debug, Default, PartialEq)]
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

    /// Reads a `.wkt`, `.geojson` (or `.json`), `.dxf` or Moving AI `.map` file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let parse = match extension_of(path).as_str() {
            "wkt" => Self::from_wkt,
            "geojson" | "json" => Self::from_geojson,
            "dxf" => Self::from_dxf,
            "map" => Self::from_moving_ai,
            _ => return Err(Error::new("a plan's name must end in .wkt, .geojson, .json, .dxf or .map").in_file(path)),
        };
        parse(&read_text(path)?).map_err(|error| error.in_file(path))
    }

    /// Reads the polygons of well-known text, in any collection.
    pub fn from_wkt(text: &str) -> Result<Self, Error> {
        Self::new(wkt::read_polygons(text)?).with_floor()
    }

    /// Reads GeoJSON and projects it to metres east and north of the south-west corner of its walkable area.
    ///
    /// A feature's `role` property may be `walkable` (the default), `obstacle`, `exit` or `start`.
    pub fn from_geojson(text: &str) -> Result<Self, Error> {
        geojson::read(text)?.with_floor()
    }

    /// Reads an ASCII DXF drawing with JuPedSim's layers: `jps-walkablearea`, `jps-obstacles`, `jps-exits` and
    /// `jps-distributions`.
    pub fn from_dxf(text: &str) -> Result<Self, Error> {
        dxf::read(text)?.with_floor()
    }

    /// Reads a Moving AI grid map at one metre a cell, with its first row in the north.
    ///
    /// The cell `x y` of a `.scen` file has its centre at `(x + 0.5, height - y - 0.5)`.
    pub fn from_moving_ai(text: &str) -> Result<Self, Error> {
        moving_ai::read(text)?.with_floor()
    }

    /// The walkable area as well-known text.
    pub fn to_wkt(&self) -> String {
        wkt::write(&self.walkable)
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
