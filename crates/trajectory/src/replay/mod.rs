//! A replay in one HTML file. The page's own sources are in the crate's `page` folder.

mod figure;
mod lessons;
mod packer;
mod page;
mod perceptions;
mod run;
mod site;
mod visibility;

use std::path::{Path, PathBuf};

use passerby_files::write_atomically;

use crate::sink::Sink;
use crate::{Error, Fog, Header, KnowledgeNote, PerceptionRecord, Plan, Recording, Sample, VisibilityMap};
pub(crate) use page::Camera;
use run::Run;

pub(crate) struct Replay {
    path: PathBuf,
    run: Run,
}

impl Replay {
    pub(crate) fn new(path: PathBuf, header: &Header) -> Self {
        Self { path, run: Run::new(header, 1) }
    }
}

impl Sink for Replay {
    fn write_frame(&mut self, frame: u64, samples: &[Sample]) -> Result<(), Error> {
        self.run.add_frame(frame, samples);
        Ok(())
    }

    fn wants_perception(&self, frame: u64, id: u64) -> bool {
        self.run.sampler.shows(id) && self.run.perceptions.wants(frame, id)
    }

    fn add_perception(&mut self, id: u64, record: &PerceptionRecord) {
        self.run.perceptions.add(id, record);
    }

    fn set_plan(&mut self, plan: &Plan) {
        self.set_level_plan(0, plan);
    }

    fn set_level_plan(&mut self, level: u32, plan: &Plan) {
        if self.run.sampler.header.opaque_plans.is_empty() {
            self.set_opaque_plan(level, plan);
        }
    }

    fn set_opaque_plan(&mut self, level: u32, plan: &Plan) {
        if let Some(plans) = self.run.plans.get_mut(level as usize) {
            plans.set(plan);
        }
    }

    fn set_fog(&mut self, fog: &Fog) {
        self.run.fogs.set(fog);
    }

    fn add_lessons(&mut self, id: u64, lessons: &[KnowledgeNote]) {
        self.run.lessons.add(id, lessons);
    }

    fn wants_visibility(&self, frame: u64) -> bool {
        self.run.visibility.wants(frame)
    }

    fn add_visibility(&mut self, eyes: &[(&str, f32)], maps: &[VisibilityMap]) {
        self.run.visibility.add(eyes, maps);
    }

    fn finish(&mut self) -> Result<(), Error> {
        let runs = vec![self.run.finish()];
        write_atomically(&self.path, page::assemble(&self.run.sampler.header.title, runs, Camera::Plan))
    }
}

pub(crate) fn save_recordings(path: &Path, title: &str, recordings: &[Recording], camera: Camera) -> Result<(), Error> {
    let pack = |recording: &Recording| {
        let mut run = Run::new(recording.header(), recordings.len());
        recording.frames().for_each(|frame| run.add_frame(frame.number, frame.samples));
        run.finish()
    };
    write_atomically(path, page::assemble(title, recordings.iter().map(pack).collect(), camera))
}
