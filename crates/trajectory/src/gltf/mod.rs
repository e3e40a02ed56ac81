//! A run as a binary glTF file: the building, and skinned people in one animation.

mod building;
mod document;
mod people;
mod tracks;

use std::path::Path;

use passerby_animation::glam::DVec3;
use passerby_files::write_atomically;
use serde_json::json;

use crate::sink::Sink;
use crate::{Error, Header, Sample};
use document::Document;
use tracks::Tracks;

/// A scene further than this from the origin, in metres, is moved there, since glTF has single precision.
const FAR: f64 = 2000.0;

pub(crate) struct Gltf {
    header: Header,
    tracks: Tracks,
}

impl Gltf {
    pub(crate) fn new(header: &Header) -> Self {
        Self { header: header.clone(), tracks: Tracks::default() }
    }
}

impl Sink for Gltf {
    fn write_frame(&mut self, frame: u64, samples: &[Sample]) -> Result<(), Error> {
        self.tracks.add_frame(&self.header, frame, samples);
        Ok(())
    }

    fn warnings(&self) -> Vec<String> {
        self.tracks.warnings()
    }

    fn finish(&mut self, path: &Path) -> Result<(), Error> {
        let bounds = self.tracks.bounds();
        let centre = if self.tracks.people.is_empty() { self.header.plan.bounds() } else { bounds }.centre();
        let origin = centre.map(|value| if value.abs() > FAR && value.is_finite() { value.round() } else { 0.0 });
        let mut document = Document::new(DVec3::new(origin[0], origin[1], 0.0));
        let mut roots = building::add(&mut document, &self.header, &self.tracks);
        roots.extend(people::add(&mut document, &self.header, &self.tracks));
        let extras = json!({ "origin": origin, "start": self.tracks.start(), "warnings": self.warnings() });
        write_atomically(path, document.finish(&self.header.title, &roots, extras)?)
    }
}
