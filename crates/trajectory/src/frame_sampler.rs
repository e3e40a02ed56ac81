//! The frames of a run of any length in bounded memory, for animations and replays.

use crate::{Activity, GazeTarget, Header, Plan, Point, Sample, Status};

/// Frames further apart than this, in seconds, make people cut corners, so a big crowd loses people instead.
const COARSE_INTERVAL: f64 = 0.8;
const BIG_CROWD: usize = 2000;

/// Whether a person is among the one in `share` who are kept. Doubling `share` keeps a subset of them.
///
/// Ids are scrambled first, since they often follow a pattern such as alternating crowds.
pub(crate) fn is_chosen(id: u64, share: u64) -> bool {
    (id.wrapping_sub(1).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32).saturating_mul(share) < 1 << 32
}

/// As much of a [`Sample`] as can be seen.
#[derive(Clone, Copy)]
pub(crate) struct Body {
    pub(crate) id: u64,
    pub(crate) position: Point,
    pub(crate) z: f32,
    pub(crate) gaze_target_id: Option<u64>,
    pub(crate) heading: f32,
    pub(crate) gaze: f32,
    pub(crate) speed: f32,
    pub(crate) radius: f32,
    pub(crate) height: f32,
    pub(crate) in_wheelchair: bool,
    pub(crate) level: u32,
    pub(crate) crowd: u32,
    pub(crate) group: Option<u32>,
    pub(crate) activity: Activity,
    pub(crate) status: Status,
    pub(crate) gaze_target: GazeTarget,
    pub(crate) hidden: bool,
    /// From the lowest bit: bump, coordination, talk begins.
    pub(crate) events: u8,
}

impl From<&Sample> for Body {
    fn from(sample: &Sample) -> Self {
        let &Sample {
            id, position, crowd, group, activity, status, gaze_target, gaze_target_id, hidden, events, ..
        } = sample;
        let [heading, gaze, speed, radius] =
            [sample.heading, sample.gaze, sample.speed(), sample.drawn_radius()].map(|value| value as f32);
        let events = u8::from(events.bump) | u8::from(events.coordination) << 1 | u8::from(events.talk_begins) << 2;
        Self {
            id,
            position,
            z: sample.z as f32,
            gaze_target_id,
            heading,
            gaze,
            speed,
            radius,
            height: sample.drawn_height() as f32,
            in_wheelchair: sample.in_wheelchair,
            level: sample.level,
            crowd,
            group,
            activity,
            status,
            gaze_target,
            hidden,
            events,
        }
    }
}

/// One kept frame.
pub(crate) struct Keyframe {
    pub(crate) frame: u64,
    /// Whether nobody's path from the keyframe before is known.
    pub(crate) after_jump: bool,
    /// In order of id.
    pub(crate) bodies: Vec<Body>,
    ordinal: u64,
}

impl Keyframe {
    pub(crate) fn body(&self, id: u64) -> Option<&Body> {
        self.bodies.binary_search_by_key(&id, |body| body.id).ok().map(|index| &self.bodies[index])
    }

    /// Takes over what happened in a keyframe that is dropped.
    fn absorb(&mut self, earlier: &Self) {
        self.after_jump |= earlier.after_jump;
        for body in &mut self.bodies {
            body.events |= earlier.body(body.id).map_or(0, |before| before.events);
        }
    }
}

/// Keeps every `stride`th frame and the latest, doubling the stride whenever it is full.
pub(crate) struct FrameSampler {
    pub(crate) header: Header,
    pub(crate) keyframes: Vec<Keyframe>,
    max_keyframes: usize,
    max_bodies: usize,
    bodies: usize,
    stride: u64,
    one_in: u64,
}

impl FrameSampler {
    pub(crate) fn new(header: &Header, max_keyframes: usize, max_bodies: usize) -> Self {
        Self {
            header: header.clone(),
            keyframes: Vec::new(),
            max_keyframes,
            max_bodies,
            bodies: 0,
            stride: 1,
            one_in: 1,
        }
    }

    pub(crate) fn add_frame(&mut self, frame: u64, samples: &[Sample]) {
        let mut bodies: Vec<Body> = samples.iter().filter(|sample| self.shows(sample.id)).map(Body::from).collect();
        bodies.sort_unstable_by_key(|body| body.id);
        let latest = self.keyframes.last();
        let after_jump = latest.is_some_and(|latest| self.header.is_jump(latest.frame, frame));
        self.keep(Keyframe { frame, after_jump, bodies, ordinal: latest.map_or(0, |latest| latest.ordinal + 1) });
        while self.keyframes.len() > self.max_keyframes || self.bodies > self.max_bodies {
            self.thin();
        }
    }

    fn keep(&mut self, mut keyframe: Keyframe) {
        if let Some(dropped) = self.keyframes.pop_if(|latest| !latest.ordinal.is_multiple_of(self.stride)) {
            self.bodies -= dropped.bodies.len();
            keyframe.absorb(&dropped);
        }
        self.bodies += keyframe.bodies.len();
        self.keyframes.push(keyframe);
    }

