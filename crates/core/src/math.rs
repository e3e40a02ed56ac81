//! Functions that give the same bits on every platform.
//!
//! Those of `std`, and glam's `from_angle`, `to_angle` and `exp`, call the system's maths library. Its last bit differs
//! between systems, and a crowd magnifies that. A plug-in that keeps to these, and to plain arithmetic and square
//! roots, runs alike everywhere.
//!
//! glam's own `libm` feature would do the same, but it also turns every `sqrt` and `abs` into a call.

use glam::Vec2;
pub use libm::{
    acosf as acos, asinf as asin, atan2f as atan2, cosf as cos, expf as exp, logf as ln, powf, sinf as sin, tanf as tan,
};

/// The unit vector at `angle` radians from the x axis.
#[inline]
pub fn direction(angle: f32) -> Vec2 {
    let (sin, cos) = libm::sincosf(angle);
    Vec2::new(cos, sin)
}

/// The angle of `vector` from the x axis, in radians.
#[inline]
pub fn angle(vector: Vec2) -> f32 {
    atan2(vector.y, vector.x)
}
