//! Areas in which people spread out to wait.

use passerby_core::{Building, Error, LevelId, Place, Polygon, Random, Vec2};

use crate::service::{FROM_THRESHOLDS, floor_of};

/// Places are this far apart, unless there would be more than so many, and this far from walls. In metres.
const SPACING: f32 = 0.55;
const MOST_PLACES: f32 = 20_000.0;
const FROM_WALLS: f32 = 0.3;
/// People are content with this much room to the next person, and walk a metre for this much more of it, in metres.
const ROOM_ENOUGH: f32 = 2.0;
const WORTH_A_METRE: f32 = 0.04;
/// Places within this many metres of where somebody comes in are taken last, the nearest last of all.
const WAY_IN: f32 = 2.5;

/// A platform, a lobby or the kerb of a crossing. Each takes the free place with most room, if it is not too far.
#[derive(Clone, Debug)]
#[must_use]
pub struct WaitingArea {
    pub(crate) level: LevelId,
    pub(crate) area: Polygon,
    pub(crate) facing: Vec2,
}

impl WaitingArea {
    /// An area in which people face the way that they came.
    pub fn new(level: LevelId, area: Polygon) -> Self {
        Self { level, area, facing: Vec2::ZERO }
    }

    /// Sets the direction that all face.
    pub fn facing(self, direction: impl Into<Vec2>) -> Self {
        Self { facing: direction.into().normalize_or_zero(), ..self }
    }

    pub(crate) fn place(&self) -> Place {
        Place::area(self.area.clone()).on(self.level)
    }

    /// A staggered lattice, shaken a little so that people do not stand in ranks.
    pub(crate) fn places(&self, building: &Building) -> Result<Vec<Vec2>, Error> {
        let (floor, (low, high)) = (floor_of(building, self.level)?, self.area.bounds());
        let spacing = SPACING
            .max(((high - low).element_product() / MOST_PLACES).sqrt())
            .max((high - low).max_element() / MOST_PLACES);
        let counts = ((high - low) / spacing).floor().max(Vec2::ONE);
        let (cell, mut random) = ((high - low) / counts, Random::new(0, 0, "waiting area"));
        let cells = (0..counts.y as u32).flat_map(|y| {
            (0..counts.x as u32).map(move |x| Vec2::new(x as f32 + 0.35 + 0.3 * (y % 2) as f32, y as f32 + 0.5))
        });
        let points =
            cells.map(|at| low + cell * (at + Vec2::new(random.between(-0.1, 0.1), random.between(-0.1, 0.1))));
        let fits = |&point: &Vec2| {
            self.area.contains(point) && floor.contains(point) && floor.clearance(point, FROM_WALLS) >= FROM_WALLS
        };
        let (clear, in_the_way): (Vec<_>, Vec<_>) = points
            .filter(fits)
            .partition(|&point| building.distance_to_thresholds(self.level, point) >= FROM_THRESHOLDS);
        // An area that is drawn before a door, as at a crossing, is meant so.
        let mut places = if clear.len() > in_the_way.len() { clear } else { [clear, in_the_way].concat() };
        places.sort_by_key(|place| ((place.y - low.y) / cell.y) as u32);
        Some(places)
            .filter(|places: &Vec<Vec2>| !places.is_empty())
            .ok_or_else(|| Error::invalid("area", "has no room to stand on the floor"))
    }
}

/// The indices of up to `count` places side by side that are not `taken`, for a party that is at `from`.
pub(crate) fn choose(places: &[Vec2], taken: &[usize], from: Vec2, count: usize) -> Vec<usize> {
    let mut room = vec![ROOM_ENOUGH; places.len()];
    for other in taken.iter().map(|&at| places[at]) {
        // The places are in rows, from south to north.
        let first = places.partition_point(|place| place.y < other.y - 2.0 * ROOM_ENOUGH);
        for (place, room) in
            places.iter().zip(&mut room).skip(first).take_while(|(place, _)| place.y < other.y + 2.0 * ROOM_ENOUGH)
        {
            *room = room.min(place.distance(other));
        }
    }
    let mut free: Vec<usize> = (0..places.len()).filter(|&at| room[at] > 0.0).collect();
    // Nobody stops in the way in if there is as much room a little farther on.
    let merit = |&at: &usize| {
        let distance = places[at].distance(from);
        room[at] - WORTH_A_METRE * (distance - 2.0 * ROOM_ENOUGH).abs() - (WAY_IN - distance).max(0.0)
    };
    let Some(first) = free.iter().copied().max_by(|a, b| merit(a).total_cmp(&merit(b))) else { return free };
    if count > 1 {
        free.sort_by_key(|&at| places[at].distance_squared(places[first]).to_bits());
        free.truncate(count);
        return free;
    }
    vec![first]
}
