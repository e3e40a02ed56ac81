//! What becomes of the pixels that are painted.

use fearless_simd::{Simd, prelude::*, u32x16};

use crate::lanes::{LANES, Lanes};
use crate::lens::{Band, Tile};
use crate::strokes::Stroke;

/// Takes the pixels that each stroke adds to its tile.
pub(crate) trait Ink {
    /// What to keep of a stroke's new pixels, which come with a lane for each row and a bit for each column.
    fn mark<S: Simd>(fresh: u32x16<S>, left_half: u32x16<S>) -> u32x16<S>;

    /// Takes the marks of up to sixteen strokes.
    fn take<S: Simd>(&mut self, simd: S, run: Run, marks: &[Lanes<u32>; LANES]);
}

/// Strokes that are painted together.
#[derive(Clone, Copy)]
pub(crate) struct Run<'a> {
    pub(crate) strokes: &'a [Stroke],
    /// Their objects count from this one.
    pub(crate) first_object: usize,
    pub(crate) band: &'a Band,
    pub(crate) tiles: &'a [Tile],
}

/// Each object's pixels, and those of them left of its axis.
pub(crate) struct Count<'a>(pub(crate) &'a mut [[u32; 2]]);

impl Ink for Count<'_> {
    #[inline(always)]
    fn mark<S: Simd>(fresh: u32x16<S>, left_half: u32x16<S>) -> u32x16<S> {
        fresh.count_ones() | (fresh & left_half).count_ones() << 16
    }

    #[inline(always)]
    fn take<S: Simd>(&mut self, simd: S, run: Run, marks: &[Lanes<u32>; LANES]) {
        let counts = &mut self.0[run.first_object..];
        for (stroke, both) in run.strokes.iter().zip(sums(simd, marks)) {
            let count = &mut counts[stroke.object()];
            *count = [count[0] + (both & 0xFFFF), count[1] + (both >> 16)];
        }
    }
}

/// The sum of each vector. Folding them together in pairs takes a third of the work of summing them one by one.
#[inline(always)]
fn sums<S: Simd>(simd: S, vectors: &[Lanes<u32>; LANES]) -> [u32; LANES] {
    let mut sums = [u32x16::splat(simd, 0); LANES];
    for (sum, vector) in sums.iter_mut().zip(vectors) {
        *sum = u32x16::load_array_ref(simd, &vector.0);
    }
    for pairs in [8, 4, 2, 1] {
        for pair in 0..pairs {
            let (even, odd) = sums[2 * pair].deinterleave(sums[2 * pair + 1]);
            sums[pair] = even + odd;
        }
    }
    sums[0].to_array()
}

/// Calls its function with the object, the column and the row of each pixel.
pub(crate) struct Plot<F>(pub(crate) F);

impl<F: FnMut(usize, usize, usize)> Ink for Plot<F> {
    #[inline(always)]
    fn mark<S: Simd>(fresh: u32x16<S>, _: u32x16<S>) -> u32x16<S> {
        fresh
    }

    fn take<S: Simd>(&mut self, _: S, run: Run, marks: &[Lanes<u32>; LANES]) {
        for (stroke, mark) in run.strokes.iter().zip(marks) {
            let first_columns = run.tiles[stroke.tile()].first_column.0;
            for (lane, (bits, first)) in mark.0.into_iter().zip(first_columns).enumerate() {
                for bit in (0..u32::BITS as usize).filter(|bit| bits >> bit & 1 == 1) {
                    self.0(run.first_object + stroke.object(), first as usize + bit, run.band.first_row + lane);
                }
            }
        }
    }
}
