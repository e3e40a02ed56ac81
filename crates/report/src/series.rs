//! A count against time, in memory that does not grow with the run.

use serde::Serialize;

use crate::spread::tidy;

const MOST_POINTS: u64 = 1000;

/// The value in every `stride`th frame, or `None` where it is not known.
#[derive(Clone, Debug)]
pub(crate) struct Series {
    stride: u64,
    values: Vec<Option<u32>>,
    /// The latest frame, and its value.
    latest: (u64, Option<u32>),
    most: u32,
}

impl Series {
    pub(crate) fn new(stride: u64) -> Self {
        Self { stride, values: Vec::new(), latest: (0, None), most: 0 }
    }

    pub(crate) fn push(&mut self, frame: u64, value: Option<u32>) {
        while frame / self.stride >= MOST_POINTS {
            self.stride *= 2;
            self.values = self.values.iter().copied().step_by(2).collect();
        }
        self.values.resize(frame.div_ceil(self.stride) as usize, None);
        self.values.extend(frame.is_multiple_of(self.stride).then_some(value));
        (self.latest, self.most) = ((frame, value), self.most.max(value.unwrap_or(0)));
    }

    /// The greatest value of any frame.
    pub(crate) fn most(&self) -> u32 {
        self.most
    }

    pub(crate) fn latest(&self) -> Option<u32> {
        self.latest.1
    }

    /// A run that has ended stays as it was.
    fn at(&self, frame: u64) -> Option<u32> {
        if frame >= self.latest.0 { self.latest.1 } else { self.values[(frame / self.stride) as usize] }
    }
}

/// One series over the seeds. Where any run does not know its value, none is given.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Curve {
    pub(crate) time: Vec<f64>,
    pub(crate) mean: Vec<Option<f64>>,
    pub(crate) min: Vec<Option<u32>>,
    pub(crate) max: Vec<Option<u32>>,
}

impl Curve {
    pub(crate) fn of(runs: &[&Series], frame_rate: f64) -> Self {
        let stride = runs.iter().map(|run| run.stride).max().unwrap_or(1);
        let end = runs.iter().map(|run| run.latest.0).max().unwrap_or(0);
        let mut curve = Self { time: Vec::new(), mean: Vec::new(), min: Vec::new(), max: Vec::new() };
        for frame in (0..=end.div_ceil(stride)).map(|point| point * stride) {
            let values: Vec<u32> = runs.iter().map(|run| run.at(frame)).collect::<Option<_>>().unwrap_or_default();
            curve.time.push(tidy(frame.min(end) as f64 / frame_rate));
            curve.mean.push(crate::seeds::mean(values.iter().copied().map(f64::from)).map(tidy));
            curve.min.push(values.iter().copied().min());
            curve.max.push(values.iter().copied().max());
        }
        curve
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 32, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
        })]

        #[test]
        fn a_curve_is_short_and_true_and_leaves_a_jump_open(end in 0..20_000_u64, from in 0..9000_u64, leap in 0..9000_u64) {
            let is_seen = |frame: u64| frame <= from || frame >= from + leap || frame == end;
            let mut series = Series::new(3);
            (0..=end).filter(|&frame| is_seen(frame)).for_each(|frame| series.push(frame, Some(frame as u32)));
            let curve = Curve::of(&[&series], 1.0);
            prop_assert!(curve.time.len() <= 1001 && curve.time.last() == Some(&(end as f64)));
            for (&time, &mean) in curve.time.iter().zip(&curve.mean) {
                prop_assert_eq!(mean, is_seen(time as u64).then_some(time));
            }
        }
    }
}
