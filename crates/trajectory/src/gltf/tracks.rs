//! The part of a run that goes into a glTF file, and the rule by which the rest is cut.

use std::collections::{BTreeMap, BTreeSet};

use passerby_animation::{self as animation, State};

use crate::{Activity, Bounds, Header, Sample, Status};

pub(super) const KEYS_A_SECOND: f64 = 30.0;

/// Each person is a skeleton, which costs an importer time, and each of their seconds is about 5 kB.
const MAX_PEOPLE: usize = 500;
const MAX_PERSON_SECONDS: f64 = 12_000.0;

/// One person's states in successive frames, each with its seconds from the run's first frame.
pub(super) type Stretch = Vec<(f64, State)>;

pub(super) struct Person {
    pub(super) crowd: u32,
    pub(super) height: f64,
    pub(super) in_wheelchair: bool,
    pub(super) stretches: Vec<Stretch>,
}

#[derive(Default)]
pub(super) struct Tracks {
    pub(super) people: BTreeMap<u64, Person>,
    start: Option<f64>,
    /// The number and the time of the latest frame that was kept.
    latest: Option<(u64, f64)>,
    person_seconds: f64,
    is_full: bool,
    has_left_out: bool,
    /// Who was bumped in frames that were skipped.
    bumped: BTreeSet<u64>,
}

impl Tracks {
    pub(super) fn add_frame(&mut self, header: &Header, frame: u64, samples: &[Sample]) {
        if self.is_full {
            return;
        }
        let time = header.time_of(frame) - *self.start.get_or_insert(header.time_of(frame));
        let is_kept = |sample: &&Sample| self.people.contains_key(&sample.id);
        self.bumped.extend(samples.iter().filter(|sample| sample.events.bump).filter(is_kept).map(|sample| sample.id));
        if self.latest.is_some_and(|(_, latest)| time - latest < 0.5 / KEYS_A_SECOND) {
            return;
        }
        let (mut kept, mut newcomers): (Vec<&Sample>, Vec<&Sample>) = samples.iter().partition(is_kept);
        newcomers.sort_unstable_by_key(|sample| sample.id);
        let (room, arrivals) = (MAX_PEOPLE - self.people.len(), newcomers.len());
        kept.extend(newcomers.into_iter().take(room));

        let before = self.latest.filter(|&(latest, _)| !header.is_jump(latest, frame)).map(|(_, latest)| latest);
        self.person_seconds += kept.len() as f64 * before.map_or(1.0 / KEYS_A_SECOND, |before| time - before);
        self.is_full = self.person_seconds > MAX_PERSON_SECONDS;
        if self.is_full {
            return;
        }
        for &sample in &kept {
            let mut state = state_of(sample);
            state.bump = self.bumped.remove(&sample.id);
            let is_near =
                |other: &&&Sample| (0..2).all(|axis| (other.position[axis] - sample.position[axis]).abs() < 1.0);
            kept.iter().filter(is_near).for_each(|other| state.make_room(state_of(other).position));
            let person = self.people.entry(sample.id).or_insert(Person {
                crowd: sample.crowd,
                height: sample.drawn_height(),
                in_wheelchair: sample.in_wheelchair,
                stretches: Vec::new(),
            });
            match person.stretches.last_mut().filter(|stretch| stretch.last().map(|last| last.0) == before) {
                Some(stretch) => stretch.push((time, state)),
                None => person.stretches.push(vec![(time, state)]),
            }
        }
        self.has_left_out |= arrivals > room;
        self.latest = Some((frame, time));
    }

    /// The run's time at which the animation begins.
    pub(super) fn start(&self) -> f64 {
        self.start.unwrap_or(0.0)
    }

    pub(super) fn duration(&self) -> f64 {
        self.latest.map_or(0.0, |(_, time)| time)
    }

    pub(super) fn bounds(&self) -> Bounds {
        let states = self.people.values().flat_map(|person| person.stretches.iter().flatten());
        states.map(|(_, state)| [state.position[0], state.position[1]]).collect()
    }

    pub(super) fn warnings(&self) -> Vec<String> {
        let people = format!("only the first {MAX_PEOPLE} people to appear are kept");
        let end = self.start() + self.duration();
        let time = format!("the animation ends at {end:.1} s, where people's seconds add up to {MAX_PERSON_SECONDS}");
        self.has_left_out.then_some(people).into_iter().chain(self.is_full.then_some(time)).collect()
    }
}

/// The page does the same, in `page/view3d/crowd.js`.
fn state_of(sample: &Sample) -> State {
    let mut state = State::new([sample.position[0], sample.position[1], sample.z]);
    (state.velocity, state.heading, state.gaze) = (sample.velocity, sample.heading, sample.gaze);
    state.gaze_pitch = sample.gaze_target_id.map(|_| 0.0);
    state.is_riding = sample.status == Status::Riding;
    state.activity = match sample.activity {
        Activity::Walk => animation::Activity::Walk,
        Activity::Talk => animation::Activity::Talk,
        Activity::Phone => animation::Activity::Phone,
    };
    state
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tracks(frame_rate: f64, frames: impl IntoIterator<Item = u64>, people: u64) -> Tracks {
        let mut tracks = Tracks::default();
        for frame in frames {
            let mut samples: Vec<_> = (0..people).rev().map(|id| Sample::new(id, [id as f64, 0.0])).collect();
            samples[0].events.bump = frame == 3;
            tracks.add_frame(&Header::new(frame_rate), frame, &samples);
        }
        tracks
    }

    #[test]
    fn a_large_run_is_cut_by_the_rule_and_says_so() {
        assert!(tracks(1.0, 0..24, 500).warnings().is_empty());
        let large = tracks(1.0, 10..100, 501);
        assert!(large.people.keys().copied().eq(0..500));
        let [people, time] = &large.warnings()[..] else { panic!("{:?}", large.warnings()) };
        assert!(people.contains("first 500 people") && time.contains("ends at 33.0 s"), "{time}");
    }

    #[test]
    fn fast_frames_are_thinned_without_losing_a_bump_and_a_jump_breaks_the_track() {
        let tracks = tracks(1000.0, (0..1000).chain(5000..5100), 1);
        let [before, after] = &tracks.people[&0].stretches[..] else { panic!("one jump") };
        assert!((50..=60).contains(&before.len()) && after[0].0 == 5.0);
        assert_eq!(before.iter().filter(|(_, state)| state.bump).count(), 1);
    }
}
