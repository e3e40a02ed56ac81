//! An image of one bit a pixel, painted from front to back.
//!
//! Objects are first queued as runs of columns, then painted in one loop without branches. A pixel goes to the first
//! object that covers it, so counting the bits that each one adds gives its visible pixels with real occlusion.

use fearless_simd::{Simd, f32x8, i32x8, mask32x8, prelude::*, u32x8};

use crate::rows::BLOCK;

/// Columns in a tile. One fewer than a lane has bits, so that no shift overflows.
const TILE: u32 = 31;

/// In each row of a block, an object covers the columns from `left` up to `right`; its axis is at `middle`.
#[derive(Clone, Copy, Debug, Default)]
struct Runs {
    left: [i32; BLOCK],
    middle: [i32; BLOCK],
    right: [i32; BLOCK],
    /// All ones if the object is mirrored.
    flip: u32,
}

/// One set of runs within one tile.
#[derive(Clone, Copy, Debug, Default)]
struct Stroke {
    runs: u32,
    object: u32,
    block: u32,
    tile: u32,
}

/// Where an object begins and ends in each row of a block, in columns from the image's left edge.
#[derive(Clone, Copy)]
pub(crate) struct Edges<S: Simd> {
    pub(crate) left: f32x8<S>,
    pub(crate) middle: f32x8<S>,
    pub(crate) right: f32x8<S>,
    /// Whether its left half lies right of `middle`, as for something behind a slice.
    pub(crate) mirrored: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Canvas {
    covered: Vec<[u32; BLOCK]>,
    tiles: u32,
    runs: Vec<Runs>,
    /// Only the first `stroke_count` are in use; the rest is room to write without a check.
    strokes: Vec<Stroke>,
    stroke_count: usize,
}

impl Canvas {
    #[inline(always)]
    pub(crate) fn clear(&mut self, width: u32, height: u32) {
        self.tiles = width.div_ceil(TILE);
        self.covered.clear();
        self.covered.resize((height as usize).div_ceil(BLOCK) * self.tiles as usize, [0; BLOCK]);
        // The last block may have more lanes than there are rows.
        let spare_from = (height as usize - 1) % BLOCK + 1;
        self.covered.iter_mut().rev().take(self.tiles as usize).for_each(|tile| tile[spare_from..].fill(u32::MAX));
        self.runs.clear();
        self.stroke_count = 0;
    }

    /// Queues the pixels of `rows` whose centres lie between the edges and within `columns`.
    #[inline(always)]
    pub(crate) fn queue<S: Simd>(
        &mut self,
        object: usize,
        block: usize,
        rows: mask32x8<S>,
        edges: Edges<S>,
        columns: [f32; 2],
    ) {
        let simd = edges.left.simd;
        let (left, middle, right) =
            (column(edges.left, columns), column(edges.middle, columns), column(edges.right, columns));
        let drawn = rows & left.simd_lt(right);
        let right = drawn.select(right, i32x8::splat(simd, 0));
        let left = drawn.select(left, i32x8::splat(simd, (self.tiles * TILE) as i32));
        let (first, end) = (left.reduce_min() as u32 / TILE, (right.reduce_max() as u32).div_ceil(TILE));
        let count = end.saturating_sub(first) as usize;

        let stroke = Stroke { runs: self.runs.len() as u32, object: object as u32, block: block as u32, tile: first };
        let flip = if edges.mirrored { u32::MAX } else { 0 };
        self.runs.push(Runs {
            left: left.min(right).to_array(),
            middle: middle.to_array(),
            right: right.to_array(),
            flip,
        });
        let needed = self.stroke_count + self.tiles as usize + 3;
        if self.strokes.len() < needed {
            self.strokes.resize(2 * needed, Stroke::default());
        }
        // Three tiles are nearly always enough, and writing them regardless saves a branch that cannot be predicted.
        let room = &mut self.strokes[self.stroke_count..needed];
        room[..3].copy_from_slice(&[0, 1, 2].map(|tile| Stroke { tile: first + tile, ..stroke }));
        for (tile, slot) in (first..).zip(room).take(count).skip(3) {
            *slot = Stroke { tile, ..stroke };
        }
        self.stroke_count += count;
    }

    /// Paints what is queued, and adds to each object's counts: all its new pixels, and those left of its axis.
    #[inline(always)]
    pub(crate) fn paint<S: Simd>(&mut self, simd: S, counts: &mut [[u32; 2]]) {
        for stroke in &self.strokes[..self.stroke_count] {
            let runs = &self.runs[stroke.runs as usize];
            let fresh =
                cover(simd, &mut self.covered[(stroke.block * self.tiles + stroke.tile) as usize], runs, stroke.tile);
            let on_left = fresh & ((bit_at(simd, &runs.middle, stroke.tile) - 1) ^ runs.flip);
            let both = (fresh.count_ones() | on_left.count_ones() << 16).reduce_sum();
            let count = &mut counts[stroke.object as usize];
            *count = [count[0] + (both & 0xFFFF), count[1] + (both >> 16)];
        }
    }

    /// Paints what is queued, and calls `plot` with the object, column and row of each new pixel.
    pub(crate) fn paint_pixels<S: Simd>(&mut self, simd: S, mut plot: impl FnMut(usize, usize, usize)) {
        for stroke in &self.strokes[..self.stroke_count] {
            let covered = &mut self.covered[(stroke.block * self.tiles + stroke.tile) as usize];
            let fresh = cover(simd, covered, &self.runs[stroke.runs as usize], stroke.tile);
            for (lane, bits) in fresh.to_array().into_iter().enumerate() {
                for bit in (0..TILE).filter(|bit| bits >> bit & 1 == 1) {
                    plot(
                        stroke.object as usize,
                        (stroke.tile * TILE + bit) as usize,
                        stroke.block as usize * BLOCK + lane,
                    );
                }
            }
        }
    }
}

/// The first column whose centre is past `edge`.
#[inline(always)]
fn column<S: Simd>(edge: f32x8<S>, [first, end]: [f32; 2]) -> i32x8<S> {
    (edge.max(first).min(end) + 0.5).to_int()
}

/// Marks the runs as covered, and returns the pixels that were not already.
#[inline(always)]
fn cover<S: Simd>(simd: S, covered: &mut [u32; BLOCK], runs: &Runs, tile: u32) -> u32x8<S> {
    let mask = bit_at(simd, &runs.right, tile) - bit_at(simd, &runs.left, tile);
    let before = u32x8::load_array_ref(simd, covered);
    (before | mask).store_array(covered);
    mask & !before
}

#[inline(always)]
fn bit_at<S: Simd>(simd: S, columns: &[i32; BLOCK], tile: u32) -> u32x8<S> {
    let within = (i32x8::load_array_ref(simd, columns) - (tile * TILE) as i32).max(0).min(TILE as i32);
    u32x8::splat(simd, 1) << within.cast_unsigned()
}
