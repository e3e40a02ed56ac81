//! Numbers that may differ from person to person.

use passerby_core::{Random, math};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::problem::{Problem, within};

/// A skewed distribution with no `max` is cut off this many standard deviations above its mean.
const LONG_TAIL: f64 = 12.0;
/// A draw that falls outside the bounds is tried this often.
const TRIES: usize = 200;

/// A number, or a distribution to draw one from for each person.
#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(
    untagged,
    deny_unknown_fields,
    expecting = "must be a number, { mean, sd }, { min, max }, { min, mode, max }, or a table with `distribution` as \"lognormal\", \"gamma\", \"weibull\" or \"exponential\""
)]
pub(crate) enum Quantity {
    /// The same for all.
    Fixed(f64),
    /// A normal distribution, cut off at `min` and `max`, or else at three standard deviations.
    Normal { mean: f64, sd: f64, min: Option<f64>, max: Option<f64> },
    /// A uniform distribution.
    Uniform { min: f64, max: f64 },
    /// A triangular distribution, which peaks at `mode`.
    Triangular {
        #[expect(dead_code, reason = "the other keys tell")]
        distribution: Option<Triangular>,
        min: f64,
        mode: f64,
        max: f64,
    },
    /// A distribution of positive numbers.
    Skewed(Skewed),
}

/// A distribution of positive numbers, by `mean` and `sd` or by its own parameters, and cut off at `min` and `max`.
#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Skewed {
    distribution: Family,
    /// Of the numbers themselves, before any is cut off. An exponential distribution has no other parameter.
    mean: Option<f64>,
    sd: Option<f64>,
    /// Of a log-normal distribution's logarithm.
    mu: Option<f64>,
    sigma: Option<f64>,
    /// Of a gamma or a Weibull distribution.
    shape: Option<f64>,
    scale: Option<f64>,
    min: Option<f64>,
    max: Option<f64>,
}

/// The name of the triangular distribution, which may be left out.
#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Triangular {
    Triangular,
}

/// The kinds of skewed distribution.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum Family {
    #[serde(alias = "log-normal")]
    Lognormal,
    Gamma,
    Weibull,
    Exponential,
}

impl Quantity {
    /// The least and the greatest that can be drawn.
    pub(crate) fn bounds(self) -> (f64, f64) {
        match self {
            Self::Fixed(value) => (value, value),
            Self::Uniform { min, max } | Self::Triangular { min, max, .. } => (min, max),
            Self::Normal { mean, sd, min, max } => (min.unwrap_or(mean - 3.0 * sd), max.unwrap_or(mean + 3.0 * sd)),
            Self::Skewed(Skewed { min, max, .. }) => (min.unwrap_or(0.0), max.unwrap_or(0.0)),
        }
    }

    /// Refuses what cannot lie between `least` and `most`, and cuts the tails of a distribution there.
    pub(crate) fn between(self, key: &str, least: f64, most: f64) -> Result<Self, Problem> {
        let cut = match self {
            Self::Normal { mean, sd, min, max } => {
                let (low, high) = self.bounds();
                within(&format!("{key}.sd"), sd, 0.0..=most)?;
                within(&format!("{key}.mean"), mean, min.unwrap_or(least)..=max.unwrap_or(most))?;
                let (min, max) = (min.unwrap_or(low.max(least)), max.unwrap_or(high.min(most)));
                Self::Normal { mean, sd, min: Some(min), max: Some(max) }
            }
            Self::Skewed(skewed) => Self::Skewed(skewed.between(least, most).map_err(|problem| problem.under(key))?),
            Self::Triangular { min, mode, max, .. } if min <= max => {
                within(&format!("{key}.mode"), mode, min..=max).map(|_| self)?
            }
            plain => plain,
        };
        let (low, high) = cut.bounds();
        if within(key, low, least..=most)? > within(key, high, least..=most)? {
            return Err(Problem::at(key, "has a `min` above its `max`"));
        }
        Ok(cut)
    }