    /// Halves what is kept.
    pub(crate) fn thin(&mut self) {
        let is_coarse = self.header.time_of(self.stride) >= COARSE_INTERVAL;
        if self.keyframes.len() <= 2 || (is_coarse && self.bodies > BIG_CROWD * self.keyframes.len()) {
            self.one_in = self.one_in.saturating_mul(2);
        } else {
            self.stride *= 2;
        }
        self.bodies = 0;
        for mut keyframe in std::mem::take(&mut self.keyframes) {
            keyframe.bodies.retain(|body| self.shows(body.id));
            keyframe.bodies.shrink_to_fit();
            self.keep(keyframe);
        }
    }

    pub(crate) fn shows(&self, id: u64) -> bool {
        is_chosen(id, self.one_in)
    }

    pub(crate) fn note_on_frames(&self) -> Option<String> {
        (self.stride > 1).then(|| format!("Thinned to one frame in {}.", self.stride))
    }

    pub(crate) fn note_on_people(&self) -> Option<String> {
        (self.one_in > 1).then(|| format!("Thinned to one person in {}.", self.one_in))
    }
}

/// The successive states of something that changes now and then, such as the plan, within a budget.
pub(crate) struct Changes<T> {
    /// Each with the frame from which it holds.
    pub(crate) states: Vec<(u64, T)>,
    next: Option<T>,
    weigh: fn(&T) -> usize,
    weight: usize,
    max_weight: usize,
    /// Of the changes within one span of this many frames, only the last is kept.
    span: u64,
}

impl<T: Clone + PartialEq> Changes<T> {
    pub(crate) fn new(max_weight: usize, weigh: fn(&T) -> usize) -> Self {
        Self { states: Vec::new(), next: None, weigh, weight: 0, max_weight, span: 1 }
    }

    /// Announces the state of the next frame.
    pub(crate) fn set(&mut self, state: &T) {
        self.next = self.states.last().is_none_or(|(_, latest)| latest != state).then(|| state.clone());
    }

    pub(crate) fn advance_to(&mut self, frame: u64) {
        let Some(state) = self.next.take() else { return };
        self.keep(frame, state);
        while self.weight > self.max_weight && self.states.len() > 2 {
            (self.span, self.weight) = (2 * self.span, 0);
            std::mem::take(&mut self.states).into_iter().for_each(|(frame, state)| self.keep(frame, state));
        }
    }

    fn keep(&mut self, frame: u64, state: T) {
        let is_first = self.states.len() == 1;
        if let Some((_, dropped)) =
            self.states.pop_if(|(since, _)| !is_first && *since / self.span == frame / self.span)
        {
            self.weight -= 1 + (self.weigh)(&dropped);
        }
        self.weight += 1 + (self.weigh)(&state);
        self.states.push((frame, state));
    }

    pub(crate) fn is_thinned(&self) -> bool {
        self.span > 1
    }
}

impl Changes<Plan> {
    pub(crate) fn of_plan(first: &Plan, max_vertices: usize) -> Self {
        let vertices = |plan: &Plan| {
            let polygons = plan.walkable.iter().chain(&plan.exits).chain(&plan.start_areas);
            polygons.flat_map(|polygon| polygon.rings()).map(<[_]>::len).sum()
        };
        let mut changes = Self::new(max_vertices, vertices);
        changes.set(first);
        changes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_the_ends_the_events_and_the_jumps() {
        let mut sampler = FrameSampler::new(&Header::new(10.0), 10, usize::MAX);
        for frame in (0..=50).chain(200..=250) {
            let mut sample = Sample::new(1, [0.0, 0.0]);
            sample.events.bump = frame == 7;
            sampler.add_frame(frame, &[sample]);
        }
        let frames = |keep: fn(&&Keyframe) -> bool| {
            sampler.keyframes.iter().filter(keep).map(|keyframe| keyframe.frame).collect::<Vec<_>>()
        };
        assert_eq!(frames(|_| true), [0, 16, 32, 48, 213, 229, 245, 250]);
        assert_eq!(frames(|keyframe| keyframe.bodies[0].events != 0), [16]);
        assert_eq!(frames(|keyframe| keyframe.after_jump), [213]);
    }

    #[test]
    fn a_crowd_over_the_budget_loses_people_evenly() {
        let mut sampler = FrameSampler::new(&Header::new(10.0), 10, 600);
        sampler.add_frame(0, &(0..2000).map(|id| Sample::new(id, [0.0, 0.0])).collect::<Vec<_>>());
        let even = sampler.keyframes[0].bodies.iter().filter(|body| body.id.is_multiple_of(2)).count();
        assert!((240..260).contains(&even), "{even}");
        assert_eq!(sampler.note_on_people().unwrap(), "Thinned to one person in 4.");
    }

    #[test]
    fn changes_keep_the_first_and_the_latest_state() {
        let mut changes = Changes::new(10, |_: &u64| 0);
        for frame in 0..1000 {
            changes.set(&(frame / 3));
            changes.advance_to(frame);
        }
        assert!(changes.states.len() <= 10 && changes.is_thinned());
        assert_eq!((changes.states[0], changes.states.last()), ((0, 0), Some(&(999, 333))));
    }
}
