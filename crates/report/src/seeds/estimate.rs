use std::fmt;

use serde::Serialize;

/// The mean of a figure over repeated runs.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The mean.
    pub mean: f64,
    /// Half the width of its 95% confidence interval, by Student's t; `None` for a single run.
    pub margin: Option<f64>,
    /// How many runs had the figure.
    pub runs: usize,
}

impl Estimate {
    /// The estimate from the figure of each run, if there is any.
    pub fn of(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let values: Vec<f64> = values.into_iter().collect();
        let (mean, runs) = (mean(values.iter().copied())?, values.len());
        let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
        let margin = (runs > 1).then(|| student_t(runs - 1) * (squares / (runs - 1) as f64 / runs as f64).sqrt());
        Some(Self { mean, margin, runs })
    }

    /// The ends of the confidence interval.
    pub fn interval(self) -> [f64; 2] {
        [-1.0, 1.0].map(|side| self.mean + side * self.margin.unwrap_or(0.0))
    }
}

impl fmt::Display for Estimate {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let decimals = formatter.precision().unwrap_or(2);
        write!(formatter, "{:.decimals$}", self.mean)?;
        self.margin.map_or(Ok(()), |margin| write!(formatter, " ± {margin:.decimals$}"))
    }
}

/// The mean, if there is any value.
pub fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.into_iter().fold((0.0, 0_usize), |(sum, count), value| (sum + value, count + 1));
    (count > 0).then(|| sum / count as f64)
}

/// The 97.5th percentile: tabulated for few degrees of freedom, and then by the Cornish-Fisher expansion.
fn student_t(freedom: usize) -> f64 {
    const FEW: [f64; 5] = [12.706, 4.303, 3.182, 2.776, 2.571];
    let series = || 1.960 + [2.372, 2.823, 2.556].iter().rev().fold(0.0, |sum, term| (sum + term) / freedom as f64);
    FEW.get(freedom - 1).copied().unwrap_or_else(series)
}

#[cfg(test)]
mod tests {
    use passerby_core::Random;

    use super::*;

    #[test]
    fn intervals_hold_the_true_mean_nineteen_times_in_twenty() {
        let mut random = Random::new(1, 0, "coverage");
        for runs in [2, 3, 6, 7, 30] {
            let mut estimate = || Estimate::of((0..runs).map(|_| random.normal(5.0, 2.0).into())).unwrap();
            let held = (0..10_000).map(|_| estimate().interval()).filter(|&[low, high]| low < 5.0 && 5.0 < high);
            assert!((9430..9570).contains(&held.count()), "{runs} runs");
        }
    }

    #[test]
    fn one_run_has_no_interval() {
        assert_eq!(format!("{:.1}", Estimate::of([1.5]).unwrap()), "1.5");
        assert_eq!(format!("{:.1}", Estimate::of([1.0, 2.0, 3.0]).unwrap()), "2.0 ± 2.5");
        assert_eq!(Estimate::of([]), None);
    }
}
