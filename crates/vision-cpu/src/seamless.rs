//! Drawing at even steps of azimuth, where each row is a circle on the floor round the viewer.

use std::f32::consts::{PI, TAU};

use fearless_simd::{Simd, f32x8, i32x8, mask32x8, prelude::*};
use glam::Vec2;
use passerby_eye::{Cone, Eye, Patch};

use crate::canvas::Edges;
use crate::slices::Pen;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Drum {
    width: f32,
    half_angle: f32,
}

impl Drum {
    pub(crate) fn new(eye: &Eye) -> Self {
        Self { width: eye.width as f32, half_angle: eye.fov_x.to_radians() / 2.0 }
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
        let (bearing, distance, radius) =
            (pen.rotation.rotate(cone.offset).to_angle(), cone.offset.length(), cone.radius);
        let widest = if distance > radius { (radius / distance).asin() } else { PI };
        let (least, most) =
            part.map_or((-widest, widest), |(right, left)| (cone.offset.angle_to(right), cone.offset.angle_to(left)));
        for bearing in self.turns(bearing, least, most) {
            for (number, block) in pen.rows.showing_person(distance - radius) {
                let circle = f32x8::load_array_ref(simd, &block.ahead).max(1e-6);
                let squared = circle * circle;
                let on_strip = (squared - radius * radius).max(0.0).sqrt() / circle;
                let on_base = (squared + (distance * distance - radius * radius)) / (circle * (2.0 * distance));
                let half = acos(squared.simd_ge(distance * distance + radius * radius).select(on_strip, on_base));
                let angles = Edges {
                    left: half.min(most),
                    middle: f32x8::splat(simd, 0.0),
                    right: (-half).max(least),
                    mirrored: false,
                };
                let rows = mask32x8::from_vector(i32x8::load_array_ref(simd, &block.looks_down));
                pen.canvas.queue(object, number, rows, self.to_columns(bearing, angles), [0.0, self.width]);
            }
        }
    }

    #[inline(always)]
    pub(crate) fn draw_patch<S: Simd>(&self, simd: S, pen: &mut Pen, object: usize, patch: &Patch) {
        let normal = (patch.from - patch.to).perp().normalize_or(Vec2::X);
        let (distance, least, most) = (patch.from.dot(normal), normal.angle_to(patch.from), normal.angle_to(patch.to));
        for bearing in self.turns(pen.rotation.rotate(normal).to_angle(), least, most) {
            for (number, block) in pen.rows.showing_wall(distance) {
                let half = acos(f32x8::splat(simd, distance) / f32x8::load_array_ref(simd, &block.ahead).max(1e-6));
                let angles = Edges { left: half.min(most), middle: half, right: (-half).max(least), mirrored: false };
                pen.canvas.queue(
                    object,
                    number,
                    mask32x8::splat(simd, true),
                    self.to_columns(bearing, angles),
                    [0.0, self.width],
                );
            }
        }
    }

    /// `bearing` and its equals a whole turn away, where something from `least` to `most` round it is in the image.
    #[inline(always)]
    fn turns(self, bearing: f32, least: f32, most: f32) -> impl Iterator<Item = f32> {
        [bearing - TAU, bearing, bearing + TAU]
            .into_iter()
            .filter(move |turn| turn + least < self.half_angle && turn + most > -self.half_angle)
    }

    /// From radians to the left of `bearing` to columns.
    #[inline(always)]
    fn to_columns<S: Simd>(self, bearing: f32, angles: Edges<S>) -> Edges<S> {
        let gain = -self.width / (2.0 * self.half_angle);
        let centre = self.width / 2.0 + bearing * gain;
        Edges {
            left: angles.left * gain + centre,
            middle: angles.middle * gain + centre,
            right: angles.right * gain + centre,
            ..angles
        }
    }
}

/// Abramowitz and Stegun 4.4.45, good to 7e-5 radians.
#[inline(always)]
fn acos<S: Simd>(cosine: f32x8<S>) -> f32x8<S> {
    let size = cosine.abs().min(1.0);
    let angle = (-size + 1.0).sqrt() * (((size * -0.018_729_3 + 0.074_261) * size - 0.212_114_4) * size + 1.570_728_8);
    cosine.simd_lt(0.0).select(-angle + PI, angle)
}
