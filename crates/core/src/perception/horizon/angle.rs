//! A measure of direction that rises with the angle from -2 to 2, and needs no trigonometry.

use fearless_simd::{Simd, f32x8, prelude::*};
use glam::Vec2;

#[inline]
pub(super) fn pseudo_angle(direction: Vec2) -> f32 {
    let rise = direction.y / (direction.x.abs() + direction.y.abs()).max(f32::MIN_POSITIVE);
    if direction.x >= 0.0 { rise } else { 2.0_f32.copysign(direction.y) - rise }
}

#[inline(always)]
pub(super) fn pseudo_angles<S: Simd>(x: f32x8<S>, y: f32x8<S>) -> f32x8<S> {
    let rise = y / (x.abs() + y.abs()).max(f32::MIN_POSITIVE);
    x.simd_ge(0.0).select(rise, f32x8::splat(x.simd, 2.0).copysign(y) - rise)
}

/// The inverse of [`pseudo_angle`]; not a unit vector.
#[inline]
pub(super) fn direction(angle: f32) -> Vec2 {
    let x = 1.0 - angle.abs();
    Vec2::new(x, (1.0 - x.abs()).copysign(angle))
}

#[inline(always)]
pub(super) fn directions<S: Simd>(angles: f32x8<S>) -> (f32x8<S>, f32x8<S>) {
    let x = -angles.abs() + 1.0;
    (x, (-x.abs() + 1.0).copysign(angles))
}
