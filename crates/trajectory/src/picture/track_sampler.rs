//! The tracks of a run of any length in bounded memory.

use std::collections::{BTreeMap, BTreeSet};

use passerby_plot::Map;

use super::colours::{colour_of, legend};
use crate::frame_sampler::is_chosen;
use crate::measure::distance;
use crate::{Header, Point, Sample};

const MAX_POINTS: usize = 300_000;

/// Points closer than this along a track, in metres, are not kept even in a short run.
const FINEST_SPACING: f64 = 0.05;

/// Points further apart would cut corners visibly, so beyond this, people are left out instead.
const COARSEST_SPACING: f64 = 0.8;

pub(super) struct TrackSampler {
    header: Header,
    tracks: BTreeMap<u64, SampledTrack>,
    points: usize,
    spacing: f64,
    one_in: u64,
}

struct SampledTrack {
    /// More than one where the person was not seen for a while. Each ends at the latest position.
    parts: Vec<Vec<Point>>,
    last_frame: u64,
    crowd: u32,
    radius: f64,
}

impl TrackSampler {
    pub(super) fn new(header: &Header) -> Self {
        let header = Header::new(header.frame_rate).crowds(&header.crowds);
        Self { header, tracks: BTreeMap::new(), points: 0, spacing: FINEST_SPACING, one_in: 1 }
    }

    pub(super) fn add_frame(&mut self, frame: u64, samples: &[Sample]) {
        for sample in samples.iter().filter(|sample| is_chosen(sample.id, self.one_in)) {
            let new = || SampledTrack {
                parts: Vec::new(),
                last_frame: frame,
                crowd: sample.crowd,
                radius: sample.drawn_radius(),
            };
            let track = self.tracks.entry(sample.id).or_insert_with(new);
            match track.parts.last_mut().filter(|_| !self.header.is_jump(track.last_frame, frame)) {
                Some(part) => self.points += extend(part, sample.position, self.spacing),
                None => {
                    track.parts.push(vec![sample.position]);
                    self.points += 1;
                }
            }
            track.last_frame = frame;
        }
        while self.points > MAX_POINTS {
            self.thin();
        }
    }

    fn thin(&mut self) {
        if self.spacing >= COARSEST_SPACING && self.tracks.len() > 100 && self.one_in < 1 << 31 {
            self.one_in *= 2;
            self.tracks.retain(|&id, _| is_chosen(id, self.one_in));
        } else {
            self.spacing *= 2.0;
        }
        self.points = 0;
        for track in self.tracks.values_mut() {
            // Parts that are only jumps apart would survive any spacing.
            track.parts.drain(..track.parts.len().saturating_sub(1000));
            for part in &mut track.parts {
                let points = std::mem::take(part);
                self.points += points.into_iter().map(|point| extend(part, point, self.spacing)).sum::<usize>();
            }
        }
    }

    /// What was left out, if people were.
    pub(super) fn note(&self) -> Option<String> {
        (self.one_in > 1).then(|| format!("Thinned: the tracks of one person in {} are drawn.", self.one_in))
    }

    pub(super) fn draw_on(&self, mut map: Map) -> Map {
        let crowds: BTreeSet<u32> = self.tracks.values().map(|track| track.crowd).collect();
        for track in self.tracks.values() {
            let mut points = track.parts.iter().flatten().copied();
            let Some(start) = points.next() else { continue };
            let end = points.next_back().unwrap_or(start);
            let colour = colour_of(track.crowd, &crowds, start, end);
            map = track.parts.iter().fold(map, |map, part| map.track(part.iter().copied(), colour));
            map = map.disc(end, track.radius / 2.0, colour);
        }
        legend(&self.header, &crowds).fold(map, |map, (name, colour)| map.legend(name, colour))
    }
}

/// Moves the end of a line to `point`, keeping the old end if it was far enough along. Returns the points gained.
fn extend(line: &mut Vec<Point>, point: Point, spacing: f64) -> usize {
    match &mut line[..] {
        [.., kept, end] if distance(*kept, *end) < spacing => {
            *end = point;
            0
        }
        _ => {
            line.push(point);
            1
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_run_stays_within_the_budget_and_keeps_its_ends() {
        let mut sampler = TrackSampler::new(&Header::new(10.0));
        for frame in 0..=2000 {
            sampler
                .add_frame(frame, &(1..=400).map(|id| Sample::new(id, [frame as f64, id as f64])).collect::<Vec<_>>());
        }
        assert!(sampler.tracks.values().flat_map(|track| &track.parts).map(Vec::len).sum::<usize>() <= MAX_POINTS);
        assert!(sampler.note().is_some());
        let line = &sampler.tracks[&1].parts[0];
        assert_eq!((line[0], line[line.len() - 1]), ([0.0, 1.0], [2000.0, 1.0]));
    }
}
