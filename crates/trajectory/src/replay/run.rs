//! One run of a replay, packed as `page/run.js` expects it.

use std::collections::BTreeMap;
use std::f32::consts::TAU;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};

use super::lessons::Lessons;
use super::packer::{CENTIMETRES, MILLIMETRES, Packer};
use super::perceptions::Perceptions;
use super::site::{pack_feature, pack_plan, pack_solids};
use super::visibility::Visibility;
use crate::frame_sampler::{Body, Changes, FrameSampler};
use crate::solids::plans_of;
use crate::{Fog, Header, Plan, Point, Sample};

// Budgets for a whole page, shared among its runs. 1,000 people for two minutes at 10 Hz just fit.
const MAX_KEYFRAMES: usize = 100_000;
const MAX_BODIES: usize = 1_250_000;
const MAX_TRACK_BYTES: usize = 5_000_000;
const MAX_PLAN_VERTICES: usize = 200_000;
const MAX_FOG_RUNS: usize = 600_000;

pub(crate) struct Run {
    pub(super) sampler: FrameSampler,
    pub(super) perceptions: Perceptions,
    /// By level. A run on one floor has one.
    pub(super) plans: Vec<Changes<Plan>>,
    pub(super) fogs: Changes<Fog>,
    pub(super) lessons: Lessons,
    pub(super) visibility: Visibility,
    max_track_bytes: usize,
}

/// Each person's bodies with the index of their keyframe, in order of id. The page knows people by this order.
type Tracks<'a> = BTreeMap<u64, Vec<(usize, &'a Body)>>;

impl Run {
    pub(crate) fn new(header: &Header, runs_on_page: usize) -> Self {
        let max_vertices = MAX_PLAN_VERTICES / runs_on_page / header.levels.len().max(1);
        Self {
            sampler: FrameSampler::new(header, MAX_KEYFRAMES, MAX_BODIES / runs_on_page),
            perceptions: Perceptions::new(header.frame_rate),
            plans: plans_of(header).map(|plan| Changes::of_plan(plan, max_vertices)).collect(),
            fogs: Changes::new(MAX_FOG_RUNS / runs_on_page, |fog| 10 + fog.runs.len()),
            lessons: Lessons::new(),
            visibility: Visibility::new(header.frame_rate),
            max_track_bytes: MAX_TRACK_BYTES / runs_on_page,
        }
    }

    pub(super) fn add_frame(&mut self, frame: u64, samples: &[Sample]) {
        self.sampler.add_frame(frame, samples);
        self.perceptions.advance_to(frame);
        self.plans.iter_mut().for_each(|plans| plans.advance_to(frame));
        self.fogs.advance_to(frame);
        self.visibility.advance_to(frame);
    }

    pub(super) fn pack(&mut self) -> Value {
        if self.sampler.keyframes.is_empty() {
            self.add_frame(0, &[]);
        }
        // How well tracks deflate is known only now.
        let (ids, tracks) = loop {
            let (ids, tracks) = pack_tracks(&self.sampler);
            if tracks.len() <= self.max_track_bytes {
                break (ids, tracks);
            }
            self.sampler.thin();
        };
        let (scenery, details) = self.pack_scenery(&ids);
        let header = &self.sampler.header;
        let levels = header.levels.iter().map(|level| json!({ "name": level.name, "elevation": level.elevation }));
        json!({
            "title": header.title,
            "frameRate": header.frame_rate,
            "crowds": header.crowds,
            "levels": levels.collect::<Vec<_>>(),
            "notes": self.notes(),
            "origin": self.origin(),
            "tracks": BASE64_STANDARD.encode(tracks),
            "scenery": BASE64_STANDARD.encode(scenery),
            "details": BASE64_STANDARD.encode(details),
        })
    }

    /// A round place near the people.
    fn origin(&self) -> Point {
        let somebody = self.sampler.keyframes.iter().find_map(|keyframe| keyframe.bodies.first());
        somebody.map_or_else(|| self.sampler.header.plan.bounds().centre(), |body| body.position).map(f64::round)
    }

    fn notes(&self) -> Vec<String> {
        let scenery = self.plans.iter().any(Changes::is_thinned) || self.fogs.is_thinned();
        let scenery = scenery.then(|| "Some changes of the plan or the fog are left out.".to_owned());
        [
            self.sampler.note_on_frames(),
            self.sampler.note_on_people(),
            self.perceptions.note(),
            self.lessons.note(),
            scenery,
        ]
        .into_iter()
        .flatten()
        .collect()
    }