    pub(crate) fn draw(self, random: &mut Random) -> f64 {
        let (low, high) = self.bounds();
        let is_within = |value: &f64| (low..=high).contains(value);
        let drawn = match self {
            Self::Normal { mean, sd, .. } => {
                (0..20).map(|_| mean + sd * f64::from(random.normal(0.0, 1.0))).find(is_within)
            }
            Self::Skewed(skewed) => (0..TRIES).map(|_| skewed.draw(random)).find(is_within),
            Self::Triangular { mode, .. } => {
                let (share, span) = (f64::from(random.unit()), high - low);
                Some(if share * span < mode - low {
                    low + (share * span * (mode - low)).sqrt()
                } else {
                    high - ((1.0 - share) * span * (high - mode)).sqrt()
                })
            }
            _ => None,
        };
        drawn.unwrap_or_else(|| low + (high - low) * f64::from(random.unit()))
    }
}

impl Skewed {
    /// The same by a shape and a scale, which for a log-normal distribution are sigma and the median, and with bounds.
    fn between(self, least: f64, most: f64) -> Result<Self, Problem> {
        let Self { distribution, mean, sd, mu, sigma, shape, scale, min, max } = self;
        let positive = |key, value| within(key, value, 1e-6..=1e8);
        let (shape, scale) = match (distribution, (mean, sd), (mu, sigma), (shape, scale)) {
            (Family::Exponential, (Some(mean), None), (None, None), (None, None)) => (1.0, positive("mean", mean)?),
            (Family::Exponential, ..) => return Err(Problem::at("", "needs a `mean`, and no other parameter")),
            (_, (Some(mean), Some(sd)), (None, None), (None, None)) => {
                distribution.fitted(positive("mean", mean)?, within("sd", sd, 0.02 * mean..=10.0 * mean)?)
            }
            (Family::Lognormal, (None, None), (Some(mu), Some(sigma)), (None, None)) => {
                (within("sigma", sigma, 1e-3..=3.0)?, libm::exp(within("mu", mu, -20.0..=20.0)?))
            }
            (Family::Lognormal, ..) => {
                return Err(Problem::at("", "needs either `mean` and `sd`, or `mu` and `sigma`"));
            }
            (_, (None, None), (None, None), (Some(shape), Some(scale))) => {
                (within("shape", shape, 0.1..=1e4)?, positive("scale", scale)?)
            }
            _ => return Err(Problem::at("", "needs either `mean` and `sd`, or `shape` and `scale`")),
        };
        let (mean, sd) = distribution.moments(shape);
        let (low, high) = (min.unwrap_or(least.max(0.0)), max.unwrap_or((scale * (mean + LONG_TAIL * sd)).min(most)));
        if (scale * mean) > most || low > scale * (mean + LONG_TAIL * sd) {
            let cause = format!("has a mean of {:.3}, and must lie between {low} and {most}", scale * mean);
            return Err(Problem::at("", cause));
        }
        let [shape, scale, min, max] = [shape, scale, low, high].map(Some);
        Ok(Self { distribution, mean: None, sd: None, mu: None, sigma: None, shape, scale, min, max })
    }

    fn draw(self, random: &mut Random) -> f64 {
        let shape = self.shape.unwrap_or(1.0) as f32;
        let standard = match self.distribution {
            Family::Lognormal => math::exp(random.normal(0.0, shape)),
            Family::Gamma => gamma(shape, random),
            Family::Weibull | Family::Exponential => math::powf(-math::ln(1.0 - random.unit()), shape.recip()),
        };
        self.scale.unwrap_or(1.0) * f64::from(standard)
    }
}

