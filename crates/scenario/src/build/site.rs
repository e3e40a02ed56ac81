//! The floor and its exits, and the way between map coordinates and the world's.

use std::sync::Arc;

use glam::{DVec2, Vec2};
use passerby_core::{Floor, MAX_COORDINATE, Place, Polygon};
use passerby_files::{self as files, Bounds, Plan, Point};

use super::doorway;
use super::plan_file::plan_of;
use crate::document::Document;
use crate::format::{Area, ExitEntry, File};
use crate::problem::{Problem, Under, entry};

/// The origin is a multiple of this, in metres, so that for most scenes it is zero.
const ORIGIN_GRID: f64 = 100.0;
/// A point this near to a wall, on either side, is on the floor.
const ON_THE_WALL: f32 = 1e-3;

#[derive(Debug)]
pub(crate) struct Site {
    origin: DVec2,
    /// As given, with every exit, and without the scenario's obstacles.
    pub(crate) plan: Plan,
    /// The floor without the obstacles that come or go.
    pub(crate) floor: Floor,
    pub(crate) has_fixed_obstacles: bool,
    pub(super) walkable: Vec<Polygon>,
    pub(crate) exits: Vec<(String, Place)>,
    /// What exits in the walls have added to the floor.
    pub(crate) recesses: Vec<Polygon>,
    /// A copy of `floor` to share, if obstacles come or go.
    pub(super) bare_floor: Option<Arc<Floor>>,
}

impl Site {
    pub(super) fn new(file: &File, document: &Document, first_point: Option<Point>) -> Result<Self, Problem> {
        let plan = file.world.as_ref().map_or(Ok(Plan::default()), |world| plan_of(world, document)).under("world")?;
        let centre = if plan.walkable.is_empty() { first_point.unwrap_or_default() } else { plan.bounds().centre() };
        let origin = (DVec2::from(centre) / ORIGIN_GRID).round() * ORIGIN_GRID;
        let (walkable, exits, recesses, bare_floor) = Default::default();
        let mut site = Self {
            origin,
            plan,
            floor: Floor::open(),
            has_fixed_obstacles: false,
            walkable,
            exits,
            recesses,
            bare_floor,
        };
        let walkable: Result<_, _> = site.plan.walkable.iter().map(|polygon| site.polygon(polygon)).collect();
        site.walkable = walkable.under("world")?;
        if !site.walkable.is_empty() {
            site.floor = Floor::new(site.walkable.clone());
        }
        site.add_exits(file)?;
        if !site.recesses.is_empty() {
            site.floor = Floor::new(site.walkable.iter().chain(&site.recesses).cloned());
        }
        site.add_fixed_obstacles(file)?;
        if file.obstacle.iter().any(|obstacle| obstacle.from.is_some() || obstacle.until.is_some()) {
            site.bare_floor = Some(Arc::new(site.floor.clone()));
        }
        Ok(site)
    }

    fn add_fixed_obstacles(&mut self, file: &File) -> Result<(), Problem> {
        let fixed = file.obstacle.iter().enumerate().filter(|(_, it)| it.from.is_none() && it.until.is_none());
        let areas = fixed.map(|(index, obstacle)| self.area(&obstacle.area).under(entry("obstacle", index)));
        let areas: Vec<Polygon> = areas.collect::<Result<_, _>>()?;
        self.has_fixed_obstacles = !areas.is_empty();
        if self.has_fixed_obstacles {
            self.floor.add_obstacles(areas);
        }
        Ok(())
    }

    fn add_exits(&mut self, file: &File) -> Result<(), Problem> {
        for drawn in std::mem::take(&mut self.plan.exits) {
            self.add_exit((self.exits.len() + 1).to_string(), drawn, false).under("world")?;
        }
        for (index, exit) in file.exit.iter().enumerate() {
            let name = exit.name.clone().unwrap_or_else(|| (self.exits.len() + 1).to_string());
            if self.exits.iter().any(|other| other.0 == name) {
                return Err(Problem::at("name", "is the name of another exit").under(entry("exit", index)));
            }
            let drawn = self.drawing_of(exit).under(entry("exit", index))?;
            self.add_exit(name, drawn, exit.line.is_some()).under("area").under(entry("exit", index))?;
        }
        Ok(())
    }

