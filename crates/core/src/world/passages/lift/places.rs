//! Where people stand before a lift and in it.

use glam::Vec2;

use crate::{Floor, Lift};

/// The way before the door is kept free this far to each side, in metres.
const AISLE: f32 = 0.8;
/// The gap between people who wait, in metres.
const ELBOW_ROOM: f32 = 0.35;
/// The lobby has this many rows, and as many places on each side of the aisle.
const ROWS: u32 = 14;

/// The place with this number, counted from the door, among those that the floor has room for.
pub(super) fn in_lobby(lift: &Lift, floor: &Floor, radius: f32, number: usize) -> Option<Vec2> {
    let pitch = 2.0 * radius + ELBOW_ROOM;
    let offset =
        |at: u32| Vec2::new(AISLE + radius + (at % ROWS) as f32 * pitch, -0.3 - radius - (at / ROWS) as f32 * pitch);
    let mut offsets: Vec<Vec2> = (0..ROWS * ROWS).map(offset).flat_map(|it| [it, Vec2::new(-it.x, it.y)]).collect();
    offsets.sort_by_key(|offset| offset.length_squared().to_bits());
    let before_the_door = lift.point(0.0, -0.3 - radius);
    let fits = |spot: &Vec2| {
        floor.clearance(*spot, radius + 0.1) >= radius + 0.1 && floor.is_clear(before_the_door, *spot, 0.0)
    };
    offsets.into_iter().map(|offset| lift.point(offset.x, offset.y)).filter(fits).nth(number)
}

/// The place with this number, counted from the back.
pub(super) fn in_car(lift: &Lift, number: usize) -> Vec2 {
    let size = lift.size();
    let columns = (lift.capacity as f32 * size.x / size.y).sqrt().round().max(1.0) as usize;
    let rows = (lift.capacity as usize).div_ceil(columns);
    let cell = Vec2::new((number % columns) as f32 + 0.5, (number / columns) as f32 + 0.5)
        / Vec2::new(columns as f32, rows as f32);
    lift.point((cell.x - 0.5) * size.x, (1.0 - cell.y) * size.y)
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
