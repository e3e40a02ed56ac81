//! A depth buffer in tiles. A shape is drawn only into those that it may touch, and that nothing nearer fills.

use fearless_simd::{Simd, f32x16, prelude::*, u32x16};

use super::shapes::Shape;
use super::tiles::{PARTS, SIDE, Tiles};
use crate::lanes::{LANES, Lanes};

/// The key of a pixel that shows no object. The others have twice its number, and one more left of its axis.
const NOTHING: u32 = u32::MAX;
/// Sectors are widened by this much, so that rounding never cuts a pixel off.
const MARGIN: f32 = 1e-5;

#[derive(Clone, Copy, Debug)]
struct Pixels {
    depths: [Lanes; PARTS],
    keys: [Lanes<u32>; PARTS],
}

const EMPTY: Pixels = Pixels { depths: [Lanes([f32::MAX; LANES]); PARTS], keys: [Lanes([NOTHING; LANES]); PARTS] };

#[derive(Debug, Default)]
pub(super) struct DepthBuffer {
    /// For each tile, the distance beyond which nothing needs to be drawn.
    limits: Vec<Lanes>,
    /// The tiles that have been drawn in, each with its number, and for each tile one more than its place among them.
    drawn: Vec<(usize, Pixels)>,
    places: Vec<u32>,
}

impl DepthBuffer {
    pub(super) fn clear(&mut self, tiles: &Tiles) {
        self.limits.clear();
        self.limits.resize(tiles.sectors.len(), Lanes([f32::MAX; LANES]));
        self.places.clear();
        self.places.resize(tiles.rays.len(), 0);
        self.drawn.clear();
    }

    #[inline(always)]
    pub(super) fn draw<S: Simd>(&mut self, simd: S, tiles: &Tiles, object: usize, shape: &impl Shape) {
        let (sector, near) = shape.bounds();
        for (block, of_tiles) in tiles.sectors.iter().enumerate() {
            let alignment =
                of_tiles.middle[0].load(simd) * sector.middle.x + of_tiles.middle[1].load(simd) * sector.middle.y;
            let least = of_tiles.half[0].load(simd) * sector.half.x - of_tiles.half[1].load(simd) * sector.half.y;
            let touched = alignment.simd_ge(least - MARGIN)
                & of_tiles.rises[0].load(simd).simd_le(sector.rises[1] + MARGIN)
                & of_tiles.rises[1].load(simd).simd_ge(sector.rises[0] - MARGIN)
                & self.limits[block].load(simd).simd_gt(near);
            let mut touched = touched.to_bitmask();
            while touched != 0 {
                let tile = block * LANES + touched.trailing_zeros() as usize;
                touched &= touched - 1;
                if tile < tiles.rays.len() {
                    self.draw_in(simd, tiles, tile, 2 * object as u32, shape);
                }
            }
        }
    }

    #[inline(always)]
    fn draw_in<S: Simd>(&mut self, simd: S, tiles: &Tiles, tile: usize, key: u32, shape: &impl Shape) {
        if self.places[tile] == 0 {
            self.drawn.push((tile, EMPTY));
            self.places[tile] = self.drawn.len() as u32;
        }
        let Pixels { depths, keys } = &mut self.drawn[self.places[tile] as usize - 1].1;
        let (axis, mut farthest) = (shape.axis(), f32x16::splat(simd, 0.0));
        for part in 0..PARTS {
            let rays = &tiles.rays[tile][part];
            let ((distance, meets), before) = (shape.hits(simd, rays), depths[part].load(simd));
            let is_left = (rays.y.load(simd) * axis.x - rays.x.load(simd) * axis.y).simd_gt(0.0);
            let mut key = is_left.select(u32x16::splat(simd, key + 1), u32x16::splat(simd, key));
            if let Some(top) = shape.shown_up_to() {
                key = (distance * rays.rise.load(simd)).simd_le(top).select(key, u32x16::splat(simd, NOTHING));
            }
            let is_nearer = meets & distance.simd_lt(before);
            let depth = is_nearer.select(distance, before);
            is_nearer.select(key, u32x16::load_array_ref(simd, &keys[part].0)).store_array(&mut keys[part].0);
            (depths[part], farthest) = (depth.into(), farthest.max(depth));
        }
        let limit = &mut self.limits[tile / LANES].0[tile % LANES];
        *limit = limit.min(farthest.reduce_max());
    }

    /// From now on, draws only what may hide something that is there already. Returns the farthest distance of that.
    pub(super) fn keep_to_what_is_drawn(&mut self) -> f32 {
        self.limits.fill(Lanes::default());
        let mut farthest = 0.0;
        for (tile, pixels) in &self.drawn {
            let depths = pixels.depths.iter().flat_map(|depths| depths.0);
            let limit = depths.map(|depth| if depth < f32::MAX { depth } else { 0.0 }).fold(0.0, f32::max);
            (self.limits[tile / LANES].0[tile % LANES], farthest) = (limit, limit.max(farthest));
        }
        farthest
    }

    /// Adds to each object's count all its pixels, and those left of its axis.
    #[inline(always)]
    pub(super) fn count<S: Simd>(&self, simd: S, counts: &mut [[u32; 2]]) {
        for (_, Pixels { keys, .. }) in &self.drawn {
            let mut uncounted = !with_key(simd, keys, NOTHING);
            while uncounted != 0 {
                let pixel = uncounted.trailing_zeros() as usize;
                let key = keys[pixel / LANES].0[pixel % LANES];
                let (alike, [all, left]) = (with_key(simd, keys, key), &mut counts[key as usize / 2]);
                (*all, *left) = (*all + alike.count_ones(), *left + key % 2 * alike.count_ones());
                uncounted &= !alike;
            }
        }
    }

    /// The object, the column and the row of each pixel that shows one.
    pub(super) fn pixels(&self, tiles: &Tiles) -> impl Iterator<Item = (usize, usize, usize)> {
        self.drawn.iter().flat_map(|(tile, pixels)| {
            let (left, top) = (tile % tiles.in_a_row * SIDE, tile / tiles.in_a_row * SIDE);
            let shown = pixels.keys.iter().flat_map(|keys| keys.0).enumerate().filter(|(_, key)| *key != NOTHING);
            shown.map(move |(pixel, key)| (key as usize / 2, left + pixel % SIDE, top + pixel / SIDE))
        })
    }
}

/// A bit for each pixel of a tile that has `key`.
#[inline(always)]
fn with_key<S: Simd>(simd: S, keys: &[Lanes<u32>; PARTS], key: u32) -> u64 {
    let mut bits = 0;
    for (part, keys) in keys.iter().enumerate() {
        bits |= u32x16::load_array_ref(simd, &keys.0).simd_eq(key).to_bitmask() << (part * LANES);
    }
    bits
}
