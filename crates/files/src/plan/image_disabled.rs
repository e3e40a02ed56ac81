//! Takes the place of `image` in a build without the feature `images`.

use std::path::Path;

use super::options::PlanOptions;
use super::survey::Survey;
use crate::Error;

pub(super) fn read_svg(_: &str, _: &PlanOptions) -> Result<Survey, Error> {
    Err(Error::without_feature("SVG", "images"))
}

pub(super) fn read_picture(_: &[u8], _: &PlanOptions) -> Result<Survey, Error> {
    Err(Error::without_feature("pictures", "images"))
}

pub(super) fn read_ros_map(_: &Path, _: &PlanOptions) -> Result<Survey, Error> {
    Err(Error::without_feature("ROS maps", "images"))
}
