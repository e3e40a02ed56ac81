//! Where one can stand in or beside a place without a wall or a door between.

use glam::Vec2;

use crate::{Floor, Place};

/// A passage narrower than this, in metres, can be a door.
const WIDEST_DOOR: f32 = 2.6;
/// It is one if it has less than this share of the width that the place itself has.
const NARROWING: f32 = 0.7;
/// The width is measured at intervals of this many metres.
const INTERVAL: f32 = 0.3;
/// Those who stand outside a place keep this far from the middle of any door, in metres.
const DOORSTEP: f32 = 1.2;
/// And everyone this far from the walls.
const OFF_THE_WALL: f32 = 0.05;

/// A place on a floor.
pub(super) struct Ground<'a> {
    floor: &'a Floor,
    place: &'a Place,
    /// A disc can reach through walls, and its centre tells which room is meant.
    heart: Option<Vec2>,
    door_width: f32,
}

impl<'a> Ground<'a> {
    pub(super) fn new(floor: &'a Floor, place: &'a Place) -> Self {
        let centre = place.centre();
        let is_on_floor = floor.contains(centre) && floor.clearance(centre, 1.0) > 0.01;
        let width = is_on_floor.then(|| width_at(floor, centre, WIDEST_DOOR / NARROWING)).flatten();
        let door_width = width.map_or(WIDEST_DOOR, |width| NARROWING * width);
        Self { floor, place, heart: (is_on_floor && !place.is_area()).then_some(centre), door_width }
    }

    /// Whether someone at `point` is in the place.
    pub(super) fn is_inside(&self, point: Vec2) -> bool {
        self.place.contains(point) && self.heart.is_none_or(|heart| self.is_open_between(point, heart))
    }

    /// Whether someone at `point` has no wall or door between them and the place.
    pub(super) fn is_beside(&self, point: Vec2) -> bool {
        self.is_open_between(point, self.target(point))
    }

    /// Whether someone at `point` also leaves the way in free.
    pub(super) fn is_out_of_the_way(&self, point: Vec2) -> bool {
        let walls = self.floor.walls_near(point, DOORSTEP + self.door_width / 2.0);
        let feet: Vec<Vec2> = walls.map(|wall| self.floor.walls()[wall].nearest(point)).collect();
        let are_jambs = |a: Vec2, b: Vec2| {
            let (middle, width) = (a.midpoint(b), a.distance(b));
            (INTERVAL..self.door_width).contains(&width)
                && middle.distance(point) < DOORSTEP
                && self.floor.clearance(middle, width) > 0.45 * width
                && self.floor.contains(middle)
        };
        let is_at_door = || (0..feet.len()).any(|at| feet[..at].iter().any(|&other| are_jambs(feet[at], other)));
        self.is_beside(point) && !is_at_door()
    }

    /// Whether a body of this `radius` may come to rest at `point`, which is on the floor.
    pub(super) fn is_fit_to_stand_on(&self, point: Vec2, radius: f32) -> bool {
        self.floor.clearance(point, radius + OFF_THE_WALL) >= radius + OFF_THE_WALL
            && if self.place.contains(point) { self.is_inside(point) } else { self.is_out_of_the_way(point) }
    }

    /// The points of a grid over the place at which a body fits.
    pub(super) fn spots(&self, radius: f32) -> impl Iterator<Item = Vec2> {
        const SIDE: u32 = 12;
        let (low, high) = self.place.bounds();
        let point =
            move |at| low + (high - low) * (Vec2::new((at % SIDE) as f32, (at / SIDE) as f32) + 0.5) / SIDE as f32;
        (0..SIDE * SIDE).map(point).filter(move |&point| {
            self.floor.contains(point) && self.floor.clearance(point, radius) >= radius && self.is_inside(point)
        })
    }

    fn target(&self, point: Vec2) -> Vec2 {
        self.heart.unwrap_or_else(|| self.place.nearest(point).move_towards(point, 0.01))
    }

    fn is_open_between(&self, from: Vec2, to: Vec2) -> bool {
        if self.floor.is_clear(from, to, self.door_width / 2.0) {
            return true;
        }
        let parts = (from.distance(to) / INTERVAL).ceil().max(1.0);
        let is_door = |at: u32| width_at(self.floor, from.lerp(to, at as f32 / parts), self.door_width).is_some();
        self.floor.is_clear(from, to, 0.0) && !(0..parts as u32).any(is_door)
    }
}

/// The distance between the walls on either side of `point`, if it is less than `most`.
fn width_at(floor: &Floor, point: Vec2, most: f32) -> Option<f32> {
    let offsets = || floor.walls_near(point, most).map(|wall| floor.walls()[wall].nearest(point) - point);
    let nearest = offsets().min_by(|a, b| a.length_squared().total_cmp(&b.length_squared()))?;
    let (side, gap) = nearest.normalize_and_length();
    let opposite = offsets().filter(|offset| offset.dot(side) < -0.7 * offset.length());
    opposite.map(|offset| gap + offset.length()).reduce(f32::min).filter(|&width| width < most)
}
