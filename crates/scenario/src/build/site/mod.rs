//! The building: its levels, their exits and fixed obstacles, and what has a name in it.

mod doubts;
mod fittings;
mod sight;

use std::ops::Deref;
use std::sync::Arc;

use glam::Vec2;
use passerby_core::{Building, BuildingBuilder, Capacity, DoorId, Floor, LevelId, Place, Polygon};
use passerby_files::{self as files, Bounds, Plan, Point};
use passerby_trajectory::{Feature, FeatureKind};

use self::sight::SmokeCourse;
pub(super) use self::sight::height_of;
use super::doorway;
use super::level::Level;
use super::origin::{Origin, polygon_of};
use super::plan_file::plan_of;
use crate::document::Document;
use crate::format::{CodeName, ExitEntry, File};
use crate::problem::{Problem, Under, entry, within};

/// A point this near to a wall, on either side, is on the floor.
pub(super) const ON_THE_WALL: f32 = 1e-3;
const MOST_LEVELS: usize = 1000;

#[derive(Debug)]
pub(crate) struct Site {
    pub(crate) origin: Origin,
    pub(crate) levels: Vec<Level>,
    /// Whether the scenario has `[[level]]`, so that its files have levels too.
    pub(crate) has_levels: bool,
    /// Without the obstacles that come or go.
    pub(crate) building: Building,
    pub(crate) exits: Vec<(String, Place)>,
    pub(crate) doors: Vec<(String, DoorId)>,
    /// The names of the lifts, by [`LinkId::index`](passerby_core::LinkId::index).
    pub(crate) lifts: Vec<String>,
    pub(crate) smoke: Vec<SmokeCourse>,
    pub(crate) features: Vec<Feature>,
    /// The crowds that zones name. Each is of the class that is its place here, from 1.
    pub(super) classes: Vec<String>,
}

impl Deref for Site {
    type Target = Origin;

    fn deref(&self) -> &Origin {
        &self.origin
    }
}

impl Site {
    pub(super) fn new(file: &File, document: &Document, first_point: Option<Point>) -> Result<Self, Problem> {
        let (levels, has_levels) = (read_levels(file, document)?, !file.level.is_empty());
        let plans = levels.iter().filter(|level| !level.plan.walkable.is_empty()).map(|level| level.plan.bounds());
        let bounds: Bounds = plans.flat_map(|bounds| [bounds.min, bounds.max]).collect();
        let origin = Origin::near(if bounds.is_empty() { first_point.unwrap_or_default() } else { bounds.centre() });
        let (exits, doors, lifts, smoke, features, classes) = Default::default();
        let building = Floor::open().into();
        let mut site = Self { origin, levels, has_levels, building, exits, doors, lifts, smoke, features, classes };
        let mut building = Building::builder();
        site.add_levels(file, &mut building)?;
        site.add_fittings(file, &mut building)?;
        site.add_smoke(file, &mut building)?;
        site.building = building.build()?;
        site.name_lifts(file);
        site.add_obstacles(file)?;
        site.show_low_obstacles(file)?;
        if let Some(name) = file.capacity {
            let code = if matches!(name, CodeName::Sfpe) { Capacity::Sfpe } else { Capacity::Imo };
            site.building = site.building.limited_to(code, site.exits.iter().map(|exit| &exit.1));
        }
        Ok(site)
    }

    fn add_levels(&mut self, file: &File, building: &mut BuildingBuilder) -> Result<(), Problem> {
        let (mut floors, mut exits) = (Vec::new(), Vec::new());
        for (index, level) in self.levels.iter_mut().enumerate() {
            let key = if self.has_levels { entry("level", index).to_string() } else { "world".to_owned() };
            let walkable = level.plan.walkable.iter().map(|polygon| self.origin.polygon(polygon));
            level.walkable = walkable.collect::<Result<_, _>>().under(&key)?;
            floors.push(level.drawn_floor());
            for drawn in std::mem::take(&mut level.plan.exits) {
                let added = level.add_exit(self.origin, &floors[index], drawn, false).under(&key)?;
                exits.push(((exits.len() + 1).to_string(), index, added));
            }
        }
        for (index, exit) in file.exit.iter().enumerate() {
            let name = exit.name.clone().unwrap_or_else(|| (exits.len() + 1).to_string());
            if exits.iter().any(|other| other.0 == name) {
                return Err(Problem::at("name", "is the name of another exit").under(entry("exit", index)));
            }
            let level = self.index_of(exit.level.as_deref()).under("level").under(entry("exit", index))?;
            let drawn = self.drawing_of(exit).under(entry("exit", index))?;
            let added = self.levels[level].add_exit(self.origin, &floors[level], drawn, exit.line.is_some());
            exits.push((name, level, added.under("area").under(entry("exit", index))?));
        }
        for (level, floor) in self.levels.iter_mut().zip(floors) {
            let floor = if level.recesses.is_empty() { floor } else { level.drawn_floor() };
            level.id = building.level(floor, level.elevation as f32)?;
        }
        for (name, level, (place, drawn)) in exits {
            self.features.push(Feature::new(&name, level as u32, FeatureKind::Exit(drawn)));
            self.exits.push((name, place.on(self.levels[level].id)));
        }
        Ok(())
    }

    fn add_feature(&mut self, name: Option<&str>, (kind, index): (&str, usize), level: LevelId, shape: FeatureKind) {
        let name = name.map_or_else(|| format!("{kind} {}", index + 1), str::to_owned);
        self.features.push(Feature::new(name, level.index() as u32, shape));
    }

