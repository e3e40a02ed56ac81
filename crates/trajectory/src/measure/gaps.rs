use std::collections::HashSet;
use std::ops::Range;

use crate::{Frame, Recording, Status};

/// When this many vanish at once, and this many then appear at once, the floor was not empty in between.
const TOO_MANY_AT_ONCE: usize = 3;

/// The stretches in which people walked and nothing was recorded, as in a jump in time. Each runs from the last frame
/// before it to the first after it. The other figures leave them out.
///
/// Frames that are absent because nobody was there are no gap.
pub fn gaps(recording: &Recording) -> Vec<Range<u64>> {
    let stride = stride(recording);
    let was_occupied = |before: &Frame, after: &Frame| {
        let underway: HashSet<u64> =
            before.samples.iter().filter(|it| it.status != Status::Arrived).map(|sample| sample.id).collect();
        // Only a file with events tells who has arrived.
        (recording.header().has_events && !underway.is_empty())
            || underway.len().min(after.samples.len()) >= TOO_MANY_AT_ONCE
            || after.samples.iter().any(|sample| underway.contains(&sample.id))
    };
    let steps = recording.frames().zip(recording.frames().skip(1));
    let long = steps.filter(|(before, after)| after.number - before.number >= 2 * stride);
    long.filter(|(before, after)| was_occupied(before, after)).map(|step| step.0.number..step.1.number).collect()
}

/// The usual step in number from one frame to the next: 1, unless only every so many were kept.
fn stride(recording: &Recording) -> u64 {
    let mut steps: Vec<u64> = recording
        .frames()
        .zip(recording.frames().skip(1))
        .map(|(before, after)| after.number - before.number)
        .collect();
    steps.sort_unstable();
    steps.get(steps.len().saturating_sub(1) / 2).copied().unwrap_or(1)
}

/// How many steps of one frame from `from` to `to`, which are both recorded, are in none of the `gaps`.
pub(super) fn recorded_steps(gaps: &[Range<u64>], from: u64, to: u64) -> u64 {
    let inside = gaps.iter().filter(|gap| from <= gap.start && gap.end <= to);
    to - from - inside.map(|gap| gap.end - gap.start).sum::<u64>()
}

/// How many frames there would be from `from` to `to` if the empty ones had been stored.
pub(super) fn frame_count(recording: &Recording, from: u64, to: u64) -> f64 {
    let gaps = gaps(recording);
    let stretches = 1 + gaps.iter().filter(|gap| from <= gap.start && gap.end <= to).count();
    recorded_steps(&gaps, from, to) as f64 / stride(recording) as f64 + stretches as f64
}
