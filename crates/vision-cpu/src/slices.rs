//! Drawing into flat slices, where each row is a straight line across the floor.
//!
//! Seen from the height of its tip, a cone hides its base and a strip of the same width running away from the eye.
//! A patch of wall hides the wedge behind it.

use fearless_simd::{Simd, f32x8, i32x8, mask32x8, prelude::*};
use glam::Vec2;
use passerby_eye::{Cone, EYE_HEIGHT, Eye, Patch, Slice};

use crate::canvas::{Canvas, Edges};
use crate::rows::{Block, Rows};

/// A slice, with what drawing needs worked out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Screen {
    turn: Vec2,
    columns: [f32; 2],
    /// Columns for each unit of slope.
    scale: f32,
    /// The slice shows the floor where `side · (ahead, |left|) <= side_offset`.
    side: Vec2,
    side_offset: f32,
}

/// The points `(ahead, left)` with `left` on one side of `slope * ahead + offset`.
#[derive(Clone, Copy)]
struct HalfPlane {
    slope: f32,
    offset: f32,
    is_upper_bound: bool,
}

impl HalfPlane {
    /// The points with `point · normal >= least`.
    #[inline(always)]
    fn new(normal: Vec2, least: f32) -> Self {
        let across = normal.y.abs().max(1e-7).copysign(normal.y);
        Self { slope: -normal.x / across, offset: least / across, is_upper_bound: across < 0.0 }
    }

    /// The two that bound the wedge from direction `right` to direction `left`.
    #[inline(always)]
    fn wedge(right: Vec2, left: Vec2) -> [Self; 2] {
        [Self::new(right.perp(), 0.0), Self::new(-left.perp(), 0.0)]
    }

    #[inline(always)]
    fn clip<S: Simd>(&self, ahead: f32x8<S>, edges: &mut Edges<S>) {
        let bound = ahead * self.slope + self.offset;
        if self.is_upper_bound { edges.left = edges.left.min(bound) } else { edges.right = edges.right.max(bound) }
    }
}

impl Screen {
    pub(crate) fn all(eye: &Eye, tilt: f32) -> Vec<Self> {
        let (sin, cos) = tilt.to_radians().sin_cos();
        let screen = |slice: Slice| {
            let spread = slice.half_angle.tan();
            let (side, length) = Vec2::new(-spread * cos, 1.0).normalize_and_length();
            Self {
                turn: Vec2::from_angle(slice.turn),
                columns: [slice.columns.start as f32, slice.columns.end as f32],
                scale: slice.columns.len() as f32 / (2.0 * spread),
                side,
                side_offset: -spread * EYE_HEIGHT * sin / length,
            }
        };
        eye.slices().map(screen).collect()
    }

    /// What rotates an offset on the floor into this slice's (ahead, left).
    #[inline(always)]
    pub(crate) fn rotation(&self, facing: Vec2) -> Vec2 {
        facing.rotate(self.turn) * Vec2::new(1.0, -1.0)
    }

    /// Queues a cone, or the part of it between two directions.
    #[inline(always)]
    pub(crate) fn draw_cone<S: Simd>(
        &self,
        simd: S,
        pen: &mut Pen,
        object: usize,
        cone: &Cone,
        part: Option<(Vec2, Vec2)>,
    ) {
        let (centre, radius) = (pen.rotation.rotate(cone.offset), cone.radius);
        if self.side.dot(Vec2::new(centre.x, centre.y.abs())) > radius + self.side_offset.max(0.0) {
            return;
        }
        let (distance, away) = (centre.length(), 1.0_f32.copysign(centre.x));
        let per_ahead = 1.0 / centre.x.abs().max(1e-3);
        let (slope, half_width) = (centre.y * per_ahead * away, radius * distance * per_ahead);
        // How far ahead of the centre the strip's right edge leaves the base; its left edge does as far behind.
        let tangent = radius * centre.y / distance;
        for (number, block) in pen.rows.showing_person(if centre.x > 0.0 { centre.x - radius } else { f32::MIN }) {
            let ahead = f32x8::load_array_ref(simd, &block.ahead);
            let beyond = (ahead - centre.x) * away;
            let half_chord = (-(beyond * beyond) + radius * radius).max(0.0).sqrt();
            let middle = ahead * slope;
            let left = beyond.simd_ge(-tangent).select(middle + half_width, half_chord + centre.y);
            let right = beyond.simd_ge(tangent).select(middle - half_width, -half_chord + centre.y);
            let mut edges = Edges { left, middle, right, mirrored: away < 0.0 };
            if let Some((right, left)) = part {
                for side in HalfPlane::wedge(pen.rotation.rotate(right), pen.rotation.rotate(left)) {
                    side.clip(ahead, &mut edges);
                }
            }
            let rows = mask32x8::from_vector(i32x8::load_array_ref(simd, &block.looks_down));
            pen.canvas.queue(object, number, rows, self.to_columns(block, edges), self.columns);
        }
    }

    #[inline(always)]
    pub(crate) fn draw_patch<S: Simd>(&self, simd: S, pen: &mut Pen, object: usize, patch: &Patch) {
        let (from, to) = (pen.rotation.rotate(patch.from), pen.rotation.rotate(patch.to));
        let outside = |side: Vec2| side.dot(from).min(side.dot(to)) > self.side_offset.abs();
        if outside(self.side) || outside(self.side * Vec2::new(1.0, -1.0)) {
            return;
        }
        let [right, left] = HalfPlane::wedge(from, to);
        let behind = HalfPlane::new((from - to).perp(), from.perp_dot(to));
        let nearest = from.x.min(to.x);
        for (number, block) in pen.rows.showing_wall(if nearest > 0.0 { nearest } else { f32::MIN }) {
            let ahead = f32x8::load_array_ref(simd, &block.ahead);
            let everything = f32x8::splat(simd, 1e12);
            let mut edges = Edges { left: everything, middle: everything, right: -everything, mirrored: false };
            for side in [right, left, behind] {
                side.clip(ahead, &mut edges);
            }
            pen.canvas.queue(object, number, mask32x8::splat(simd, true), self.to_columns(block, edges), self.columns);
        }
    }

    /// From metres to the left of the axis to columns.
    #[inline(always)]
    fn to_columns<S: Simd>(self, block: &Block, edges: Edges<S>) -> Edges<S> {
        let gain = f32x8::load_array_ref(edges.left.simd, &block.nearness) * -self.scale;
        let centre = (self.columns[0] + self.columns[1]) / 2.0;
        Edges {
            left: edges.left * gain + centre,
            middle: edges.middle * gain + centre,
            right: edges.right * gain + centre,
            ..edges
        }
    }
}

/// What stays the same while one view is drawn.
pub(crate) struct Pen<'a> {
    pub(crate) canvas: &'a mut Canvas,
    pub(crate) rows: &'a Rows,
    /// Rotates an offset on the floor into (ahead, left).
    pub(crate) rotation: Vec2,
}
