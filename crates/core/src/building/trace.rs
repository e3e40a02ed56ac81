//! Following a straight line in plan from surface to surface.

use glam::Vec2;

use super::Building;
use crate::{Agent, Mobility, Surface, Wall};

/// A line that crosses more flight ends than this is going round in circles between two that coincide.
const MOST_FLIGHT_ENDS: usize = 1000;

/// A part of a straight way that lies on one surface, and is walked at one speed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stretch {
    /// What it lies on.
    pub surface: Surface,
    /// Where it begins.
    pub from: Vec2,
    /// Where it ends.
    pub to: Vec2,
}

impl Building {
    /// The surface that someone is on who goes straight from `from` on `surface` to `to`, walls or no walls.
    #[inline]
    pub fn follow(&self, surface: Surface, from: Vec2, to: Vec2) -> Surface {
        if self.flights().is_empty() {
            surface
        } else {
            self.across_flight_ends(surface, from, to).last().map_or(surface, |last| last.surface)
        }
    }

    /// As [`Self::follow`], unless that way crosses a wall or comes nearer to one than `clearance`.
    pub fn walk(&self, surface: Surface, from: Vec2, to: Vec2, clearance: f32) -> Option<Surface> {
        let is_clear =
            |surface, from: Vec2, to: Vec2| self.floor_at(surface, from.midpoint(to)).is_clear(from, to, clearance);
        self.across_flight_ends(surface, from, to).try_fold(surface, |_, Stretch { surface, from, to }| {
            let halves = match surface {
                Surface::Flight(flight) => [from, to].map(|end| self.flight(flight).share(end) - 0.5),
                Surface::Level(_) => [0.0; 2],
            };
            // Each half of a flight is surrounded by its own end's level.
            let is_open = if halves[0] * halves[1] < 0.0 {
                let middle = from.lerp(to, halves[0] / (halves[0] - halves[1]));
                is_clear(surface, from, middle) && is_clear(surface, middle, to)
            } else {
                is_clear(surface, from, to)
            };
            is_open.then_some(surface)
        })
    }

    /// The same way, cut wherever it passes on to another surface, or into or out of smoke or a zone that changes speed.
    pub fn stretches(&self, surface: Surface, from: Vec2, to: Vec2) -> Vec<Stretch> {
        let mut stretches = Vec::new();
        for Stretch { surface, from, to } in self.across_flight_ends(surface, from, to) {
            let zones = self.zones().iter().filter(|zone| zone.changes_speed() && surface == zone.level().into());
            let smoke = self.layout.smoke.iter().filter(|smoke| surface == smoke.level.into());
            let areas = zones.map(|zone| zone.area()).chain(smoke.map(|smoke| &smoke.area));
            let mut cuts: Vec<f32> = areas.flat_map(|area| area.crossings(from, to)).collect();
            cuts.sort_by(f32::total_cmp);
            let ends = cuts.into_iter().map(|share| from.lerp(to, share)).chain([to]);
            stretches
                .extend(ends.scan(from, |from, to| Some(Stretch { surface, from: std::mem::replace(from, to), to })));
        }
        stretches
    }

    /// The speed on a stretch of someone who has `level_speed` on plain floor.
    pub fn speed_on(&self, Stretch { surface, from, to }: Stretch, mobility: Mobility, level_speed: f32) -> f32 {
        let middle = from.midpoint(to);
        let in_clear_air = match surface {
            Surface::Flight(flight) => self.flight(flight).speed_along((to - from).normalize_or_zero(), level_speed),
            Surface::Level(_) => level_speed * self.pace_in_zones(surface, middle, mobility),
        };
        in_clear_air * self.pace_in_smoke(self.level_at(surface, middle), middle, level_speed)
    }

    /// The share of its preferred speed that an agent keeps on a stretch.
    pub fn pace_on(&self, stretch: Stretch, agent: &Agent) -> f32 {
        let speed = agent.preferred_speed.max(1e-3);
        let pace = self.speed_on(stretch, agent.mobility, speed) / speed;
        let Surface::Flight(flight) = stretch.surface else { return pace };
        let (flight, course) = (self.flight(flight), (stretch.to - stretch.from).normalize_or_zero());
        pace * (flight.speed_of(agent, course) / flight.speed_along(course, speed))
    }

    /// Whether anybody's speed depends on where they are.
    #[inline]
    pub fn varies_speed(&self) -> bool {
        !self.flights().is_empty() || !self.zones().is_empty() || self.has_smoke()
    }

    #[inline]
    pub(crate) fn pace_in_zones(&self, surface: Surface, point: Vec2, mobility: Mobility) -> f32 {
        let zones = self.zones().iter().filter(|zone| surface == zone.level().into() && zone.concerns(mobility));
        zones.map(|zone| zone.pace_at(point)).product()
    }

    /// Whether the straight way between two points of a level meets a door, or a zone that routes weigh.
    pub(crate) fn has_toll(&self, surface: Surface, from: Vec2, to: Vec2, mobility: Mobility) -> bool {
        let mut doors = self.doors().iter().filter(|door| surface == door.level().into());
        let mut zones = self.zones().iter().filter(|zone| surface == zone.level().into() && zone.concerns(mobility));
        doors.any(|door| door.segment().obstructs(from, to, 0.0))
            || zones.any(|zone| zone.weight() > 1.0 && (zone.area().contains(from) || zone.area().is_crossed(from, to)))
    }

    #[inline]
    fn across_flight_ends(&self, surface: Surface, from: Vec2, to: Vec2) -> impl Iterator<Item = Stretch> {
        // Every test is made with the two ends, so that a flight end is never crossed back for a matter of rounding.
        let mut next = Some((surface, 0.0));
        let stretches = std::iter::from_fn(move || {
            let (surface, begins) = next?;
            next = self.next_flight_end(surface, Wall { from, to }, begins);
            Some(Stretch { surface, from: from.lerp(to, begins), to: next.map_or(to, |next| from.lerp(to, next.1)) })
        });
        stretches.take(MOST_FLIGHT_ENDS)
    }

    /// The surface that `way` enters next from the share `after` of it on, and at which share.
    #[inline]
    fn next_flight_end(&self, surface: Surface, way: Wall, after: f32) -> Option<(Surface, f32)> {
        let crossing = |flight: u32, end: usize, inwards: bool| {
            let [from, to] = [way.from, way.to].map(|point| self.flight(flight).depth(end, point));
            ((from > 0.0) != inwards && (to > 0.0) == inwards).then(|| from / (from - to))
        };
        let earlier = |a: &(Surface, f32), b: &(Surface, f32)| a.1.total_cmp(&b.1);
        match surface {
            Surface::Flight(flight) => {
                let leaving = |end: usize| {
                    Some((self.flight(flight).levels[end].into(), crossing(flight, end, false)?.max(after)))
                };
                (0..2).filter_map(leaving).min_by(earlier)
            }
            Surface::Level(level) => {
                let entering = |&(flight, end): &(u32, usize)| {
                    let share = crossing(flight, end, true).filter(|&share| share >= after)?;
                    self.flight(flight)
                        .is_abreast(end, way.from.lerp(way.to, share))
                        .then_some((Surface::Flight(flight), share))
                };
                self.flight_ends(level).iter().filter_map(entering).min_by(earlier)
            }
        }
    }
}
