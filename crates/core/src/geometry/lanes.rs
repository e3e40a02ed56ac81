//! What the core's vector code shares.

use std::ops::{Deref, DerefMut};

use fearless_simd::{Simd, SimdBase, i32x8, mask32x8, prelude::*};

pub(crate) const LANES: usize = 8;
/// Up to this many keys, counting each one's rank with vector compares beats a sort's branches.
pub(crate) const FEW: usize = 128;

/// The first `count` lanes, or all.
#[inline(always)]
pub(crate) fn first_lanes<S: Simd>(simd: S, count: usize) -> mask32x8<S> {
    i32x8::from_fn(simd, |lane| lane as i32).simd_lt(count as i32)
}

/// The numbers of the lanes that are set.
#[inline(always)]
pub(crate) fn set_lanes<S: Simd>(mask: mask32x8<S>) -> impl Iterator<Item = usize> {
    let mut bits = mask.to_bitmask();
    (0..bits.count_ones()).map(move |_| {
        let lane = bits.trailing_zeros() as usize % LANES;
        bits &= bits - 1;
        lane
    })
}

/// One field of a list, read and written eight at a time. It only grows, and its owner knows how much is in use.
#[derive(Clone, Debug, Default)]
pub(crate) struct Column<T>(Vec<T>);

impl<T: Copy + Default> Column<T> {
    /// Makes it safe to load or store at any place up to `last`.
    #[inline(always)]
    pub(crate) fn make_room(&mut self, last: usize) {
        if self.0.len() < last + LANES {
            self.grow(2 * (last + LANES));
        }
    }

    #[cold]
    fn grow(&mut self, len: usize) {
        self.0.resize(len, T::default());
    }

    #[inline(always)]
    pub(crate) fn load<S: Simd, Wide: SimdBase<S, Element = T>>(&self, simd: S, first: usize) -> Wide {
        Wide::from_slice(simd, &self.0[first..first + LANES])
    }

    #[inline(always)]
    pub(crate) fn store<S: Simd>(&mut self, first: usize, values: impl SimdBase<S, Element = T>) {
        values.store_slice(&mut self.0[first..first + LANES]);
    }
}

impl<T> Deref for Column<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> DerefMut for Column<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}
