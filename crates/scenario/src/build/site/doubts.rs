//! Stairs, doors and zones that are valid, and can hardly be what was meant.

use glam::Vec2;
use passerby_core::{Connector, Door, Flight, Wall, Zone};

use super::Site;
use crate::format::File;
use crate::problem::entry;

/// Rise over run. Stairs in buildings stay under 45 degrees, and ramps under 1 in 8.
const STEEPEST_STAIR: f32 = 1.75;
const STEEPEST_RAMP: f32 = 0.35;
/// Lines whose middles are nearer than this, in metres, are meant to be the same.
const SAME_PLACE: f32 = 0.3;

impl Site {
    pub(in crate::build) fn doubts(&self, file: &File) -> Vec<String> {
        fn about(list: &str, doubts: impl Iterator<Item = Option<String>>) -> impl Iterator<Item = String> {
            doubts.enumerate().filter_map(move |(index, doubt)| Some(format!("`{}` {}", entry(list, index), doubt?)))
        }
        let building = &self.building;
        about("stair", building.flights().iter().map(|flight| self.doubt_of_flight(flight)))
            .chain(about("door", building.doors().iter().map(|door| self.doubt_of_door(door, file))))
            .chain(about("zone", building.zones().iter().map(|zone| self.doubt_of_zone(zone))))
            .collect()
    }

    fn doubt_of_flight(&self, flight: &Flight) -> Option<String> {
        let [foot, head] = flight.levels().map(|level| self.building.elevation(level));
        let (rise, run) = ((head - foot).abs(), middle(flight.lines()[0]).distance(middle(flight.lines()[1])));
        let is_ramp = flight.kind() == Connector::Ramp;
        let is_odd = if is_ramp { rise > STEEPEST_RAMP * run } else { rise == 0.0 || rise > STEEPEST_STAIR * run };
        is_odd.then(|| format!("rises {rise:.2} m in {run:.2} m: check the `elevation` of its levels, and its `kind`"))
    }

    fn doubt_of_door(&self, door: &Door, file: &File) -> Option<String> {
        let is_at = |line: [Vec2; 2]| middle(line).distance(middle(door.line())) < SAME_PLACE;
        let serves = |at: usize| self.building.links()[at].stops().iter().any(|stop| stop.0 == door.level());
        if file.lift.iter().enumerate().any(|(at, lift)| self.line(lift.line).is_ok_and(is_at) && serves(at)) {
            return Some("is in the door of a lift, which does not heed it: draw it across the way there".to_owned());
        }
        let flights = self.building.flights().iter().filter(|flight| flight.levels().contains(&door.level()));
        let ends = flights.flat_map(|flight| flight.levels().into_iter().zip(flight.lines()));
        let levels = Vec::from_iter(ends.filter(|end| is_at(end.1)).map(|end| end.0));
        let other = levels.first().filter(|_| !levels.contains(&door.level()))?;
        let (here, there) = (self.on(door.level()), self.on(*other));
        Some(format!("is{here}, and the end of the stair there is{there}: check its `level`"))
    }

    fn doubt_of_zone(&self, zone: &Zone) -> Option<String> {
        let (floor, area) = (self.floor(zone.level()), zone.area());
        let meets = |wall: &Wall| area.contains(wall.from) || area.crossings(wall.from, wall.to).next().is_some();
        let is_met = area.rings().flatten().any(|&corner| floor.contains(corner)) || floor.walls().iter().any(meets);
        (!is_met).then(|| format!("is outside the floor{}, and changes nothing", self.on(zone.level())))
    }
}

fn middle([from, to]: [Vec2; 2]) -> Vec2 {
    from.midpoint(to)
}
