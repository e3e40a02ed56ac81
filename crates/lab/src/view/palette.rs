//! The colours of a view.

use glam::Vec3;

use super::{Colouring, Point, Spot};

const SKY: u32 = 0xe3eefa;
const FLOOR: [u32; 2] = [0xf7f6f2, 0xebe9e2];
const SIGN: u32 = 0x00e05a;
const SMOKE: u32 = 0xd5d5d5;
const WALL: u32 = 0xaab0ba;
const HARMLESS_PERSON: u32 = 0x7d8590;
const PEOPLE: [u32; 10] =
    [0x2f6fde, 0xf0742b, 0x159a74, 0xc93f9b, 0xd9a404, 0x7655d3, 0x1aa7c4, 0x94643c, 0xd9364a, 0x6fa51c];
/// From safe to urgent.
const HEAT: [u32; 5] = [0x3b6fc4, 0x74b9cf, 0xf2d13d, 0xf0822b, 0xc4162a];

/// Collisions later than this many seconds, and costs below this, are left grey.
const LATEST: f32 = 10.0;
const LEAST_COST: f32 = 1e-3;

pub(super) fn colour(spot: Spot, colouring: Colouring) -> [u8; 3] {
    let colour = match spot {
        Spot::Sky => rgb(SKY),
        Spot::Sign => rgb(SIGN),
        Spot::Smoke => rgb(SMOKE),
        Spot::Floor { is_dark } => rgb(FLOOR[usize::from(is_dark)]),
        Spot::Seen(point) => of_point(point, colouring),
    };
    colour.round().as_u8vec3().into()
}

fn of_point(point: Point, colouring: Colouring) -> Vec3 {
    let lit = |colour| rgb(colour) * (0.65 + 0.35 * point.facing);
    match (colouring, point.person) {
        (Colouring::TimeToCollision, _) if point.time_to_collision <= LATEST => {
            heat(1.0 - point.time_to_collision / LATEST)
        }
        (Colouring::Cost, _) if point.cost >= LEAST_COST => heat(point.cost),
        (Colouring::Object, Some(number)) => lit(PEOPLE[number.saturating_sub(1) as usize % PEOPLE.len()]),
        (_, Some(_)) => lit(HARMLESS_PERSON),
        (_, None) => lit(WALL),
    }
}

fn heat(urgency: f32) -> Vec3 {
    let place = urgency.clamp(0.0, 1.0) * (HEAT.len() - 1) as f32;
    let below = (place as usize).min(HEAT.len() - 2);
    rgb(HEAT[below]).lerp(rgb(HEAT[below + 1]), place - below as f32)
}

fn rgb(hex: u32) -> Vec3 {
    let [_, red, green, blue] = hex.to_be_bytes().map(f32::from);
    Vec3::new(red, green, blue)
}
