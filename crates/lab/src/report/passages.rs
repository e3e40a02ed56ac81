//! Who passes the doors and flights, and when.

use std::collections::HashSet;

use passerby_trajectory::{Bounds, Feature, FeatureKind, Header, Point, Sample, measure};

use super::figures::{COUNT, DOWN, FIRST, FLOW, LAST, PEAK_FLOW, PEAK_SPECIFIC_FLOW, Subject, UP, Values};
use super::spread::{rank, tidy};

/// A door's line or the foot of a flight, with everybody's first crossing of it.
pub(super) struct Passage<'a> {
    feature: &'a Feature,
    kind: &'static str,
    line: [Point; 2],
    bounds: Bounds,
    /// For a flight, the level of its head and the middle of that edge.
    head: Option<(u32, Point)>,
    people: HashSet<u64>,
    times: Vec<f64>,
    /// How many crossed towards the head.
    entered: usize,
}

impl<'a> Passage<'a> {
    pub(super) fn at(feature: &'a Feature) -> Option<Self> {
        let (kind, line, flight) = match &feature.kind {
            FeatureKind::Door(line) => ("door", *line, None),
            FeatureKind::Stair(flight) => ("stair", flight.foot, Some(flight)),
            FeatureKind::Ramp(flight) => ("ramp", flight.foot, Some(flight)),
            FeatureKind::Escalator(flight) => ("escalator", flight.foot, Some(flight)),
            _ => return None,
        };
        let head = flight.map(|flight| (flight.head_level, Bounds::from_iter(flight.head).centre()));
        let (people, times, entered) = Default::default();
        Some(Self { feature, kind, line, bounds: Bounds::from_iter(line).grown(0.01), head, people, times, entered })
    }

    pub(super) fn level(&self) -> usize {
        self.feature.level as usize
    }

    /// Takes one person's step between consecutive frames, which ends at `time`.
    pub(super) fn add_step(&mut self, step: [&Sample; 2], time: f64) {
        let ([from, to], Bounds { min, max }) = (step.map(|sample| sample.position), self.bounds);
        let is_near = (0..2).all(|axis| from[axis].max(to[axis]) >= min[axis] && from[axis].min(to[axis]) <= max[axis]);
        if is_near && measure::passes(self.feature.level, self.line, step) && self.people.insert(step[1].id) {
            let [a, b] = self.line;
            let is_left = |[x, y]: Point| (b[0] - a[0]) * (y - a[1]) > (b[1] - a[1]) * (x - a[0]);
            self.entered += usize::from(self.head.is_some_and(|(_, head)| is_left(head) == is_left(to)));
            self.times.push(time);
        }
    }

    /// `is_whole` says whether everybody was seen all the time. If not, a flow would be a miscount.
    pub(super) fn subject(&self, header: &Header, window: f64, is_whole: bool) -> Subject<Option<f64>> {
        let level = |index: u32| header.levels.get(index as usize);
        let width = tidy(libm::hypot(self.line[0][0] - self.line[1][0], self.line[0][1] - self.line[1][1]));
        let mut figures = counts(&self.times, window);
        figures.push((PEAK_SPECIFIC_FLOW, peak_flow(&self.times, window).map(|flow| flow / width)));
        for (_, flow) in figures.iter_mut().filter(|figure| [FLOW, PEAK_FLOW, PEAK_SPECIFIC_FLOW].contains(&figure.0)) {
            *flow = flow.filter(|_| is_whole);
        }
        if let Some((head, _)) = self.head {
            let [foot, head] = [self.feature.level, head].map(|index| level(index).map_or(0.0, |it| it.elevation));
            let up = if head >= foot { self.entered } else { self.times.len() - self.entered };
            figures.splice(1..1, [(UP, up), (DOWN, self.times.len() - up)].map(|it| (it.0, Some(it.1 as f64))));
        }
        let name = |index: u32| level(index).map(|level| level.name.clone());
        let subject = Subject::new(self.kind, &self.feature.name, name(self.feature.level), figures);
        Subject { head_level: self.head.and_then(|head| name(head.0)), width: Some(width), ..subject }
    }
}

/// The figures of people who pass one place at these times, which are in order.
pub(super) fn counts(times: &[f64], window: f64) -> Values {
    let [first, last] = [10, 90].map(|percent| rank(percent, times.len()));
    let span = times.get(first).zip(times.get(last)).map(|(from, to)| to - from).filter(|span| *span > 1e-6);
    vec![
        (COUNT, Some(times.len() as f64)),
        (FIRST, times.first().copied()),
        (LAST, times.last().copied()),
        (FLOW, span.map(|span| (last - first) as f64 / span)),
        (PEAK_FLOW, peak_flow(times, window)),
    ]
}

fn peak_flow(times: &[f64], window: f64) -> Option<f64> {
    let within = |from: usize| times[from..].partition_point(|time| time - times[from] < window - 1e-4);
    (0..times.len()).map(within).max().map(|people| people as f64 / window)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flow_ignores_stragglers_and_a_peak_finds_the_burst() {
        let times: Vec<f64> = (0..19).map(|person| 0.5 * f64::from(person)).chain([500.0]).collect();
        let values = |times: &[f64]| counts(times, 5.0).into_iter().map(|figure| figure.1).collect::<Vec<_>>();
        assert_eq!(values(&times), [20.0, 0.0, 500.0, 2.0, 2.0].map(Some));
        assert_eq!(values(&[3.0]), [Some(1.0), Some(3.0), Some(3.0), None, Some(0.2)]);
        assert_eq!(values(&[]), [Some(0.0), None, None, None, None]);
    }
}
