//! A replay in one HTML file. The page's own sources are in the crate's `page` folder.

mod figure;
mod lessons;
mod packer;
mod page;
mod perceptions;
mod run;
mod site;
mod visibility;

use std::path::Path;

use passerby_files::write_atomically;

use crate::sink::Sink;
use crate::{Error, Fog, KnowledgeNote, PerceptionRecord, Plan, Recording, Sample, VisibilityMap};
pub(crate) use page::Camera;
pub(crate) use run::Run;

impl Sink for Run {
    fn write_frame(&mut self, frame: u64, samples: &[Sample]) -> Result<(), Error> {
        self.add_frame(frame, samples);
        Ok(())
    }

    fn wants_perception(&self, frame: u64, id: u64) -> bool {
        self.sampler.shows(id) && self.perceptions.wants(frame, id)
    }

    fn add_perception(&mut self, id: u64, record: &PerceptionRecord) {
        self.perceptions.add(id, record);
    }

    fn set_level_plan(&mut self, level: u32, plan: &Plan) {
        if self.sampler.header.opaque_plans.is_empty() {
            self.set_opaque_plan(level, plan);
        }
    }

    fn set_opaque_plan(&mut self, level: u32, plan: &Plan) {
        if let Some(plans) = self.plans.get_mut(level as usize) {
            plans.set(plan);
        }
    }

    fn set_fog(&mut self, fog: &Fog) {
        self.fogs.set(fog);
    }

    fn add_lessons(&mut self, id: u64, lessons: &[KnowledgeNote]) {
        self.lessons.add(id, lessons);
    }

    fn wants_visibility(&self, frame: u64) -> bool {
        self.visibility.wants(frame)
    }

    fn add_visibility(&mut self, eyes: &[(&str, f32)], maps: &[VisibilityMap]) {
        self.visibility.add(eyes, maps);
    }

    fn finish(&mut self, path: &Path) -> Result<(), Error> {
        let runs = vec![self.pack()];
        write_atomically(path, page::assemble(&self.sampler.header.title, runs, Camera::Plan))
    }
}

pub(crate) fn save_recordings(path: &Path, title: &str, recordings: &[Recording], camera: Camera) -> Result<(), Error> {
    let pack = |recording: &Recording| {
        let mut run = Run::new(recording.header(), recordings.len());
        recording.frames().for_each(|frame| run.add_frame(frame.number, frame.samples));
        run.pack()
    };
    write_atomically(path, page::assemble(title, recordings.iter().map(pack).collect(), camera))
}
