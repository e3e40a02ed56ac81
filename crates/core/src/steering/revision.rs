//! How often manners change what a steering model asks for.

use std::ops::AddAssign;

use glam::Vec2;
use serde::{Deserialize, Serialize};

/// The cosine of 10 degrees, beyond which a velocity counts as turned.
const TURNED: f32 = 0.984_807_7;
/// The share by which a speed must change to count as raised or cut.
const CHANGED: f32 = 0.1;

/// Counts of the steps in which manners changed [the velocity that a model asked for](crate::Intent::asked).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Revisions {
    /// All steps of agents under way.
    pub steps: u64,
    /// Those in which the velocity was turned by more than 10 degrees, or its speed raised by more than a tenth.
    pub overruled: u64,
    /// Those in which its speed was cut by more than a tenth.
    pub slowed: u64,
}

impl Revisions {
    #[inline]
    pub(crate) fn count(&mut self, asked: Vec2, taken: Vec2) {
        let (before, after) = (asked.length(), taken.length());
        let is_turned = asked.dot(taken) < TURNED * before * after;
        self.steps += 1;
        self.overruled += u64::from(is_turned | (after > (1.0 + CHANGED) * before));
        self.slowed += u64::from(after < (1.0 - CHANGED) * before);
    }
}

impl AddAssign for Revisions {
    fn add_assign(&mut self, other: Self) {
        self.steps += other.steps;
        self.overruled += other.overruled;
        self.slowed += other.slowed;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn the_thresholds_are_ten_degrees_and_a_tenth(
            heading in -3.0..3f32, speed in 0.1..3f32, turn in -40.0..40f32, factor in 0.5..1.5f32,
        ) {
            prop_assume!((turn.abs() - 10.0).abs() > 0.01 && ((factor - 1.0).abs() - 0.1).abs() > 1e-3);
            let mut counts = Revisions::default();
            counts.count(Vec2::from_angle(heading) * speed, Vec2::from_angle(heading + turn.to_radians()) * speed * factor);
            let (overruled, slowed) = (turn.abs() > 10.0 || factor > 1.1, factor < 0.9);
            prop_assert_eq!(counts, Revisions { steps: 1, overruled: overruled.into(), slowed: slowed.into() });
        }
    }

    #[test]
    fn a_stop_is_no_turn_and_a_start_from_rest_is_overruled() {
        let mut counts = Revisions::default();
        counts.count(Vec2::X, Vec2::ZERO);
        assert_eq!((counts.overruled, counts.slowed), (0, 1));
        counts.count(Vec2::ZERO, Vec2::X);
        assert_eq!((counts.overruled, counts.slowed), (1, 1));
    }
}
