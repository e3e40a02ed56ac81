//! Easing, springs and rotations, on `libm` so that every platform gives the same poses.

use std::f64::consts::TAU;

use glam::{DQuat, DVec2};
use libm::{cos, exp, sin};

/// Left and right, as the sign of y.
pub(crate) const SIDES: [f64; 2] = [1.0, -1.0];

/// Rises smoothly from 0 at `from` to 1 at `to`.
pub(crate) fn smoothstep(from: f64, to: f64, value: f64) -> f64 {
    let share = ((value - from) / (to - from)).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

pub(crate) fn mix(from: f64, to: f64, share: f64) -> f64 {
    from + (to - from) * share
}

/// The same angle, within half a turn of zero.
pub(crate) fn wrap(angle: f64) -> f64 {
    angle - TAU * (angle / TAU + 0.5).floor()
}

pub(crate) fn direction(angle: f64) -> DVec2 {
    DVec2::new(cos(angle), sin(angle))
}

/// About x, which is forward: the left side rises.
pub(crate) fn roll(angle: f64) -> DQuat {
    DQuat::from_xyzw(sin(angle / 2.0), 0.0, 0.0, cos(angle / 2.0))
}

/// About y, which is to the left: the front dips.
pub(crate) fn pitch(angle: f64) -> DQuat {
    DQuat::from_xyzw(0.0, sin(angle / 2.0), 0.0, cos(angle / 2.0))
}

/// About z, which is up: to the left.
pub(crate) fn yaw(angle: f64) -> DQuat {
    DQuat::from_xyzw(0.0, 0.0, sin(angle / 2.0), cos(angle / 2.0))
}

/// A critically damped spring: it follows a target that jumps without a jolt, and never overshoots.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Spring {
    pub(crate) value: f64,
    velocity: f64,
}

impl Spring {
    pub(crate) fn at(value: f64) -> Self {
        Self { value, velocity: 0.0 }
    }

    /// Covers nine tenths of the way in `4 / rate` seconds.
    pub(crate) fn follow(&mut self, target: f64, rate: f64, dt: f64) {
        let (offset, decay) = (self.value - target, exp(-rate * dt));
        let drift = (self.velocity + rate * offset) * dt;
        self.value = target + (offset + drift) * decay;
        self.velocity = (self.velocity - rate * drift) * decay;
    }
}
