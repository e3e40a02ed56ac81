//! Where an eye points, and where each of its pixels looks.

use std::ops::Range;

use glam::Vec2;
use passerby_core::{Agent, Scene, Sighting, math};

use crate::ray::Ray;
use crate::{BodyShape, Eye, Projection};

/// Something that shows in fewer weighted pixels than this goes unnoticed.
const MIN_PIXELS: f32 = 0.5;

/// Where an eye points in one step.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pose {
    /// The unit vector along the middle of the image, in the floor's plane.
    pub facing: Vec2,
    /// The elevation of the middle of the image, in degrees.
    pub tilt: f32,
}

impl Pose {
    /// A pose that no agent need have. [`Eye::pose`] gives an agent's.
    pub fn new(facing: Vec2, tilt: f32) -> Self {
        Self { facing, tilt }
    }
}

/// One picture of a panorama.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Slice {
    /// Its columns in the image, which count from the left.
    pub columns: Range<u32>,
    /// How far it is turned from the eye's facing, in radians anticlockwise.
    pub turn: f32,
    /// Half of its horizontal field of view, in radians.
    pub half_angle: f32,
}

/// The geometry of an eye, as [renderers](crate::backend) need it.
impl Eye {
    /// The slices, from left to right. A seamless image is cut into quarter turns at most, at whole columns.
    #[inline]
    pub fn slices(&self) -> impl Iterator<Item = Slice> {
        let (seamless, width, field) = (self.projection == Projection::Seamless, self.width, self.fov_x.to_radians());
        let count = if seamless { ((self.fov_x / 90.0).ceil() as u32).min(width) } else { self.slice_count() };
        (0..count).map(move |slice| {
            let columns = slice * width / count..(slice + 1) * width / count;
            let (from, to, steps) =
                if seamless { (columns.start, columns.end, width) } else { (slice, slice + 1, count) };
            let half_step = field / (2 * steps) as f32;
            let turn = (steps as f32 - (from + to) as f32) * half_step;
            Slice { columns, turn, half_angle: (to - from) as f32 * half_step }
        })
    }

    /// Where this eye points when `viewer` has it.
    #[inline]
    pub fn pose(&self, viewer: &Agent) -> Pose {
        if self.follow_gaze {
            Pose { facing: viewer.gaze().direction, tilt: (self.tilt + viewer.gaze().pitch).clamp(-90.0, 90.0) }
        } else {
            Pose { facing: viewer.heading(), tilt: self.tilt }
        }
    }

    /// For each row from the top: how far forward and how far up its rays go, for one unit along the axis of a slice
    /// or, in a seamless image, along the ray itself.
    #[inline]
    pub fn row_slopes(&self, tilt: f32) -> impl Iterator<Item = Vec2> {
        let (axis, spread) = (math::direction(tilt.to_radians()), math::tan((self.fov_y / 2.0).to_radians()));
        (0..self.height).map(move |row| {
            let up = from_middle(row, self.height);
            match self.projection {
                Projection::Slices => axis.rotate(Vec2::new(1.0, up * spread)),
                Projection::Seamless => math::direction((tilt + up * self.fov_y / 2.0).clamp(-89.9, 89.9).to_radians()),
            }
        })
    }

    /// The ray through the middle of each pixel, row by row from the top left.
    pub fn rays(&self, pose: Pose) -> Vec<Ray> {
        // For each column: the way its picture faces, and how far to the left of that it looks.
        let mut columns = Vec::new();
        let facing = |turn: f32| pose.facing.rotate(math::direction(turn));
        match self.projection {
            Projection::Slices => self.slices().for_each(|slice| {
                let (count, spread) = (slice.columns.len() as u32, math::tan(slice.half_angle));
                columns.extend((0..count).map(|column| (facing(slice.turn), from_middle(column, count) * spread)));
            }),
            Projection::Seamless => columns.extend(
                (0..self.width)
                    .map(|column| (facing(from_middle(column, self.width) * self.fov_x.to_radians() / 2.0), 0.0)),
            ),
        }
        let row = |slope: Vec2| {
            columns.iter().map(move |&(axis, left)| Ray { across: axis.rotate(slope.with_y(left)), rise: slope.y })
        };
        self.row_slopes(pose.tilt).flat_map(row).collect()
    }

    /// The sector that the eye covers on the floor, as offsets from the viewer.
    pub fn outline(&self, viewer: &Agent) -> Vec<Vec2> {
        let pose = self.pose(viewer);
        let top = self.row_slopes(pose.tilt).next().filter(|top| top.y < 0.0);
        let reach = top.map_or(self.range, |top| self.range.min(viewer.height() * top.x.abs() / -top.y));
        passerby_core::sector_outline(pose.facing, self.fov_x, reach)
    }

    /// Weighs the shares of the sightings from `first` on by their angle from the gaze, and drops those too faint to notice.
    #[inline]
    pub fn weigh(&self, pose: Pose, sightings: &mut Vec<Sighting>, first: usize) {
        if self.periphery >= 1.0 {
            return;
        }
        let is_faint = |sighting: &mut Sighting| {
            let eccentricity = pose.facing.angle_to(sighting.offset) / self.central_angle.to_radians();
            sighting.share *= self.periphery + (1.0 - self.periphery) * math::exp(-0.5 * eccentricity * eccentricity);
            sighting.share < MIN_PIXELS / (self.width * self.height) as f32
        };
        sightings.extract_if(first.., is_faint).for_each(drop);
    }

    /// Whether the view may hold more than opaque walls, and cones with their tips at the default height of the eye.
    #[inline]
    pub fn sees_heights(&self, scene: &Scene, viewer: &Agent) -> bool {
        self.bodies != BodyShape::Cone
            || viewer.height() != Agent::DEFAULT_HEIGHT
            || scene.has_heights_near(viewer.position(), self.range)
    }

    /// Whether every ray has some forward component at this tilt, so that what is behind the viewer can be left out.
    #[inline]
    pub fn looks_only_forward(&self, tilt: f32) -> bool {
        match self.projection {
            Projection::Slices => self.slice_count() == 1 && tilt.abs() + self.fov_y / 2.0 <= 90.0,
            Projection::Seamless => self.fov_x <= 180.0,
        }
    }
}

/// The centre of one of `count` pixels, where the first one's outer edge is 1 and the last one's is -1.
#[inline]
fn from_middle(pixel: u32, count: u32) -> f32 {
    1.0 - (2 * pixel + 1) as f32 / count as f32
}
