use std::ops::Range;

use glam::Vec2;
use passerby_core::{Agent, Error, Parameters, parameters};
use serde::{Deserialize, Serialize};

use crate::Ray;

/// How directions are laid out in the image.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Projection {
    /// Flat pictures side by side, each turned about the vertical and then tilted.
    #[default]
    Slices,
    /// Even steps of azimuth and of elevation, with no seams.
    Seamless,
}

parameters! {
    /// An eye: its image, its field of view and its reach.
    pub struct Eye {
        /// Columns in the image.
        width: u32 = 256, "pixels", 1.0 => 4096.0;
        /// Rows in the image.
        height: u32 = 48, "pixels", 1.0 => 2048.0;
        /// The horizontal field of view.
        fov_x: f32 = 150.0, "degrees", 1.0 => 360.0;
        /// The vertical field of view.
        fov_y: f32 = 80.0, "degrees", 1.0 => 179.0;
        /// The elevation of the middle of the image; negative is down.
        tilt: f32 = -40.0, "degrees", -90.0 => 90.0;
        /// How many flat pictures share the horizontal field. Left out: one for every 150 degrees.
        slices: Option<u32> = None;
        /// How far it sees.
        range: f32 = 10.0, "m", 0.1 => 200.0;
        /// "slices", or "seamless" for even steps of azimuth.
        projection: Projection = Projection::Slices;
        /// The weight of a pixel far from the centre of gaze; 1 weighs all alike.
        periphery: f32 = 1.0, "", 0.0 => 1.0;
        /// The angle from the centre of gaze over which weight falls to that of the periphery, as a Gaussian's sigma.
        central_angle: f32 = 30.0, "degrees", 1.0 => 180.0;
        /// Whether the eye turns and drops with the gaze, or stays fixed to the heading.
        follow_gaze: bool = true;
    }
}

/// Where an eye points in one step.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pose {
    /// The unit vector along the middle of the image, in the floor's plane.
    pub facing: Vec2,
    /// The elevation of the middle of the image, in degrees.
    pub tilt: f32,
}

/// One flat picture of a panorama.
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

impl Eye {
    /// Refuses an eye that cannot be rendered.
    pub fn validate(&self) -> Result<(), Error> {
        self.check_ranges()?;
        let count = self.slice_count();
        if count == 0 || count > self.width {
            return Err(Error::invalid(
                "slices",
                format!("must be between 1 and the width ({}), not {count}", self.width),
            ));
        }
        let each = self.fov_x / count as f32;
        if self.projection == Projection::Slices && each >= 180.0 {
            let enough = (self.fov_x / 180.0).floor() + 1.0;
            let problem = format!(
                "= {count} gives each {each} degrees, and a flat slice must span less than 180: use {enough} or more"
            );
            return Err(Error::invalid("slices", problem));
        }
        Ok(())
    }

    /// The number of slices, given or implied.
    pub fn slice_count(&self) -> u32 {
        self.slices.unwrap_or((self.fov_x / 150.0).ceil() as u32)
    }

    /// The slices, from left to right.
    pub fn slices(&self) -> impl Iterator<Item = Slice> + use<> {
        let (count, width) = (self.slice_count(), self.width);
        let each = self.fov_x.to_radians() / count as f32;
        (0..count).map(move |slice| Slice {
            columns: slice * width / count..(slice + 1) * width / count,
            turn: ((count - 1) as f32 / 2.0 - slice as f32) * each,
            half_angle: each / 2.0,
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

    /// How far forward and how far up the rays of a row go, for one unit along the axis of a slice or, in a seamless
    /// image, along the ray itself.
    pub fn row_slope(&self, tilt: f32, row: u32) -> Vec2 {
        let up = 1.0 - (2 * row + 1) as f32 / self.height as f32;
        match self.projection {
            Projection::Slices => {
                Vec2::from_angle(tilt.to_radians()).rotate(Vec2::new(1.0, up * (self.fov_y / 2.0).to_radians().tan()))
            }
            Projection::Seamless => Vec2::from_angle((tilt + up * self.fov_y / 2.0).clamp(-89.9, 89.9).to_radians()),
        }
    }

    /// The ray through the middle of each pixel, row by row from the top left.
    pub fn rays(&self, pose: Pose) -> impl Iterator<Item = Ray> {
        let leftness =
            |column: u32, columns: &Range<u32>| 1.0 - (2 * (column - columns.start) + 1) as f32 / columns.len() as f32;
        // For each column: the way its slice faces, and how far to the left of that it looks.
        let columns: Vec<(f32, f32)> = match self.projection {
            Projection::Slices => self
                .slices()
                .flat_map(|slice| {
                    slice
                        .columns
                        .clone()
                        .map(move |column| (slice.turn, leftness(column, &slice.columns) * slice.half_angle.tan()))
                })
                .collect(),
            Projection::Seamless => (0..self.width)
                .map(|column| (leftness(column, &(0..self.width)) * self.fov_x.to_radians() / 2.0, 0.0))
                .collect(),
        };
        let columns: Vec<(Vec2, f32)> =
            columns.iter().map(|&(turn, left)| (pose.facing.rotate(Vec2::from_angle(turn)), left)).collect();
        (0..self.height).flat_map(move |row| {
            let slope = self.row_slope(pose.tilt, row);
            columns
                .clone()
                .into_iter()
                .map(move |(axis, left)| Ray { across: axis.rotate(Vec2::new(slope.x, left)), rise: slope.y })
        })
    }

    /// The sector that the eye covers on the floor, as offsets from the viewer.
    pub fn outline(&self, viewer: &Agent) -> Vec<Vec2> {
        let pose = self.pose(viewer);
        let top = self.row_slope(pose.tilt, 0);
        let reach = if top.y < 0.0 { self.range.min(crate::EYE_HEIGHT * top.x / -top.y) } else { self.range };
        passerby_core::sector_outline(pose.facing, self.fov_x, reach)
    }

    /// The weight of a pixel that shows something at `offset`.
    #[inline]
    pub(crate) fn weight(&self, facing: Vec2, offset: Vec2) -> f32 {
        if self.periphery == 1.0 {
            return 1.0;
        }
        let eccentricity = facing.angle_to(offset) / self.central_angle.to_radians();
        self.periphery + (1.0 - self.periphery) * (-0.5 * eccentricity * eccentricity).exp()
    }

    /// Whether every ray has some forward component.
    #[inline]
    pub(crate) fn looks_only_forward(&self, tilt: f32) -> bool {
        match self.projection {
            Projection::Slices => self.slice_count() == 1 && tilt.abs() + self.fov_y / 2.0 <= 90.0,
            Projection::Seamless => self.fov_x <= 180.0,
        }
    }
}
