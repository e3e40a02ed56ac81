//! A run as a short, looping animation.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use passerby_plot::{Animation, Colour, Person};

use super::colours::{colour_of, legend};
use super::levels::{backdrops, panel_of, plans, without_named_exits};
use crate::frame_sampler::{Body, Changes, FrameSampler};
use crate::sink::Sink;
use crate::{Error, Header, Plan, Point, Sample};

const MAX_KEYFRAMES: usize = 2000;
const MAX_BODIES: usize = 1_000_000;
const MAX_PLAN_VERTICES: usize = 1_000_000;

pub(crate) struct AnimatedPicture {
    sampler: FrameSampler,
    /// One for each level.
    plans: Vec<Changes<Plan>>,
}

impl AnimatedPicture {
    pub(crate) fn new(header: &Header) -> Self {
        let budget = MAX_PLAN_VERTICES / header.levels.len().max(1);
        let plans = plans(header).into_iter().map(|plan| Changes::of_plan(plan, budget)).collect();
        Self { sampler: FrameSampler::new(header, MAX_KEYFRAMES, MAX_BODIES), plans }
    }

    fn animation(&self) -> Animation {
        let FrameSampler { header, keyframes, .. } = &self.sampler;
        let bodies = || keyframes.iter().flat_map(|keyframe| &keyframe.bodies);
        let crowds: BTreeSet<u32> = bodies().map(|body| body.crowd).collect();
        let mut journeys: BTreeMap<u64, (&Body, Point)> = BTreeMap::new();
        bodies().for_each(|body| journeys.entry(body.id).or_insert((body, body.position)).1 = body.position);
        let colours: BTreeMap<u64, Colour> = journeys
            .into_iter()
            .map(|(id, (first, end))| (id, colour_of(first.crowd, &crowds, first.position, end)))
            .collect();

        let mut animation =
            backdrops(header).into_iter().fold(Animation::new(&header.title, header.frame_rate), Animation::panel);
        for keyframe in keyframes {
            let people = keyframe.bodies.iter().map(|body| person(body, colours[&body.id], header));
            animation = animation.keyframe(keyframe.frame, people);
            if keyframe.after_jump {
                animation = animation.jump_to(keyframe.frame);
            }
        }
        for (level, plans) in self.plans.iter().enumerate() {
            for (frame, plan) in &plans.states {
                animation = animation.panel_plan(level, *frame, &without_named_exits(plan, header, level));
            }
        }
        animation = legend(header, &crowds).fold(animation, |animation, (name, colour)| animation.legend(name, colour));
        self.sampler.note_on_people().into_iter().fold(animation, Animation::note)
    }
}

impl Sink for AnimatedPicture {
    fn write_frame(&mut self, frame: u64, samples: &[Sample]) -> Result<(), Error> {
        self.plans.iter_mut().for_each(|plans| plans.advance_to(frame));
        self.sampler.add_frame(frame, samples);
        Ok(())
    }

    fn set_level_plan(&mut self, level: u32, plan: &Plan) {
        if let Some(plans) = self.plans.get_mut(level as usize) {
            plans.set(plan);
        }
    }

    fn finish(&mut self, path: &Path) -> Result<(), Error> {
        if self.sampler.keyframes.is_empty() {
            self.write_frame(0, &[])?;
        }
        self.animation().save(path)
    }
}

fn person(body: &Body, colour: Colour, header: &Header) -> Person {
    let mut person = Person::new(body.id, body.position, colour);
    (person.heading, person.gaze, person.radius, person.hidden) = (body.heading, body.gaze, body.radius, body.hidden);
    person.panel = panel_of(body.level, header.levels.len());
    person
}
