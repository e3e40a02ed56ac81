//! Desks, and the line that forms for them.

use std::f32::consts::TAU;

use passerby_core::{Agent, Building, Error, Floor, LevelId, MAX_COORDINATE, Vec2, ensure_within, math};

use crate::Quantity;

/// A line that is not drawn begins this far from the desks. In metres, as are the next.
const STANDOFF: f32 = 1.5;
/// One that outgrows its drawing keeps this far from walls, which also keeps it out of doors.
const FROM_WALLS: f32 = 0.65;
/// It leaves this many times its spacing between itself and any other stretch of line.
const GANGWAY: f32 = 1.7;
/// Lines and waiting areas keep this far from doors, lifts and flights.
pub(crate) const FROM_THRESHOLDS: f32 = 1.1;
/// A line may be broken for fewer than this many spacings.
const LONGEST_BREAK: u32 = 12;
const MOST_PLACES: usize = 300;

/// One or more desks with a single line: a ticket office, a checkpoint, a bar. First come, first served.
#[derive(Clone, Debug)]
#[must_use]
pub struct Service {
    pub(crate) level: LevelId,
    pub(crate) desks: Vec<Vec2>,
    pub(crate) time: Quantity,
    queue: Vec<Vec2>,
    pub(crate) spacing: f32,
}

/// One party's turn at a service. Times are in seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Visit {
    /// The number of the agent who stood at the desk.
    pub agent: u32,
    /// The [index](crate::ServiceId::index) of the service.
    pub service: usize,
    /// The index of the desk among the service's.
    pub desk: usize,
    /// When it joined the line.
    pub joined: f64,
    /// When a desk was free for it.
    pub called: f64,
    /// When it had stepped up to the desk.
    pub began: f64,
    /// When it had been served.
    pub ended: f64,
}

impl Service {
    /// `desks` are the points at which customers stand, for `time` seconds each.
    pub fn new(level: LevelId, desks: impl IntoIterator<Item = impl Into<Vec2>>, time: impl Into<Quantity>) -> Self {
        Self {
            level,
            desks: desks.into_iter().map(Into::into).collect(),
            time: time.into(),
            queue: Vec::new(),
            spacing: 0.7,
        }
    }

    /// Draws its line, from the head backwards. Otherwise it leads from the desks to where there is most room.
    ///
    /// A longer line goes straight on, and winds to and fro when it meets walls.
    pub fn with_queue(self, queue: impl IntoIterator<Item = impl Into<Vec2>>) -> Self {
        Self { queue: queue.into_iter().map(Into::into).collect(), ..self }
    }

    /// Sets the distance from one person in the line to the next, in metres. The default is 0.7.
    pub fn with_spacing(self, spacing: f32) -> Self {
        Self { spacing, ..self }
    }

    /// Checks it, and moves its points clear of the walls.
    pub(crate) fn fitted(mut self, building: &Building) -> Result<Self, Error> {
        ensure_within("spacing", self.spacing, 0.4..=5.0)?;
        let floor = floor_of(building, self.level)?;
        if !(1..=1000).contains(&self.desks.len()) {
            return Err(Error::invalid("desks", "must be from 1 to 1000 points"));
        }
        for (name, points) in [("desks", &mut self.desks), ("queue", &mut self.queue)] {
            for (point, number) in points.iter_mut().zip(1..) {
                ensure_within(name, point.length(), 0.0..=MAX_COORDINATE)?;
                let free =
                    floor.nearest_free(*point, 1.25 * Agent::DEFAULT_RADIUS).filter(|free| free.distance(*point) < 0.5);
                *point =
                    free.ok_or_else(|| Error::invalid(name, format!("has its point {number} outside the floor")))?;
            }
        }
        if let Some(at) = self.queue.windows(2).position(|ends| !floor.is_clear(ends[0], ends[1], 0.0)) {
            return Err(Error::invalid("queue", format!("runs through a wall after its point {}", at + 1)));
        }
        if self.queue.is_empty() {
            self.queue.push(self.usual_head(floor));
        }
        Ok(self)
    }

    fn middle(&self) -> Vec2 {
        self.desks.iter().sum::<Vec2>() / self.desks.len() as f32
    }

