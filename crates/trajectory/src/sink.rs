use std::path::Path;

use crate::{Error, Fog, KnowledgeNote, PerceptionRecord, Plan, Sample, VisibilityMap};

/// One output format. Frames arrive checked and in order.
pub(crate) trait Sink: Send {
    fn write_frame(&mut self, frame: u64, samples: &[Sample]) -> Result<(), Error>;
    /// Completes the file at `path`. Formats that are written whole write it only now.
    fn finish(&mut self, path: &Path) -> Result<(), Error>;

    fn flush(&mut self) -> Result<(), Error> {
        Ok(())
    }
    fn warnings(&self) -> Vec<String> {
        Vec::new()
    }
    fn wants_perception(&self, _frame: u64, _id: u64) -> bool {
        false
    }
    fn add_perception(&mut self, _id: u64, _record: &PerceptionRecord) {}
    fn set_level_plan(&mut self, _level: u32, _plan: &Plan) {}
    fn set_opaque_plan(&mut self, _level: u32, _plan: &Plan) {}
    fn set_fog(&mut self, _fog: &Fog) {}
    fn add_lessons(&mut self, _id: u64, _lessons: &[KnowledgeNote]) {}
    fn wants_visibility(&self, _frame: u64) -> bool {
        false
    }
    fn add_visibility(&mut self, _eyes: &[(&str, f32)], _maps: &[VisibilityMap]) {}
}