impl Family {
    /// The mean and the standard deviation at a scale of 1.
    fn moments(self, shape: f64) -> (f64, f64) {
        let [first, second] = [1.0, 2.0].map(|order| match self {
            Self::Lognormal => libm::exp(order * order * shape * shape / 2.0),
            Self::Gamma => libm::exp(libm::lgamma(shape + order) - libm::lgamma(shape)),
            Self::Weibull | Self::Exponential => libm::tgamma(1.0 + order / shape),
        });
        (first, (second - first * first).max(0.0).sqrt())
    }

    /// The shape and the scale with this mean and standard deviation.
    fn fitted(self, mean: f64, sd: f64) -> (f64, f64) {
        let variation = sd / mean;
        let shape = match self {
            Self::Lognormal => libm::log1p(variation * variation).sqrt(),
            Self::Gamma => (variation * variation).recip(),
            Self::Weibull | Self::Exponential => {
                let halve = |(low, high): (f64, f64), _| {
                    let middle = f64::midpoint(low, high);
                    let (mean, sd) = self.moments(middle);
                    if sd / mean > variation { (middle, high) } else { (low, middle) }
                };
                (0..50).fold((0.1, 100.0), halve).0
            }
        };
        (shape, mean / self.moments(shape).0)
    }
}

/// By the method of Marsaglia and Tsang.
fn gamma(shape: f32, random: &mut Random) -> f32 {
    if shape < 1.0 {
        return gamma(shape + 1.0, random) * math::powf(1.0 - random.unit(), shape.recip());
    }
    let reduced = shape - 1.0 / 3.0;
    loop {
        let normal = random.normal(0.0, 1.0);
        let root = 1.0 + normal / (9.0 * reduced).sqrt();
        let cube = root * root * root;
        if root > 0.0 && math::ln(1.0 - random.unit()) < normal * normal / 2.0 + reduced * (1.0 - cube + math::ln(cube))
        {
            return reduced * cube;
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn triangular_draws_have_the_mean_and_the_share_below_the_mode(min in 0.0..50.0, rise in 0.0..20.0, fall in 0.1..20.0, is_named: bool) {
            let (mode, max) = (min + rise, min + rise + fall);
            let text = format!("min = {min:?}\nmode = {mode:?}\nmax = {max:?}\n{}", if is_named { "distribution = 'triangular'" } else { "" });
            let quantity = toml::from_str::<Quantity>(&text).unwrap().between("delay", 0.0, 1e8).unwrap();
            let mut random = Random::new(1, 0, "test");
            let draws: Vec<f64> = (0..10_000).map(|_| quantity.draw(&mut random)).collect();
            let below = draws.iter().filter(|&&draw| draw < mode).count() as f64 / 1e4;
            prop_assert!(draws.iter().all(|draw| (min..=max).contains(draw)) && f64::abs(below - rise / (rise + fall)) < 0.02);
            prop_assert!(f64::abs(draws.iter().sum::<f64>() / 1e4 - (min + mode + max) / 3.0) < 0.01 * (rise + fall));
        }

        #[test]
        fn skewed_draws_have_the_mean_and_deviation_asked_for(family in 0..4_usize, mean in 0.5..300.0, variation in 0.1..1.2) {
            let (name, sd) = (["lognormal", "gamma", "weibull", "exponential"][family], if family == 3 { mean } else { mean * variation });
            let text = format!("distribution = '{name}'\nmean = {mean:?}\n{}", if family == 3 { String::new() } else { format!("sd = {sd:?}") });
            let quantity = toml::from_str::<Quantity>(&text).unwrap().between("delay", 0.0, 1e8).unwrap();
            let mut random = Random::new(1, 0, "test");
            let draws: Vec<f64> = (0..20_000).map(|_| quantity.draw(&mut random)).collect();
            let found = draws.iter().sum::<f64>() / draws.len() as f64;
            let spread = (draws.iter().map(|draw| (draw - found).powi(2)).sum::<f64>() / draws.len() as f64).sqrt();
            prop_assert!(f64::abs(found / mean - 1.0) < 0.03 && f64::abs(spread / sd - 1.0) < 0.1, "{name}: {found} and {spread}");
        }
    }
}
