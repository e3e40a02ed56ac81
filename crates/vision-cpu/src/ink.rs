//! What becomes of the pixels that are painted.

use fearless_simd::{Simd, prelude::*, u8x64, u32x8, u32x16};

use crate::lanes::{LANES, Lanes};
use crate::lens::{Band, Tile};
use crate::strokes::Stroke;

/// The pixels that a stroke adds to its tile, with a lane for each row and a bit for each column.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Mark {
    pub(crate) fresh: Lanes<u32>,
    /// For a cone, those of them that are left of its axis.
    pub(crate) left: Lanes<u32>,
}

pub(crate) trait Ink {
    /// Takes the marks of up to sixteen strokes.
    fn take<S: Simd>(&mut self, simd: S, run: Run, marks: &[Mark; LANES]);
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

/// Each object's pixels, and for a cone those of them left of its axis.
pub(crate) struct Count<'a>(pub(crate) &'a mut [[u32; 2]]);

impl Ink for Count<'_> {
    #[inline(always)]
    fn take<S: Simd>(&mut self, simd: S, run: Run, marks: &[Mark; LANES]) {
        let counts = &mut self.0[run.first_object..];
        for (strokes, marks) in run.strokes.chunks(4).zip(marks.as_chunks().0) {
            for (stroke, [pixels, left]) in strokes.iter().zip(count_bits(simd, marks).as_chunks().0) {
                let count = &mut counts[stroke.object()];
                *count = [count[0] + pixels, count[1] + left];
            }
        }
    }
}

/// The bits that are set in `fresh` and in `left` of each mark in turn. They are summed bytewise, and the vectors are
/// folded together in pairs, which takes a third of the work of summing them one by one.
#[inline(always)]
fn count_bits<S: Simd>(simd: S, [a, b, c, d]: &[Mark; 4]) -> [u32; 8] {
    let bytes = fold(fold(fold_mark(simd, a), fold_mark(simd, b)), fold(fold_mark(simd, c), fold_mark(simd, d)));
    // No byte has overflowed: each has counted eight bits of sixteen rows.
    let halves = (bytes & 0x00FF_00FF) + (bytes >> 8 & 0x00FF_00FF);
    ((halves & 0xFFFF) + (halves >> 16)).to_array()
}

#[inline(always)]
fn fold_mark<S: Simd>(simd: S, mark: &Mark) -> u32x8<S> {
    fold(bits_by_byte(simd, &mark.fresh), bits_by_byte(simd, &mark.left))
}

#[inline(always)]
fn bits_by_byte<S: Simd>(simd: S, rows: &Lanes<u32>) -> u32x8<S> {
    let (low, high) = u32x16::load_array_ref(simd, &rows.0).bitcast::<u8x64<S>>().count_ones().split();
    (low + high).bitcast()
}

/// The sums of neighbouring lanes: those of `first`, and then those of `second`.
#[inline(always)]
fn fold<S: Simd>(first: u32x8<S>, second: u32x8<S>) -> u32x8<S> {
    let (even, odd) = first.deinterleave(second);
    even + odd
}

/// Calls its function with the object, the column and the row of each pixel.
pub(crate) struct Plot<F>(pub(crate) F);

impl<F: FnMut(usize, usize, usize)> Ink for Plot<F> {
    fn take<S: Simd>(&mut self, _: S, run: Run, marks: &[Mark; LANES]) {
        for (stroke, mark) in run.strokes.iter().zip(marks) {
            let first_columns = run.tiles[stroke.tile()].first_column.0;
            for (lane, (bits, first)) in mark.fresh.0.into_iter().zip(first_columns).enumerate() {
                for bit in (0..u32::BITS as usize).filter(|bit| bits >> bit & 1 == 1) {
                    self.0(run.first_object + stroke.object(), first as usize + bit, run.band.first_row + lane);
                }
            }
        }
    }
}
