//! Signs, smoke and the heights of obstacles.

use std::collections::BTreeSet;
use std::ops::Range;

use passerby_core::{BuildingBuilder, SmokeId, math};
use passerby_trajectory::{self as trajectory, Feature, FeatureKind};
use passerby_wayfinding::{ExitSign, Sign, Wayfinding};

use super::Site;
use crate::build::origin::polygon_of;
use crate::format::{File, ObstacleEntry, SignEntry, SmokeEntry, Visibility};
use crate::problem::{Problem, Under, entry, seconds, within};
use crate::registry::Settings;

/// In metres: a sign may be given this far inside a wall, and then hangs this far before it.
const IN_THE_WALL: f32 = 0.3;
const BEFORE_THE_WALL: f32 = 0.03;
/// An obstacle of this many metres is a wall.
const FULL_HEIGHT: f32 = 3.0;

/// How the visibility in one area goes.
#[derive(Debug)]
pub(crate) struct SmokeCourse {
    pub(crate) id: SmokeId,
    during: Range<f64>,
    /// Times and visibilities, in order.
    points: Vec<[f64; 2]>,
}

impl SmokeCourse {
    /// It is the amount of smoke that changes evenly between two points, and so one over the visibility.
    pub(crate) fn visibility_at(&self, time: f64) -> f32 {
        let next = self.points.partition_point(|point| point[0] <= time);
        let ([from, first], [to, last]) =
            (self.points[next.saturating_sub(1)], self.points[next.min(self.points.len() - 1)]);
        let share = if to > from { (time - from) / (to - from) } else { 0.0 };
        if self.during.contains(&time) { ((1.0 - share) / first + share / last).recip() as f32 } else { f32::INFINITY }
    }

    /// The first time after `time` at which it comes, goes or begins to change. While it changes, that is every `interval`.
    pub(crate) fn next_change(&self, time: f64, interval: f64) -> Option<f64> {
        let soon = Some(time + interval).filter(|&soon| self.visibility_at(soon) != self.visibility_at(time));
        let starts =
            self.points.iter().map(|point| point[0]).filter(|&at| at >= time + interval && self.during.contains(&at));
        starts.chain([self.during.start, self.during.end]).chain(soon).filter(|&at| at > time).reduce(f64::min)
    }
}

impl Site {
    pub(super) fn add_smoke(&mut self, file: &File, building: &mut BuildingBuilder) -> Result<(), Problem> {
        let mut add = |(index, smoke): (usize, &SmokeEntry)| {
            let (level, from) = (self.level(smoke.level.as_deref())?, seconds("from", smoke.from.unwrap_or(0.0))?);
            let until = smoke.until.map_or(Ok(f64::INFINITY), |until| within("until", until, from..=1e8))?;
            let (id, points) = (building.smoke(level, self.area(&smoke.area)?)?, course(&smoke.visibility)?);
            let mut shown = trajectory::Smoke::new(polygon_of(&smoke.area)?, points.clone());
            shown.during = from..until;
            self.smoke.push(SmokeCourse { id, during: from..until, points });
            self.add_feature(smoke.name.as_deref(), ("smoke", index), level, FeatureKind::Smoke(shown));
            Ok::<_, Problem>(())
        };
        file.smoke.iter().enumerate().try_for_each(|smoke| add(smoke).under(entry("smoke", smoke.0)))
    }

    /// Makes a feature of each obstacle that can be seen over or through. The first of its kind on a level says what it is.
    pub(super) fn show_low_obstacles(&mut self, file: &File) -> Result<(), Problem> {
        let mut named = BTreeSet::new();
        let mut show = |obstacle: &ObstacleEntry| {
            let Some(height) = height_of(obstacle)?.filter(|&height| height < FULL_HEIGHT) else { return Ok(()) };
            let level = self.level(obstacle.level.as_deref())?.index() as u32;
            let area = polygon_of(&obstacle.area).under("area")?;
            let mut shown = trajectory::Obstacle::new(area, obstacle.height.filter(|_| height > 0.0));
            shown.during = obstacle.from.unwrap_or(0.0)..obstacle.until.unwrap_or(f64::INFINITY);
            let name = shown.height.map_or("glass".to_owned(), |_| format!("{height} m high"));
            let name = if named.insert((level, name.clone())) { name } else { String::new() };
            self.features.push(Feature::new(name, level, FeatureKind::Obstacle(shown)));
            Ok::<_, Problem>(())
        };
        file.obstacle.iter().enumerate().try_for_each(|(index, it)| show(it).under(entry("obstacle", index)))
    }

