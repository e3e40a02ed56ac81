use serde::Serialize;

use crate::seeds::Estimate;

/// A figure over the seeds. All but `values` is of the runs that had it, and `None` if none did.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Spread {
    /// How many runs had the figure.
    pub runs: usize,
    /// The mean.
    pub mean: Option<f64>,
    /// Half the width of the mean's 95% confidence interval.
    pub margin: Option<f64>,
    /// The sample standard deviation.
    pub deviation: Option<f64>,
    /// The least.
    pub min: Option<f64>,
    /// The least value that 95% of the runs do not exceed.
    pub p95: Option<f64>,
    /// The greatest.
    pub max: Option<f64>,
    /// That of each run, in order of seed.
    pub values: Vec<Option<f64>>,
}

impl Spread {
    pub(crate) fn of(values: impl IntoIterator<Item = Option<f64>>) -> Self {
        let values: Vec<Option<f64>> = values.into_iter().map(|value| value.map(tidy)).collect();
        let mut sorted: Vec<f64> = values.iter().flatten().copied().collect();
        sorted.sort_by(f64::total_cmp);
        let (estimate, runs) = (Estimate::of(sorted.iter().copied()), sorted.len());
        let squares = |mean: f64| sorted.iter().map(|value| (value - mean).powi(2)).sum::<f64>();
        Self {
            runs,
            mean: estimate.map(|it| tidy(it.mean)),
            margin: estimate.and_then(|it| it.margin).map(tidy),
            deviation: estimate.filter(|_| runs > 1).map(|it| tidy((squares(it.mean) / (runs - 1) as f64).sqrt())),
            min: sorted.first().copied(),
            p95: sorted.get(rank(95, runs)).copied(),
            max: sorted.last().copied(),
            values,
        }
    }
}

/// The index, among `count` sorted values, of the first by which this percentage is reached.
pub(crate) fn rank(percent: usize, count: usize) -> usize {
    (percent * count).div_ceil(100).saturating_sub(1)
}

/// A clock that adds up tenths shows its rounding.
pub(crate) fn tidy(value: f64) -> f64 {
    (value * 1e6).round() / 1e6 + 0.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_without_the_figure_are_left_out_and_stay_visible() {
        let spread = Spread::of((1..=20).map(|value| Some(value.into())).chain([None]));
        assert_eq!((spread.runs, spread.values.len()), (20, 21));
        assert_eq!([spread.min, spread.mean, spread.p95, spread.max], [1.0, 10.5, 19.0, 20.0].map(Some));
        assert_eq!(spread.deviation, Some(tidy(35f64.sqrt())));
        assert_eq!((Spread::of([None]).mean, Spread::of([Some(1.0)]).deviation), (None, None));
    }
}
