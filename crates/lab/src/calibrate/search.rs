//! Looking for the least sum of noisy residuals in the unit cube, in batches that can run side by side.
//!
//! Each round samples a box, fits a plane to every residual, and moves a smaller box to where the planes promise least.
//! Using the residuals one by one, and not only their sum, lets a few hundred runs fit a few dozen keys.

use passerby_core::Random;

use super::regression::least_squares;
use crate::Error;

/// The last round samples a box of this width.
const LAST_WIDTH: f64 = 0.3;
/// A point that lies this many widths from the box, on a typical axis, counts for 1/e as much in the planes.
const LOCALITY: f64 = 0.45;
/// Residuals below this are noise: the sum of sizes is rounded off there.
const NOISE: f64 = 0.03;
/// Keeps the planes flat along axes that the points say little about, and the move short.
const FLATNESS: f64 = 0.05;
const INERTIA: f64 = 0.02;

/// A point and its residuals.
type Trial = (Vec<f64>, Vec<f64>);

/// Tries `trials` points, and returns which of them to take. It needs no gradient, which a crowd does not have.
pub(super) fn explore(
    dimensions: usize,
    trials: usize,
    weights: &[f64],
    mut residuals: impl FnMut(&[Vec<f64>]) -> Result<Vec<Vec<f64>>, Error>,
) -> Result<usize, Error> {
    let rounds = (trials.saturating_sub(1) / (dimensions + dimensions / 4 + 3)).max(1);
    let (mut tried, mut centres, mut centre): (Vec<Trial>, _, _) = (Vec::new(), Vec::new(), vec![0.5; dimensions]);
    for round in 0..=rounds {
        let width = libm::pow(LAST_WIDTH, round as f64 / (rounds - 1).max(1) as f64);
        let count = (trials - 1 - tried.len()).checked_div(rounds - round).unwrap_or(1);
        let place = |point: Vec<f64>| {
            point.iter().zip(&centre).map(|(at, centre)| (centre + width * (at - 0.5)).clamp(0.0, 1.0)).collect()
        };
        let round_it = latin_hypercube(count.saturating_sub(1), dimensions, round).map(place);
        let points: Vec<Vec<f64>> = std::iter::once(centre.clone()).chain(round_it).take(count).collect();
        centres.push(tried.len());
        let residuals = residuals(&points)?;
        tried.extend(points.into_iter().zip(residuals));
        centre = next_centre(&tried, &centre, width, weights);
    }
    // The best of all points is the luckiest, so it is taken only if luck cannot be the reason.
    let cost = |at: usize| {
        let sum: f64 = tried[at].1.iter().zip(weights).map(|(residual, weight)| weight * residual.abs()).sum();
        if centres.contains(&at) { sum } else { 1.25 * sum }
    };
    Ok((0..tried.len()).min_by(|&a, &b| cost(a).total_cmp(&cost(b))).unwrap_or(0))
}

