//! Who passes the doors and flights, and when.

use std::collections::{HashMap, HashSet};

use passerby_trajectory::{Bounds, Feature, FeatureKind, Header, Point, Sample, measure};

use crate::figures::{COUNT, DOWN, FIRST, FLOW, LAST, PEAK_FLOW, PEAK_SPECIFIC_FLOW, Subject, UP, Values};
use crate::spread::{rank, tidy};

/// A step is taken to begin this much earlier, in metres. PedPy's rule would otherwise lose whoever ends a step within
/// 0.01 mm past a line, who has not crossed it then and does not touch it next.
const RUN_UP: f64 = 1e-4;

/// Who has crossed a line and when, in order.
struct Counter {
    level: u32,
    line: [Point; 2],
    bounds: Bounds,
    crossings: Vec<Crossing>,
}

#[derive(Clone, Copy)]
struct Crossing {
    person: u64,
    time: f64,
    step: [f64; 2],
}

impl Counter {
    fn add_step(&mut self, [from, to]: [&Sample; 2], time: f64) {
        let (start, end, Bounds { min, max }) = (from.position, to.position, self.bounds);
        if (0..2).any(|axis| start[axis].max(end[axis]) < min[axis] || start[axis].min(end[axis]) > max[axis]) {
            return;
        }
        let (mut from, share) = (*from, RUN_UP / length([start, end]).max(RUN_UP));
        from.position = [0, 1].map(|axis| start[axis] - share * (end[axis] - start[axis]));
        if measure::passes(self.level, self.line, [&from, to]) {
            self.crossings.push(Crossing { person: to.id, time, step: [0, 1].map(|axis| end[axis] - start[axis]) });
        }
    }

    /// When each person first crossed.
    fn first_times(&self) -> Vec<f64> {
        let mut seen = HashSet::new();
        self.crossings.iter().filter(|it| seen.insert(it.person)).map(|it| it.time).collect()
    }

    fn leads_towards(&self, crossing: &Crossing, other: &Self) -> bool {
        let [from, to] = self.line;
        let side = |[x, y]: [f64; 2]| (to[0] - from[0]) * y - (to[1] - from[1]) * x;
        side(crossing.step) * side([0, 1].map(|axis| other.line[0][axis].midpoint(other.line[1][axis]) - from[axis]))
            > 0.0
    }
}

/// Each walk from one of a flight's ends to the other: when it crossed the foot, and whether it began there. A crowd
/// also pushes people on to the first tread of a flight that they do not take.
fn walks([foot, head]: [&Counter; 2]) -> Vec<(f64, bool)> {
    let at_foot = foot.crossings.iter().map(|it| (it, true, foot.leads_towards(it, head)));
    let mut crossings =
        Vec::from_iter(at_foot.chain(head.crossings.iter().map(|it| (it, false, head.leads_towards(it, foot)))));
    crossings.sort_by(|a, b| a.0.time.total_cmp(&b.0.time).then(b.2.cmp(&a.2)));
    let (mut entered, mut walks) = (HashMap::new(), Vec::new());
    for (&Crossing { person, time, .. }, is_foot, is_entry) in crossings {
        match entered.get(&person) {
            Some(&(_, was_foot)) if was_foot == is_foot => {}
            _ if is_entry => _ = entered.insert(person, (time, is_foot)),
            _ => walks.extend(entered.remove(&person).map(|entry| if is_foot { (time, false) } else { entry })),
        }
    }
    walks
}

/// A door or a flight, with indices of counters: at the door or the foot, and at the head.
struct Passage<'a> {
    feature: &'a Feature,
    kind: &'static str,
    foot: usize,
    head: Option<usize>,
}

pub(crate) struct Passages<'a> {
    header: &'a Header,
    passages: Vec<Passage<'a>>,
    counters: Vec<Counter>,
    /// For each level, its indices in `counters`.
    on_level: Vec<Vec<usize>>,
}

