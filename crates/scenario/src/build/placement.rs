//! Finding places for people: at random, on a lattice when it is too tight for that, or round a circle.

use std::collections::HashMap;
use std::f32::consts::TAU;

use glam::{IVec2, Vec2};
use passerby_core::{Agent, Floor, Polygon, Random, math};

use super::level::Level;
use crate::problem::Problem;

/// A region that is less than one part in this many of its box counts as having no room.
const MOST_DRAWS: usize = 100_000;
/// Points that are tested to estimate an area, along each side of its box.
const AREA_SAMPLES: u32 = 200;
/// The smallest square round a point reaches this far, in metres.
const LEAST_REACH: f32 = 0.3;
/// The gap between companions and between neighbours on a circle, in metres.
const ELBOW_ROOM: f32 = 0.3;

/// Part of the floor.
#[derive(Clone, Debug)]
pub(super) struct Region {
    /// Empty for all of the floor, which can answer faster itself.
    areas: Vec<Polygon>,
    /// The recesses of exits, which are floor only to be left by.
    left_out: Vec<Polygon>,
    low: Vec2,
    high: Vec2,
}

impl Region {
    pub(super) fn new(areas: Vec<Polygon>) -> Self {
        let (low, high) = bounds(&areas);
        Self { areas, left_out: Vec::new(), low, high }
    }

    pub(super) fn floor(level: &Level) -> Self {
        let (low, high) = bounds(&level.walkable);
        Self { areas: Vec::new(), left_out: level.recesses.clone(), low, high }
    }

    /// The same without the recesses of the exits of `level`.
    pub(super) fn indoors(self, level: &Level) -> Self {
        Self { left_out: level.recesses.clone(), ..self }
    }

    pub(super) fn middle(&self) -> Vec2 {
        self.low.midpoint(self.high)
    }

    /// Ever smaller squares round `centre`, if this is the whole floor.
    pub(super) fn shrinking_round(&self, centre: Vec2) -> impl Iterator<Item = Self> {
        let widest = self.areas.is_empty().then(|| (self.high - self.low).max_element() / 2.0);
        let reaches = std::iter::successors(widest, |reach| Some(0.8 * reach)).take_while(|&reach| reach > LEAST_REACH);
        reaches.map(move |reach| Self { low: centre - reach, high: centre + reach, ..self.clone() })
    }

    fn holds(&self, floor: &Floor, point: Vec2, radius: f32) -> bool {
        (self.areas.is_empty() || self.areas.iter().any(|area| area.contains(point)))
            && !self.left_out.iter().any(|area| area.contains(point))
            && floor.contains(point)
            && floor.clearance(point, radius) >= radius
    }

    /// A point with room for a body of this radius between the walls.
    pub(super) fn draw(&self, floor: &Floor, radius: f32, random: &mut Random) -> Result<Vec2, Problem> {
        let point = || Vec2::new(random.between(self.low.x, self.high.x), random.between(self.low.y, self.high.y));
        let found = std::iter::repeat_with(point).take(MOST_DRAWS).find(|&point| self.holds(floor, point, radius));
        found.ok_or_else(|| Problem::at("area", "has no room for a body on the floor"))
    }

    /// The area that is on the floor, in square metres, to within about a percent.
    pub(super) fn size(&self, floor: &Floor) -> f64 {
        let cell = (self.high - self.low) / AREA_SAMPLES as f32;
        let centre =
            |at: u32| self.low + cell * (Vec2::new((at % AREA_SAMPLES) as f32, (at / AREA_SAMPLES) as f32) + 0.5);
        let inside = (0..AREA_SAMPLES * AREA_SAMPLES).filter(|&at| self.holds(floor, centre(at), 0.0)).count();
        inside as f64 * f64::from(cell.element_product())
    }

    /// The points of a hexagonal lattice, row by row.
    fn lattice(&self, floor: &Floor, spacing: f32, radius: f32) -> impl Iterator<Item = Vec2> {
        let step = Vec2::new(spacing, spacing * 0.75_f32.sqrt());
        let counts = ((self.high - self.low) / step).as_uvec2() + 1;
        let row = move |row: u32| {
            let shift = 0.25 + 0.5 * (row % 2) as f32;
            (0..counts.x).map(move |column| self.low + step * Vec2::new(column as f32 + shift, row as f32 + 0.5))
        };
        (0..counts.y).flat_map(row).filter(move |&point| self.holds(floor, point, radius))
    }
}

fn bounds(areas: &[Polygon]) -> (Vec2, Vec2) {
    areas.iter().map(Polygon::bounds).fold((Vec2::MAX, Vec2::MIN), |all, one| (all.0.min(one.0), all.1.max(one.1)))
}

/// The spots that are taken, in cells as wide as the largest body.
pub(super) struct Occupancy {
    cell_size: f32,
    last_in_cell: HashMap<IVec2, u32>,
    /// Each spot with its radius and the one before it in its cell.
    spots: Vec<(Vec2, f32, Option<u32>)>,
}

