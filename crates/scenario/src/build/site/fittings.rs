//! Adding stairs, lifts, doors and zones to the building.

use glam::Vec2;
use passerby_core::{BuildingBuilder, Door, Flight, LevelId, Lift, Zone};
use passerby_files::Polygon;
use passerby_trajectory::{self as trajectory, Feature, FeatureKind};

use super::Site;
use crate::build::level::Level;
use crate::build::origin::polygon_of;
use crate::format::{DoorEntry, File, LiftEntry, StairEntry, StairKind, UpOrDown, ZoneEntry};
use crate::problem::{Problem, Under, entry, within};

/// A lift that names no levels serves those whose floor is this near to its door, in metres.
const SERVED: f32 = 1.0;
/// The thickness and the height with which a shut door is drawn, in metres, and for how many spells.
const BARRIER: Vec2 = Vec2::new(0.08, 1.0);
const MOST_SPELLS_SHOWN: usize = 200;

impl Site {
    pub(super) fn add_fittings(&mut self, file: &File, building: &mut BuildingBuilder) -> Result<(), Problem> {
        for (index, stair) in file.stair.iter().enumerate() {
            self.add_stair(stair, index, building).under(entry("stair", index))?;
        }
        for (index, lift) in file.lift.iter().enumerate() {
            self.add_lift(lift, building).under(entry("lift", index))?;
        }
        for (index, door) in file.door.iter().enumerate() {
            self.add_door(door, index, building).under(entry("door", index))?;
        }
        for (index, zone) in file.zone.iter().enumerate() {
            self.add_zone(zone, index, building).under(entry("zone", index))?;
        }
        Ok(())
    }

    /// The cars are known only once the building is.
    pub(super) fn name_lifts(&mut self, file: &File) {
        for ((lift, link), number) in file.lift.iter().zip(self.building.links()).zip(1..) {
            let name = lift.name.clone().unwrap_or_else(|| format!("lift {number}"));
            let exterior = link.car().into_iter().flatten().map(|corner| self.origin.to_map(corner)).collect();
            let car = FeatureKind::Lift(Polygon { exterior, holes: Vec::new() });
            self.features
                .extend(link.stops().iter().map(|stop| Feature::new(&name, stop.0.index() as u32, car.clone())));
            self.lifts.push(name);
        }
    }

    fn add_stair(&mut self, stair: &StairEntry, index: usize, building: &mut BuildingBuilder) -> Result<(), Problem> {
        let end = |level: &Option<String>, line| Ok::<_, Problem>((self.level(level.as_deref())?, self.line(line)?));
        let (foot_level, foot) = end(&stair.foot.level, stair.foot.line).under("foot")?;
        let (head_level, head) = end(&stair.head.level, stair.head.line).under("head")?;
        let kind = stair.kind.unwrap_or_default();
        let (mut flight, word, feature): (_, _, fn(_) -> _) = match kind {
            StairKind::Stair => (Flight::stair(foot_level, foot, head_level, head), "stair", FeatureKind::Stair),
            StairKind::Ramp => (Flight::ramp(foot_level, foot, head_level, head), "ramp", FeatureKind::Ramp),
            StairKind::Escalator => {
                (Flight::escalator(foot_level, foot, head_level, head), "escalator", FeatureKind::Escalator)
            }
        };
        if kind == StairKind::Escalator {
            let climbs = self.levels[head_level.index()].elevation >= self.levels[foot_level.index()].elevation;
            let speed = within("speed", stair.speed.unwrap_or(0.5).into(), 0.0..=1.2)? as f32;
            let runs_to_head = stair.direction.is_none_or(|way| (way == UpOrDown::Up) == climbs);
            flight = flight.with_belt_speed(if runs_to_head { speed } else { -speed });
        } else if stair.speed.is_some() {
            return Err(Problem::at("speed", "is for an escalator; a stair or a ramp has `speed_up` and `speed_down`"));
        } else if stair.direction.is_some() {
            return Err(Problem::at("direction", "is for an escalator; a [[door]] can make a stair one-way"));
        }
        flight = stair.speed_up.into_iter().fold(flight, Flight::with_speed_up);
        flight = stair.speed_down.into_iter().fold(flight, Flight::with_speed_down);
        building.flight(stair.cost.into_iter().fold(flight, Flight::with_cost)).map_err(|error| self.explain(error))?;
        let onward = head[0].midpoint(head[1]) - foot[0].midpoint(foot[1]);
        let left_first = |[a, b]: [Vec2; 2]| {
            if (b - a).perp_dot(onward) > 0.0 { [a, b] } else { [b, a] }.map(|end| self.to_map(end))
        };
        let shape = trajectory::Flight::new(left_first(foot), left_first(head), head_level.index() as u32);
        self.add_feature(stair.name.as_deref(), (word, index), foot_level, feature(shape));
        Ok(())
    }