impl<'a> Passages<'a> {
    pub(crate) fn new(header: &'a Header) -> Self {
        let (mut counters, mut on_level) = (Vec::new(), vec![Vec::new(); header.levels.len().max(1)]);
        let mut counter = |level: u32, line: [Point; 2]| {
            on_level[level as usize].push(counters.len());
            counters.push(Counter { level, line, bounds: Bounds::from_iter(line).grown(0.01), crossings: Vec::new() });
            counters.len() - 1
        };
        let passage = |feature: &'a Feature| {
            let (kind, line, flight) = match &feature.kind {
                FeatureKind::Door(line) => ("door", *line, None),
                FeatureKind::Stair(flight) => ("stair", flight.foot, Some(flight)),
                FeatureKind::Ramp(flight) => ("ramp", flight.foot, Some(flight)),
                FeatureKind::Escalator(flight) => ("escalator", flight.foot, Some(flight)),
                _ => return None,
            };
            let foot = counter(feature.level, line);
            Some(Passage { feature, kind, foot, head: flight.map(|flight| counter(flight.head_level, flight.head)) })
        };
        let passages = header.features.iter().filter_map(passage).collect();
        Self { header, passages, counters, on_level }
    }

    /// Takes two consecutive frames, each in order of id, and the time of the second.
    pub(crate) fn add_steps(&mut self, before: &[Sample], after: &[Sample], time: f64) {
        for to in after {
            let Ok(at) = before.binary_search_by_key(&to.id, |sample| sample.id) else { continue };
            let from = &before[at];
            for level in [to.level].into_iter().chain((from.level != to.level).then_some(from.level)) {
                self.on_level[level as usize].iter().for_each(|&index| self.counters[index].add_step([from, to], time));
            }
        }
    }

    /// `is_whole` says whether everybody was seen all the time. If not, a flow would be a miscount.
    pub(crate) fn subjects(&self, window: f64, is_whole: bool) -> impl Iterator<Item = Subject<Option<f64>>> {
        self.passages.iter().map(move |passage| self.subject(passage, window, is_whole))
    }

    fn subject(&self, passage: &Passage, window: f64, is_whole: bool) -> Subject<Option<f64>> {
        let (foot, head) = (&self.counters[passage.foot], passage.head.map(|index| &self.counters[index]));
        let walks = head.map(|head| walks([foot, head]));
        let mut times = walks.as_ref().map_or_else(|| foot.first_times(), |all| all.iter().map(|it| it.0).collect());
        times.sort_by(f64::total_cmp);
        let (width, mut figures) = (tidy(length(foot.line)), counts(&times, window));
        figures.push((PEAK_SPECIFIC_FLOW, peak_flow(&times, window).map(|flow| flow / width)));
        for (_, flow) in figures.iter_mut().filter(|figure| [FLOW, PEAK_FLOW, PEAK_SPECIFIC_FLOW].contains(&figure.0)) {
            *flow = flow.filter(|_| is_whole);
        }
        let level = |counter: &Counter| self.header.levels.get(counter.level as usize);
        if let Some(head) = head {
            let to_head = walks.iter().flatten().filter(|walk| walk.1).count();
            let [low, high] = [foot, head].map(|end| level(end).map_or(0.0, |level| level.elevation));
            let up = if high >= low { to_head } else { times.len() - to_head };
            figures.splice(1..1, [(UP, up), (DOWN, times.len() - up)].map(|it| (it.0, Some(it.1 as f64))));
        }
        let name = |counter: &Counter| level(counter).map(|level| level.name.clone());
        let subject = Subject::new(passage.kind, &passage.feature.name, name(foot), figures);
        Subject { head_level: head.and_then(name), width: Some(width), ..subject }
    }
}

fn length([from, to]: [Point; 2]) -> f64 {
    libm::hypot(to[0] - from[0], to[1] - from[1])
}

