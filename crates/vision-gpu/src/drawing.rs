//! One viewer's work for the device: the shapes in its field of view, sorted into the tiles that they may cover.

use std::cell::RefCell;

use bytemuck::{Pod, Zeroable};
use glam::Vec2;
use passerby_core::{Agent, Scene, Sighting};
use passerby_eye::backend::{Pose, Stage, Workshop, assemble};
use passerby_eye::{Image, Pixel};

use crate::lens::{Band, Lens, TILE};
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
pub(crate) struct Drawing {
    pub(crate) shapes: Vec<[f32; 4]>,
    pub(crate) tiles: Vec<Tile>,
    /// The shapes of each tile, one list after another.
    pub(crate) entries: Vec<u32>,
    stage: Stage,
    pose: Option<Pose>,
    /// For each shape, its place among the stage's cones and patches.
    sources: Vec<u32>,
    bands: Vec<Band>,
    /// Each place in the grid of tiles that a shape may cover, with the shape.
    marks: Vec<(u32, u32)>,
    /// For each place in the grid, where its next entry goes.
    cursors: Vec<u32>,
    counts: Vec<[u32; 2]>,
}

thread_local! {
    static WORKSHOP: RefCell<Workshop> = RefCell::default();
}

impl Drawing {
    pub(crate) fn set(&mut self, lens: &Lens, scene: &Scene, viewer: &Agent) {
        let pose = WORKSHOP.with_borrow_mut(|workshop| self.stage.set(&lens.eye, scene, viewer, workshop));
        self.pose = Some(pose);
        self.cull(lens, pose);
        self.sort_into_tiles(lens, pose);
    }

    /// Keeps the shapes that may cover a pixel, and marks where.
    fn cull(&mut self, lens: &Lens, pose: Pose) {
        let Self { stage, shapes, sources, bands, marks, .. } = self;
        shapes.clear();
        sources.clear();
        marks.clear();
        lens.find_bands(pose.tilt, bands);
        let mut add = |source: usize, shape: Shape| {
            let marked = marks.len();
            lens.bound(shape, bands, |band, columns| {
                let across = columns.start / TILE..columns.end.div_ceil(TILE);
                marks.extend(across.map(|tile| (band * lens.tiles_across() + tile, shapes.len() as u32)));
            });
            if marks.len() > marked {
                shapes.push(shape.packed());
                sources.push(source as u32);
            }
        };
        let to_eye = |offset: Vec2| pose.facing.with_y(-pose.facing.y).rotate(offset);
        for (source, cone) in stage.cones().iter().enumerate() {
            add(source, Shape::Cone { centre: to_eye(cone.offset), radius: cone.radius });
        }
        for (source, patch) in (stage.cones().len()..).zip(stage.patches()) {
            add(source, Shape::Patch { right: to_eye(patch.from), left: to_eye(patch.to) });
        }
    }

    /// A counting sort of the marks, which leaves out the tiles that have none.
    fn sort_into_tiles(&mut self, lens: &Lens, pose: Pose) {
        let Self { stage, tiles, entries, sources, marks, cursors, .. } = self;
        cursors.clear();
        cursors.resize(lens.tile_count(), 0);
        marks.iter().for_each(|&(place, _)| cursors[place as usize] += 1);

        let tilt = Vec2::from_angle(pose.tilt.to_radians()).to_array();
        let cones = sources.partition_point(|&source| (source as usize) < stage.cones().len()) as u32;
        let mut end = 0;
        tiles.clear();
        for (place, cursor) in (0..).zip(cursors.iter_mut()).filter(|(_, count)| **count > 0) {
            (*cursor, end) = (end, end + *cursor);
            let corner = [place % lens.tiles_across() * TILE, place / lens.tiles_across() * TILE];
            tiles.push(Tile { tilt, corner, entries: [*cursor, end], shapes: [0, cones] });
        }

        entries.resize(marks.len(), 0);
        for &(place, shape) in marks.iter() {
            entries[cursors[place as usize] as usize] = shape;
            cursors[place as usize] += 1;
        }
    }

    /// Turns the device's two counts for each shape, of pixels right and left of its axis, into sightings.
    pub(crate) fn report(&mut self, lens: &Lens, scene: &Scene, halves: &[u32], sightings: &mut Vec<Sighting>) {
        let Some(pose) = self.pose else { return };
        self.counts.clear();
        self.counts.resize(self.stage.object_count(), [0; 2]);
        for (&source, &[right, left]) in self.sources.iter().zip(halves.as_chunks().0) {
            self.counts[source as usize] = [right + left, left];
        }
        WORKSHOP
            .with_borrow_mut(|workshop| self.stage.report((&lens.eye, pose), scene, &self.counts, workshop, sightings));
    }

    /// Assembles the device's pixels, which come tile by tile: 0 for nothing, or one more than a shape's number.
    pub(crate) fn image(&self, lens: &Lens, painted: &[u32]) -> Image {
        let width = lens.eye.width;
        let mut pixels = vec![Pixel::Nothing; (width * lens.eye.height) as usize];
        for (tile, painted) in self.tiles.iter().zip(painted.chunks((TILE * TILE) as usize)) {
            for (at, &shape) in (0..).zip(painted).filter(|&(_, &shape)| shape != 0) {
                let (column, row) = (tile.corner[0] + at % TILE, tile.corner[1] + at / TILE);
                pixels[(row * width + column) as usize] = self.stage.pixel(self.sources[shape as usize - 1] as usize);
            }
        }
        assemble(&lens.eye, pixels)
    }
}