    fn add_lift(&self, entry: &LiftEntry, building: &mut BuildingBuilder) -> Result<(), Problem> {
        let levels: Vec<LevelId> = match &entry.levels {
            Some(names) => {
                names.iter().map(|name| self.named_level(Some(name))).collect::<Result<_, _>>().under("levels")?
            }
            None => {
                let door = self.line(entry.line).map(|[from, to]| from.midpoint(to))?;
                let is_near =
                    |level: &&Level| level.walkable.iter().any(|area| area.nearest(door).distance(door) < SERVED);
                self.levels.iter().filter(is_near).map(|level| level.id).collect()
            }
        };
        let mut lift = entry.capacity.into_iter().fold(Lift::new(self.line(entry.line)?, levels), Lift::with_capacity);
        lift = entry.speed.into_iter().fold(lift, Lift::with_speed);
        lift = entry.door_time.into_iter().fold(lift, Lift::with_door_time);
        lift = entry.boarding_time.into_iter().fold(lift, Lift::with_boarding_time);
        building.lift(lift).map(drop).map_err(|error| match self.explain(error) {
            Problem::At { key, .. } if key == "levels" && entry.levels.is_none() => {
                Problem::at("line", "must be at the floor of two or more levels")
            }
            problem => problem,
        })
    }

    fn add_door(&mut self, entry: &DoorEntry, index: usize, building: &mut BuildingBuilder) -> Result<(), Problem> {
        let (level, name) =
            (self.level(entry.level.as_deref())?, entry.name.clone().unwrap_or_else(|| format!("door {}", index + 1)));
        if self.doors.iter().any(|other| other.0 == name) {
            return Err(Problem::at("name", "is the name of another door"));
        }
        let mut door = entry.rate.into_iter().fold(Door::new(level, self.line(entry.line)?), Door::with_rate);
        door = entry.direction.map(|way| glam::DVec2::from(way.0).as_vec2()).into_iter().fold(door, Door::one_way);
        let spells = entry.open.as_ref().map(|times| times.iter().map(|&[from, until]| from..until));
        door = spells.into_iter().fold(door, Door::open_during);
        self.add_feature(Some(&name), ("door", index), level, FeatureKind::Door(entry.line.0));
        self.doors.push((name, building.door(door.clone()).map_err(|error| self.origin.explain(error))?));
        self.show_while_shut(&door);
        Ok(())
    }

    /// As a low barrier, since it stops bodies and not sight.
    fn show_while_shut(&mut self, door: &Door) {
        let [from, to] = door.line();
        let side = (to - from).normalize().perp() * BARRIER.x / 2.0;
        let exterior = [from - side, to - side, to + side, from + side].map(|corner| self.to_map(corner)).to_vec();
        let barrier = trajectory::Obstacle::new(Polygon { exterior, holes: Vec::new() }, Some(BARRIER.y.into()));
        let changes = std::iter::successors(Some(0.0), |&time| door.next_change(time));
        for time in changes.filter(|&time| door.opens(time) != Some(time)).take(MOST_SPELLS_SHOWN) {
            let mut barrier = barrier.clone();
            barrier.during = time..door.opens(time).unwrap_or(f64::INFINITY);
            self.features.push(Feature::new("", door.level().index() as u32, FeatureKind::Obstacle(barrier)));
        }
    }

    fn add_zone(&mut self, entry: &ZoneEntry, index: usize, building: &mut BuildingBuilder) -> Result<(), Problem> {
        if entry.speed.is_none() && entry.cost.is_none() {
            return Err(Problem::at("", "needs a `speed` or a `cost`"));
        }
        let level = self.level(entry.level.as_deref())?;
        let mut zone = entry.speed.into_iter().fold(Zone::new(level, self.area(&entry.area)?), Zone::with_speed);
        zone = entry.cost.into_iter().fold(zone, Zone::with_cost);
        if let Some(names) = &entry.crowd {
            for name in names.as_slice() {
                self.classes.extend((!self.classes.contains(name)).then(|| name.clone()));
            }
            if self.classes.len() > u8::MAX.into() {
                let cause = format!("makes more than the {} crowds that zones may name", u8::MAX);
                return Err(Problem::at("crowd", cause));
            }
            zone = zone.only_for(names.as_slice().iter().map(|name| self.class_of(name)));
        }
        self.add_feature(entry.name.as_deref(), ("zone", index), level, FeatureKind::Zone(polygon_of(&entry.area)?));
        Ok(building.zone(zone)?)
    }

    pub(crate) fn class_of(&self, crowd: &str) -> u8 {
        self.classes.iter().position(|name| name == crowd).map_or(0, |at| at as u8 + 1)
    }
}
