//! From the coordinates of a block or an entity to the world's.

use super::pairs::{NORMAL_X, Record};
use crate::Error;

type Vector = [f64; 3];

#[derive(Clone, Copy)]
pub(super) struct Transform {
    axes: [Vector; 3],
    origin: Vector,
}

impl Transform {
    pub(super) const IDENTITY: Self = Self::scaling([1.0; 3]);

    pub(super) const fn scaling([x, y, z]: Vector) -> Self {
        Self { axes: [[x, 0.0, 0.0], [0.0, y, 0.0], [0.0, 0.0, z]], origin: [0.0; 3] }
    }

    pub(super) fn shift(origin: Vector) -> Self {
        Self { origin, ..Self::IDENTITY }
    }

    pub(super) fn rotation(degrees: f64) -> Self {
        let (sin, cos) = libm::sincos(degrees.to_radians());
        Self { axes: [[cos, sin, 0.0], [-sin, cos, 0.0], [0.0, 0.0, 1.0]], ..Self::IDENTITY }
    }

    /// The plane in which an entity is drawn, by the format's "arbitrary axis algorithm".
    ///
    /// Mirroring in a CAD program flips the entity's normal and leaves its numbers.
    pub(super) fn plane_of(entity: Record) -> Result<Self, Error> {
        let normal = normal_of(entity)?;
        let is_near_z = normal[0].abs() < 1.0 / 64.0 && normal[1].abs() < 1.0 / 64.0;
        let x = unit(cross(if is_near_z { [0.0, 1.0, 0.0] } else { [0.0, 0.0, 1.0] }, normal));
        Ok(Self { axes: [x, cross(normal, x), normal], ..Self::IDENTITY })
    }

    /// `inner` first, and then this.
    pub(super) fn after(self, inner: Self) -> Self {
        let turn = Self { origin: [0.0; 3], ..self };
        Self { axes: inner.axes.map(|axis| turn.apply(axis)), origin: self.apply(inner.origin) }
    }

    pub(super) fn apply(self, point: Vector) -> Vector {
        [0, 1, 2].map(|to| (0..3).map(|from| self.axes[from][to] * point[from]).sum::<f64>() + self.origin[to])
    }

    /// By how much it multiplies a length in its plane, on average.
    pub(super) fn widening(self) -> f64 {
        cross(self.axes[0], self.axes[1])[2].abs().sqrt()
    }

    /// Whether its plane is nearer to a wall's than to a floor's.
    pub(super) fn is_upright(self) -> bool {
        unit(cross(self.axes[0], self.axes[1]))[2].abs() < 0.7
    }
}

pub(super) fn normal_of(entity: Record) -> Result<Vector, Error> {
    let normal = [entity.number(NORMAL_X)?, entity.number(NORMAL_X + 10)?, entity.number_or(NORMAL_X + 20, 1.0)?];
    Ok(if normal == [0.0; 3] { [0.0, 0.0, 1.0] } else { unit(normal) })
}

pub(super) fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

fn unit(vector: Vector) -> Vector {
    let length = vector.iter().map(|part| part * part).sum::<f64>().sqrt();
    vector.map(|part| part / length)
}
