//! A run as a picture or an animation.

mod animation;
mod colours;
mod levels;
mod track_sampler;

use std::path::Path;

pub(crate) use animation::AnimatedPicture;
pub use levels::level_maps;
pub(crate) use levels::with_one_view;

use passerby_plot::{Figure, Map, Tracks};
use track_sampler::TrackSampler;

use crate::sink::Sink;
use crate::{Error, Header, Plan, Recording, Sample};

/// The tracks of a run over its last plans.
pub(crate) struct TrackPicture {
    header: Header,
    sampler: TrackSampler,
}

impl TrackPicture {
    pub(crate) fn new(header: &Header) -> Self {
        Self { header: header.clone(), sampler: TrackSampler::new(header) }
    }
}

impl Sink for TrackPicture {
    fn write_frame(&mut self, frame: u64, samples: &[Sample]) -> Result<(), Error> {
        self.sampler.add_frame(frame, samples);
        Ok(())
    }

    fn set_level_plan(&mut self, level: u32, plan: &Plan) {
        match self.header.levels.get_mut(level as usize) {
            Some(level) => level.plan = plan.clone(),
            None if level == 0 => self.header.plan = plan.clone(),
            None => {}
        }
    }

    fn finish(&mut self, path: &Path) -> Result<(), Error> {
        let maps = with_one_view(self.sampler.draw_on(levels::backdrops(&self.header)));
        let figure = maps.into_iter().fold(Figure::new(&self.header.title), Figure::panel);
        let figure =
            self.sampler.legend().into_iter().fold(figure, |figure, (name, colour)| figure.legend(name, colour));
        self.sampler.note().into_iter().fold(figure, Figure::note).save(path)
    }
}

/// A map of each level of a recording, or one if there are none, with its features and tracks. The last has the legend.
pub fn track_maps(recording: &Recording) -> Vec<Map> {
    draw(recording, levels::backdrops(recording.header()))
}

fn draw(recording: &Recording, maps: Vec<Map>) -> Vec<Map> {
    let mut sampler = TrackSampler::new(recording.header());
    recording.frames().for_each(|frame| sampler.add_frame(frame.number, frame.samples));
    let mut maps = sampler.draw_on(maps);
    let last =
        maps.pop().map(|map| sampler.legend().into_iter().fold(map, |map, (name, colour)| map.legend(name, colour)));
    maps.into_iter().chain(last).collect()
}

/// Each track ends in a dot. Colours tell crowds apart or, if there is only one, directions of travel. A very long run
/// is thinned.
impl Tracks for Recording {
    fn plan(&self) -> &Plan {
        &self.header().plan
    }

    fn add_to(&self, map: Map) -> Map {
        draw(self, vec![map]).swap_remove(0)
    }
}
