//! A run as a picture or an animation.

mod sketch;

use std::path::PathBuf;

pub(crate) use sketch::Sketch;

use crate::figure::{Figure, Map};
use crate::writer::Sink;
use crate::{Error, Header, Plan, Sample};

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

/// Whether a person is among the one in `share` who are kept. Doubling `share` keeps a subset of them.
///
/// Ids are scrambled first, since they often follow a pattern such as alternating crowds.
pub(crate) fn is_chosen(id: u64, share: u64) -> bool {
    (id.wrapping_sub(1).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) * share < 1 << 32
}

/// Names the crowds that are present, if there are several.
fn with_legend(map: Map, header: &Header, crowds: &std::collections::BTreeSet<u32>) -> Map {
    let named = crowds.iter().filter_map(|&crowd| Some((header.crowds.get(crowd as usize)?, crowd as usize)));
    named
        .filter(|_| crowds.len() > 1)
        .fold(map, |map, (name, crowd)| map.legend(name, crate::figure::Colour::nth(crowd)))
}
