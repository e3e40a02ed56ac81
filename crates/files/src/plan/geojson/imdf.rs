//! The Indoor Mapping Data Format: a folder or a zip archive with a GeoJSON file for each type of feature.

use std::collections::HashMap;
use std::path::Path;

use serde_json::Value;

use super::element::{Door, Element, Geometry, Kind, Steps, level_name};
use super::features::{Feature, parse};
use crate::bytes::{is_zip, unzip};
use crate::plan::Role;
use crate::{Error, MAX_TEXT_BYTES, decode_text, read_bytes_up_to, read_text};

/// The types that say where people can walk.
const TYPES: [&str; 5] = ["level", "unit", "opening", "fixture", "kiosk"];

const OPEN: &[&str] = &[
    "walkway",
    "unenclosedarea",
    "platform",
    "movingwalkway",
    "ramp",
    "escalator",
    "steps",
    "footbridge",
    "parking",
    "road",
    "plaza",
    "terrace",
    "fieldofplay",
];
const SOLID: &[&str] =
    &["column", "structure", "brick", "concrete", "drywall", "glass", "wood", "opentobelow", "shaft", "vegetation"];

/// The GeoJSON at `path`, or all that belongs to an IMDF archive of which it is a part. Each has the start of its keys.
pub(super) fn documents(path: &Path) -> Result<Vec<(String, Value)>, Error> {
    if path.is_dir() {
        return in_folder(path);
    }
    let bytes = read_bytes_up_to(path, MAX_TEXT_BYTES)?;
    if is_zip(&bytes) {
        return in_archive(&bytes);
    }
    let root = parse(&decode_text(bytes)?)?;
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let is_part = type_of(&name).is_some_and(|it| root["features"][0]["feature_type"] == TYPES[it]);
    if is_part || (name == "manifest.json" && root["type"].is_null()) {
        return in_folder(&path.with_file_name(""));
    }
    Ok(vec![("$".to_owned(), root)])
}

/// An index into [`TYPES`].
fn type_of(file: &str) -> Option<usize> {
    let stem = file.strip_suffix(".geojson").or_else(|| file.strip_suffix(".json"))?;
    TYPES.iter().position(|name| stem.eq_ignore_ascii_case(name))
}

fn in_folder(folder: &Path) -> Result<Vec<(String, Value)>, Error> {
    let names = TYPES.iter().flat_map(|name| [format!("{name}.geojson"), format!("{name}.json")]);
    let present = names.filter(|name| folder.join(name).is_file());
    parse_all(present.map(|name| (read_text(folder.join(&name)), name)))
}

fn in_archive(bytes: &[u8]) -> Result<Vec<(String, Value)>, Error> {
    let own_type = |name: &str| type_of(name.rsplit(['/', '\\']).next().unwrap_or(name));
    let mut files: Vec<_> = unzip(bytes)?.into_iter().filter(|file| own_type(&file.0).is_some()).collect();
    files.sort_by_key(|file| own_type(&file.0));
    parse_all(files.into_iter().map(|(name, bytes)| (decode_text(bytes), name)))
}

fn parse_all(files: impl Iterator<Item = (Result<String, Error>, String)>) -> Result<Vec<(String, Value)>, Error> {
    let document = |(text, name): (Result<String, Error>, String)| {
        text.and_then(|text| parse(&text)).map_err(|error| error.at(&name)).map(|root| (format!("{name}: $"), root))
    };
    let documents: Vec<_> = files.map(document).collect::<Result<_, _>>()?;
    if documents.is_empty() {
        Err(Error::new("there is no unit.geojson in it, so it is not IMDF"))
    } else {
        Ok(documents)
    }
}

fn feature_type(feature: &Feature) -> String {
    feature.object["feature_type"].as_str().map_or_else(|| feature.tag("feature_type"), str::to_lowercase)
}

pub(super) fn is_feature(feature: &Feature) -> bool {
    feature_type(feature) == "unit"
}

/// Levels are named by their ordinals, which the buildings of a venue share.
pub(super) fn elements(features: &[Feature]) -> Result<Vec<Element>, Error> {
    let levels = features.iter().filter(|feature| feature_type(feature) == "level");
    let id = |level: &Feature| level.object["id"].as_str().map_or_else(|| level.text("id"), str::to_owned);
    let ordinals: HashMap<String, String> =
        levels.map(|level| (id(level), level_name(&level.text("ordinal")))).collect();
    let mut elements = Vec::new();
    for (index, feature) in features.iter().enumerate() {
        let kinds = kinds_of(feature);
        if kinds.is_empty() {
            continue;
        }
        let level = feature.text("level_id");
        let Some(ordinal) = ordinals.get(&level).filter(|ordinal| !ordinal.is_empty()) else {
            let complaint = "is the `level_id` of no level with an ordinal; IMDF needs its level.geojson";
            return Err(Error::about(&level, complaint).at(&feature.key));
        };
        elements.extend(kinds.into_iter().map(|kind| feature.element(index, kind, vec![ordinal.clone()])));
    }
    Ok(elements)
}

fn kinds_of(feature: &Feature) -> Vec<Kind> {
    let category = feature.tag("category");
    let family = category.split('.').next().unwrap_or_default();
    match (feature_type(feature).as_str(), &feature.geometry) {
        ("unit", Geometry::Areas(_)) if SOLID.contains(&family) => vec![Kind::Area(Role::Obstacle)],
        ("unit", Geometry::Areas(_)) => {
            let floor = if OPEN.contains(&family) { Kind::Area(Role::Walkable) } else { Kind::Room };
            match family {
                "stairs" | "escalator" => {
                    vec![floor, Kind::Stairs(Steps { is_escalator: family == "escalator", ..Steps::default() })]
                }
                "elevator" => vec![floor, Kind::Unused("lift(s)".into())],
                _ => vec![floor],
            }
        }
        ("fixture" | "kiosk", Geometry::Areas(_)) => vec![Kind::Area(Role::Obstacle)],
        ("opening", Geometry::Lines(_)) => vec![Kind::Door(match category.as_str() {
            "pedestrian.principal" | "emergencyexit" | "pedestrian" | "pedestrian.transit" => Door::Entrance,
            _ => Door::Inner,
        })],
        (name @ ("unit" | "fixture" | "kiosk" | "opening"), _) => {
            vec![Kind::Unused(format!("{name}(s) of the wrong shape"))]
        }
        _ => Vec::new(),
    }
}
