//! From the coordinates of a block or an entity to the world's.

use glam::{DAffine3, DVec3};

use super::pairs::{NORMAL_X, Record};
use crate::Error;

/// By `libm`, which gives the same bits on every platform.
pub(super) fn rotation(degrees: f64) -> DAffine3 {
    let (sin, cos) = libm::sincos(degrees.to_radians());
    DAffine3::from_cols(DVec3::new(cos, sin, 0.0), DVec3::new(-sin, cos, 0.0), DVec3::Z, DVec3::ZERO)
}

/// The plane in which an entity is drawn, by the format's "arbitrary axis algorithm".
///
/// Mirroring in a CAD program flips the entity's normal and leaves its numbers.
pub(super) fn plane_of(entity: Record) -> Result<DAffine3, Error> {
    let normal = normal_of(entity)?;
    let is_near_z = normal.x.abs() < 1.0 / 64.0 && normal.y.abs() < 1.0 / 64.0;
    let x = unit(if is_near_z { DVec3::Y } else { DVec3::Z }.cross(normal));
    Ok(DAffine3::from_cols(x, normal.cross(x), normal, DVec3::ZERO))
}

/// By how much it multiplies a length in its plane, on average.
pub(super) fn widening(transform: DAffine3) -> f64 {
    transform.x_axis.cross(transform.y_axis).z.abs().sqrt()
}

/// Whether its plane is nearer to a wall's than to a floor's.
pub(super) fn is_upright(transform: DAffine3) -> bool {
    unit(transform.x_axis.cross(transform.y_axis)).z.abs() < 0.7
}

pub(super) fn normal_of(entity: Record) -> Result<DVec3, Error> {
    let normal = [entity.number(NORMAL_X)?, entity.number(NORMAL_X + 10)?, entity.number_or(NORMAL_X + 20, 1.0)?];
    Ok(if normal == [0.0; 3] { DVec3::Z } else { unit(normal.into()) })
}

/// `normalize` multiplies by the reciprocal, which rounds differently.
fn unit(vector: DVec3) -> DVec3 {
    vector / vector.length()
}
