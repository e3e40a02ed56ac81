//! Where people stand before a lift and in it.

use std::f32::consts::TAU;

use glam::Vec2;

use crate::{Building, Floor, LevelId, Lift, math};

/// The way before a door is kept free this far to each side, and this far out. In metres, as are the next.
const AISLE: f32 = 0.8;
const AISLE_LENGTH: f32 = 2.5;
/// The distance between places in the lobby, and the least gap between people who wait.
const PITCH: f32 = 0.67;
const ELBOW_ROOM: f32 = 0.15;
/// Bodies in the car may overlap by this share of a radius.
const SQUEEZE: f32 = 0.1;
/// The lobby has this many rows, and as many places on each side of the aisle.
const ROWS: u32 = 14;

/// A centre and a radius.
pub(super) type Disc = (Vec2, f32);

/// The nearest place to the door at which a body can wait, out of everybody's way and apart from those that are `taken`.
pub(super) fn in_lobby(lift: &Lift, building: &Building, level: LevelId, radius: f32, taken: &[Disc]) -> Option<Vec2> {
    let (floor, before_the_door) = (building.floor(level), lift.point(0.0, -0.3 - radius));
    let offset = |at: u32| {
        Vec2::new(AISLE + radius, -0.3 - radius) + Vec2::new((at % ROWS) as f32, -((at / ROWS) as f32)) * PITCH
    };
    let mut offsets: Vec<Vec2> = (0..ROWS * ROWS).map(offset).flat_map(|it| [it, Vec2::new(-it.x, it.y)]).collect();
    offsets.sort_by_key(|offset| offset.length_squared().to_bits());
    let is_before = |spot: Vec2, other: &Lift| {
        let (offset, inward) = (spot - other.point(0.0, 0.0), other.point(0.0, 1.0) - other.point(0.0, 0.0));
        offset.perp_dot(inward).abs() < AISLE + radius - 0.01 && offset.dot(inward).abs() < AISLE_LENGTH
    };
    let fits = |&spot: &Vec2| {
        gap_to(taken, (spot, radius)) > ELBOW_ROOM
            && floor.clearance(spot, radius + 0.1) >= radius + 0.1
            && floor.is_clear(before_the_door, spot, 0.0)
            && !building.has_door_between(level, before_the_door, spot, |_| true)
            && building.distance_to_walkways(level, spot) > AISLE + radius
            && !building.lifts_on(level).any(|other| is_before(spot, other))
    };
    offsets.into_iter().map(|offset| lift.point(offset.x, offset.y)).find(fits)
}

/// The nearest spot to `threshold` on to which a body can step out.
pub(super) fn near_the_door(threshold: Vec2, floor: &Floor, radius: f32, taken: &[Disc]) -> Option<Vec2> {
    let ring = |ring: u32| {
        (0..12).map(move |at| threshold + math::direction(at as f32 * TAU / 12.0) * ring as f32 * PITCH / 2.0)
    };
    (0..ROWS).flat_map(ring).find(|&spot| {
        gap_to(taken, (spot, radius)) >= 0.0
            && floor.is_clear(threshold, spot, 0.0)
            && floor.clearance(spot, radius) >= radius
    })
}

pub(super) fn gap_to(others: &[Disc], (centre, radius): Disc) -> f32 {
    others.iter().map(|other| other.0.distance(centre) - other.1 - radius).fold(f32::MAX, f32::min)
}

/// The number of the first place in the car that has room for a body, or else of the roomiest.
pub(super) fn free_in_car(lift: &Lift, radius: f32, taken: &[Disc]) -> usize {
    let crowding = |&number: &usize| (-gap_to(taken, (in_car(lift, number, radius), radius))).max(SQUEEZE * radius);
    let (columns, rows) = grid(lift);
    (0..columns * rows).min_by_key(|number| crowding(number).to_bits()).unwrap_or(0)
}

fn grid(lift: &Lift) -> (usize, usize) {
    let columns = (lift.capacity as f32 * lift.size().x / lift.size().y).sqrt().round().max(1.0) as usize;
    (columns, (lift.capacity as usize).div_ceil(columns))
}

/// The place with this number, counted from the back.
pub(super) fn in_car(lift: &Lift, number: usize, radius: f32) -> Vec2 {
    let (size, (columns, rows)) = (lift.size(), grid(lift));
    let cell = Vec2::new((number % columns) as f32 + 0.5, (number / columns) as f32 + 0.5)
        / Vec2::new(columns as f32, rows as f32);
    let from_corner = (cell * size).max(Vec2::splat(radius)).min(size - radius);
    lift.point(from_corner.x - size.x / 2.0, size.y - from_corner.y)
}

/// The point `stride` metres from `from` on the way to `to`, which leads by the middle of the door if it must.
pub(super) fn through_the_door(lift: &Lift, from: Vec2, to: Vec2, stride: f32) -> Vec2 {
    let (door, inward) = (lift.point(0.0, 0.0), lift.point(0.0, 1.0) - lift.point(0.0, 0.0));
    let [here, there] = [from, to].map(|point| (point - door).dot(inward));
    if here * there >= 0.0 || here.abs() < 1e-3 {
        return from.move_towards(to, stride);
    }
    from.move_towards(door, stride).move_towards(to, (stride - from.distance(door)).max(0.0))
}
