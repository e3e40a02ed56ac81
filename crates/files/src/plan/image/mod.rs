//! Plans from pictures, in which what is dark is wall.

mod faint;
mod pixels;
mod ros;
mod svg;
mod tone;
mod trace;

pub(super) use ros::read as read_ros_map;
pub(super) use svg::read as read_svg;

use self::pixels::Pixels;
use super::drawing::{self, Shape};
use super::options::PlanOptions;
use super::survey::Survey;
use super::walls;
use crate::{Error, Polygon};

/// Whatever is less bright than this, of 255, is wall.
const DARK: u8 = 128;
/// What is less bright than this is not plainly floor.
const LIGHT: u8 = 215;
/// A spot of dark that is smaller than this, in metres, is dirt or a dot.
const SPECK: f64 = 0.08;

fn brightness(red: u8, green: u8, blue: u8) -> u8 {
    ((299 * u32::from(red) + 587 * u32::from(green) + 114 * u32::from(blue)) / 1000) as u8
}

pub(super) fn read_picture(bytes: &[u8], options: &PlanOptions) -> Result<Survey, Error> {
    let pixels = Pixels::decode(bytes, None)?;
    let (width, height) = (pixels.width, pixels.height);
    let scale = options.metres_per_unit()?.ok_or_else(|| {
        Error::new(format!("a picture needs a `scale`, in metres for each pixel; this one has {width} by {height}"))
    })?;
    let mut rings = trace::rings(&pixels, |value| value < DARK, trace::Diagonals::Join)?;
    rings.iter_mut().flatten().for_each(|point| *point = point.map(|value| value * scale));
    let all = rings.len();
    rings.retain(|ring| ring.iter().copied().collect::<crate::Bounds>().size().iter().any(|&side| side >= SPECK));
    let specks = all - rings.len();
    // Simplifying may leave nothing between the two sides of a thin wall, so they are drawn as well.
    let sides = rings.iter().map(|ring| Shape::line(ring.clone(), true));
    let shapes: Vec<Shape> = sides.chain([Shape::Fill(rings.clone())]).collect();
    shapes.iter().try_for_each(Shape::check)?;
    let page = Polygon::rectangle([0.0; 2], [width, height].map(|side| side as f64 * scale));
    let mut storey = walls::floor_among(&drawing::solid(&shapes)?, Some(page))?;

    let share =
        |is_meant: fn(u8) -> bool| 100 * pixels.values.iter().filter(|&&it| is_meant(it)).count() / (width * height);
    let (grey, dark) = (share(|value| (DARK..LIGHT).contains(&value)), share(|value| value < DARK));
    let warnings = [
        (specks > 0).then(|| format!("left out {specks} speck(s) smaller than {SPECK} m")),
        (grey >= 2).then(|| format!("{grey}% of the picture is light grey or coloured, and was not read as wall")),
        faint::warn_of_marks(&pixels, scale, &storey.plan.walkable),
        (dark > 70).then(|| format!("{dark}% of the picture is dark, and so wall; invert it if its walls are white")),
    ];
    storey.plan.warnings.extend(warnings.into_iter().flatten());
    Ok(Survey { options: options.clone(), storeys: vec![storey], ..Survey::default() })
}
