//! Finding room for a body among the walls and those who are there already.

use std::collections::VecDeque;
use std::sync::LazyLock;

use glam::{IVec2, Vec2};
use passerby_core::{Building, Floor, LevelId, Surface};

use crate::cells::{APART, Cells, cell_at, cells_between};

/// How far beside and behind a point room is looked for, in radii.
pub(super) const LEEWAY: f32 = 5.0;
/// The share of its radius that a body keeps from the walls: routes graze them, and rounding does the rest.
const SNUG: f32 = 0.97;
/// A search of the whole floor gives up after this many points.
const MOST_POINTS: usize = 20_000;

/// Offsets within the leeway, in radii ahead and to the left, the least first.
static SHIFTS: LazyLock<Vec<Vec2>> = LazyLock::new(|| {
    let lattice = cells_between(IVec2::new(-8, -8), IVec2::new(0, 8)).map(|cell| cell.as_vec2() * 0.7);
    let mut shifts: Vec<Vec2> = lattice.filter(|shift| shift.length() <= LEEWAY).collect();
    // Falling behind is the greater error: it changes who has passed what.
    shifts.sort_by_key(|shift| (*shift * Vec2::new(1.2, 1.0)).length_squared().to_bits());
    shifts
});

#[derive(Clone, Copy)]
struct Disc {
    centre: Vec2,
    elevation: f32,
    radius: f32,
    previous_in_cell: Option<u32>,
}

/// The bodies that have found room.
pub(super) struct Occupancy<'a> {
    building: &'a Building,
    largest_radius: f32,
    discs: Vec<Disc>,
    last_in_cell: Cells<u32>,
}

/// What lies round one spot.
pub(super) struct Ground<'a> {
    taken: &'a Occupancy<'a>,
    pub(super) floor: &'a Floor,
    level: LevelId,
    elevation: f32,
}

impl<'a> Occupancy<'a> {
    pub(super) fn new(building: &'a Building, largest_radius: f32) -> Self {
        Self { building, largest_radius, discs: Vec::new(), last_in_cell: Cells::default() }
    }

    fn cell(&self, point: Vec2) -> IVec2 {
        cell_at(point, 5.0 * self.largest_radius)
    }

    pub(super) fn occupy(&mut self, surface: Surface, centre: Vec2, radius: f32) {
        let previous_in_cell = self.last_in_cell.insert(self.cell(centre), self.discs.len() as u32);
        let elevation = self.building.elevation_at(surface, centre);
        self.discs.push(Disc { centre, elevation, radius, previous_in_cell });
    }

    pub(super) fn round(&self, surface: Surface, point: Vec2) -> Ground<'_> {
        Ground {
            taken: self,
            floor: self.building.floor_at(surface, point),
            level: self.building.level_at(surface, point),
            elevation: self.building.elevation_at(surface, point),
        }
    }
}

impl Ground<'_> {
    /// The bodies that come within `range` of `point`.
    fn bodies_near(&self, point: Vec2, range: f32) -> impl Iterator<Item = Disc> {
        let (taken, reach) = (self.taken, range + self.taken.largest_radius);
        let disc = |at: u32| taken.discs[at as usize];
        cells_between(taken.cell(point - reach), taken.cell(point + reach))
            .map(move |cell| taken.last_in_cell.get(&cell).copied().map(disc))
            .flat_map(move |last| std::iter::successors(last, move |body| body.previous_in_cell.map(disc)))
            .filter(move |body| body.touches(point, range) && (body.elevation - self.elevation).abs() < APART)
    }

    /// Whoever is moved across an opening to find room has passed it out of turn.
    pub(super) fn has_opening_between(&self, from: Vec2, to: Vec2) -> bool {
        let straddles = |[a, b]: [Vec2; 2], ends: [Vec2; 2]| {
            ends.map(|end| (b - a).perp_dot(end - a)).into_iter().product::<f32>() < 0.0
        };
        let mut thresholds = self.taken.building.passages().filter_map(|(_, passage)| passage.threshold());
        thresholds
            .any(|(level, line)| level == self.level && straddles(line, [from, to]) && straddles([from, to], line))
    }

    fn is_vacant(&self, point: Vec2, radius: f32) -> bool {
        self.bodies_near(point, radius).next().is_none()
    }

    /// Room at `point`, or else a little beside or behind it for someone who faces along `course`.
    pub(super) fn room_at(&self, point: Vec2, course: Vec2, radius: f32) -> Option<Vec2> {
        if !self.floor.contains(point) {
            return None;
        }
        let reach = (LEEWAY + 1.0) * radius;
        let clearance = self.floor.clearance(point, reach);
        if clearance >= SNUG * radius && self.is_vacant(point, radius) {
            return Some(point);
        }
        let others: Vec<Disc> = self.bodies_near(point, reach).collect();
        // Which side is tried first varies from spot to spot, or crowds would drift to one side.
        let side = if (point.x.to_bits() ^ point.y.to_bits()).count_ones().is_multiple_of(2) { 1.0 } else { -1.0 };
        let spots = SHIFTS.iter().map(|shift| point + course.rotate(*shift * Vec2::new(1.0, side)) * radius);
        let spots = spots.filter(|&spot| !others.iter().any(|other| other.touches(spot, radius)));
        spots.filter(|&spot| !self.has_opening_between(point, spot)).find(|&spot| {
            spot.distance(point) + radius <= clearance
                || (self.fits(spot, radius) && self.floor.is_clear(point, spot, 0.9 * clearance.min(radius)))
        })
    }

    /// Room for someone whose `point` another has walked into: a little farther from that other, on the same side.
    pub(super) fn room_away(&self, point: Vec2, radius: f32) -> Option<Vec2> {
        let offsets = self.bodies_near(point, radius).map(|body| body.centre - point);
        self.room_at(point, offsets.min_by_key(|offset| offset.length_squared().to_bits())?.try_normalize()?, radius)
    }

    /// The nearest room that can be walked to from `point`, however far, with bodies pressed to `squeeze` times
    /// their size.
    pub(super) fn room_from(&self, point: Vec2, radius: f32, squeeze: f32) -> Option<Vec2> {
        let origin = self.floor.nearest_free(point, radius)?;
        let spot = |cell: IVec2| origin + cell.as_vec2() * radius;
        let clearance = 0.9 * self.floor.clearance(origin, radius);
        let (mut seen, mut waiting) = (Cells::from_iter([(IVec2::ZERO, ())]), VecDeque::from([IVec2::ZERO]));
        while let Some(cell) = waiting.pop_front().filter(|_| seen.len() < MOST_POINTS) {
            if self.is_vacant(spot(cell), (2.0 * squeeze - 1.0) * radius) && self.fits(spot(cell), radius) {
                return Some(spot(cell));
            }
            for next in [IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y].map(|step| cell + step) {
                if !seen.contains_key(&next)
                    && self.floor.is_clear(spot(cell), spot(next), clearance)
                    && !self.has_opening_between(spot(cell), spot(next))
                {
                    seen.insert(next, ());
                    waiting.push_back(next);
                }
            }
        }
        None
    }

    fn fits(&self, point: Vec2, radius: f32) -> bool {
        self.floor.clearance(point, radius) >= SNUG * radius
    }
}

impl Disc {
    #[inline]
    fn touches(&self, point: Vec2, radius: f32) -> bool {
        self.centre.distance_squared(point) < (self.radius + radius).powi(2)
    }
}
