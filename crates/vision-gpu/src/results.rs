//! What comes back from the device.

use glam::Vec2;
use passerby_core::{Scene, Sighting};
use passerby_eye::Pixel;

use crate::wgsl::{HEADER_WORDS, PERSON_WORDS, WALL_WORDS};

/// The shaders' `PATCH` and `PANEL`.
const PATCH: u32 = 1 << 31;
const PANEL: u32 = 0xf << 28;

/// The words of every batch, one after another.
#[derive(Debug, Default)]
pub(crate) struct Results {
    pub(crate) words: Vec<u32>,
    /// For each batch, its first viewer and its first word.
    pub(crate) batches: Vec<(usize, usize)>,
}

impl Results {
    /// Adds what the viewer with this number saw from `position`.
    pub(crate) fn report(&self, viewer: usize, scene: &Scene, position: Vec2, sightings: &mut Vec<Sighting>) {
        let (first_viewer, first_word) = self.batches[self.batches.partition_point(|batch| batch.0 <= viewer) - 1];
        let words = &self.words[first_word..];
        let header = &words[HEADER_WORDS * (viewer - first_viewer)..];
        let (people, walls, end) = (header[0] as usize, header[1] as usize, header[2] as usize);
        let bodies = scene.bodies();
        sightings.extend(words[people..walls].as_chunks::<PERSON_WORDS>().0.iter().map(|&[body, share, lean]| {
            let mut sighting = Sighting::of_body(scene, body as usize, bodies[body as usize].position - position);
            (sighting.share, sighting.lean) = (f32::from_bits(share), f32::from_bits(lean));
            sighting
        }));
        sightings.extend(words[walls..end].as_chunks::<WALL_WORDS>().0.iter().filter_map(|&wall| {
            let [from_x, from_y, to_x, to_y, share] = bytemuck::cast(wall);
            let mut sighting = Sighting::of_wall(Vec2::new(from_x, from_y), Vec2::new(to_x, to_y));
            sighting.share = share;
            // The back of a low wall is nothing to steer by.
            (from_x * to_y >= from_y * to_x).then_some(sighting)
        }));
    }

    /// The words as an image, given the index of each wall on the device and what each panel is.
    pub(crate) fn pixels(&self, wall_order: &[usize], panels: &[Pixel]) -> Vec<Pixel> {
        let pixel = |&word: &u32| match ((word & !PANEL) as usize).checked_sub(1) {
            None => Pixel::Nothing,
            Some(source) if word >= PANEL => panels[source],
            Some(source) if word >= PATCH => Pixel::Wall(wall_order[source]),
            Some(source) => Pixel::Body(source),
        };
        self.words.iter().map(pixel).collect()
    }
}
