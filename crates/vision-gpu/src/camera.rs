//! An eye and its viewers, as the shaders read them.

use bytemuck::{Pod, Zeroable};
use glam::Vec2;
use passerby_core::{Agent, math};
use passerby_eye::backend::Slice;
use passerby_eye::{BodyShape, Eye, Projection};

use crate::wgsl::{TILE_HEIGHT, TILE_WIDTH};

/// The shaders have the same struct.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Viewer {
    position: Vec2,
    facing: Vec2,
    tilt: Vec2,
    forward: Vec2,
    /// The height of the eye, and a word to fill the struct up.
    height: [f32; 2],
}

#[derive(Clone, Debug)]
pub(crate) struct Camera {
    pub(crate) eye: Eye,
    /// The direction of the eye's own tilt, which most viewers have.
    tilt: Vec2,
    /// For each column of tiles: its first column, its last, and how far its rays bulge between those.
    strips: Vec<[f32; 4]>,
}

impl Camera {
    pub(crate) fn new(eye: Eye) -> Self {
        let half_step = if is_seamless(&eye) { eye.fov_x.to_radians() / (2 * eye.width) as f32 } else { 0.0 };
        // No tile crosses a seam, so the rays at its corners bound the rest.
        let strips = eye.slices().flat_map(|Slice { columns, .. }| {
            columns.clone().step_by(TILE_WIDTH as usize).map(move |first| {
                let last = (first + TILE_WIDTH).min(columns.end) - 1;
                [first as f32, last as f32, math::cos((last - first) as f32 * half_step).recip(), 0.0]
            })
        });
        Self { strips: strips.collect(), tilt: math::direction(eye.tilt.to_radians()), eye }
    }

    /// The tiles across an image, and down it.
    pub(crate) fn tiles(&self) -> [u32; 2] {
        [self.strips.len() as u32, self.eye.height.div_ceil(TILE_HEIGHT)]
    }

    pub(crate) fn pixel_count(&self) -> usize {
        (self.eye.width * self.eye.height) as usize
    }

    #[inline]
    pub(crate) fn viewer(&self, agent: &Agent) -> Viewer {
        let pose = self.eye.pose(agent);
        Viewer {
            position: agent.position(),
            facing: pose.facing,
            tilt: if pose.tilt == self.eye.tilt { self.tilt } else { math::direction(pose.tilt.to_radians()) },
            forward: if self.eye.looks_only_forward(pose.tilt) { pose.facing } else { Vec2::ZERO },
            height: [agent.height(), 0.0],
        }
    }

    /// The shaders' `Camera`.
    pub(crate) fn words(&self) -> Vec<u32> {
        let eye = &self.eye;
        let half = eye.fov_y.to_radians() / 2.0;
        let row_step = 2.0 * if is_seamless(eye) { half } else { math::tan(half) } / eye.height as f32;
        let per_pixel = 1.0 / self.pixel_count() as f32;
        let rows = eye.row_slopes(0.0).map(|slope| [slope.x, slope.y, 0.0, 0.0]);
        let table = columns(eye).into_iter().chain(rows).chain(self.strips.iter().copied()).flatten();
        // The table begins at a multiple of four words.
        let (size, shoulders) = ([eye.width, eye.height, is_seamless(eye).into()], eye.bodies == BodyShape::Shoulders);
        let numbers = [row_step, eye.range, per_pixel].map(f32::to_bits);
        size.into_iter()
            .chain(numbers)
            .chain([shoulders.into(), eye.most_people])
            .chain(table.map(f32::to_bits))
            .collect()
    }
}

fn is_seamless(eye: &Eye) -> bool {
    eye.projection == Projection::Seamless
}

/// For each column, the axis of its slice and its step to the side of that.
fn columns(eye: &Eye) -> Vec<[f32; 4]> {
    let leftness = |count: u32| (0..count).map(move |column| 1.0 - (2 * column + 1) as f32 / count as f32);
    if is_seamless(eye) {
        let axes = leftness(eye.width).map(|left| math::direction(left * eye.fov_x.to_radians() / 2.0));
        return axes.map(|axis| [axis.x, axis.y, 0.0, 0.0]).collect();
    }
    let of_slice = |slice: Slice| {
        let (axis, spread) = (math::direction(slice.turn), math::tan(slice.half_angle));
        let sides = leftness(slice.columns.len() as u32).map(move |left| axis.perp() * left * spread);
        sides.map(move |side| [axis.x, axis.y, side.x, side.y])
    };
    eye.slices().flat_map(of_slice).collect()
}
