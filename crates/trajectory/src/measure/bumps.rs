use std::collections::HashSet;

use super::distance;
use crate::{Recording, Sample};

/// Two people are apart again at this multiple of the touching distance, so that jitter is not counted as new bumps.
const RELEASE: f64 = 1.1;

/// How often somebody bumped into another, counted once for each of the two.
///
/// This is the number of bump events if the recording has events, and otherwise twice the number of [`contacts`]
/// between bodies of the given radius.
pub fn bumps(recording: &Recording, radius: f64) -> usize {
    if recording.header().has_events {
        recording.frames().flat_map(|frame| frame.samples).map(|sample| sample.events.bumps()).sum()
    } else {
        2 * contacts(recording, radius)
    }
}

/// How often two centres come closer than twice `radius`, from positions alone. A lasting contact counts once.
pub fn contacts(recording: &Recording, radius: f64) -> usize {
    let mut touching = HashSet::new();
    let mut count = 0;
    for frame in recording.frames() {
        let before = std::mem::take(&mut touching);
        for_each_pair_within(frame.samples, 2.0 * radius * RELEASE, |pair, apart| {
            let continues = before.contains(&pair);
            if continues || apart < 2.0 * radius {
                touching.insert(pair);
                count += usize::from(!continues);
            }
        });
    }
    count
}

/// Neighbours in the middle of a flight may count as being on different levels.
fn share_a_floor(a: &Sample, b: &Sample) -> bool {
    a.level == b.level || (a.z != b.z && (a.z - b.z).abs() < 1.0)
}

fn for_each_pair_within(samples: &[Sample], reach: f64, mut visit: impl FnMut([u64; 2], f64)) {
    let cell = |sample: &Sample| sample.position.map(|value| (value / reach).floor() as i64);
    let mut sorted: Vec<([i64; 2], &Sample)> = samples.iter().map(|sample| (cell(sample), sample)).collect();
    sorted.sort_unstable_by_key(|(cell, _)| *cell);
    for &([column, row], sample) in &sorted {
        for column in column.saturating_sub(1)..=column.saturating_add(1) {
            let start = sorted.partition_point(|(cell, _)| *cell < [column, row.saturating_sub(1)]);
            for (_, other) in sorted[start..].iter().take_while(|(cell, _)| *cell <= [column, row.saturating_add(1)]) {
                let apart = distance(sample.position, other.position);
                if sample.id < other.id && apart < reach && share_a_floor(sample, other) {
                    visit([sample.id, other.id], apart);
                }
            }
        }
    }
}