    fn usual_head(&self, floor: &Floor) -> Vec2 {
        let from = Some(self.middle()).filter(|&middle| floor.contains(middle)).unwrap_or(self.desks[0]);
        let merit = |way: &Vec2| {
            let room = (1..=16).take_while(|&step| {
                floor.is_clear(from + *way * 0.5, from + *way * (0.5 + step as f32 * 0.5), 0.3)
                    && floor.is_clear(from, from + *way, 0.0)
            });
            let from_desks =
                self.desks.iter().map(|desk| desk.distance(from + *way * STANDOFF)).fold(f32::MAX, f32::min);
            room.count() as f32 + 10.0 * from_desks.min(STANDOFF) + floor.clearance(from + *way * STANDOFF, 3.0)
        };
        let best =
            (0..16).map(|part| math::direction(TAU * part as f32 / 16.0)).max_by(|a, b| merit(a).total_cmp(&merit(b)));
        let head = from + best.unwrap_or(Vec2::X) * STANDOFF;
        floor.nearest_free(head, 2.0 * Agent::DEFAULT_RADIUS).unwrap_or(from)
    }

    /// The places on the line as it is drawn, each one spacing from the last as the crow flies.
    pub(crate) fn drawn_line(&self) -> Vec<Vec2> {
        let mut places = vec![self.queue[0]];
        for ends in self.queue.windows(2) {
            let steps = (ends[0].distance(ends[1]) / 0.01).ceil().min(1e6) as u32;
            for point in (1..=steps).map(|step| ends[0].lerp(ends[1], step as f32 / steps as f32)) {
                if places.last().is_some_and(|last| last.distance(point) >= self.spacing - 0.005)
                    && places.len() < 100 * MOST_PLACES
                {
                    places.push(point);
                }
            }
        }
        places
    }

    /// The way that someone faces at the place with this index.
    pub(crate) fn facing(&self, line: &[Vec2], place: usize) -> Vec2 {
        place.checked_sub(1).map_or(self.middle(), |ahead| line[ahead]) - line[place]
    }

    /// The place after the last of `line`, clear of those that are `taken`.
    pub(crate) fn overflow(&self, building: &Building, line: &[Vec2], taken: &[(LevelId, Vec2)]) -> Option<Vec2> {
        let (&last, ahead) = line.last().zip(line.len().checked_sub(1).filter(|&last| last < MOST_PLACES))?;
        let (onward, recent) = (-self.facing(line, ahead).normalize_or(Vec2::X), &line[line.len().saturating_sub(3)..]);
        let (floor, to_thresholds) = (building.floor(self.level), |at| building.distance_to_thresholds(self.level, at));
        let is_free = |place: &Vec2| {
            let is_apart = |other: Vec2| {
                other.distance(*place) >= self.spacing * if recent.contains(&other) { 0.99 } else { GANGWAY }
            };
            floor.is_clear(last, *place, 0.0)
                && floor.clearance(*place, FROM_WALLS) >= FROM_WALLS.min(floor.clearance(last, FROM_WALLS) + 0.1)
                && to_thresholds(*place) >= (2.0 * FROM_THRESHOLDS).min(to_thresholds(last) + 0.1)
                && taken.iter().all(|&(level, other)| level != self.level || is_apart(other))
        };
        let turns = [0.0_f32, 22.5, -22.5, 45.0, -45.0, 67.5, -67.5, 90.0, -90.0];
        let step =
            |turn: f32, length: f32| last + onward.rotate(math::direction(turn.to_radians())) * self.spacing * length;
        // A line that has wound itself into a corner goes on from the nearest free floor.
        let farther =
            (2..LONGEST_BREAK).flat_map(|length| (0..24).map(move |turn| (15.0 * turn as f32, length as f32)));
        turns.into_iter().map(|turn| (turn, 1.0)).chain(farther).map(|(turn, length)| step(turn, length)).find(is_free)
    }
}

pub(crate) fn floor_of(building: &Building, level: LevelId) -> Result<&Floor, Error> {
    let known = building.levels().find(|&known| known == level);
    known.map(|level| building.floor(level)).ok_or_else(|| Error::invalid("level", "belongs to another building"))
}
