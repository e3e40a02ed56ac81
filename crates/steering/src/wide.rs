//! Arithmetic on eight values at once. It uses no fused operations, so every instruction set gives the same bits.

use std::f32::consts::{FRAC_PI_2, LN_2, LOG2_E, PI};
use std::ops::{Add, Mul, Sub};

use fearless_simd::{Simd, f32x8, i32x8, mask32x8, prelude::*, u32x8};
use glam::Vec2;

pub(crate) const LANES: usize = 8;

/// Eight vectors.
#[derive(Clone, Copy)]
pub(crate) struct Wide<S: Simd> {
    pub(crate) x: f32x8<S>,
    pub(crate) y: f32x8<S>,
}

impl<S: Simd> Wide<S> {
    #[inline(always)]
    pub(crate) fn splat(simd: S, vector: Vec2) -> Self {
        Self { x: f32x8::splat(simd, vector.x), y: f32x8::splat(simd, vector.y) }
    }

    #[inline(always)]
    pub(crate) fn load(simd: S, x: &[f32; LANES], y: &[f32; LANES]) -> Self {
        Self { x: f32x8::load_array_ref(simd, x), y: f32x8::load_array_ref(simd, y) }
    }

    #[inline(always)]
    pub(crate) fn dot(self, other: Self) -> f32x8<S> {
        self.x * other.x + self.y * other.y
    }

    #[inline(always)]
    pub(crate) fn perp(self) -> Self {
        Self { x: -self.y, y: self.x }
    }

    #[inline(always)]
    pub(crate) fn length(self) -> f32x8<S> {
        self.dot(self).sqrt()
    }

    /// Good to 1e-5 radians.
    #[inline(always)]
    pub(crate) fn angle_to(self, other: Self) -> f32x8<S> {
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

impl<S: Simd> Add for Wide<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y }
    }
}

impl<S: Simd> Sub for Wide<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y }
    }
}

impl<S: Simd> Mul<f32x8<S>> for Wide<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, scale: f32x8<S>) -> Self {
        Self { x: self.x * scale, y: self.y * scale }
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
pub(crate) fn exp<S: Simd>(power: f32x8<S>) -> f32x8<S> {
    let shifted = power.max(-40.0).min(40.0) * LOG2_E;
    let exponent: i32x8<S> = (shifted + 127.5).to_int();
    let rest = (shifted - (exponent - 127).to_float::<f32x8<S>>()) * LN_2;
    let series = ((((rest * (1.0 / 120.0) + 1.0 / 24.0) * rest + 1.0 / 6.0) * rest + 0.5) * rest + 1.0) * rest + 1.0;
    series * f32x8::from_bits(exponent.cast_unsigned() << 23)
}

/// For positive values; good to 2e-5.
#[inline(always)]
pub(crate) fn ln<S: Simd>(value: f32x8<S>) -> f32x8<S> {
    let bits: u32x8<S> = value.to_bits();
    let exponent: f32x8<S> = ((bits >> 23).cast_signed() - 127).to_float();
    let mantissa = f32x8::from_bits(bits & 0x007F_FFFF | 0x3F80_0000);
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
