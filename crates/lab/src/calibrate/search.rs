//! Looking for the least of a noisy cost in the unit cube, in batches that can run side by side.

use passerby_core::Random;

use crate::Error;

/// The last round looks in a box of this width.
const LAST_WIDTH: f64 = 0.1;

/// Tries `trials` points, and returns each with its cost. A third of them cover the whole cube. The rest come in
/// rounds, each in a smaller box round the best so far. It needs no gradient, which a crowd does not have.
pub(super) fn explore(
    dimensions: usize,
    trials: usize,
    mut costs: impl FnMut(&[Vec<f64>]) -> Result<Vec<f64>, Error>,
) -> Result<Vec<(Vec<f64>, f64)>, Error> {
    let batch = 2 * dimensions + 2;
    let first = (trials / 3).max(batch).min(trials);
    let rounds = (trials - first).div_ceil(batch);
    let mut tried: Vec<(Vec<f64>, f64)> = Vec::new();
    for round in 0..=rounds {
        let count = if round == 0 { first } else { batch.min(trials - tried.len()) };
        let width = LAST_WIDTH.powf(round as f64 / rounds.max(1) as f64);
        let best = tried.iter().min_by(|a, b| a.1.total_cmp(&b.1));
        let corner = |axis: usize| best.map_or(0.0, |best| (best.0[axis] - width / 2.0).clamp(0.0, 1.0 - width));
        let place = |point: Vec<f64>| point.iter().enumerate().map(|(axis, at)| corner(axis) + width * at).collect();
        let points: Vec<Vec<f64>> = latin_hypercube(count, dimensions, round).map(place).collect();
        let costs = costs(&points)?;
        tried.extend(points.into_iter().zip(costs));
    }
    Ok(tried)
}

/// Points that fall one in each of `count` slices of every axis.
fn latin_hypercube(count: usize, dimensions: usize, round: usize) -> impl Iterator<Item = Vec<f64>> {
    let mut random = Random::new(1, round as u64, "calibration");
    let mut shuffled = |_| {
        let mut slices: Vec<usize> = (0..count).collect();
        slices.sort_by_cached_key(|_| random.bits());
        slices
    };
    let axes: Vec<Vec<usize>> = (0..dimensions).map(&mut shuffled).collect();
    (0..count).map(move |at| axes.iter().map(|slices| (slices[at] as f64 + 0.5) / count as f64).collect())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::with_cases(64) })]

        #[test]
        fn it_finds_the_bottom_of_a_bowl_within_its_budget(
            bottom in prop::collection::vec(0.0..1.0_f64, 1..=3),
            trials in 60_usize..90,
        ) {
            let cost = |point: &Vec<f64>| point.iter().zip(&bottom).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt();
            let tried = explore(bottom.len(), trials, |points| Ok(points.iter().map(cost).collect())).unwrap();
            prop_assert_eq!(tried.len(), trials);
            prop_assert!(tried.iter().flat_map(|trial| &trial.0).all(|at| (0.0..=1.0).contains(at)));
            prop_assert!(tried.iter().any(|trial| trial.1 < 0.08));
        }
    }
}
