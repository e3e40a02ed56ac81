//! Holding a building's doorways, exits and stairs to the flows of a code, by a door with a rate at each.

use glam::Vec2;

use super::{Building, Door, Flight};
use crate::{Connector, Floor, LevelId, Place, Wall};

/// Lines this near, one behind the other, are in one doorway. In metres, as are the rest.
const DOORWAY_DEPTH: f32 = 0.7;
/// They must also end this near to each other, or someone could pass one and not the other.
const JAMB: f32 = 0.16;
/// Nobody passes a narrower gap.
const NARROWEST: f32 = 0.2;
/// The least width that counts, so that a tight gap is slow and not shut.
const LEAST_EFFECTIVE: f32 = 0.1;
/// The highest rate that a door can have, in people a second.
const NO_LIMIT: f32 = 1000.0;

/// A design code's limits on flow. Use one where a simulation must agree with an engineer's hand calculation.
///
/// ```
/// use passerby_core::Capacity;
///
/// assert!((Capacity::Sfpe.door_flow(1.3) - 1.3).abs() < 1e-6);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Capacity {
    /// The SFPE handbook's: 1.3 people a second for each metre of a door and 1.0 of a stair, less 0.15 m at each side.
    Sfpe,
    /// That of IMO MSC.1/Circ.1533: 1.33 for each metre of a door's clear width, 1.1 down a stair and 0.88 up.
    Imo,
}

impl Capacity {
    /// The people a second that may pass a doorway of this clear `width`, in metres.
    pub fn door_flow(self, width: f32) -> f32 {
        self.effective(width) * if self == Self::Sfpe { 1.3 } else { 1.33 }
    }

    /// The same for a stair: up, and down.
    pub fn stair_flows(self, width: f32) -> [f32; 2] {
        if self == Self::Sfpe { [1.0; 2] } else { [0.88, 1.1] }.map(|flow| flow * self.effective(width))
    }

    fn effective(self, width: f32) -> f32 {
        if self == Self::Sfpe { width - 0.3 } else { width }.max(LEAST_EFFECTIVE)
    }

    /// A door at each end, which holds back those who step on to the flight there.
    fn doors_on(self, flight: &Flight) -> impl Iterator<Item = Door> {
        // The width is taken across the way, since a flight may end on a slant.
        let across = flight.axis().normalize().perp();
        let [foot, head] = flight.lines.map(|[from, to]| across.dot(to - from).abs());
        let flows = match flight.kind() {
            Connector::Ramp => [self.door_flow(foot.min(head)); 2],
            _ => self.stair_flows(foot.min(head)),
        };
        (0..2).filter(|_| flight.belt() == Vec2::ZERO).map(move |end| {
            // The flight is on the left of its own lines, so leftward across this one is off it.
            let ([from, to], goes_down) = (flight.lines[end], (flight.rise() > 0.0) == (end == 1));
            let door = Door::new(flight.levels[end], [to, from]).with_rate(flows[usize::from(goes_down)].min(NO_LIMIT));
            Door { leftward_rate: Some(NO_LIMIT), ..door }
        })
    }
}

impl Building {
    /// The building with every doorway, stair and ramp, and each of `exits`, held to the flow that `code` allows.
    ///
    /// Its own doors keep their ids, and their rates where those are lower. Obstacles that come later are not heeded.
    #[must_use]
    pub fn limited_to<'a>(self, code: Capacity, exits: impl IntoIterator<Item = &'a Place>) -> Self {
        let thresholds = exits.into_iter().flat_map(|exit| self.thresholds(exit));
        let narrows =
            self.levels().flat_map(|level| self.floor(level).narrows().into_iter().map(move |it| (level, it)));
        let mut doors = self.doors().to_vec();
        for door in &mut doors {
            let width = on_floor(self.floor(door.level), door.line).iter().map(|[from, to]| from.distance(*to)).sum();
            // One that is off the level's floor is across a flight, which has its own limit.
            if width >= NARROWEST {
                lower_rate(door, code.door_flow(width));
            }
        }
        let on_flights = self.flights().iter().flat_map(|flight| code.doors_on(flight));
        let rated = |(level, line): (LevelId, [Vec2; 2])| {
            Door::new(level, line).with_rate(code.door_flow(line[0].distance(line[1])))
        };
        let is_passable = |door: &Door| door.line[0].distance(door.line[1]) >= NARROWEST;
        // A doorway's other face may lie beyond a threshold, where nobody gets to, so thresholds stand for themselves.
        for new in thresholds.map(rated).filter(is_passable) {
            let is_drawn = doors.iter().any(|door| door.level == new.level && is_within(0.03, door.line, new.line));
            doors.extend((!is_drawn).then_some(new));
        }
        for new in on_flights.chain(narrows.map(rated).filter(is_passable)) {
            match doors.iter_mut().find(|door| door.level == new.level && is_within(DOORWAY_DEPTH, door.line, new.line))
            {
                Some(door) if new.leftward_rate.is_none() => lower_rate(door, new.rate.unwrap_or(f32::MAX)),
                _ => doors.push(new),
            }
        }
        Self::new(super::Layout { doors, ..self.layout })
    }

    /// The parts of an exit's outline across which people step into it.
    fn thresholds(&self, exit: &Place) -> Vec<(LevelId, [Vec2; 2])> {
        let Some((area, floor)) = exit.polygon().zip(self.layout.level(exit.level()).ok().map(|it| &it.floor)) else {
            return Vec::new();
        };
        let parts = area.edges().flat_map(|edge| {
            let outward = -edge.normal() * NARROWEST / 4.0;
            let parts = on_floor(floor, [edge.from + outward, edge.to + outward]);
            parts.into_iter().map(move |part| part.map(|end| end - outward * 0.98))
        });
        parts.map(|line| (exit.level(), line)).collect()
    }
}

fn lower_rate(door: &mut Door, most: f32) {
    door.rate = Some(door.rate.map_or(most, |rate| rate.min(most)).min(NO_LIMIT));
    door.leftward_rate = door.leftward_rate.map(|rate| rate.min(most));
}

/// Whether two lines span the same opening, at most `depth` apart.
fn is_within(depth: f32, [from, to]: [Vec2; 2], other: [Vec2; 2]) -> bool {
    let along = (to - from).normalize();
    let is_level = |apart: Vec2| along.dot(apart).abs() <= JAMB && along.perp_dot(apart).abs() <= depth;
    (0..2).any(|first| is_level(other[first] - from) && is_level(other[1 - first] - to))
}

/// The parts of a line that are on the floor.
fn on_floor(floor: &Floor, [from, to]: [Vec2; 2]) -> Vec<[Vec2; 2]> {
    let walls = floor.walls_near(from.midpoint(to), from.distance(to) / 2.0).map(|wall| floor.walls()[wall]);
    let crossing = |wall: Wall| {
        let (side, across) = (wall.to - wall.from, (to - from).perp_dot(wall.to - wall.from));
        let [share, of_wall] = [side, to - from].map(|line| (wall.from - from).perp_dot(line) / across);
        ((0.0..=1.0).contains(&share) && (0.0..=1.0).contains(&of_wall)).then_some(share)
    };
    let mut cuts: Vec<f32> = walls.filter_map(crossing).chain([0.0, 1.0]).collect();
    cuts.sort_by(f32::total_cmp);
    let parts = cuts.windows(2).map(|cuts| [cuts[0], cuts[1]].map(|share| from.lerp(to, share)));
    parts.filter(|[from, to]| floor.contains(from.midpoint(*to))).collect()
}
