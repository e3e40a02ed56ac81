//! Where the markers are: one in each cell of an endless lattice, at a spot that follows from the cell's hash.

use fearless_simd::{Simd, f32x8, prelude::*, u32x8};
use glam::Vec2;
use passerby_core::Sighting;

const LANES: usize = 8;

#[derive(Clone, Copy, Debug)]
pub(super) struct Lattice {
    pub(super) seed: u32,
    pub(super) cell: f32,
    /// Markers keep this far from the edges of their cells.
    pub(super) margin: f32,
}

/// The markers at offsets with `offset · normal >= limit` are somebody else's.
#[derive(Clone, Copy, Debug)]
pub(super) struct Border {
    pub(super) normal: Vec2,
    pub(super) limit: f32,
}

/// Which markers one agent may have.
#[derive(Clone, Copy, Debug)]
pub(super) struct Claim<'a> {
    pub(super) centre: Vec2,
    pub(super) range: f32,
    pub(super) borders: &'a [Border],
    /// The right and left ends of the walls in view, as offsets.
    pub(super) walls: &'a [(Vec2, Vec2)],
    pub(super) wall_margin: f32,
}

impl Lattice {
    #[inline(always)]
    pub(super) fn gather<S: Simd>(&self, simd: S, claim: &Claim, sightings: &mut Vec<Sighting>) {
        let cell = f64::from(self.cell);
        let reach = f64::from(claim.range - self.margin);
        let [first, last] = [-reach, reach].map(|side| ((claim.centre.as_dvec2() + side) / cell).floor());
        let corner = (first * cell - claim.centre.as_dvec2()).as_vec2() + self.margin;
        let (count, first) = ((last - first).as_uvec2() + 1, first.as_ivec2().as_uvec2());
        let jitter = (self.cell - 2.0 * self.margin) / 65536.0;
        let lanes = u32x8::from_fn(simd, |lane| lane as u32);
        for block in (0..count.x).step_by(LANES) {
            let columns = (lanes + first.x.wrapping_add(block)) * 0x9E37_79B1;
            let lefts = f32x8::from_fn(simd, |lane| (block + lane as u32) as f32) * self.cell + corner.x;
            for row in 0..count.y {
                let bits =
                    scramble(columns ^ first.y.wrapping_add(row).wrapping_mul(0x85EB_CA77).wrapping_add(self.seed));
                let x = (bits >> 16).cast_signed().to_float::<f32x8<S>>() * jitter + lefts;
                let y =
                    (bits & 0xFFFF).cast_signed().to_float::<f32x8<S>>() * jitter + (corner.y + row as f32 * self.cell);
                let mut owned = claim.owned(x, y);
                let (x, y) = (x.as_slice(), y.as_slice());
                sightings.extend((0..owned.count_ones()).map(|_| {
                    let lane = owned.trailing_zeros() as usize % LANES;
                    owned &= owned - 1;
                    Sighting::of_marker(Vec2::new(x[lane], y[lane]))
                }));
            }
        }
    }
}

#[inline(always)]
fn scramble<S: Simd>(bits: u32x8<S>) -> u32x8<S> {
    let bits = (bits ^ (bits >> 16)) * 0x7FEB_352D;
    let bits = (bits ^ (bits >> 15)) * 0x846C_A68B;
    bits ^ (bits >> 16)
}

impl Claim<'_> {
    /// A bit for each of the markers at these offsets that the agent gets.
    #[inline(always)]
    fn owned<S: Simd>(&self, x: f32x8<S>, y: f32x8<S>) -> u64 {
        let mut owned = (x * x + y * y).simd_le(self.range * self.range);
        for border in self.borders {
            owned &= (x * border.normal.x + y * border.normal.y).simd_lt(border.limit);
        }
        for &(right, left) in self.walls {
            let (along, from_x, from_y) = (left - right, x - right.x, y - right.y);
            let in_shadow = (y * right.x - x * right.y).simd_ge(0.0)
                & (x * left.y - y * left.x).simd_ge(0.0)
                & (from_y * along.x - from_x * along.y).simd_le(0.0);
            let scaled = along / along.length_squared().max(1e-12);
            let foot = (from_x * scaled.x + from_y * scaled.y).max(0.0).min(1.0);
            let (gap_x, gap_y) = (from_x - foot * along.x, from_y - foot * along.y);
            owned &= !in_shadow & (gap_x * gap_x + gap_y * gap_y).simd_ge(self.wall_margin * self.wall_margin);
        }
        owned.to_bitmask()
    }
}
