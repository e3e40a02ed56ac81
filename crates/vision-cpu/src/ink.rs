//! What becomes of the pixels that are painted.

use fearless_simd::{Simd, prelude::*, u8x64, u32x8, u32x16};

use crate::lanes::{LANES, Lanes};
use crate::lens::{Band, Tile};
use crate::strokes::Stroke;

/// For each stroke of a run, some pixels of its tile, with a lane for each row and a bit for each column.
pub(crate) type Marks = [Lanes<u32>; LANES];

pub(crate) trait Ink {
    /// Takes the pixels that each stroke adds to its tile.
    fn take<S: Simd>(&mut self, simd: S, run: Run, marks: &Marks);

    /// Takes those of them that are left of their cone's axis.
    fn take_left<S: Simd>(&mut self, _: S, _: Run, _: &Marks) {}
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
    fn take<S: Simd>(&mut self, simd: S, run: Run, marks: &Marks) {
        self.add(simd, run, marks, 0);
    }

    #[inline(always)]
    fn take_left<S: Simd>(&mut self, simd: S, run: Run, marks: &Marks) {
        self.add(simd, run, marks, 1);
    }
}

impl Count<'_> {
    #[inline(always)]
    fn add<S: Simd>(&mut self, simd: S, run: Run, marks: &Marks, column: usize) {
        let counts = &mut self.0[run.first_object..];
        for (strokes, marks) in run.strokes.chunks(8).zip(marks.as_chunks().0) {
            for (stroke, pixels) in strokes.iter().zip(count_bits(simd, marks)) {
                counts[stroke.object()][column] += pixels;
            }
        }
    }
}

/// The bits that are set in each mark. They are summed bytewise, and the vectors are folded together in pairs, which
/// takes a third of the work of summing them one by one.
#[inline(always)]
fn count_bits<S: Simd>(simd: S, marks: &[Lanes<u32>; 8]) -> [u32; 8] {
    let low = fold(fold_pair(simd, &marks[0], &marks[1]), fold_pair(simd, &marks[2], &marks[3]));
    let high = fold(fold_pair(simd, &marks[4], &marks[5]), fold_pair(simd, &marks[6], &marks[7]));
    let bytes = fold(low, high);
    // No byte has overflowed: each has counted eight bits of sixteen rows.
    let halves = (bytes & 0x00FF_00FF) + (bytes >> 8 & 0x00FF_00FF);
    ((halves & 0xFFFF) + (halves >> 16)).to_array()
}

#[inline(always)]
fn fold_pair<S: Simd>(simd: S, first: &Lanes<u32>, second: &Lanes<u32>) -> u32x8<S> {
    fold(bits_by_byte(simd, first), bits_by_byte(simd, second))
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
    fn take<S: Simd>(&mut self, _: S, run: Run, marks: &Marks) {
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
