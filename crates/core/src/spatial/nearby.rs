use fearless_simd::{Level, Simd, dispatch, f32x8, i32x8, mask32x8, prelude::*, u32x8};
use glam::Vec2;

use crate::geometry::lanes::{Column, FEW, LANES, first_lanes};

/// The bodies found round a point, in arrays that suit vector code. Keep one and reuse it: it holds its memory.
#[derive(Clone, Debug, Default)]
pub struct Nearby {
    len: usize,
    bodies: Column<u32>,
    x: Column<f32>,
    y: Column<f32>,
    squared_distances: Column<f32>,
    order: Vec<u32>,
    sort_keys: Vec<i32>,
}

impl Nearby {
    /// How many were found.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether nobody was found.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Each body's index in [`Scene::bodies`](crate::Scene::bodies) and its offset from the point.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = (usize, Vec2)> {
        let offsets = self.x.iter().zip(self.y.iter()).map(|(&x, &y)| Vec2::new(x, y));
        self.bodies[..self.len].iter().map(|&body| body as usize).zip(offsets)
    }

    /// As [`Self::iter`], from the nearest to the farthest.
    #[inline]
    pub fn nearest_first(&mut self) -> impl Iterator<Item = (usize, Vec2)> {
        self.sort();
        let entry =
            |&at: &u32| (self.bodies[at as usize] as usize, Vec2::new(self.x[at as usize], self.y[at as usize]));
        self.order.iter().map(entry)
    }

    fn sort(&mut self) {
        let distances = &self.squared_distances[..self.len];
        self.order.clear();
        self.order.extend(0..self.len as u32);
        // The bits of a positive float sort as it does. The lowest make way for the position, to break ties.
        let coarse = |at: u32| distances[at as usize].to_bits() & !(FEW as u32 - 1);
        if self.len > FEW {
            self.order.sort_unstable_by_key(|&at| u64::from(coarse(at)) << 32 | u64::from(at));
            return;
        }
        self.sort_keys.clear();
        self.sort_keys.extend((0..self.len as u32).map(|at| (coarse(at) | at) as i32));
        self.sort_keys.resize(self.len.next_multiple_of(LANES), i32::MAX);
        dispatch!(Level::new(), simd => rank(simd, &self.sort_keys, &mut self.order));
    }

    #[inline(always)]
    pub(crate) fn clear(&mut self) {
        self.len = 0;
    }

    #[inline(always)]
    pub(crate) fn reserve(&mut self, more: usize) {
        let last = self.len + more;
        if self.bodies.len() < last + LANES {
            self.bodies.make_room(last);
            for column in [&mut self.x, &mut self.y, &mut self.squared_distances] {
                column.make_room(last);
            }
        }
    }

    /// Appends the `wanted` ones of eight bodies with these offsets and squared distances. There must be room for all.
    #[inline(always)]
    pub(crate) fn push<S: Simd>(&mut self, bodies: u32x8<S>, [x, y, squared]: [f32x8<S>; 3], wanted: mask32x8<S>) {
        let at = self.len;
        self.bodies.store(at, bodies.compress(wanted));
        self.x.store(at, x.compress(wanted));
        self.y.store(at, y.compress(wanted));
        self.squared_distances.store(at, squared.compress(wanted));
        self.len = at + wanted.to_bitmask().count_ones() as usize;
    }

    /// Keeps those whose offsets `shows` accepts.
    #[inline(always)]
    pub(crate) fn retain<S: Simd>(&mut self, simd: S, shows: impl Fn(f32x8<S>, f32x8<S>) -> mask32x8<S>) {
        let len = std::mem::take(&mut self.len);
        for first in (0..len).step_by(LANES) {
            let (x, y): (f32x8<S>, f32x8<S>) = (self.x.load(simd, first), self.y.load(simd, first));
            let shown = first_lanes(simd, len - first) & shows(x, y);
            self.push(self.bodies.load(simd, first), [x, y, x * x + y * y], shown);
        }
    }
}

#[inline(always)]
fn rank<S: Simd>(simd: S, keys: &[i32], order: &mut [u32]) {
    let len = order.len();
    for (block, lanes) in keys.chunks_exact(LANES).enumerate() {
        let lanes = i32x8::from_slice(simd, lanes);
        let mut ranks = i32x8::splat(simd, 0);
        for &key in &keys[..len] {
            ranks -= lanes.simd_gt(key).to_vector();
        }
        for (at, &rank) in (block * LANES..len).zip(ranks.as_slice()) {
            order[rank as usize] = at as u32;
        }
    }
}
