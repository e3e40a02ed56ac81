//! Where an eye's pixels look, and which of them a shape can cover.

use std::f32::consts::TAU;
use std::ops::Range;

use glam::{Vec2, Vec3};
use passerby_core::math;
use passerby_eye::backend::EYE_HEIGHT;
use passerby_eye::{Eye, Projection};

use crate::shape::{Shape, Wedge};

/// The side of a tile, in pixels, which the shader is written for.
pub(crate) const TILE: u32 = 8;
/// Bounds are widened by about this many radians, so that rounding never cuts a pixel off.
const MARGIN: f32 = 1e-5;

/// The [slopes](Eye::row_slopes) of the top and the bottom row of a run of rows.
pub(crate) type Band = [Vec2; 2];

/// A flat slice.
#[derive(Clone, Debug)]
struct Viewport {
    columns: Range<u32>,
    axis: Vec2,
    /// How far to the left its left edge looks, for one unit along its axis.
    spread: f32,
}

#[derive(Clone, Debug)]
pub(crate) struct Camera {
    pub(crate) eye: Eye,
    /// Empty for a seamless eye.
    viewports: Vec<Viewport>,
}

impl Camera {
    pub(crate) fn new(eye: Eye) -> Self {
        let viewports = eye.slices().filter(|_| eye.projection == Projection::Slices).map(|slice| Viewport {
            columns: slice.columns,
            axis: math::direction(slice.turn),
            spread: math::tan(slice.half_angle),
        });
        Self { viewports: viewports.collect(), eye }
    }

    pub(crate) fn is_seamless(&self) -> bool {
        self.viewports.is_empty()
    }

    pub(crate) fn tiles_across(&self) -> u32 {
        self.eye.width.div_ceil(TILE)
    }

    pub(crate) fn tile_count(&self) -> usize {
        (self.tiles_across() * self.eye.height.div_ceil(TILE)) as usize
    }

    /// The shader's `camera`. For each column, the axis of its slice and its step to the side of that; then for each
    /// row, its slope in a level eye.
    pub(crate) fn table(&self) -> Vec<[f32; 4]> {
        let leftness = |column: u32, count: u32| 1.0 - (2 * column + 1) as f32 / count as f32;
        let mut table = Vec::new();
        for Viewport { columns, axis, spread } in &self.viewports {
            let count = columns.len() as u32;
            let sides = (0..count).map(|column| axis.perp() * leftness(column, count) * spread);
            table.extend(sides.map(|side| [axis.x, axis.y, side.x, side.y]));
        }
        if self.is_seamless() {
            let turns = (0..self.eye.width).map(|column| leftness(column, self.eye.width) * self.half_angle());
            table.extend(turns.map(|turn| [math::cos(turn), math::sin(turn), 0.0, 0.0]));
        }
        table.extend(self.eye.row_slopes(0.0).map(|slope| [slope.x, slope.y, 0.0, 0.0]));
        table
    }

    /// From one row to the next: the drop in a level slice's slope, or the angle in a seamless image.
    pub(crate) fn row_step(&self) -> f32 {
        let half = self.eye.fov_y.to_radians() / 2.0;
        2.0 * if self.is_seamless() { half } else { math::tan(half) } / self.eye.height as f32
    }

    /// Replaces `bands` with one for each row of tiles, from the top.
    pub(crate) fn find_bands(&self, tilt: f32, bands: &mut Vec<Band>) {
        bands.clear();
        for (row, slope) in (0..).zip(self.eye.row_slopes(tilt)) {
            match bands.last_mut() {
                Some([_, bottom]) if row % TILE != 0 => *bottom = slope,
                _ => bands.push([slope; 2]),
            }
        }
    }

    /// Calls `cover` with a band's number and a run of its columns, until every pixel that may show `shape` is covered.
    pub(crate) fn bound(&self, shape: Shape, bands: &[Band], mut cover: impl FnMut(u32, Range<u32>)) {
        let mut cover = |band: u32, columns: Range<u32>| {
            if !columns.is_empty() {
                cover(band, columns);
            }
        };
        if self.is_seamless() {
            let wedge = shape.wedge();
            for turn in [-TAU, 0.0, TAU] {
                let leftness = [wedge.right + turn - MARGIN, wedge.left + turn + MARGIN];
                let columns = columns_between(&(0..self.eye.width), leftness.map(|side| side / self.half_angle()));
                let reaching = (0..).zip(bands).filter(|&(_, &band)| reaches(band, wedge));
                reaching.for_each(|(number, _)| cover(number, columns.clone()));
            }
            return;
        }
        let (frustum, all_rows) = (shape.frustum(), [bands[0][0], bands[bands.len() - 1][1]]);
        for viewport in &self.viewports {
            let frustum =
                frustum.map(|normal| viewport.axis.with_y(-viewport.axis.y).rotate(normal.truncate()).extend(normal.z));
            if !viewport.columns_within(&frustum, all_rows).is_empty() {
                (0..).zip(bands).for_each(|(number, &band)| cover(number, viewport.columns_within(&frustum, band)));
            }
        }
    }

    fn half_angle(&self) -> f32 {
        self.eye.fov_x.to_radians() / 2.0
    }
}

impl Viewport {
    /// A slice's rays are linear in row and column, so a plane leaves most room in the top row or the bottom one.
    fn columns_within(&self, frustum: &[Vec3; 4], band: Band) -> Range<u32> {
        let (mut right, mut left) = (-1.0_f32, 1.0_f32);
        for normal in frustum {
            let [top, bottom] = band.map(|slope| normal.x * slope.x + normal.z * slope.y);
            let (room, gain) = (top.max(bottom) + MARGIN, normal.y * self.spread);
            if room < -gain.abs() {
                return 0..0;
            } else if gain > 0.0 {
                right = right.max(-room / gain);
            } else if gain < 0.0 {
                left = left.min(-room / gain);
            }
        }
        columns_between(&self.columns, [right, left])
    }
}

/// Those of `columns` whose centres lie between two places, which run from -1 at the right edge to 1 at the left.
fn columns_between(columns: &Range<u32>, [right, left]: [f32; 2]) -> Range<u32> {
    let count = columns.len() as f32;
    let first_past = |place: f32| columns.start + ((1.0 - place) * count / 2.0 + 0.5).clamp(0.0, count) as u32;
    first_past(left + MARGIN)..first_past(right - MARGIN)
}

/// Whether some row of a seamless band gets as far as the wedge, above the floor and below its top.
fn reaches([top, bottom]: Band, wedge: Wedge) -> bool {
    wedge.nearest * top.y + EYE_HEIGHT * top.x >= -MARGIN && wedge.nearest * bottom.y - wedge.top * bottom.x <= MARGIN
}
