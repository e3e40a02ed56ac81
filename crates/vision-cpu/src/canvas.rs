//! A band of an image at one bit a pixel, painted from front to back.
//!
//! Objects are first listed as strokes, one for each tile that they may touch, and then painted in one loop with no
//! branch that depends on the picture. A pixel goes to the first object that covers it, so counting the bits that each
//! one adds gives its visible pixels with real occlusion.

use fearless_simd::{Simd, f32x16, i32x16, prelude::*, u32x8, u32x16};
use glam::Vec2;
use passerby_eye::backend::{Cone, Patch, Stage};

use crate::lanes::{LANES, Lanes};
use crate::lens::{Band, Lens, Rows, Tile};
use crate::outline::{Cut, Edges, Outlines, prepare};

/// A stroke is an object's number above this many bits of a tile's. The widest image has 531 tiles in a band.
const TILE_BITS: u32 = 10;
/// Strokes are written this many at a time, which is nearly always enough for an object.
const BURST: usize = 8;

/// Takes the pixels that each object adds to a tile: one lane for each row, one bit for each column.
pub(crate) trait Ink {
    fn add<S: Simd>(&mut self, object: usize, place: (&Band, &Tile), fresh: u32x16<S>, left_half: u32x16<S>);
}

/// Each object's pixels, and those of them left of its axis.
impl Ink for [[u32; 2]] {
    #[inline(always)]
    fn add<S: Simd>(&mut self, object: usize, _: (&Band, &Tile), fresh: u32x16<S>, left_half: u32x16<S>) {
        let both = (fresh.count_ones() | (fresh & left_half).count_ones() << 16).reduce_sum();
        let count = &mut self[object];
        *count = [count[0] + (both & 0xFFFF), count[1] + (both >> 16)];
    }
}

/// Calls its function with the object, the column and the row of each pixel.
pub(crate) struct Plot<F>(pub(crate) F);

impl<F: FnMut(usize, usize, usize)> Ink for Plot<F> {
    #[inline(always)]
    fn add<S: Simd>(&mut self, object: usize, (band, tile): (&Band, &Tile), fresh: u32x16<S>, _: u32x16<S>) {
        for (lane, bits) in fresh.to_array().into_iter().enumerate() {
            for bit in (0..u32::BITS as usize).filter(|bit| bits >> bit & 1 == 1) {
                self.0(object, tile.first_column.0[lane] as usize + bit, band.first_row + lane);
            }
        }
    }
}

/// The memory for drawing in one projection, whose outlines of cones and of patches are `C` and `P`.
#[derive(Debug, Default)]
pub(crate) struct Canvas<C, P> {
    cones: Vec<C>,
    patches: Vec<P>,
    strokes: Strokes,
    covered: Vec<Lanes<u32>>,
}

impl<C: Cut<Object = Cone>, P: Outlines<Object = Patch>> Canvas<C, P> {
    /// Draws people from near to far, each cut to what the walls leave of it, and then the walls behind them all.
    #[inline(always)]
    pub(crate) fn draw<S: Simd>(
        &mut self,
        simd: S,
        lens: &Lens,
        stage: &Stage,
        facing: Vec2,
        ink: &mut (impl Ink + ?Sized),
    ) {
        let Self { cones, patches, strokes, covered } = self;
        let (cone_count, patch_count) = (stage.cones().len(), stage.patches().len());
        for screen in &lens.screens {
            let rotation = facing.rotate(screen.turn) * Vec2::new(1.0, -1.0);
            prepare(simd, stage.cones(), rotation, cones);
            prepare(simd, stage.patches(), rotation, patches);
            for band in &lens.bands[screen.bands.clone()] {
                let (tiles, ahead) = (&lens.tiles[band.tiles.clone()], band.ahead.load(simd));
                covered.clear();
                covered.resize(tiles.len(), Lanes::default());
                let (cones, patches, covered) = (&cones[..], &patches[..], &mut covered[..]);

                let gain = band.for_people.gain.load(simd);
                for (object, at) in strokes.list(simd, cones, cone_count, band, &band.for_people) {
                    let (outlines, which, tile) = (&cones[object / LANES], object % LANES, &tiles[at]);
                    let edges = outlines.edges(which, ahead);
                    let mut pixels = between(edges, gain, tile);
                    if let Some(parts) = stage.parts(&stage.cones()[object]) {
                        pixels = u32x16::splat(simd, 0);
                        for [right, left] in parts {
                            let wedge = [rotation.rotate(right), rotation.rotate(left)];
                            pixels |= between(outlines.cut(which, ahead, wedge, edges), gain, tile);
                        }
                    }
                    let left_half = past(edges.middle, gain, tile) ^ if edges.mirrored { 0 } else { u32::MAX };
                    ink.add(object, (band, tile), cover(&mut covered[at], pixels), left_half);
                }

                let gain = band.for_walls.gain.load(simd);
                for (object, at) in strokes.list(simd, patches, patch_count, band, &band.for_walls) {
                    let pixels = between(patches[object / LANES].edges(object % LANES, ahead), gain, &tiles[at]);
                    let fresh = cover(&mut covered[at], pixels);
                    ink.add(cone_count + object, (band, &tiles[at]), fresh, u32x16::splat(simd, 0));
                }
            }
        }
    }
}