impl Occupancy {
    pub(super) fn new(largest_radius: f32) -> Self {
        Self { cell_size: 2.0 * largest_radius, last_in_cell: HashMap::new(), spots: Vec::new() }
    }

    pub(super) fn take(&mut self, point: Vec2, radius: f32) {
        let before = self.last_in_cell.insert(self.cell(point), self.spots.len() as u32);
        self.spots.push((point, radius, before));
    }

    fn cell(&self, point: Vec2) -> IVec2 {
        (point / self.cell_size).floor().as_ivec2()
    }

    fn is_free(&self, point: Vec2, radius: f32) -> bool {
        let lasts = (0..9).map(|at| self.last_in_cell.get(&(self.cell(point) + IVec2::new(at % 3 - 1, at / 3 - 1))));
        let chain = |last: Option<&u32>| std::iter::successors(last.copied(), |&at| self.spots[at as usize].2);
        lasts.flat_map(chain).map(|at| self.spots[at as usize]).all(|spot| spot.0.distance(point) >= spot.1 + radius)
    }
}

/// Hands out places in a region, party by party.
pub(super) struct Scatter<'a> {
    region: &'a Region,
    /// What is left of the lattice, last first, if the crowd is too dense to be scattered.
    lattice: Option<Vec<Vec2>>,
}

impl<'a> Scatter<'a> {
    /// For a few people at a time, who wait if their spot is taken.
    pub(super) fn loose(region: &'a Region) -> Self {
        Self { region, lattice: None }
    }

    /// For `count` people no larger than `radius`, all at once.
    pub(super) fn new(
        region: &'a Region,
        floor: &Floor,
        taken: &Occupancy,
        count: usize,
        radius: f32,
    ) -> Result<Self, Problem> {
        let size = region.size(floor) as f32;
        // Random discs jam when they cover 55% of the floor, and get slow to place well before.
        if count as f32 * TAU / 2.0 * radius * radius <= 0.3 * size || count <= 1 || size == 0.0 {
            return Ok(Self::loose(region));
        }
        let mut spacing = (size / count as f32 / 0.75_f32.sqrt()).sqrt();
        loop {
            spacing = spacing.max(2.0 * radius);
            let free = region.lattice(floor, spacing, radius).filter(|&point| taken.is_free(point, radius));
            let points: Vec<Vec2> = free.collect();
            if points.len() >= count {
                let kept = (0..count).rev().map(|number| points[number * points.len() / count]);
                return Ok(Self { region, lattice: Some(kept.collect()) });
            }
            if spacing == 2.0 * radius {
                return Err(Problem::at("", format!("has room for {} people, not {count}", points.len())));
            }
            spacing *= 0.98;
        }
    }

    /// Places a party side by side, on free spots if there are any.
    pub(super) fn place(
        &mut self,
        party: Vec<Agent>,
        floor: &Floor,
        taken: &mut Occupancy,
        random: &mut Random,
    ) -> Result<Vec<Agent>, Problem> {
        let mut placed: Vec<Agent> = Vec::with_capacity(party.len());
        for member in party {
            let beside = placed.last().and_then(|last| self.beside(last, member.radius(), floor, taken, random));
            let point = match self.lattice.as_mut().and_then(Vec::pop).or(beside) {
                Some(point) => point,
                None => self.anywhere(member.radius(), floor, taken, random)?,
            };
            taken.take(point, member.radius());
            placed.push(member.with_position(point));
        }
        Ok(placed)
    }

    fn anywhere(&self, radius: f32, floor: &Floor, taken: &Occupancy, random: &mut Random) -> Result<Vec2, Problem> {
        let mut point = self.region.draw(floor, radius, random)?;
        for _ in 0..200 {
            if taken.is_free(point, radius) {
                break;
            }
            point = self.region.draw(floor, radius, random)?;
        }
        Ok(point)
    }

    fn beside(
        &self,
        other: &Agent,
        radius: f32,
        floor: &Floor,
        taken: &Occupancy,
        random: &mut Random,
    ) -> Option<Vec2> {
        let near = |attempt: u8| {
            let distance = other.radius() + radius + ELBOW_ROOM * (1.0 + f32::from(attempt) / 10.0);
            other.position() + math::direction(random.between(0.0, TAU)) * distance
        };
        (0..100).map(near).find(|&point| {
            self.region.holds(floor, point, radius)
                && taken.is_free(point, radius)
                && floor.is_clear(other.position(), point, 0.0)
        })
    }
}

/// `count` evenly spaced offsets on a circle and, if it is too small for them, on as many outside it as are needed.
pub(super) fn on_circle(count: usize, circle_radius: f32, body_radius: f32) -> Vec<Vec2> {
    let (pitch, mut offsets, mut radius) = (2.0 * body_radius + 0.1, Vec::with_capacity(count), circle_radius);
    while offsets.len() < count {
        let here = ((TAU * radius / pitch) as usize).clamp(1, count - offsets.len());
        offsets.extend((0..here).map(|at| math::direction(TAU * at as f32 / here as f32) * radius));
        radius += pitch + ELBOW_ROOM;
    }
    offsets
}
