//! How people meet in the open. Single paths follow each person's own purpose too much to be compared.

use std::collections::BTreeMap;

use glam::DVec2;
use passerby_trajectory::{Recording, Track};

use crate::Error;

/// The 10th and 25th percentile of the distance at which strangers pass; the share of them who are on a collision
/// course 3 s before; and the median distance between companions.
pub(super) const FIGURES: [&str; 4] = ["near", "usual", "undecided", "company"];
/// Real and simulated tracks are both sampled at this interval, in seconds.
pub(super) const SAMPLE: f64 = 0.4;
/// The least speed of a walker, and of two who pass relative to each other, in metres a second.
const WALKING: f64 = 0.5;
const PASSING: f64 = 1.0;
/// Strangers who will miss each other by less than these, in metres, meet and collide.
const ENCOUNTER: f64 = 2.0;
const COLLISION: f64 = 0.4;
/// A longer recording than this, in seconds, has a wrong frame rate or wrong frame numbers.
const LONGEST: f64 = 86_400.0;

/// One person's track, sampled evenly.
pub(super) struct Walk {
    pub(super) group: Option<usize>,
    /// The number of the first sample, counted from the recording's first frame.
    pub(super) first: usize,
    pub(super) points: Vec<DVec2>,
}

pub(super) fn walks(recording: &Recording, group_of: impl Fn(u64) -> Option<usize>) -> Result<Vec<Walk>, Error> {
    if recording.duration() > LONGEST {
        return Err(Error::new("this recording lasts more than a day: is its frame rate right?"));
    }
    let start = recording.frames().next().map_or(0, |frame| frame.number);
    let walk = |track: Track| {
        let in_samples = |frame: u64| recording.header().time_of(frame - start) / SAMPLE;
        let seen: Vec<(f64, DVec2)> =
            track.samples().map(|(frame, it)| (in_samples(frame), it.position.into())).collect();
        let point = |sample: usize| {
            let after = seen.partition_point(|seen| seen.0 < sample as f64).min(seen.len() - 1);
            let ((from, here), (to, there)) = (seen[after.saturating_sub(1)], seen[after]);
            if to > from { here.lerp(there, (sample as f64 - from) / (to - from)) } else { there }
        };
        let (first, last) = ((seen[0].0 - 1e-6).ceil() as usize, (seen[seen.len() - 1].0 + 1e-6) as usize);
        Walk { group: group_of(track.id()), first, points: (first..=last).map(point).collect() }
    };
    Ok(recording.tracks().map(walk).collect())
}

pub(super) fn figures(walks: &[Walk]) -> [Option<f64>; FIGURES.len()] {
    let mut moments: BTreeMap<usize, Vec<(usize, DVec2, DVec2)>> = BTreeMap::new();
    for (person, walk) in walks.iter().enumerate() {
        for (points, sample) in walk.points.windows(3).zip(walk.first..) {
            let velocity = (points[2] - points[0]) / (2.0 * SAMPLE);
            moments
                .entry(sample)
                .or_default()
                .extend((velocity.length() > WALKING).then_some((person, points[1], velocity)));
        }
    }
    let (mut passes, mut early, mut company) = (BTreeMap::new(), Vec::new(), Vec::new());
    for walkers in moments.values() {
        for (one, other) in (0..walkers.len()).flat_map(|at| walkers[..at].iter().map(move |it| (it, &walkers[at]))) {
            let (offset, relative) = (other.1 - one.1, other.2 - one.2);
            let until = -offset.dot(relative) / relative.length_squared();
            let miss = (offset + relative * until).length();
            if walks[one.0].group.is_some() && walks[one.0].group == walks[other.0].group {
                company.push(offset.length());
            } else if relative.length() > PASSING && miss < ENCOUNTER {
                if until.abs() <= 0.3 {
                    passes.entry((one.0, other.0)).and_modify(|least| *least = miss.min(*least)).or_insert(miss);
                } else if (2.5..=3.5).contains(&until) {
                    early.push(f64::from(miss < COLLISION));
                }
            }
        }
    }
    let passes: Vec<f64> = passes.into_values().collect();
    [quantile(passes.clone(), 0.1), quantile(passes, 0.25), passerby_report::seeds::mean(early), quantile(company, 0.5)]
}

fn quantile(mut values: Vec<f64>, share: f64) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    let rank = share * values.len().checked_sub(1)? as f64;
    Some(values[rank as usize] + rank.fract() * (values[rank.ceil() as usize] - values[rank as usize]))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn a_pair_that_meets_a_stranger_gives_its_spacings(aside in 0.05..1.9_f64, spacing in 2.0..3.0_f64, turn in 0.0..6.0_f64) {
            let walk = |group, from: [f64; 2], speed: f64| {
                let point = |sample| DVec2::from(from) + DVec2::X * speed * SAMPLE * f64::from(sample);
                Walk { group, first: 0, points: (0..25).map(|sample| DVec2::from_angle(turn).rotate(point(sample))).collect() }
            };
            let found = figures(&[walk(Some(0), [0.0, 0.0], 1.2), walk(Some(0), [0.0, -spacing], 1.2), walk(None, [14.0, aside], -1.3)]);
            let expected = [aside, aside, f64::from(aside < COLLISION), spacing];
            prop_assert!(found.iter().zip(expected).all(|(found, expected)| (found.unwrap() - expected).abs() < 1e-9));
        }
    }
}
