//! The occupancy maps of ROS: a `map.yaml`, and the picture that it names.

use std::path::Path;

use yaml_rust2::scanner::{Scanner, TokenType};
use yaml_rust2::{Yaml, YamlLoader};

use super::pixels::Pixels;
use super::trace::{Diagonals, rings};
use crate::plan::drawing::{self, Shape};
use crate::plan::options::PlanOptions;
use crate::plan::survey::Survey;
use crate::plan::walls;
use crate::polygon::overlay;
use crate::{Error, MAX_TEXT_BYTES, Point, read_bytes_up_to, read_text_up_to};

/// The grey with which ROS marks what was never seen.
const UNKNOWN: u8 = 205;
const MAX_TOKENS: usize = 500;

pub(crate) fn read(path: &Path, options: &PlanOptions) -> Result<Survey, Error> {
    let map = parse(&read_text_up_to(path, 1 << 20)?)?;
    let wrong = |key: &str, kind: &str| Error::new(format!("a ROS map needs {kind} here")).at(format!("`{key}`"));
    let resolution = number(&map["resolution"]).filter(|metres| (1e-4..=100.0).contains(metres));
    let scale =
        options.metres_per_unit()?.or(resolution).ok_or_else(|| wrong("resolution", "the metres for each pixel"))?;
    let [Some(west), Some(south), Some(yaw)] = [0, 1, 2].map(|index| number(&map["origin"][index])) else {
        return Err(wrong("origin", "[x, y, yaw]"));
    };
    let setting = |key: &str, default: f64| match &map[key] {
        Yaml::BadValue => Ok(default),
        Yaml::Boolean(flag) => Ok(f64::from(u8::from(*flag))),
        value => number(value).filter(|it| (0.0..=1.0).contains(it)).ok_or_else(|| wrong(key, "a number from 0 to 1")),
    };
    let (is_negated, threshold) = (setting("negate", 0.0)? != 0.0, setting("free_thresh", 0.196)?);
    let mode = map["mode"].as_str().unwrap_or("trinary");
    let picture = path.with_file_name("").join(map["image"].as_str().ok_or_else(|| wrong("image", "a file's name"))?);
    // What is transparent is unknown, and so counts as occupied.
    let occupied = if is_negated || mode == "raw" { u8::MAX } else { 0 };
    let pixels = Pixels::decode(&read_bytes_up_to(&picture, MAX_TEXT_BYTES)?, Some(occupied))
        .map_err(|error| error.in_file(&picture))?;

    let occupancy = |value: u8| match (mode, is_negated) {
        ("raw", _) => f64::from(value) / 100.0,
        (_, true) => f64::from(value) / 255.0,
        (_, false) => f64::from(255 - value) / 255.0,
    };
    // The usual threshold of ROS 2 would take the unknown for free.
    let is_free = |value: u8| occupancy(value) < threshold && !(mode == "trinary" && value == UNKNOWN);
    let (sin, cos) = libm::sincos(yaw);
    let mut free = Shape::Fill(rings(&pixels, is_free, Diagonals::Part)?);
    free.transform(|[x, y]: Point| [west + scale * (cos * x - sin * y), south + scale * (sin * x + cos * y)], 1.0);
    free.check()?;
    // Simplifying may bring the two sides of a thin wall together, so they are drawn as well.
    let sides: Vec<Shape> = free.paths().iter().map(|ring| Shape::line(ring.clone(), true)).collect();
    let storey = walls::floor_within(&overlay::fill(free.paths())?, &drawing::solid(&sides)?)?;
    Ok(Survey { options: options.clone(), storeys: vec![storey], ..Survey::default() })
}

fn parse(text: &str) -> Result<Yaml, Error> {
    // Aliases can make a few lines into gigabytes.
    let mut tokens = Scanner::new(text.chars()).enumerate();
    if tokens.any(|(index, token)| index > MAX_TOKENS || matches!(token.1, TokenType::Alias(_))) {
        return Err(Error::new("this is not a ROS map, which has a few keys and no aliases"));
    }
    let documents = YamlLoader::load_from_str(text)
        .map_err(|error| Error::new(format!("this is not YAML: {}", error.info())).on_line(error.marker().line()))?;
    Ok(documents.into_iter().next().unwrap_or(Yaml::Null))
}

fn number(value: &Yaml) -> Option<f64> {
    value.as_f64().or_else(|| value.as_i64().map(|whole| whole as f64)).filter(|number| number.is_finite())
}