    fn drawing_of(&self, exit: &ExitEntry) -> Result<files::Polygon, Problem> {
        match (&exit.area, exit.line.as_deref()) {
            (Some(area), None) => polygon_of(area).under("area"),
            (None, Some([from, to])) => {
                let strip = doorway::strip(self.point(from.0).under("line")?, self.point(to.0).under("line")?);
                Ok(self.on_the_map(&strip.ok_or_else(|| Problem::at("line", "must have two different ends"))?))
            }
            (None, Some(_)) => Err(Problem::at("line", "must be two points, [[x, y], [x, y]]")),
            (Some(_), Some(_)) => Err(Problem::at("line", "cannot be given together with `area`")),
            (None, None) => Err(Problem::at("", "needs an `area` or a `line`")),
        }
    }

    fn add_exit(&mut self, name: String, mut drawn: files::Polygon, is_line: bool) -> Result<(), Problem> {
        let area = self.polygon(&drawn)?;
        let place = match doorway::recess(&self.floor, &area) {
            Some(recess) => {
                drawn = self.on_the_map(&recess.exit);
                self.recesses.push(recess.floor);
                Place::doorway(recess.exit)
            }
            None if is_line => Place::doorway(area),
            None => Place::area(area),
        };
        self.plan.exits.push(drawn);
        self.exits.push((name, place));
        Ok(())
    }

    fn on_the_map(&self, area: &Polygon) -> files::Polygon {
        let exterior = doorway::outline(area).map(|edge| self.to_map(edge[0])).collect();
        files::Polygon { exterior, holes: Vec::new() }
    }

    pub(crate) fn to_map(&self, point: Vec2) -> Point {
        (point.as_dvec2() + self.origin).into()
    }

    pub(crate) fn to_world(&self, point: Point) -> Vec2 {
        (DVec2::from(point) - self.origin).as_vec2()
    }

    pub(crate) fn point(&self, point: Point) -> Result<Vec2, Problem> {
        let local = self.to_world(point);
        if local.abs().max_element() > MAX_COORDINATE {
            return Err(Problem::at(
                "",
                format!("is more than {} km from the rest of the scene", MAX_COORDINATE / 1e3),
            ));
        }
        Ok(local)
    }

    /// `point`, if it is on the floor or within `margin` of it.
    pub(crate) fn near_floor(&self, point: Point, margin: f32) -> Result<Vec2, Problem> {
        let (local, margin) = (self.point(point)?, margin.max(ON_THE_WALL));
        if self.floor.contains(local) || self.floor.clearance(local, margin) < margin {
            return Ok(local);
        }
        let or_covered = if self.has_fixed_obstacles { ", or in an obstacle" } else { "" };
        Err(Problem::at("", format!("({}, {}) is outside the floor{or_covered}", point[0], point[1])))
    }

    pub(super) fn on_floor(&self, point: Point) -> Result<Vec2, Problem> {
        self.near_floor(point, 0.0)
    }

    /// The polygon of an `area` key.
    pub(crate) fn area(&self, area: &Area) -> Result<Polygon, Problem> {
        polygon_of(area).and_then(|polygon| self.polygon(&polygon)).under("area")
    }

    pub(super) fn polygon(&self, polygon: &files::Polygon) -> Result<Polygon, Problem> {
        let ring = |ring: &[Point]| ring.iter().map(|&point| self.point(point)).collect::<Result<Vec<_>, _>>();
        let flat = |_| Problem::at("", "has a ring that encloses no area");
        let outline = Polygon::new(ring(&polygon.exterior)?).map_err(flat)?;
        polygon.holes.iter().try_fold(outline, |area, hole| area.with_hole(ring(hole)?).map_err(flat))
    }

    /// The plan of `floor` as it is now. Obstacles on open ground are shown as holes in a box round `activity`.
    pub(crate) fn plan_of(&self, floor: &Floor, activity: impl Iterator<Item = Vec2>) -> Plan {
        let mut plan = self.plan.clone();
        plan.walkable.clear();
        if floor.is_open() && floor.rings().next().is_some() {
            let points = activity.chain(floor.rings().flatten().copied());
            let bounds = points.map(|point| self.to_map(point)).collect::<Bounds>().grown(5.0);
            plan.walkable.push(files::Polygon::rectangle(bounds.min, bounds.max));
        }
        for ring in floor.rings() {
            let corners = ring.iter().zip(ring.iter().cycle().skip(1));
            let is_outline = corners.map(|(a, b)| a.as_dvec2().perp_dot(b.as_dvec2())).sum::<f64>() > 0.0;
            let ring = ring.iter().map(|&point| self.to_map(point)).collect();
            let owner = if floor.is_open() { plan.walkable.first_mut() } else { plan.walkable.last_mut() };
            match owner.filter(|_| !is_outline) {
                Some(owner) => owner.holes.push(ring),
                None => plan.walkable.push(files::Polygon { exterior: ring, holes: Vec::new() }),
            }
        }
        plan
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
