use passerby_core::{Error, Parameters, parameters};
use serde::{Deserialize, Serialize};

use crate::BodyShape;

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
        /// How many flat pictures share the horizontal field. Left out: one up to 150 degrees, and three beyond.
        slices: Option<u32> = None;
        /// How far it sees.
        range: f32 = 10.0, "m", 0.1 => 200.0;
        /// The most people that it reports: the nearest of those who show. Images have everybody.
        most_people: u32 = 40, "", 1.0 => 1e6;
        /// "slices", or "seamless" for even steps of azimuth.
        projection: Projection = Projection::Slices;
        /// The weight of a pixel far from the centre of gaze; 1 weighs all alike.
        periphery: f32 = 1.0, "", 0.0 => 1.0;
        /// The angle from the centre of gaze over which weight falls to that of the periphery, as a Gaussian's sigma.
        central_angle: f32 = 30.0, "degrees", 1.0 => 180.0;
        /// Whether the eye turns and drops with the gaze, or stays fixed to the heading.
        follow_gaze: bool = true;
        /// How people are drawn: as a "cone", or with "shoulders", so that a crowd hides what is behind it.
        bodies: BodyShape = BodyShape::Cone;
        /// The time between one person's images, in which their sightings are carried forward; 0 is every step.
        interval: f32 = 0.0, "s", 0.0 => 10.0;
    }
}

impl Eye {
    /// Refuses an eye that cannot be rendered.
    pub fn validate(&self) -> Result<(), Error> {
        self.check_ranges()?;
        let count = self.slice_count();
        if count == 0 || count > self.width {
            let problem = format!("must be between 1 and the width ({}), not {count}", self.width);
            return Err(Error::invalid("slices", problem));
        }
        let each = self.fov_x / count as f32;
        if self.projection == Projection::Slices && each >= 180.0 {
            let enough = (self.fov_x / 180.0).floor() + 1.0;
            let problem = format!(
                "is {count}, so each slice spans {each} degrees; a flat one must span less than 180: use {enough} or more"
            );
            return Err(Error::invalid("slices", problem));
        }
        Ok(())
    }

    /// The number of slices, given or implied.
    pub(crate) fn slice_count(&self) -> u32 {
        // An even number would put a seam, and so a blind wedge at the horizon, straight ahead.
        self.slices.unwrap_or(if self.fov_x <= 150.0 { 1 } else { 3 })
    }
}