/// These lists only grow: what lies past the part in use is room to write whole vectors in.
#[derive(Debug, Default)]
struct Strokes {
    /// For each object that may show, its first stroke and how many it has.
    firsts: Vec<u32>,
    counts: Vec<u32>,
    all: Vec<u32>,
}

impl Strokes {
    /// Each of the first `count` objects of `outlines` with each tile of the band that it may touch, in order.
    #[inline(always)]
    fn list<S: Simd, O: Outlines>(
        &mut self,
        simd: S,
        outlines: &[O],
        count: usize,
        band: &Band,
        rows: &Rows,
    ) -> impl Iterator<Item = (usize, usize)> + use<'_, S, O> {
        let (objects, total) = self.find_spans(simd, outlines, count, band, rows);
        self.all.resize(self.all.len().max(total + BURST), 0);
        let (all, steps, mut len) = (&mut self.all[..], u32x8::from_fn(simd, |lane| lane as u32), 0);
        for (&first, &count) in self.firsts[..objects].iter().zip(&self.counts) {
            (steps + first).store_slice(&mut all[len..len + BURST]);
            for step in BURST as u32..count {
                all[len + step as usize] = first + step;
            }
            len += count as usize;
        }
        all[..len].iter().map(|&stroke| ((stroke >> TILE_BITS) as usize, stroke as usize % (1 << TILE_BITS)))
    }

    /// Fills `firsts` and `counts`, and returns the number of objects and of strokes.
    #[inline(always)]
    fn find_spans<S: Simd>(
        &mut self,
        simd: S,
        outlines: &[impl Outlines],
        count: usize,
        band: &Band,
        rows: &Rows,
    ) -> (usize, usize) {
        let room = self.firsts.len().max(count + LANES);
        self.firsts.resize(room, 0);
        self.counts.resize(room, 0);
        let (mut objects, mut total, mut len) = (i32x16::from_fn(simd, |lane| lane as i32), i32x16::splat(simd, 0), 0);
        for bounds in outlines[..count.div_ceil(LANES)].iter().map(Outlines::bounds) {
            let (first, end) = (tile_at(simd, band, &bounds.sides, 0), tile_at(simd, band, &bounds.sides, 1));
            let shows = first.simd_lt(end)
                & objects.simd_lt(count as i32)
                & bounds.near.load(simd).simd_le(rows.farthest)
                & bounds.far.load(simd).simd_ge(rows.closest)
                & bounds.aside.load(simd).simd_le(rows.widest);
            let counts = shows.select(end - first, i32x16::splat(simd, 0));
            let firsts = objects.cast_unsigned() << TILE_BITS | first.cast_unsigned();
            firsts.compress(shows).store_slice(&mut self.firsts[len..len + LANES]);
            counts.cast_unsigned().compress(shows).store_slice(&mut self.counts[len..len + LANES]);
            len += shows.to_bitmask().count_ones() as usize;
            total += counts;
            objects += LANES as i32;
        }
        (len, total.reduce_sum() as usize)
    }
}

/// For side 0, the first tile that shapes touch; for side 1, the one after their last.
#[inline(always)]
fn tile_at<S: Simd>(simd: S, band: &Band, sides: &[Lanes; 2], side: usize) -> i32x16<S> {
    (sides[side].load(simd) * band.tiles_per_unit + band.shifts[side]).max(0.0).min(band.tiles.len() as f32).to_int()
}

/// The bits of the columns whose centres are right of `edge`.
#[inline(always)]
fn past<S: Simd>(edge: f32x16<S>, gain: f32x16<S>, tile: &Tile) -> u32x16<S> {
    let simd = edge.simd;
    let column: i32x16<S> = (edge * gain + tile.origin.load(simd)).max(0.0).min(tile.width.load(simd)).to_int();
    u32x16::splat(simd, u32::MAX) << column.cast_unsigned()
}

#[inline(always)]
fn between<S: Simd>(edges: Edges<S>, gain: f32x16<S>, tile: &Tile) -> u32x16<S> {
    past(edges.left, gain, tile) & !past(edges.right, gain, tile)
}

/// Marks the pixels as covered, and returns those that were not already.
#[inline(always)]
fn cover<S: Simd>(covered: &mut Lanes<u32>, pixels: u32x16<S>) -> u32x16<S> {
    let before = u32x16::load_array_ref(pixels.simd, &covered.0);
    (before | pixels).store_array(&mut covered.0);
    pixels & !before
}
