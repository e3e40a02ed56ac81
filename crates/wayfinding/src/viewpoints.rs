//! Points all over the floor. To search a building is to get a sight of each.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use passerby_core::{Agent, Building, Floor, LevelId, Place, Vec2};

/// Their spacing is at least this, in metres, and more where a building would have over so many.
const SPACING: f32 = 2.0;
const MOST: f32 = 30_000.0;
/// In metres: how far they stand from a wall or a flight, and how far the search goes round what is on open ground.
const STAND_OFF: f32 = 0.45;
const SURROUNDINGS: f32 = 10.0;

#[derive(Debug)]
pub(crate) struct Viewpoint {
    pub(crate) level: LevelId,
    pub(crate) position: Vec2,
    pub(crate) is_by_a_wall: bool,
    /// Those near by that can be walked to in a straight line.
    neighbours: Vec<u32>,
}

#[derive(Debug)]
pub(crate) struct Viewpoints {
    pub(crate) all: Vec<Viewpoint>,
    /// For each flight, those before its foot and its head.
    pub(crate) of_flights: Vec<[usize; 2]>,
    spacing: f32,
    cells: HashMap<(LevelId, [i32; 2]), Vec<u32>>,
}

impl Viewpoints {
    pub(crate) fn new(building: &Building, exits: &[Place]) -> Self {
        let bounds: Vec<[Vec2; 2]> =
            building.levels().map(|level| bounds(building.floor(level), level, exits)).collect();
        let area: f32 = bounds.iter().map(|[low, high]| (high - low).max(Vec2::ZERO).element_product()).sum();
        let spacing = (area / MOST).sqrt().max(SPACING);
        let mut points = Self { all: Vec::new(), of_flights: Vec::new(), spacing, cells: HashMap::new() };
        for flight in building.flights() {
            let middles = flight.lines().map(|[left, right]| left.midpoint(right));
            let before = |end: usize| middles[end] + (middles[end] - middles[1 - end]).normalize_or_zero() * STAND_OFF;
            let ends = [0, 1].map(|end| points.add(building, flight.levels()[end], before(end), true));
            points.of_flights.push(ends);
        }
        // An exit's is like any other, and only makes sure that no search passes it by.
        for exit in exits {
            if let Some(point) = building.floor(exit.level()).nearest_free(exit.centre(), Agent::DEFAULT_RADIUS) {
                points.add(building, exit.level(), point, true);
            }
        }
        for (level, [low, high]) in building.levels().zip(bounds) {
            points.cover(building, level, low, high);
        }
        for at in 0..points.all.len() {
            let (Viewpoint { level, position, .. }, floor) = (&points.all[at], building.floor(points.all[at].level));
            let is_joined = |&other: &usize| other != at && floor.is_clear(*position, points.all[other].position, 0.05);
            let neighbours =
                points.near(*level, *position, 1.6 * spacing).filter(is_joined).map(|it| it as u32).collect();
            points.all[at].neighbours = neighbours;
        }
        points
    }

    fn cover(&mut self, building: &Building, level: LevelId, low: Vec2, high: Vec2) {
        let floor = building.floor(level);
        for wall in floor.walls() {
            let parts = (wall.from.distance(wall.to) / self.spacing).ceil();
            for part in 0..parts as u32 {
                let foot = wall.from.lerp(wall.to, (part as f32 + 0.5) / parts) + wall.normal() * 0.01;
                let spots = [STAND_OFF, Agent::DEFAULT_RADIUS].map(|gap| foot + wall.normal() * gap);
                let has_room =
                    |&spot: &Vec2| floor.is_clear(foot, spot, 0.0) && floor.is_clear(spot, spot, Agent::DEFAULT_RADIUS);
                spots.into_iter().find(has_room).map(|spot| self.add(building, level, spot, true));
            }
        }
        let counts = ((high - low) / self.spacing).ceil().max(Vec2::ZERO).as_uvec2();
        for cell in (0..counts.y).flat_map(|y| (0..counts.x).map(move |x| Vec2::new(x as f32, y as f32))) {
            let spot = low + (cell + 0.5) * self.spacing;
            if floor.contains(spot) && floor.clearance(spot, STAND_OFF) >= STAND_OFF {
                self.add(building, level, spot, false);
            }
        }
    }

