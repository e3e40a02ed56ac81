//! An image cut into slices, bands of rows, and tiles of one bit a pixel.
//!
//! A ray below the horizon ends on the floor, and one above it on the plane of the walls' tops, so each row is a line
//! or a circle on one of those planes. An object hides a convex region of them, and so one run of columns in each row.
//!
//! In a tilted slice, upright things lean towards the viewer's feet. Tiles lean the same way: each is a wedge of
//! bearings, narrower in its lower rows, so that a person lies in one or two of them from head to foot.

use std::ops::Range;

use glam::Vec2;
use passerby_core::math;
use passerby_eye::backend::{EYE_HEIGHT, Slice, WALL_HEIGHT};
use passerby_eye::{Eye, Projection};

use crate::lanes::{LANES, Lanes};

/// The widest row of a tile, in columns. It rounds to at most 31, so that no shift of a 32-bit lane overflows.
const TILE_WIDTH: f32 = 30.9;
/// Tiles do not lean where their widest row would be more than this many times their narrowest.
const MOST_TAPER: f32 = 4.0;
/// Shapes are widened by this part of a tile, so that rounding never cuts a pixel off.
const MARGIN: f32 = 1e-3;

/// What depends on the eye and its tilt, but not on the viewer.
#[derive(Debug, Default)]
pub(crate) struct Tiling {
    pub(crate) viewports: Vec<Viewport>,
    pub(crate) bands: Vec<Band>,
    pub(crate) tiles: Vec<Tile>,
    slopes: Vec<Vec2>,
}

/// A slice of either projection.
#[derive(Clone, Debug)]
pub(crate) struct Viewport {
    /// The unit vector of its turn from the eye's facing.
    pub(crate) turn: Vec2,
    pub(crate) bands: Range<usize>,
}

/// Sixteen rows of one viewport, one to a lane.
#[derive(Clone, Debug, Default)]
pub(crate) struct Band {
    /// How far ahead each row's rays end.
    pub(crate) ahead: Lanes,
    pub(crate) for_people: Rows,
    pub(crate) for_walls: Rows,
    pub(crate) first_row: usize,
    pub(crate) tiles: Range<usize>,
    /// A shape's tiles are those from `right_of_axis * tiles_per_unit + shift`, with a shift for each of its sides.
    pub(crate) tiles_per_unit: f32,
    pub(crate) shifts: [f32; 2],
}

/// The rows of a band in which one kind of object can show.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rows {
    /// Columns for each unit of an [edge](crate::outline::Edges); zero in the other rows.
    pub(crate) gain: Lanes,
    /// The least and the greatest of their `ahead`.
    pub(crate) closest: f32,
    pub(crate) farthest: f32,
    /// How far to the side their rays can end.
    pub(crate) widest: f32,
}

impl Default for Rows {
    fn default() -> Self {
        Self { gain: Lanes::default(), closest: f32::MAX, farthest: f32::MIN, widest: 0.0 }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tile {
    /// In each row: the middle of the viewport in columns from the tile's first, and half a column for rounding.
    pub(crate) origin: Lanes,
    pub(crate) width: Lanes,
    pub(crate) first_column: Lanes,
}

impl Tiling {
    /// Makes this the tiling of `eye` at `tilt`, in the memory that it has.
    pub(crate) fn build(&mut self, eye: &Eye, tilt: f32) {
        let mut slopes = std::mem::take(&mut self.slopes);
        slopes.clear();
        slopes.extend(eye.row_slopes(tilt));
        self.viewports.clear();
        self.bands.clear();
        self.tiles.clear();
        for slice in eye.slices() {
            let first = self.bands.len();
            for (number, slopes) in slopes.chunks(LANES).enumerate() {
                self.add_band(&slice, eye.projection, number * LANES, slopes);
            }
            self.viewports.push(Viewport { turn: math::direction(slice.turn), bands: first..self.bands.len() });
        }
        self.slopes = slopes;
    }

    fn add_band(&mut self, slice: &Slice, projection: Projection, first_row: usize, slopes: &[Vec2]) {
        let is_flat = projection == Projection::Slices;
        let spread = if is_flat { math::tan(slice.half_angle) } else { slice.half_angle };
        let scale = slice.columns.len() as f32 / (2.0 * spread);
        let mut band = Band { first_row, ..Band::default() };
        // Columns for each unit of a shape's bounds.
        let mut stretches = [0.0; LANES];
        for (lane, slope) in slopes.iter().enumerate() {
            let height = if slope.y < 0.0 { EYE_HEIGHT } else { WALL_HEIGHT - EYE_HEIGHT };
            let depth = height / slope.y.abs().max(1e-5);
            let (ahead, gain) = (slope.x * depth, if is_flat { -scale / depth } else { -scale });
            band.ahead.0[lane] = ahead;
            stretches[lane] = if is_flat { scale * slope.x } else { scale };
            band.for_walls.add(lane, gain, ahead, spread * depth);
            if slope.y < 0.0 {
                band.for_people.add(lane, gain, ahead, spread * depth);
            }
        }
        self.add_tiles(&mut band, &slice.columns, &stretches[..slopes.len()]);
        self.bands.push(band);
    }

    fn add_tiles(&mut self, band: &mut Band, columns: &Range<u32>, stretches: &[f32]) {
        let (least, most) =
            stretches.iter().fold((f32::MAX, f32::MIN), |(low, high), &one| (low.min(one), high.max(one)));
        let leans = least > 0.0 && most < MOST_TAPER * least;
        let pitch = |stretch: f32| if leans { TILE_WIDTH * stretch / most } else { TILE_WIDTH };
        let count = ((columns.len() as f32 + 0.1) / pitch(least)).ceil();
        (band.tiles_per_unit, band.shifts) = match leans {
            true => (most / TILE_WIDTH, [count / 2.0 - MARGIN, count / 2.0 + MARGIN + 1.0]),
            false => (0.0, [0.0, count]),
        };

        let mut pitches = [0.0; LANES];
        pitches.iter_mut().zip(stretches).for_each(|(slot, &stretch)| *slot = pitch(stretch));
        let (start, end) = (columns.start as f32, columns.end as f32);
        let middle = (start + end + 1.0) / 2.0;
        let border = |tile: usize| {
            let mut columns = pitches;
            for column in &mut columns {
                *column = whole((middle + (tile as f32 - count / 2.0) * *column).clamp(start, end));
            }
            columns
        };
        band.tiles = self.tiles.len()..self.tiles.len() + count as usize;
        let mut first = border(0);
        for end in (1..=count as usize).map(border) {
            let mut tile = Tile { origin: Lanes([middle; LANES]), width: Lanes(end), first_column: Lanes(first) };
            for (lane, first) in first.iter().enumerate() {
                tile.origin.0[lane] -= first;
                tile.width.0[lane] -= first;
            }
            self.tiles.push(tile);
            first = end;
        }
    }
}

impl Rows {
    fn add(&mut self, lane: usize, gain: f32, ahead: f32, aside: f32) {
        self.gain.0[lane] = gain;
        (self.closest, self.farthest) = (self.closest.min(ahead), self.farthest.max(ahead));
        self.widest = self.widest.max(aside);
    }
}

/// A whole number within one of a small `value`, and never above it by more than rounding. Unlike `floor`, this is
/// vector code on every processor.
#[inline]
fn whole(value: f32) -> f32 {
    const NO_FRACTION: f32 = 12_582_912.0;
    (value - 0.499 + NO_FRACTION) - NO_FRACTION
}
