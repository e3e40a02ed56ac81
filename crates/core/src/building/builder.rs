//! Putting a building together, and fitting its levels to its flights and lifts.

use glam::Vec2;

use super::chart::BALUSTRADE;
use super::quad::Quad;
use super::{Building, Door, Flight, Layout, Level, Lift, Link, Zone};
use crate::{DoorId, Error, Floor, LevelId, LinkId, Polygon, ensure_within};

/// A line may miss the edge of its level by this much. In metres, as are the rest.
const TOLERANCE: f32 = 0.1;
/// Floor is looked for this far before and behind a line.
const STEP: f32 = 1.5 * TOLERANCE;
/// Nobody walks where a flight leaves less height than this.
const HEADROOM: f32 = 2.1;

/// Sets up a [`Building`]; see [`Building::builder`].
#[derive(Debug, Default)]
pub struct BuildingBuilder {
    pub(super) layout: Layout,
    /// For each level, what is added to its floor and what is taken out.
    edits: Vec<(Vec<Polygon>, Vec<Polygon>)>,
}

impl BuildingBuilder {
    /// Adds a level whose floor is at this height, in metres.
    pub fn level(&mut self, floor: Floor, elevation: f32) -> Result<LevelId, Error> {
        ensure_within("elevation", elevation, -1e4..=1e4)?;
        self.layout.levels.push(Level { floor, elevation, heights: Default::default() });
        self.edits.push(Default::default());
        Ok(LevelId(self.layout.levels.len() as u32 - 1))
    }

    /// Adds a stair, a ramp or an escalator. Each of its lines must be within 0.1 m of its level's floor.
    ///
    /// If a line is in the middle of a room, all of the flight is cut out of that level. If it is on the floor's edge,
    /// people may still walk over or under the flight where there are 2.1 m of headroom.
    pub fn flight(&mut self, flight: Flight) -> Result<(), Error> {
        let flight = flight.fitted(&self.layout)?;
        let mut sills = Vec::new();
        for (end, name) in ["foot", "head"].into_iter().enumerate() {
            sills.push(sill(&self.layout.level(flight.levels[end])?.floor, flight.lines[end], name)?);
        }
        let is_within_a_level = flight.levels[0] == flight.levels[1];
        if is_within_a_level && !flight.is_plain_floor() {
            return Err(Error::invalid("head", "must be on another level than the foot"));
        }
        for (end, sill) in sills.into_iter().enumerate() {
            let level = flight.levels[end].index();
            let (floor, (added, cut)) = (&self.layout.levels[level].floor, &mut self.edits[level]);
            added.extend(sill);
            if is_within_a_level {
                added.extend([flight.outline().polygon()?, Quad::beside(flight.lines[end], -0.005, 0.005).polygon()?]);
                continue;
            }
            let is_mid_room = floor.contains(beside(flight.lines[end], 0.5, STEP));
            let part = flight.part(end, 0.0, if is_mid_room { 1.0 } else { (HEADROOM / flight.rise().abs()).min(1.0) });
            if part.overlaps_floor(floor) {
                cut.push(with_balustrades(part).polygon()?);
            }
        }
        self.layout.flights.extend((!is_within_a_level).then_some(flight));
        Ok(())
    }

    /// Adds a lift. Its door must be within 0.1 m of each level's floor, and its shaft is cut out of them.
    pub fn lift(&mut self, mut lift: Lift) -> Result<LinkId, Error> {
        lift.validate()?;
        if !self.layout.level(lift.levels[0])?.floor.contains(beside(lift.door, 0.5, -STEP)) {
            lift.door.reverse();
        }
        lift.levels
            .iter()
            .try_for_each(|&level| sill(&self.layout.level(level)?.floor, lift.door, "line").map(drop))?;
        for level in
            lift.levels.iter().filter(|level| lift.car().overlaps_floor(&self.layout.levels[level.index()].floor))
        {
            self.edits[level.index()].1.push(lift.car().polygon()?);
        }
        self.link(Link::of_lift(lift, &self.layout)?)
    }

    /// Adds a link for the host to traverse. Its ends must be on the floor.
    pub fn link(&mut self, link: Link) -> Result<LinkId, Error> {
        link.validate(&self.layout)?;
        if let Some(&(_, point)) =
            link.stops().iter().find(|stop| !self.layout.levels[stop.0.index()].floor.contains(stop.1))
        {
            return Err(Error::OffFloor { name: if link.lift().is_some() { "line" } else { "link" }, point });
        }
        self.layout.links.push(link);
        Ok(LinkId(self.layout.links.len() as u32 - 1))
    }

    /// Adds a door.
    pub fn door(&mut self, mut door: Door) -> Result<DoorId, Error> {
        door.validate(&self.layout)?;
        let floor = &self.layout.level(door.level())?.floor;
        let gaps =
            (0..=8).map(|eighth| beside(door.line(), eighth as f32 / 8.0, 0.0)).map(|point| (gap(floor, point), point));
        if let Some((distance, point)) = gaps.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|nearest| nearest.0 > TOLERANCE)
        {
            return Err(Error::MissesFloor { name: "line", point, distance });
        }
        door.delay = door.opens(0.0).map_or(f32::INFINITY, |time| time as f32);
        self.layout.doors.push(door);
        Ok(DoorId(self.layout.doors.len() as u32 - 1))
    }

    /// Adds a zone.
    pub fn zone(&mut self, zone: Zone) -> Result<(), Error> {
        zone.validate(&self.layout)?;
        self.layout.zones.push(zone);
        Ok(())
    }

    /// The building, unless it has no level.
    pub fn build(mut self) -> Result<Building, Error> {
        for (level, (added, cut)) in self.layout.levels.iter_mut().zip(self.edits) {
            if !added.is_empty() || !cut.is_empty() {
                level.floor = level.floor.edited(added, cut);
            }
        }
        self.layout.try_into()
    }
}

/// The point a `share` of the way along `line`, and `left` metres to its left.
fn beside([from, to]: [Vec2; 2], share: f32, left: f32) -> Vec2 {
    from.lerp(to, share) + (to - from).perp().normalize_or_zero() * left
}

fn gap(floor: &Floor, point: Vec2) -> f32 {
    if floor.contains(point) { 0.0 } else { floor.clearance(point, 1e6) }
}

/// Checks that there is floor on the right of `line`, and returns the strip that closes any gap between them.
fn sill(floor: &Floor, line: [Vec2; 2], name: &'static str) -> Result<Option<Polygon>, Error> {
    let [first, second] = line.map(|point| (gap(floor, point), point));
    let (distance, point) = if first.0 >= second.0 { first } else { second };
    if distance > TOLERANCE + 1e-3 {
        return Err(Error::MissesFloor { name, point, distance });
    }
    let shares = (0..16).map(|part| (part as f32 + 0.5) / 16.0);
    let open: Vec<f32> = shares.filter(|&share| floor.contains(beside(line, share, -STEP))).collect();
    if open.is_empty() {
        return Err(Error::invalid(name, "has no floor before it from which to step across"));
    }
    let widest = open.into_iter().map(|share| gap(floor, beside(line, share, -0.002))).fold(0.0, f32::max);
    (widest > 0.0).then(|| Quad::beside(line, -(widest + 0.02).min(STEP), 0.0).polygon()).transpose()
}

fn with_balustrades(Quad([left, right, far_right, far_left]): Quad) -> Quad {
    let [near, far] = [right - left, far_right - far_left].map(|across| across.normalize_or_zero() * BALUSTRADE);
    Quad([left - near, right + near, far_right + far, far_left - far])
}
