//! What a plan's reader can be told.

use std::fmt;
use std::str::FromStr;

use crate::Error;

/// The extensions of the files that can have several levels.
pub(super) const MAPS: [&str; 4] = ["geojson", "json", "zip", "imdf"];

/// How to read a plan. The default takes the file at its word.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PlanOptions {
    /// The layers of a DXF or SVG drawing whose lines are walls. `*` stands for any text.
    pub walls: Vec<String>,
    /// The unit of the coordinates, whatever the file says.
    pub unit: Option<PlanUnit>,
    /// Metres for each pixel or unit of the drawing, instead of `unit`.
    pub scale: Option<f64>,
    /// The level to read from an indoor map that has several.
    pub storey: Option<String>,
}

impl PlanOptions {
    /// Refuses an option that means nothing for files with this extension.
    pub(super) fn check_for(&self, extension: &str) -> Result<(), Error> {
        if !self.walls.is_empty() && !["dxf", "svg", "svgz"].contains(&extension) {
            return Err(Error::new("`walls` names layers, which only DXF and SVG drawings have"));
        }
        if self.storey.is_some() && !MAPS.contains(&extension) {
            return Err(Error::new("`storey` picks a level, and only indoor maps in GeoJSON have several"));
        }
        Ok(())
    }

    /// Metres for each unit of the file, if an option gives that.
    pub(super) fn metres_per_unit(&self) -> Result<Option<f64>, Error> {
        match (self.unit, self.scale) {
            (Some(_), Some(_)) => Err(Error::new("`unit` and `scale` say the same thing; give only one")),
            (_, Some(scale)) if !(1e-6..=1e4).contains(&scale) => {
                Err(Error::new(format!("`scale` must be from 0.000001 to 10000 metres, not {scale}")))
            }
            (unit, scale) => Ok(scale.or(unit.map(PlanUnit::metres))),
        }
    }
}

/// A unit in which plans are drawn. It parses from, and shows as, `m`, `cm`, `mm`, `in` or `ft`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PlanUnit {
    /// `m`
    Metres,
    /// `mm`
    Millimetres,
    /// `cm`
    Centimetres,
    /// `in`
    Inches,
    /// `ft`
    Feet,
}

impl PlanUnit {
    /// The commonest first.
    pub(super) const ALL: [Self; 5] = [Self::Metres, Self::Millimetres, Self::Centimetres, Self::Inches, Self::Feet];

    pub(super) fn metres(self) -> f64 {
        [1.0, 0.001, 0.01, 0.0254, 0.3048][self as usize]
    }

    fn names(self) -> [&'static str; 3] {
        [
            ["m", "metres", "meters"],
            ["mm", "millimetres", "millimeters"],
            ["cm", "centimetres", "centimeters"],
            ["in", "inches", "inch"],
            ["ft", "feet", "foot"],
        ][self as usize]
    }
}

impl FromStr for PlanUnit {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = Self::ALL.into_iter().find(|unit| unit.names().contains(&name.trim().to_lowercase().as_str()));
        found.ok_or_else(|| Error::about(name, "is not a unit; expected m, cm, mm, in or ft"))
    }
}

impl fmt::Display for PlanUnit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.names()[0])
    }
}