/// The figures of people who pass one place at these times, which are in order.
pub(crate) fn counts(times: &[f64], window: f64) -> Values {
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

/// The steepest rise of the count over a window that begins at somebody. The count rises evenly from each person to
/// the next, since whole people would make a gate of 0.5 a second seem to pass 0.6.
fn peak_flow(times: &[f64], window: f64) -> Option<f64> {
    let rise = |from: usize| {
        let end = times[from] + window;
        let next = times.partition_point(|&time| time <= end + 1e-4);
        let part = times.get(next).map_or(0.0, |time| (end - times[next - 1]).max(0.0) / (time - times[next - 1]));
        (next - 1 - from) as f64 + part
    };
    (0..times.len().saturating_sub(1)).map(rise).reduce(f64::max).map(|people| people / window)
}

#[cfg(test)]
mod tests {
    use passerby_trajectory::{Flight, Level, Plan};

    use super::*;

    #[test]
    fn a_flow_ignores_stragglers_and_a_peak_finds_the_burst() {
        let times: Vec<f64> = (0..19).map(|person| 0.5 * f64::from(person)).chain([500.0]).collect();
        let values = |times: &[f64]| counts(times, 5.0).into_iter().map(|figure| figure.1).collect::<Vec<_>>();
        assert_eq!(values(&times), [20.0, 0.0, 500.0, 2.0, 2.0].map(Some));
        assert_eq!(values(&[3.0]), [Some(1.0), Some(3.0), Some(3.0), None, None]);
        assert_eq!(values(&[]), [Some(0.0), None, None, None, None]);
    }

    #[test]
    fn the_peak_of_a_steady_flow_is_that_flow() {
        for headway in [0.3, 1.99, 2.0, 7.0, 25.0] {
            let times: Vec<f64> = (0..99).map(|person| headway * f64::from(person)).collect();
            assert!((peak_flow(&times, 10.0).unwrap() * headway - 1.0).abs() < 1e-6, "{headway}");
        }
    }

    /// The count, up and down of a stair from x = 0 to 4, for one person at these places in turn.
    fn on_a_stair(places: &[f64]) -> [f64; 3] {
        let flight = Flight::new([[0.0, 1.0], [0.0, -1.0]], [[4.0, 1.0], [4.0, -1.0]], 1);
        let levels = [0.0, 3.0].map(|elevation| Level::new("", elevation, Plan::default())).to_vec();
        let header = Header::new(1.0).levels(levels).features(vec![Feature::new("", 0, FeatureKind::Stair(flight))]);
        let mut passages = Passages::new(&header);
        let frame = |x: f64| {
            let mut sample = Sample::new(1, [x, 0.0]);
            sample.level = u32::from(x > 2.0);
            [sample]
        };
        for (time, step) in (1..).zip(places.windows(2)) {
            passages.add_steps(&frame(step[0]), &frame(step[1]), time.into());
        }
        let stair = passages.subjects(10.0, true).next().unwrap();
        [COUNT, UP, DOWN].map(|quantity| stair.figure(quantity.key).unwrap().unwrap())
    }

    #[test]
    fn a_flight_counts_those_who_walk_all_of_it_wherever_their_steps_end() {
        for near in [-1e-3, -5e-6, 0.0, 5e-6, 2e-5, 1e-3] {
            assert_eq!(on_a_stair(&[-1.0, near, 1.0, 3.0, 4.0 + near, 5.0]), [1.0, 1.0, 0.0], "{near}");
            assert_eq!(on_a_stair(&[5.0, 4.0 + near, 3.0, 1.0, near, -1.0]), [1.0, 0.0, 1.0], "{near}");
        }
        assert_eq!(on_a_stair(&[-1.0, 0.2, -1.0]), [0.0; 3]);
    }

    #[test]
    fn a_flight_counts_every_walk_and_no_jostling() {
        let (up, down) = ([-1.0, 0.1, -0.1, 1.0, 3.0, 4.1, 3.9, 5.0], [3.0, 1.0, -0.1, 0.1, -1.0]);
        assert_eq!(on_a_stair(&[&up[..], &down].concat()), [2.0, 1.0, 1.0]);
        assert_eq!(on_a_stair(&[&up[..], &down, &up].concat()), [3.0, 2.0, 1.0]);
    }
}
