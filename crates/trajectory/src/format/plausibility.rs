//! Warns of recordings that cannot be true of people, which is how a misread file shows.

use super::median;
use crate::measure::distance;
use crate::{Bounds, Recording};

/// No crowd is this fast, in metres a second.
pub(super) const ABSURD_SPEED: f64 = 15.0;
/// A crowd that runs stays under this.
const RUNNING_SPEED: f64 = 5.0;
/// Tracks whose quickest twentieth is slower than this are of people who never walk.
const CRAWLING_SPEED: f64 = 0.15;
/// Heights that differ by more metres than this are not those of heads on one floor.
const STOREY: f64 = 2.2;

pub(super) fn doubts(recording: &Recording) -> impl Iterator<Item = String> {
    [speed(recording).or_else(|| leaps(recording)), one_line(recording)].into_iter().flatten()
}

fn speed(recording: &Recording) -> Option<String> {
    let speeds: Vec<f64> = recording.frames().flat_map(|frame| frame.samples).map(|sample| sample.speed()).collect();
    let walking = speeds.iter().filter(|&&speed| speed > CRAWLING_SPEED).count();
    let is_crawl = 20 * walking < speeds.len();
    let usual = median(speeds.into_iter().filter(|&speed| speed > 0.0).collect())?;
    (usual > RUNNING_SPEED || is_crawl).then(|| {
        let shown = if is_crawl { format!("only {usual:.3}") } else { format!("{usual:.0}") };
        format!("people usually move at {shown} m/s here, so the `unit` or the frame rate is probably wrong")
    })
}

fn leaps(recording: &Recording) -> Option<String> {
    let header = recording.header();
    let mut leaps = recording.tracks().flat_map(|track| track.steps()).filter(|((start, from), (end, to))| {
        distance(from.position, to.position) > (ABSURD_SPEED * header.time_of(end - start)).max(1.0)
    });
    let ((frame, who), _) = leaps.next()?;
    let (count, id, time) = (1 + leaps.count(), who.id, header.time_of(frame));
    Some(format!(
        "people leap at over {ABSURD_SPEED} m/s {count} time(s), as person {id} does at {time:.1} s; ids may be mixed up"
    ))
}

fn one_line(recording: &Recording) -> Option<String> {
    let bounds: Bounds = recording.frames().flat_map(|frame| frame.samples).map(|sample| sample.position).collect();
    let axis = bounds.size().iter().position(|&side| side == 0.0).filter(|_| recording.tracks().len() > 1)?;
    Some(format!("everyone's {} is always {}, so it may be the wrong column", ["x", "y"][axis], bounds.min[axis]))
}

/// For the heights, in metres, of a file that has no levels.
pub(super) fn several_storeys(heights: impl Iterator<Item = f64>) -> Option<String> {
    let (low, high) = heights.fold((f64::MAX, f64::MIN), |(low, high), z| (low.min(z), high.max(z)));
    (high - low > STOREY).then(|| {
        format!("z goes from {low:.1} to {high:.1} m, but the file names no levels, so all are taken as on one floor")
    })
}
