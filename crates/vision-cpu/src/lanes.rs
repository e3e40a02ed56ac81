//! Sixteen values at once. No fused operations are used, so every instruction set gives the same bits.

use fearless_simd::{Simd, f32x16, prelude::*};
use glam::Vec2;

pub(crate) const LANES: usize = 16;

/// A vector at rest, on a cache line of its own.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(crate) struct Lanes<T = f32>(pub(crate) [T; LANES]);

impl Lanes {
    #[inline(always)]
    pub(crate) fn load<S: Simd>(&self, simd: S) -> f32x16<S> {
        f32x16::load_array_ref(simd, &self.0)
    }
}

impl<S: Simd> From<f32x16<S>> for Lanes {
    #[inline(always)]
    fn from(vector: f32x16<S>) -> Self {
        Self(vector.to_array())
    }
}

/// Sixteen points on the floor.
#[derive(Clone, Copy)]
pub(crate) struct Points<S: Simd> {
    pub(crate) x: f32x16<S>,
    pub(crate) y: f32x16<S>,
}

impl<S: Simd> Points<S> {
    /// The point of each item, turned by the unit vector `rotation`.
    #[inline(always)]
    pub(crate) fn gather<T>(simd: S, items: &[T; LANES], rotation: Vec2, point: impl Fn(&T) -> Vec2) -> Self {
        let (x, y) = (gather(simd, items, |item| point(item).x), gather(simd, items, |item| point(item).y));
        Self { x: x * rotation.x - y * rotation.y, y: x * rotation.y + y * rotation.x }
    }

    #[inline(always)]
    pub(crate) fn dot(self, other: Self) -> f32x16<S> {
        self.x * other.x + self.y * other.y
    }

    #[inline(always)]
    pub(crate) fn perp(self) -> Self {
        Self { x: -self.y, y: self.x }
    }

    #[inline(always)]
    pub(crate) fn times(self, factor: f32x16<S>) -> Self {
        Self { x: self.x * factor, y: self.y * factor }
    }

    #[inline(always)]
    pub(crate) fn plus(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y }
    }

    #[inline(always)]
    pub(crate) fn minus(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y }
    }
}

#[inline(always)]
pub(crate) fn gather<S: Simd, T>(simd: S, items: &[T; LANES], value: impl Fn(&T) -> f32) -> f32x16<S> {
    let mut values = [0.0; LANES];
    for lane in 0..LANES {
        values[lane] = value(&items[lane]);
    }
    f32x16::load_array(simd, values)
}
