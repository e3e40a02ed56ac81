//! A run as a picture or an animation.

mod animation;
mod colours;
mod track_sampler;

use std::path::PathBuf;

pub(crate) use animation::AnimatedPicture;

use passerby_plot::{Figure, Map, Tracks};
use track_sampler::TrackSampler;

use crate::sink::Sink;
use crate::{Error, Header, Plan, Recording, Sample};

/// The tracks of a run over its last plan.
pub(crate) struct TrackPicture {
    path: PathBuf,
    title: String,
    plan: Plan,
    sampler: TrackSampler,
}

impl TrackPicture {
    pub(crate) fn new(path: PathBuf, header: &Header) -> Self {
        Self { path, title: header.title.clone(), plan: header.plan.clone(), sampler: TrackSampler::new(header) }
    }
}

impl Sink for TrackPicture {
    fn write_frame(&mut self, frame: u64, samples: &[Sample]) -> Result<(), Error> {
        self.sampler.add_frame(frame, samples);
        Ok(())
    }

    fn set_plan(&mut self, plan: &Plan) {
        self.plan = plan.clone();
    }

    fn finish(&mut self) -> Result<(), Error> {
        let figure = Figure::new(&self.title).panel(self.sampler.draw_on(Map::new("").plan(&self.plan)));
        self.sampler.note().into_iter().fold(figure, Figure::note).save(&self.path)
    }
}

/// Each track ends in a dot. Colours tell crowds apart or, if there is only one, directions of travel. A very long run
/// is thinned.
impl Tracks for Recording {
    fn plan(&self) -> &Plan {
        &self.header().plan
    }

    fn add_to(&self, map: Map) -> Map {
        let mut sampler = TrackSampler::new(self.header());
        self.frames().for_each(|frame| sampler.add_frame(frame.number, frame.samples));
        sampler.draw_on(map)
    }
}
