use passerby_core::{Error, Random, ensure_within};
use serde::{Deserialize, Serialize};

const NAMES: [&str; 5] = ["openness", "conscientiousness", "extraversion", "agreeableness", "neuroticism"];

/// One person's five traits, each from 0 to 1. The default is 0.5 in all.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "[f32; 5]", into = "[f32; 5]")]
pub struct Ocean([f32; 5]);

impl Ocean {
    /// Openness, conscientiousness, extraversion, agreeableness and neuroticism, in that order.
    pub fn new(traits: [f32; 5]) -> Result<Self, Error> {
        NAMES.into_iter().zip(traits).try_for_each(|(name, value)| ensure_within(name, value, 0.0..=1.0))?;
        Ok(Self(traits))
    }

    /// Curiosity. It has no effect on walking.
    pub fn openness(self) -> f32 {
        self.0[0]
    }

    /// Being organised and dependable.
    pub fn conscientiousness(self) -> f32 {
        self.0[1]
    }

    /// Sociability.
    pub fn extraversion(self) -> f32 {
        self.0[2]
    }

    /// Being cooperative.
    pub fn agreeableness(self) -> f32 {
        self.0[3]
    }

    /// Emotional instability.
    pub fn neuroticism(self) -> f32 {
        self.0[4]
    }

    /// The speed at which this person walks alone, from 1 to 2 metres a second.
    pub fn walking_speed(self) -> f32 {
        1.0 + self.extraversion()
    }

    /// The will to lead, from 0 to 1.
    pub fn leadership(self) -> f32 {
        (self.extraversion() + (1.0 - self.neuroticism())) / 2.0
    }

    /// Impatience, from 0 to 1.
    pub fn impatience(self) -> f32 {
        let boldness = (2.0 * self.extraversion() - 1.0).max(0.0);
        (0.1 * boldness + 0.45 * (2.0 - self.agreeableness() - self.conscientiousness())).min(1.0)
    }
}

impl Default for Ocean {
    fn default() -> Self {
        Self([0.5; 5])
    }
}

impl TryFrom<[f32; 5]> for Ocean {
    type Error = Error;

    fn try_from(traits: [f32; 5]) -> Result<Self, Error> {
        Self::new(traits)
    }
}

impl From<Ocean> for [f32; 5] {
    fn from(ocean: Ocean) -> Self {
        ocean.0
    }
}

/// The traits of a crowd, from which each person's are drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Population {
    mean: Ocean,
    deviations: [f32; 5],
}

impl Population {
    /// Traits that are normally distributed, with these standard deviations, and clipped to between 0 and 1.
    pub fn new(mean: Ocean, deviations: [f32; 5]) -> Result<Self, Error> {
        deviations.into_iter().try_for_each(|deviation| ensure_within("deviation", deviation, 0.0..=1.0))?;
        Ok(Self { mean, deviations })
    }

    /// One person.
    pub fn draw(&self, random: &mut Random) -> Ocean {
        Ocean(std::array::from_fn(|at| random.normal(self.mean.0[at], self.deviations[at]).clamp(0.0, 1.0)))
    }
}