    /// The exits and the signs, with nobody looking for them yet.
    pub(crate) fn wayfinding(&mut self, file: &File) -> Result<Wayfinding, Problem> {
        let mut builder = Wayfinding::builder(&self.building).looking(Settings::new(&file.params).get("wayfinding")?);
        builder = self.exits.iter().fold(builder, |builder, exit| builder.exit(exit.1.clone()));
        for (index, sign) in file.sign.iter().enumerate() {
            builder = builder.sign(self.add_sign(sign, index).under(entry("sign", index))?);
        }
        Ok(builder.build()?)
    }

    fn add_sign(&mut self, entry: &SignEntry, index: usize) -> Result<ExitSign, Problem> {
        let (level, exit) = (self.level(entry.level.as_deref())?, self.exit_number(&entry.exit).under("exit")?);
        let facing = entry.facing.map(|angle| within("facing", angle, -360.0..=360.0)).transpose()?;
        // It may hang above a low obstacle.
        let floor = self.building.opaque_floor(level);
        let (at, size) = (self.point(entry.at.0).under("at")?, entry.size.unwrap_or([0.4, 0.2]));
        let room = BEFORE_THE_WALL + if facing.is_some() { 0.0 } else { size[0].clamp(0.0, 1.0) / 2.0 };
        let is_at_the_floor = floor.contains(at) || floor.clearance(at, IN_THE_WALL) < IN_THE_WALL;
        let free = floor.nearest_free(at, room).filter(|_| is_at_the_floor);
        let [x, y] = entry.at.0;
        let outside = || Problem::at("at", format!("({x}, {y}){} is outside the floor", self.on(level)));
        let mut sign = Sign::new(level, free.ok_or_else(outside)?).with_size(size);
        sign = facing.map(|angle| math::direction(angle.to_radians() as f32)).into_iter().fold(sign, Sign::facing);
        sign = entry.height.into_iter().fold(sign, Sign::with_height);
        sign = entry.range.into_iter().fold(sign, Sign::with_range);
        let mut shown =
            trajectory::Sign::new(self.to_map(sign.position()), sign.height().into(), sign.size().as_dvec2().into());
        shown.facing = sign.normal().map(|normal| math::angle(normal).into());
        let sign = entry.notice.into_iter().fold(ExitSign::new(sign, exit), ExitSign::with_notice);
        sign.validate()?;
        self.add_feature(entry.name.as_deref(), ("sign", index), level, FeatureKind::Sign(shown));
        Ok(if entry.lit == Some(true) { sign.lit() } else { sign })
    }

    pub(crate) fn exit_number(&self, name: &str) -> Result<usize, Problem> {
        let names = || self.exits.iter().map(|exit| exit.0.as_str());
        names().position(|known| known == name).ok_or_else(|| Problem::unknown("exit", name, names()))
    }
}

fn course(visibility: &Visibility) -> Result<Vec<[f64; 2]>, Problem> {
    let points = match visibility {
        Visibility::Steady(metres) => vec![[0.0, *metres]],
        Visibility::Changing(points) => points.clone(),
    };
    if points.is_empty() || !points.is_sorted_by(|a, b| a[0] < b[0]) {
        return Err(Problem::at("visibility", "needs one or more pairs of [time, metres], each later than the last"));
    }
    for &[time, metres] in &points {
        seconds("visibility", time)?;
        within("visibility", metres, 0.05..=1e6)?;
    }
    Ok(points)
}

/// The height of an obstacle that can be seen over or through.
pub(crate) fn height_of(obstacle: &ObstacleEntry) -> Result<Option<f32>, Problem> {
    match (obstacle.height, obstacle.glass == Some(true)) {
        (Some(_), true) => Err(Problem::at("glass", "cannot be given together with `height`")),
        (Some(height), false) => Ok(Some(within("height", height, 0.0..=1000.0)? as f32)),
        (None, is_glass) => Ok(is_glass.then_some(0.0)),
    }
}