    fn drawing_of(&self, exit: &ExitEntry) -> Result<files::Polygon, Problem> {
        match (&exit.area, exit.line) {
            (Some(area), None) => polygon_of(area).under("area"),
            (None, Some(line)) => {
                let [from, to] = self.line(line)?;
                let strip =
                    doorway::strip(from, to).ok_or_else(|| Problem::at("line", "must have two different ends"))?;
                Ok(self.outline_on_map(&strip))
            }
            (Some(_), Some(_)) => Err(Problem::at("line", "cannot be given together with `area`")),
            (None, None) => Err(Problem::at("", "needs an `area` or a `line`")),
        }
    }

    fn add_obstacles(&mut self, file: &File) -> Result<(), Problem> {
        let (mut fixed, mut changes) =
            (vec![Vec::<(Polygon, Option<f32>)>::new(); self.levels.len()], vec![false; self.levels.len()]);
        for (index, obstacle) in file.obstacle.iter().enumerate() {
            let level = self.level(obstacle.level.as_deref()).under(entry("obstacle", index))?.index();
            if obstacle.from.is_none() && obstacle.until.is_none() {
                let read = self.area(&obstacle.area).and_then(|area| Ok((area, height_of(obstacle)?)));
                fixed[level].push(read.under(entry("obstacle", index))?);
            } else {
                changes[level] = true;
            }
        }
        for ((level, fixed), changes) in self.levels.iter_mut().zip(fixed).zip(changes) {
            level.has_fixed_obstacles = !fixed.is_empty();
            if level.has_fixed_obstacles {
                let (areas, heights): (Vec<_>, Vec<_>) = fixed.into_iter().unzip();
                for (id, height) in self.building.add_obstacles(level.id, areas)?.into_iter().zip(heights) {
                    height.map_or(Ok(()), |height| self.building.set_obstacle_height(level.id, id, height))?;
                }
            }
            level.bare_floor = changes.then(|| Arc::new(self.building.floor(level.id).clone()));
        }
        Ok(())
    }

    fn index_of(&self, name: Option<&str>) -> Result<usize, Problem> {
        let Some(name) = name else { return Ok(0) };
        let names = || self.levels.iter().filter(|_| self.has_levels).map(|level| level.name.as_str());
        names().position(|known| known == name).ok_or_else(|| Problem::unknown("level", name, names()))
    }

    /// The level with this name, or else the first.
    pub(super) fn named_level(&self, name: Option<&str>) -> Result<LevelId, Problem> {
        Ok(self.levels[self.index_of(name)?].id)
    }

    /// The level of a `level` key.
    pub(crate) fn level(&self, name: Option<&str>) -> Result<LevelId, Problem> {
        self.named_level(name).under("level")
    }

    pub(crate) fn floor(&self, level: LevelId) -> &Floor {
        self.building.floor(level)
    }

    /// ` on "name"`, if there are levels.
    pub(crate) fn on(&self, level: LevelId) -> String {
        if self.has_levels { format!(" on {:?}", self.levels[level.index()].name) } else { String::new() }
    }

    /// `point`, if it is on the level's floor or within `margin` of it.
    pub(crate) fn near_floor(&self, level: LevelId, point: Point, margin: f32) -> Result<Vec2, Problem> {
        let (local, margin, floor) = (self.point(point)?, margin.max(ON_THE_WALL), self.floor(level));
        if floor.contains(local) || floor.clearance(local, margin) < margin {
            return Ok(local);
        }
        let or_covered = if self.levels[level.index()].has_fixed_obstacles { ", or in an obstacle" } else { "" };
        Err(Problem::at("", format!("({}, {}){} is outside the floor{or_covered}", point[0], point[1], self.on(level))))
    }

    pub(super) fn on_floor(&self, level: LevelId, point: Point) -> Result<Vec2, Problem> {
        self.near_floor(level, point, 0.0)
    }
}

fn read_levels(file: &File, document: &Document) -> Result<Vec<Level>, Problem> {
    if file.level.is_empty() {
        let plan = file.world.as_ref().map_or(Ok(Plan::default()), |world| plan_of(world, document)).under("world")?;
        return Ok(vec![Level { plan, ..Level::default() }]);
    }
    if file.world.is_some() {
        return Err(Problem::at("level", "cannot be given together with [world]"));
    } else if file.level.len() > MOST_LEVELS {
        return Err(Problem::at("level", format!("can have at most {MOST_LEVELS} entries")));
    }
    let mut levels: Vec<Level> = Vec::new();
    for (index, level) in file.level.iter().enumerate() {
        let read = || {
            let name = level.name.clone().unwrap_or_else(|| (index + 1).to_string());
            if name.trim().is_empty() || levels.iter().any(|other| other.name == name) {
                return Err(Problem::at("name", "is empty, or the name of another level"));
            }
            let plan = Some(plan_of(&level.floor(), document)?).filter(|plan| !plan.walkable.is_empty());
            let plan = plan.ok_or_else(|| Problem::at("", "needs a `walkable` or a `file`"))?;
            let elevation = within("elevation", level.elevation.unwrap_or(0.0), -1e4..=1e4)?;
            Ok(Level { name, elevation, plan, ..Level::default() })
        };
        levels.push(read().under(entry("level", index))?);
    }
    Ok(levels)
}
