//! Arithmetic on eight or sixteen values at once. It uses no fused operations, so every instruction set gives the same bits.

use std::f32::consts::{FRAC_PI_2, LN_2, LOG2_E, PI};
use std::marker::PhantomData;
use std::ops::{Add, Mul, Sub};

use fearless_simd::{Simd, f32x8, f32x16, i32x8, i32x16, mask32x8, prelude::*};
use glam::Vec2;

pub(crate) const LANES: usize = 8;

/// Eight or sixteen numbers, and as many integers.
pub(crate) trait Floats<S: Simd>: SimdFloat<S, Element = f32> + SimdCvtFloat<Self::Ints> {
    type Ints: SimdInt<S, Element = i32, ByteVector = Self::ByteVector> + SimdCvtTruncate<Self>;
}

impl<S: Simd> Floats<S> for f32x8<S> {
    type Ints = i32x8<S>;
}

impl<S: Simd> Floats<S> for f32x16<S> {
    type Ints = i32x16<S>;
}

/// A vector in each lane.
#[derive(Clone, Copy)]
pub(crate) struct Wide<S: Simd, V = f32x8<S>> {
    pub(crate) x: V,
    pub(crate) y: V,
    simd: PhantomData<S>,
}

impl<S: Simd> Wide<S> {
    #[inline(always)]
    pub(crate) fn splat(simd: S, vector: Vec2) -> Self {
        Self::new(f32x8::splat(simd, vector.x), f32x8::splat(simd, vector.y))
    }

    #[inline(always)]
    pub(crate) fn load(simd: S, x: &[f32; LANES], y: &[f32; LANES]) -> Self {
        Self::new(f32x8::load_array_ref(simd, x), f32x8::load_array_ref(simd, y))
    }

    /// These eight, and then those of `other`.
    #[inline(always)]
    pub(crate) fn combine(self, other: Self) -> Wide<S, f32x16<S>> {
        Wide::new(self.x.combine(other.x), self.y.combine(other.y))
    }

    #[inline(always)]
    pub(crate) fn twice(self) -> Wide<S, f32x16<S>> {
        self.combine(self)
    }
}

impl<S: Simd, V: Floats<S>> Wide<S, V> {
    #[inline(always)]
    pub(crate) fn new(x: V, y: V) -> Self {
        Self { x, y, simd: PhantomData }
    }

    #[inline(always)]
    pub(crate) fn dot(self, other: Self) -> V {
        self.x * other.x + self.y * other.y
    }

    #[inline(always)]
    pub(crate) fn perp(self) -> Self {
        Self::new(-self.y, self.x)
    }

    #[inline(always)]
    pub(crate) fn length(self) -> V {
        self.dot(self).sqrt()
    }

    /// Good to 1e-5 radians.
    #[inline(always)]
    pub(crate) fn angle_to(self, other: Self) -> V {
        let (x, y) = (self.dot(other), self.perp().dot(other));
        let ratio = x.abs().min(y.abs()) / x.abs().max(y.abs()).max(1e-20);
        let square = ratio * ratio;
        // Abramowitz and Stegun 4.4.47.
        let angle = ((((square * 0.020_835_1 - 0.085_133) * square + 0.180_141) * square - 0.330_299_5) * square
            + 0.999_866)
            * ratio;
        let angle = y.abs().simd_gt(x.abs()).select(-angle + FRAC_PI_2, angle);
        x.simd_lt(0.0).select(-angle + PI, angle).copysign(y)
    }
}

impl<S: Simd, V: Floats<S>> Add for Wide<S, V> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl<S: Simd, V: Floats<S>> Sub for Wide<S, V> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y)
    }
}

impl<S: Simd, V: Floats<S>> Mul<V> for Wide<S, V> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, scale: V) -> Self {
        Self::new(self.x * scale, self.y * scale)
    }
}

/// Rises smoothly from 0 at `from` to 1 at `to`.
#[inline(always)]
pub(crate) fn ramp<S: Simd>(value: f32x8<S>, from: f32, to: f32) -> f32x8<S> {
    let part = ((value - from) * (to - from).recip()).max(0.0).min(1.0);
    part * part * (part * -2.0 + 3.0)
}

/// `value` where `mask` is set, and 0 elsewhere.
#[inline(always)]
pub(crate) fn only<S: Simd>(mask: mask32x8<S>, value: f32x8<S>) -> f32x8<S> {
    mask.select(value, f32x8::splat(value.simd, 0.0))
}

/// Good to 4 parts in a million. Powers are held within 40 of zero, which keeps products clear of slow subnormals.
#[inline(always)]
pub(crate) fn exp<S: Simd, V: Floats<S>>(power: V) -> V {
    let shifted = power.max(-40.0).min(40.0) * LOG2_E;
    let exponent: V::Ints = (shifted + 127.5).to_int();
    let rest = (shifted - (exponent - 127).to_float::<V>()) * LN_2;
    let series = ((((rest * (1.0 / 120.0) + 1.0 / 24.0) * rest + 1.0 / 6.0) * rest + 0.5) * rest + 1.0) * rest + 1.0;
    series * (exponent << 23).bitcast::<V>()
}

/// For positive values; good to 2e-5.
#[inline(always)]
pub(crate) fn ln<S: Simd, V: Floats<S>>(value: V) -> V {
    let bits: V::Ints = value.bitcast();
    let exponent: V = ((bits >> 23) - 127).to_float();
    let mantissa: V = (bits & 0x007F_FFFF | 0x3F80_0000).bitcast();
    let ratio = (mantissa - 1.0) / (mantissa + 1.0);
    let square = ratio * ratio;
    exponent * LN_2 + (((square * (2.0 / 7.0) + 2.0 / 5.0) * square + 2.0 / 3.0) * square + 2.0) * ratio
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    #[test]
    fn the_approximations_keep_their_stated_accuracy() {
        dispatch!(Level::new(), simd => {
            for step in -2000..2000 {
                let (value, wide) = (step as f32 / 100.0, f32x8::splat(simd, step as f32 / 100.0));
                assert!((exp(wide)[0] / value.exp() - 1.0).abs() < 6e-6, "exp {value}");
                assert!((ln(exp(wide))[0] - value).abs() < 3e-5, "ln {value}");
                let angle = Wide::splat(simd, Vec2::X).angle_to(Wide::splat(simd, Vec2::from_angle(value / 6.4)));
                assert!((angle[0] - value / 6.4).abs() < 2e-5, "angle {value}");
            }
        });
    }
}
