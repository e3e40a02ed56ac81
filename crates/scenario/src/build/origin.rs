//! The way between map coordinates and the world's, which are about a point near the plan.

use glam::{DVec2, Vec2};
use passerby_core::{Error, MAX_COORDINATE, Polygon};
use passerby_files::{self as files, Point};

use super::doorway;
use crate::format::{Area, Line};
use crate::problem::{Problem, Under};

/// The origin is a multiple of this, in metres, so that for most scenes it is zero.
const GRID: f64 = 100.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Origin(DVec2);

impl Origin {
    pub(super) fn near(point: Point) -> Self {
        Self((DVec2::from(point) / GRID).round() * GRID)
    }

    pub(crate) fn to_map(self, point: Vec2) -> Point {
        (point.as_dvec2() + self.0).into()
    }

    pub(crate) fn to_world(self, point: Point) -> Vec2 {
        (DVec2::from(point) - self.0).as_vec2()
    }

    pub(crate) fn point(self, point: Point) -> Result<Vec2, Problem> {
        let local = self.to_world(point);
        if local.abs().max_element() > MAX_COORDINATE {
            let cause = format!("is more than {} km from the rest of the scene", MAX_COORDINATE / 1e3);
            return Err(Problem::at("", cause));
        }
        Ok(local)
    }

    /// The ends of a `line` key.
    pub(super) fn line(self, Line([from, to]): Line) -> Result<[Vec2; 2], Problem> {
        Ok([self.point(from).under("line")?, self.point(to).under("line")?])
    }

    /// The polygon of an `area` key.
    pub(crate) fn area(self, area: &Area) -> Result<Polygon, Problem> {
        polygon_of(area).and_then(|polygon| self.polygon(&polygon)).under("area")
    }

    pub(super) fn polygon(self, polygon: &files::Polygon) -> Result<Polygon, Problem> {
        let ring = |ring: &[Point]| ring.iter().map(|&point| self.point(point)).collect::<Result<Vec<_>, _>>();
        let flat = |_| Problem::at("", "has a ring that encloses no area");
        let outline = Polygon::new(ring(&polygon.exterior)?).map_err(flat)?;
        polygon.holes.iter().try_fold(outline, |area, hole| area.with_hole(ring(hole)?).map_err(flat))
    }

    pub(super) fn outline_on_map(self, area: &Polygon) -> files::Polygon {
        let exterior = doorway::outline(area).map(|edge| self.to_map(edge[0])).collect();
        files::Polygon { exterior, holes: Vec::new() }
    }

    /// A refusal of the world's, with any place in it on the map.
    pub(super) fn explain(self, error: Error) -> Problem {
        let Error::MissesFloor { name, point, distance, .. } = error else { return error.into() };
        let [x, y] = self.to_map(point);
        Problem::at(name, format!("misses the floor of its level by {distance:.2} m at ({x:.2}, {y:.2})"))
    }
}

pub(super) fn polygon_of(area: &Area) -> Result<files::Polygon, Problem> {
    let polygon = match area {
        Area::Text(text) => files::Polygon::from_wkt(text),
        Area::Corners(corners) => {
            let polygon = match corners[..] {
                [corner, opposite] => files::Polygon::rectangle(corner.0, opposite.0),
                _ => {
                    let mut exterior: Vec<Point> = corners.iter().map(|corner| corner.0).collect();
                    if exterior.len() > 1 && exterior.first() == exterior.last() {
                        exterior.pop();
                    }
                    files::Polygon { exterior, holes: Vec::new() }
                }
            };
            polygon.validate().map(|()| polygon)
        }
    };
    polygon.map_err(|error| Problem::at("", error.cause()))
}
