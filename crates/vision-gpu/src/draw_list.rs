//! One viewer's work for the device: the shapes in its field of view, sorted into the tiles that they may cover.

use std::cell::RefCell;

use bytemuck::{Pod, Zeroable};
use glam::Vec2;
use passerby_core::{Agent, Scene, Sighting, math};
use passerby_eye::backend::{Pose, Scratch, VisibleSet};
use passerby_eye::{Image, Pixel};

use crate::camera::{Band, Camera, TILE};
use crate::shape::Shape;

/// A square of one viewer's image in which something may show. The shader has the same struct.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Tile {
    /// The cosine and the sine of the eye's tilt.
    tilt: [f32; 2],
    /// The column and the row of its top left pixel.
    corner: [u32; 2],
    /// Where its list begins and ends among the entries.
    pub(crate) entries: [u32; 2],
    /// Where its viewer's cones begin among the shapes, and where the patches do. Entries count from the first.
    pub(crate) shapes: [u32; 2],
}

/// Keep one and reuse it: it holds its memory.
#[derive(Debug, Default)]
pub(crate) struct DrawList {
    pub(crate) shapes: Vec<[f32; 4]>,
    pub(crate) tiles: Vec<Tile>,
    /// The shapes of each tile, one list after another.
    pub(crate) entries: Vec<u32>,
    visible: VisibleSet,
    pose: Option<Pose>,
    /// For each shape, its place among the visible set's cones and patches.
    sources: Vec<u32>,
    bands: Vec<Band>,
    /// Each place in the grid of tiles that a shape may cover, with the shape.
    bin_entries: Vec<(u32, u32)>,
    /// For each place in the grid, where its next entry goes.
    cursors: Vec<u32>,
    counts: Vec<[u32; 2]>,
}

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

impl DrawList {
    pub(crate) fn build(&mut self, camera: &Camera, scene: &Scene, viewer: &Agent) {
        let pose = SCRATCH.with_borrow_mut(|scratch| self.visible.gather(&camera.eye, scene, viewer, scratch));
        self.pose = Some(pose);
        self.cull(camera, pose);
        self.sort_into_tiles(camera, pose);
    }

    /// Keeps the shapes that may cover a pixel, and notes in which tiles.
    fn cull(&mut self, camera: &Camera, pose: Pose) {
        let Self { visible, shapes, sources, bands, bin_entries, .. } = self;
        shapes.clear();
        sources.clear();
        bin_entries.clear();
        camera.find_bands(pose.tilt, bands);
        let mut add = |source: usize, shape: Shape| {
            let before = bin_entries.len();
            camera.bound(shape, bands, |band, columns| {
                let across = columns.start / TILE..columns.end.div_ceil(TILE);
                bin_entries.extend(across.map(|tile| (band * camera.tiles_across() + tile, shapes.len() as u32)));
            });
            if bin_entries.len() > before {
                shapes.push(shape.packed());
                sources.push(source as u32);
            }
        };
        let to_eye = |offset: Vec2| pose.facing.with_y(-pose.facing.y).rotate(offset);
        for (source, cone) in visible.cones().iter().enumerate() {
            add(source, Shape::Cone { centre: to_eye(cone.offset), radius: cone.radius });
        }
        for (source, patch) in (visible.cones().len()..).zip(visible.patches()) {
            add(source, Shape::Patch { right: to_eye(patch.from), left: to_eye(patch.to) });
        }
    }

    /// A counting sort of the bin entries, which leaves out the tiles that have none.
    fn sort_into_tiles(&mut self, camera: &Camera, pose: Pose) {
        let Self { visible, tiles, entries, sources, bin_entries, cursors, .. } = self;
        cursors.clear();
        cursors.resize(camera.tile_count(), 0);
        bin_entries.iter().for_each(|&(place, _)| cursors[place as usize] += 1);

        let tilt = math::direction(pose.tilt.to_radians()).to_array();
        let cones = sources.partition_point(|&source| (source as usize) < visible.cones().len()) as u32;
        let mut end = 0;
        tiles.clear();
        for (place, cursor) in (0..).zip(cursors.iter_mut()).filter(|(_, count)| **count > 0) {
            (*cursor, end) = (end, end + *cursor);
            let corner = [place % camera.tiles_across() * TILE, place / camera.tiles_across() * TILE];
            tiles.push(Tile { tilt, corner, entries: [*cursor, end], shapes: [0, cones] });
        }

        entries.resize(bin_entries.len(), 0);
        for &(place, shape) in bin_entries.iter() {
            entries[cursors[place as usize] as usize] = shape;
            cursors[place as usize] += 1;
        }
    }

    /// Turns the device's two counts for each shape, of pixels right and left of its axis, into sightings.
    pub(crate) fn report(&mut self, camera: &Camera, scene: &Scene, halves: &[u32], sightings: &mut Vec<Sighting>) {
        let Some(pose) = self.pose else { return };
        self.counts.clear();
        self.counts.resize(self.visible.object_count(), [0; 2]);
        for (&source, &[right, left]) in self.sources.iter().zip(halves.as_chunks().0) {
            self.counts[source as usize] = [right + left, left];
        }
        SCRATCH
            .with_borrow_mut(|scratch| self.visible.report(&camera.eye, pose, scene, &self.counts, scratch, sightings));
    }

    /// Assembles the device's pixels, which come tile by tile: 0 for nothing, or one more than a shape's number.
    pub(crate) fn image(&self, camera: &Camera, ids: &[u32]) -> Image {
        let width = camera.eye.width;
        let mut pixels = vec![Pixel::Nothing; (width * camera.eye.height) as usize];
        for (tile, ids) in self.tiles.iter().zip(ids.chunks((TILE * TILE) as usize)) {
            for (at, &shape) in (0..).zip(ids).filter(|&(_, &shape)| shape != 0) {
                let (column, row) = (tile.corner[0] + at % TILE, tile.corner[1] + at / TILE);
                pixels[(row * width + column) as usize] = self.visible.pixel(self.sources[shape as usize - 1] as usize);
            }
        }
        Image::new(&camera.eye, pixels)
    }
}
