//! What makes one person move unlike the next.

use std::f64::consts::TAU;

use crate::REFERENCE_HEIGHT;
use crate::wheelchair::SEATED_HEIGHT;

/// A person's size and temperament.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Character {
    seed: u32,
    height: f64,
    traits: [f64; 5],
    is_seated: bool,
}

impl Character {
    /// Somebody 1.7 m tall, with middling traits. The seed, such as an agent's number, picks their habits.
    pub fn new(seed: u32) -> Self {
        Self { seed, height: REFERENCE_HEIGHT, traits: [0.5; 5], is_seated: false }
    }

    /// Sets the height, which is kept within 0.8 to 2.4 m.
    #[must_use]
    pub fn with_height(self, height: f64) -> Self {
        Self { height: if height.is_nan() { self.height } else { height.clamp(0.8, 2.4) }, ..self }
    }

    /// Seats them in a wheelchair, and sets their size so that the top of their head is this high: 1.3 m is usual.
    #[must_use]
    pub fn in_wheelchair(self, seated_height: f64) -> Self {
        Self { is_seated: true, ..self.with_height(seated_height * REFERENCE_HEIGHT / SEATED_HEIGHT) }
    }

    /// Sets openness, conscientiousness, extraversion, agreeableness and neuroticism, each kept within 0 to 1.
    #[must_use]
    pub fn with_personality(self, traits: [f64; 5]) -> Self {
        Self { traits: traits.map(|value| if value.is_nan() { 0.5 } else { value.clamp(0.0, 1.0) }), ..self }
    }

    /// From 0 to 1.
    fn habit(&self, purpose: u32) -> f64 {
        let mut bits = self.seed.wrapping_mul(0x9e37_79b1) ^ purpose.wrapping_mul(0x85eb_ca6b);
        for _ in 0..2 {
            bits = (bits ^ (bits >> 15)).wrapping_mul(0x2c1b_3c6d);
        }
        f64::from(bits >> 8) / f64::from(1 << 24)
    }
}

/// A character as factors on the motion, which are about 1 unless they say otherwise.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Style {
    pub(crate) scale: f64,
    pub(crate) stride: f64,
    pub(crate) arm_swing: f64,
    pub(crate) sway: f64,
    /// The forward bend of the back, in radians.
    pub(crate) slouch: f64,
    pub(crate) gesture: f64,
    pub(crate) nod: f64,
    /// How fast somebody who stands shifts their weight.
    pub(crate) fidget: f64,
    pub(crate) is_seated: bool,
    /// Which of four ways the arms rest in, or the fifth for somebody seated.
    pub(crate) resting_arms: usize,
    /// In radians. It keeps people out of step with each other.
    pub(crate) offset: f64,
}

impl From<Character> for Style {
    fn from(character: Character) -> Self {
        let [open, conscientious, extravert, agreeable, neurotic] = character.traits.map(|value| value - 0.5);
        let habit = |purpose| character.habit(purpose) - 0.5;
        Self {
            scale: character.height / REFERENCE_HEIGHT,
            stride: 1.0 + 0.08 * (extravert - neurotic) + 0.08 * habit(1),
            arm_swing: 1.0 + 0.7 * extravert + 0.5 * habit(2),
            sway: 1.0 - 0.6 * conscientious + 0.4 * habit(3),
            slouch: 0.03 + 0.1 * (neurotic - extravert) + 0.06 * habit(4),
            gesture: 1.0 + 0.6 * extravert + 0.3 * open + 0.3 * habit(5),
            nod: 1.0 + agreeable,
            fidget: 1.0 + 0.8 * neurotic + 0.4 * habit(6),
            is_seated: character.is_seated,
            resting_arms: if character.is_seated { 4 } else { (4.0 * character.habit(7)) as usize },
            offset: TAU * character.habit(8),
        }
    }
}
