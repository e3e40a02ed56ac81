//! A run as a picture or an animation.

mod animation;
mod gif;
mod sketch;

use std::collections::BTreeSet;
use std::path::PathBuf;

pub(crate) use animation::Animation;
pub(crate) use sketch::Sketch;

use crate::figure::{Colour, Figure, Map};
use crate::writer::Sink;
use crate::{Error, Header, Plan, Point, Sample};

/// The tracks of a run over its last plan.
pub(crate) struct TrackPicture {
    path: PathBuf,
    title: String,
    plan: Plan,
    sketch: Sketch,
}

impl TrackPicture {
    pub(crate) fn new(path: PathBuf, header: &Header) -> Self {
        Self { path, title: header.title.clone(), plan: header.plan.clone(), sketch: Sketch::new(header) }
    }
}

impl Sink for TrackPicture {
    fn write_frame(&mut self, frame: u64, samples: &[Sample]) -> Result<(), Error> {
        self.sketch.add_frame(frame, samples);
        Ok(())
    }

    fn set_plan(&mut self, plan: &Plan) {
        self.plan = plan.clone();
    }

    fn finish(&mut self) -> Result<(), Error> {
        let figure = Figure::new(&self.title).panel(self.sketch.draw_on(Map::new("").plan(&self.plan)));
        self.sketch.note().into_iter().fold(figure, Figure::note).save(&self.path)
    }
}

/// Tells crowds apart or, if there is only one, directions of travel.
fn colour_of(crowd: u32, crowds: &BTreeSet<u32>, [start, end]: [Point; 2]) -> Colour {
    match crowds.len() {
        1 => Colour::of_direction((end[1] - start[1]).atan2(end[0] - start[0])),
        _ => Colour::nth(crowd as usize),
    }
}

/// Names the crowds that are present, if there are several.
fn with_legend(map: Map, header: &Header, crowds: &BTreeSet<u32>) -> Map {
    let named = crowds.iter().filter_map(|&crowd| Some((header.crowds.get(crowd as usize)?, crowd as usize)));
    named.filter(|_| crowds.len() > 1).fold(map, |map, (name, crowd)| map.legend(name, Colour::nth(crowd)))
}