    /// Plans, features, solids, fog, the index of records, lessons and visibility; and the records' details, which are
    /// deflated one by one.
    fn pack_scenery(&self, ids: &[u64]) -> (Vec<u8>, Vec<u8>) {
        let (mut packer, mut details) = (Packer::default(), Vec::new());
        packer.list(&self.plans, |packer, plans| {
            packer.list(&plans.states, |packer, (frame, plan)| {
                packer.whole(*frame);
                pack_plan(packer, plan);
            });
        });
        packer.list(&self.sampler.header.features, pack_feature);
        pack_solids(&mut packer, &self.sampler.header);
        packer.list(&self.fogs.states, |packer, (frame, fog)| {
            packer.whole(*frame);
            pack_fog(packer, fog);
        });
        let person = |id| ids.binary_search(&id).ok();
        let perceptions: Vec<_> =
            self.perceptions.kept.iter().filter_map(|kept| Some((person(kept.id)?, kept))).collect();
        packer.list(&perceptions, |packer, (person, record)| {
            packer.count(*person);
            packer.whole(record.frame);
            packer.count(record.details.len());
            packer.bytes.extend_from_slice(&record.route);
            details.extend_from_slice(&record.details);
        });
        self.lessons.pack(&mut packer, ids);
        self.visibility.pack(&mut packer);
        (packer.deflated(), details)
    }
}

/// Two corners, the grid, and runs that alternate, starting with fog.
fn pack_fog(packer: &mut Packer, fog: &Fog) {
    let [x, y] = fog.origin;
    let far = [x + fog.cell_size * fog.columns as f64, y + fog.cell_size * fog.rows as f64];
    packer.points(&[fog.origin, far], MILLIMETRES);
    packer.count(fog.columns);
    packer.count(fog.rows);
    let no_fog = fog.runs.first().filter(|(revealed, _)| *revealed).map(|_| 0);
    let lengths: Vec<u32> = no_fog.into_iter().chain(fog.runs.iter().map(|(_, length)| *length)).collect();
    packer.list(&lengths, |packer, &length| packer.whole(length.into()));
}

/// Field by field and person by person, as differences, because that is the order in which numbers change least.
fn pack_tracks(sampler: &FrameSampler) -> (Vec<u64>, Vec<u8>) {
    let mut tracks = Tracks::new();
    for (index, keyframe) in sampler.keyframes.iter().enumerate() {
        keyframe.bodies.iter().for_each(|body| tracks.entry(body.id).or_default().push((index, body)));
    }
    let ids: Vec<u64> = tracks.keys().copied().collect();
    let mut packer = Packer::default();
    packer.list(&ids, |packer, &id| packer.whole(id));
    packer.list(&sampler.keyframes, |packer, keyframe| {
        packer.whole(keyframe.frame << 1 | u64::from(keyframe.after_jump))
    });
    let unbroken = tracks.values().enumerate().flat_map(|(person, track)| {
        track.chunk_by(|a, b| a.0 + 1 == b.0).map(move |stretch| [person, stretch[0].0, stretch.len()])
    });
    packer
        .list(&unbroken.collect::<Vec<_>>(), |packer, stretch| stretch.iter().for_each(|&number| packer.count(number)));

    let angle = |radians: f32| (radians / TAU * 256.0).round() as i64 & 0xff;
    let hundredths = |value: f32| (value * 100.0).round().min(u16::MAX.into()) as i64;
    let top_level = sampler.header.levels.len().saturating_sub(1) as i64;
    let fields: [&dyn Fn(&Body) -> i64; 16] = [
        &|body| (body.position[0] * CENTIMETRES).round() as i64,
        &|body| (body.position[1] * CENTIMETRES).round() as i64,
        &|body| (f64::from(body.z) * CENTIMETRES).round() as i64,
        &|body| top_level.min(body.level.into()),
        &|body| angle(body.heading),
        &|body| angle(body.gaze - body.heading),
        &|body| hundredths(body.speed),
        &|body| hundredths(body.radius),
        &|body| body.crowd.into(),
        &|body| body.group.map_or(0, |group| i64::from(group) + 1),
        &|body| body.gaze_target_id.and_then(|id| ids.binary_search(&id).ok()).map_or(0, |person| person as i64 + 1),
        &|body| body.activity as i64,
        &|body| body.status as i64,
        &|body| body.gaze_target as i64,
        &|body| body.hidden.into(),
        &|body| body.events.into(),
    ];
    for field in fields {
        let mut previous = 0;
        for value in tracks.values().flatten().map(|(_, body)| field(body)) {
            packer.signed(value - previous);
            previous = value;
        }
    }
    tracks.values().for_each(|track| packer.whole(hundredths(track[0].1.height) as u64));
    tracks.values().for_each(|track| packer.whole(track[0].1.in_wheelchair.into()));
    (ids, packer.deflated())
}
