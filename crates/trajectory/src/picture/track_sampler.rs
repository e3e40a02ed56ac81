//! The tracks of a run of any length in bounded memory.

use std::collections::{BTreeMap, BTreeSet};

use passerby_plot::{Colour, Map};

use super::colours::{colour_of, legend};
use super::levels::panel_of;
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
    levels: usize,
    tracks: BTreeMap<u64, SampledTrack>,
    points: usize,
    spacing: f64,
    one_in: u64,
}

struct SampledTrack {
    /// Each with its level. A new one begins on another level, or where the person was not seen for a while.
    parts: Vec<(usize, Vec<Point>)>,
    last_frame: u64,
    crowd: u32,
    radius: f64,
}

impl TrackSampler {
    pub(super) fn new(header: &Header) -> Self {
        let (header, levels) = (Header::new(header.frame_rate).crowds(&header.crowds), header.levels.len());
        Self { header, levels, tracks: BTreeMap::new(), points: 0, spacing: FINEST_SPACING, one_in: 1 }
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
            let level = panel_of(sample.level, self.levels);
            let is_unbroken = !self.header.is_jump(track.last_frame, frame);
            match track.parts.last_mut().filter(|(on, _)| *on == level && is_unbroken) {
                Some((_, part)) => self.points += extend(part, sample.position, self.spacing),
                None => {
                    track.parts.push((level, vec![sample.position]));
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
            for (_, part) in &mut track.parts {
                let points = std::mem::take(part);
                self.points += points.into_iter().map(|point| extend(part, point, self.spacing)).sum::<usize>();
            }
        }
    }

    /// What was left out, if people were.
    pub(super) fn note(&self) -> Option<String> {
        (self.one_in > 1).then(|| format!("Thinned: the tracks of one person in {} are drawn.", self.one_in))
    }

    fn crowds(&self) -> BTreeSet<u32> {
        self.tracks.values().map(|track| track.crowd).collect()
    }

    pub(super) fn legend(&self) -> Vec<(&String, Colour)> {
        legend(&self.header, &self.crowds()).collect()
    }

    /// Draws on the map of each level, as far as there are maps.
    pub(super) fn draw_on(&self, mut maps: Vec<Map>) -> Vec<Map> {
        let crowds = self.crowds();
        let mut add = |level: usize, draw: &dyn Fn(Map) -> Map| {
            if let Some(map) = maps.get_mut(level) {
                *map = draw(std::mem::take(map));
            }
        };
        for track in self.tracks.values() {
            let mut points = track.parts.iter().flat_map(|(level, part)| part.iter().map(|&point| (*level, point)));
            let Some(start) = points.next() else { continue };
            let (last_level, end) = points.next_back().unwrap_or(start);
            let colour = colour_of(track.crowd, &crowds, start.1, end);
            for (level, part) in &track.parts {
                add(*level, &|map| map.track(part.iter().copied(), colour));
            }
            add(last_level, &|map| map.disc(end, track.radius / 2.0, colour));
        }
        maps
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
        assert!(
            sampler.tracks.values().flat_map(|track| &track.parts).map(|part| part.1.len()).sum::<usize>()
                <= MAX_POINTS
        );
        assert!(sampler.note().is_some());
        let line = &sampler.tracks[&1].parts[0].1;
        assert_eq!((line[0], line[line.len() - 1]), ([0.0, 1.0], [2000.0, 1.0]));
    }
}