    /// Adds one, unless another stands for it already, and returns the number.
    fn add(&mut self, building: &Building, level: LevelId, position: Vec2, is_by_a_wall: bool) -> usize {
        let is_joined = |&other: &usize| building.floor(level).is_clear(position, self.all[other].position, 0.05);
        let alike = self.near(level, position, self.spacing / 4.0).find(is_joined);
        alike.unwrap_or_else(|| {
            self.cells.entry((level, self.cell_of(position))).or_default().push(self.all.len() as u32);
            self.all.push(Viewpoint { level, position, is_by_a_wall, neighbours: Vec::new() });
            self.all.len() - 1
        })
    }

    fn cell_of(&self, point: Vec2) -> [i32; 2] {
        (point / (2.0 * self.spacing)).floor().as_ivec2().into()
    }

    pub(crate) fn near(&self, level: LevelId, point: Vec2, range: f32) -> impl Iterator<Item = usize> {
        let ([left, bottom], [right, top]) = (self.cell_of(point - range), self.cell_of(point + range));
        let cells =
            (bottom..=top).flat_map(move |y| (left..=right).filter_map(move |x| self.cells.get(&(level, [x, y]))));
        cells
            .flatten()
            .map(|&at| at as usize)
            .filter(move |&at| self.all[at].position.distance_squared(point) <= range * range)
    }

    /// Those of its level that can be walked to from `body` over `floor`, nearest first. A way that begins by turning
    /// round counts as `turning` metres longer.
    pub(crate) fn outwards(&self, floor: &Floor, body: &Agent, turning: f32) -> impl Iterator<Item = (usize, f32)> {
        let here = body.position();
        let starts = self
            .near(body.level(), here, 1.6 * self.spacing)
            .filter(|&at| floor.is_clear(here, self.all[at].position, 0.0));
        let first_step = |at: usize| {
            let (way, length) = (self.all[at].position - here).normalize_and_length();
            Reverse(((length + turning * (1.0 - way.dot(body.heading()).min(1.0)) / 2.0).to_bits(), at))
        };
        let (mut open, mut is_done): (BinaryHeap<_>, _) =
            (starts.map(first_step).collect(), vec![false; self.all.len()]);
        std::iter::from_fn(move || {
            let Reverse((bits, at)) = std::iter::from_fn(|| open.pop()).find(|next| !is_done[next.0.1])?;
            let (distance, from) = (f32::from_bits(bits), &self.all[at]);
            is_done[at] = true;
            let onward = from.neighbours.iter().map(|&next| next as usize).filter(|&next| !is_done[next]);
            open.extend(
                onward.map(|next| {
                    Reverse(((distance + from.position.distance(self.all[next].position)).to_bits(), next))
                }),
            );
            Some((at, distance))
        })
    }

    pub(crate) fn place(&self, at: usize) -> Place {
        Place::from(self.all[at].position).on(self.all[at].level)
    }
}

fn bounds(floor: &Floor, level: LevelId, exits: &[Place]) -> [Vec2; 2] {
    let exits = exits.iter().filter(|exit| floor.is_open() && exit.level() == level).map(Place::centre);
    let points = floor.walls().iter().map(|wall| wall.from).chain(exits);
    let [low, high] = points.fold([Vec2::splat(1e9), Vec2::splat(-1e9)], |[low, high], at| [low.min(at), high.max(at)]);
    if floor.is_open() { [low - SURROUNDINGS, high + SURROUNDINGS] } else { [low, high] }
}
