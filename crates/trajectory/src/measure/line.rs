use std::ops::RangeInclusive;

use super::gaps::{gaps, recorded_steps};
use super::{Storey, distance};
use crate::{Error, Point, Recording, Sample};

/// A step that ends this close to the line, in metres, has not crossed it yet. The value is PedPy's.
const ON_THE_LINE: f64 = 1e-5;

/// The first time that somebody is past a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Crossing {
    /// Who crossed.
    pub id: u64,
    /// The frame in which they are first past the line.
    pub frame: u64,
}

/// Everybody's first crossing of a line, in either direction, in order of time.
pub fn crossings(recording: &Recording, line: [Point; 2]) -> Vec<Crossing> {
    Storey::first(recording).crossings(line)
}

/// The flow across a line, leaving out the first and the last tenth of the people.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Flow {
    /// People a second.
    pub per_second: f64,
    /// How many cross in the whole recording.
    pub people: usize,
    /// From the 10th to the 90th percentile crossing.
    pub frames: RangeInclusive<u64>,
}

/// The flow across a line. Fails unless people cross it at different times.
///
/// The time in [`gaps`], and those who crossed in it, are left out.
pub fn flow(recording: &Recording, line: [Point; 2]) -> Result<Flow, Error> {
    Storey::first(recording).flow(line)
}

impl Storey<'_> {
    /// As [`crossings`], on this level.
    pub fn crossings(self, line: [Point; 2]) -> Vec<Crossing> {
        let mut crossings: Vec<Crossing> = self
            .recording
            .tracks()
            .filter_map(|track| {
                let (_, (frame, _)) = track.steps().find(|&((before, from), (after, to))| {
                    let is_after_gap = self.recording.header().is_jump(before, after);
                    passes(self.level, line, [from, to]) && (from.level == to.level || !is_after_gap)
                })?;
                Some(Crossing { id: track.id(), frame })
            })
            .collect();
        crossings.sort_by_key(|crossing| crossing.frame);
        crossings
    }

    /// As [`flow`], on this level.
    pub fn flow(self, line: [Point; 2]) -> Result<Flow, Error> {
        let (recording, crossings) = (self.recording, self.crossings(line));
        let people = crossings.len();
        let [first, last] = [0.1, 0.9].map(|share| ((share * people as f64).ceil() as usize).saturating_sub(1));
        let gaps = gaps(recording);
        match (crossings.get(first), crossings.get(last)) {
            (Some(start), Some(end)) if recorded_steps(&gaps, start.frame, end.frame) > 0 => {
                let seconds = recording.header().time_of(recorded_steps(&gaps, start.frame, end.frame));
                let was_recorded = |at: &&Crossing| gaps.binary_search_by_key(&at.frame, |gap| gap.end).is_err();
                let counted = crossings[first + 1..=last].iter().filter(was_recorded).count();
                Ok(Flow { per_second: counted as f64 / seconds, people, frames: start.frame..=end.frame })
            }
            _ => {
                Err(Error::new(format!("a flow needs people who cross the line at different times; {people} cross it")))
            }
        }
    }
}

/// Whether a step from one sample to the next crosses a line on a level. In the middle of a flight, where the samples
/// change level, it does so on both.
pub fn passes(level: u32, line: [Point; 2], [from, to]: [&Sample; 2]) -> bool {
    (from.level == level || to.level == level) && crosses([from.position, to.position], line)
}

fn crosses(step: [Point; 2], line: [Point; 2]) -> bool {
    let sides = |[a, b]: [Point; 2], ends: [Point; 2]| {
        ends.map(|end| (b[0] - a[0]) * (end[1] - a[1]) - (b[1] - a[1]) * (end[0] - a[0]))
    };
    let touches = match sides(line, step) {
        [0.0, 0.0] => distance_to(line, step[0]) < ON_THE_LINE || distance_to(step, line[0]) < ON_THE_LINE,
        [from, to] => from * to <= 0.0 && sides(step, line).iter().product::<f64>() <= 0.0,
    };
    touches && distance_to(line, step[1]) >= ON_THE_LINE
}

fn distance_to([a, b]: [Point; 2], point: Point) -> f64 {
    let along = (point[0] - a[0]) * (b[0] - a[0]) + (point[1] - a[1]) * (b[1] - a[1]);
    let share = (along / distance(a, b).powi(2).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    distance(point, [0, 1].map(|axis| a[axis] + share * (b[axis] - a[axis])))
}