fn next_centre(tried: &[Trial], centre: &[f64], width: f64, weights: &[f64]) -> Vec<f64> {
    let offsets =
        |point: &[f64]| point.iter().zip(centre).map(|(at, centre)| (at - centre) / width).collect::<Vec<_>>();
    let rows: Vec<Vec<f64>> = tried.iter().map(|trial| [offsets(&trial.0), vec![1.0]].concat()).collect();
    let nearness = |row: &Vec<f64>| {
        let mean_square = row[..centre.len()].iter().map(|offset| offset * offset).sum::<f64>() / centre.len() as f64;
        libm::exp(-mean_square / (LOCALITY * LOCALITY))
    };
    let nearness: Vec<f64> = rows.iter().map(nearness).collect();
    let ridge = [vec![FLATNESS; centre.len()], vec![1e-9]].concat();
    let plane = |figure: usize| {
        let values: Vec<f64> = tried.iter().map(|trial| trial.1[figure]).collect();
        least_sizes(&rows, &values, &nearness, &ridge, 3.0 * NOISE)
    };
    let (slopes, levels): (Vec<Vec<f64>>, Vec<f64>) =
        (0..weights.len()).map(plane).map(|plane| (plane[..centre.len()].to_vec(), -plane[centre.len()])).unzip();
    let total: f64 = weights.iter().sum();
    let weights: Vec<f64> = weights.iter().map(|weight| weight / total / NOISE).collect();
    // An axis that would leave the box, or the cube, is held at its edge while the others move again.
    let (mut held, mut step): (Vec<Option<f64>>, _) = (vec![None; centre.len()], Vec::new());
    for _ in 0..4 {
        let free =
            |slope: &Vec<f64>| slope.iter().zip(&held).map(|(slope, held)| held.map_or(*slope, |_| 0.0)).collect();
        let rest = |(slope, level): (&Vec<f64>, &f64)| {
            level - slope.iter().zip(&held).map(|(slope, held)| slope * held.unwrap_or(0.0)).sum::<f64>()
        };
        let (rows, rest): (Vec<_>, Vec<_>) =
            (slopes.iter().map(free).collect(), slopes.iter().zip(&levels).map(rest).collect());
        step = least_sizes(&rows, &rest, &weights, &vec![INERTIA; centre.len()], NOISE);
        for ((step, held), centre) in step.iter_mut().zip(&mut held).zip(centre) {
            let within = held.unwrap_or(*step).clamp((-centre / width).max(-0.5), ((1.0 - centre) / width).min(0.5));
            *held = (within != *step).then_some(within);
            *step = within;
        }
    }
    centre.iter().zip(step).map(|(centre, step)| (centre + width * step).clamp(0.0, 1.0)).collect()
}

/// As [`least_squares`], but a misfit beyond `noise` counts by its size, so that one jammed run does not tilt a plane.
fn least_sizes(rows: &[Vec<f64>], values: &[f64], weights: &[f64], ridge: &[f64], noise: f64) -> Vec<f64> {
    (0..8).fold(least_squares(rows, values, weights, ridge), |solution, _| {
        let weight = |((row, value), weight): ((&Vec<f64>, &f64), &f64)| {
            let misfit = row.iter().zip(&solution).map(|(a, b)| a * b).sum::<f64>() - value;
            weight * noise / misfit.abs().max(noise)
        };
        least_squares(rows, values, &rows.iter().zip(values).zip(weights).map(weight).collect::<Vec<_>>(), ridge)
    })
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
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::with_cases(32) })]

        #[test]
        fn it_finds_where_curved_noisy_residuals_vanish(root in prop::collection::vec(0.0..1.0_f64, 1..=8)) {
            let (trials, mut random, mut tried) = (20 + 12 * root.len(), Random::new(1, 0, "noise"), Vec::new());
            let mut residuals = |point: &Vec<f64>| {
                let off = |axis: usize| point[axis % root.len()].exp() - root[axis % root.len()].exp();
                let residual = |axis| off(axis) + 0.3 * off(axis + 1) + f64::from(random.normal(0.0, 0.01));
                (0..root.len()).map(residual).collect::<Vec<_>>()
            };
            let best = explore(root.len(), trials, &vec![1.0; root.len()], |points| {
                tried.extend_from_slice(points);
                Ok(points.iter().map(&mut residuals).collect())
            });
            prop_assert_eq!(tried.len(), trials);
            prop_assert!(tried.iter().flatten().all(|at| (0.0..=1.0).contains(at)));
            prop_assert!(tried[best.unwrap()].iter().zip(&root).all(|(at, root)| (at - root).abs() < 0.05));
        }

        #[test]
        fn any_budget_is_kept(dimensions in 1_usize..6, trials in 1_usize..30) {
            let mut count = 0;
            let best = explore(dimensions, trials, &[1.0], |points| {
                count += points.len();
                Ok(points.iter().map(|point| vec![point[0]]).collect())
            });
            prop_assert!(count == trials && best.unwrap() < trials);
        }
    }
}
