//! OpenStreetMap's Simple Indoor Tagging, and our own `role`.

use std::collections::BTreeSet;

use super::element::{Door, Element, Geometry, Kind, Steps, level_name};
use super::features::Feature;
use crate::plan::Role;
use crate::{Error, Polygon};

/// The keys that say what a thing is, for warnings.
const NAMING_KEYS: [&str; 9] =
    ["indoor", "highway", "barrier", "railway", "building", "building:part", "amenity", "shop", "leisure"];
const MAX_LEVELS_OF_ONE: usize = 200;

pub(super) fn is_indoor_map(features: &[Feature]) -> bool {
    let areas = || features.iter().filter(|feature| !feature.geometry.areas().is_empty());
    let is_tagged =
        |it: &Feature| ["room", "corridor", "area", "wall", "level", "column"].contains(&&*it.tag("indoor"));
    features.iter().any(is_tagged) || areas().flat_map(levels_of).collect::<BTreeSet<_>>().len() > 1
}

/// In a file without indoor tags every polygon is floor, which a map of a town does not mean.
pub(super) fn warn_of_solids(features: &[Feature]) -> Option<String> {
    let is_solid = |it: &&Feature| ["building", "barrier", "water"].iter().any(|key| has(it, key)) && !has(it, "role");
    let solids: Vec<&Feature> = features.iter().filter(|it| !it.geometry.areas().is_empty()).filter(is_solid).collect();
    let (first, count) = (solids.first()?.place(), solids.len());
    Some(format!(
        "{count} building(s), barrier(s) or water(s) were read as floor, the first being {first}; the `role` \"obstacle\" makes them solid"
    ))
}

pub(super) fn elements(features: &[Feature], is_indoor: bool) -> Result<Vec<Element>, Error> {
    let has_tags = features.iter().any(|feature| has(feature, "indoor"));
    let mut elements = Vec::new();
    for (index, feature) in features.iter().enumerate() {
        let role = role_of(feature).map_err(|error| error.at(format!("{}.properties", feature.key)));
        // In OpenStreetMap a role is that of a relation's member.
        let role = if has_tags { role.unwrap_or(None) } else { role? };
        let mut element = feature.element(index, Kind::Wall, levels_of(feature));
        element.width = ["width", "door:width", "est_width"].iter().find_map(|key| metres(&feature.tag(key)));
        element.is_restricted = is_locked(feature)
            || !["", "yes", "designated", "permissive", "public", "customers"].contains(&&*access(feature));
        if has_tags && ["room", "corridor", "area", "level", "column"].contains(&&*feature.tag("indoor")) {
            close_rings(&mut element.geometry);
        }
        let kinds = match (&element.geometry, role) {
            (Geometry::Areas(_), Some(role)) => vec![Kind::Area(role)],
            (Geometry::Areas(_), None) if !has_tags => vec![Kind::Area(Role::Walkable)],
            _ if !is_indoor => vec![Kind::Unused(String::new())],
            (Geometry::Areas(_), None) => area(feature),
            (Geometry::Lines(_), _) => line(feature).into_iter().collect(),
            (Geometry::Points(_), _) => point(feature).into_iter().collect(),
        };
        elements.extend(kinds.into_iter().map(|kind| Element { kind, ..element.clone() }));
    }
    Ok(elements)
}

fn has(feature: &Feature, key: &str) -> bool {
    !["", "no", "false"].contains(&&*feature.tag(key))
}

fn role_of(feature: &Feature) -> Result<Option<Role>, Error> {
    Ok(Some(match feature.tag("role").as_str() {
        "" => return Ok(None),
        "walkable" => Role::Walkable,
        "obstacle" => Role::Obstacle,
        "exit" => Role::Exit,
        "start" => Role::Start,
        name => return Err(Error::about(name, "is not a role; expected walkable, obstacle, exit or start")),
    }))
}

/// From `1`, `-1;0`, `0-3` or `-2--1`.
fn levels_of(feature: &Feature) -> Vec<String> {
    // A `floor` that is no number is probably what the floor is made of.
    let numbered = ["floor", "storey"].iter().map(|key| feature.text(key)).find(|text| text.parse::<f64>().is_ok());
    let own = Some(feature.text("level")).filter(|text| !text.is_empty()).or(numbered);
    let text = format!("{};{}", own.unwrap_or_default(), feature.text("repeat_on"));
    let range = |part: &str| {
        let dash = 1 + part.get(1..)?.find('-')?;
        let [from, to] = [&part[..dash], &part[dash + 1..]].map(|end| end.trim().parse::<i16>().ok());
        Some((from?.min(to?)..=from?.max(to?)).take(MAX_LEVELS_OF_ONE).map(|level| level.to_string()).collect())
    };
    let parts = text.split([';', ',']).map(|part| part.trim_matches(['[', ']', '"', ' '])).filter(|it| !it.is_empty());
    let levels = parts.flat_map(|part| range(part).unwrap_or_else(|| vec![level_name(part)]));
    levels.take(MAX_LEVELS_OF_ONE).collect::<BTreeSet<String>>().into_iter().collect()
}

fn metres(text: &str) -> Option<f64> {
    let (number, unit) = text.strip_suffix("cm").map_or((text.trim_end_matches('m'), 1.0), |number| (number, 0.01));
    number.trim().replace(',', ".").parse::<f64>().ok().map(|it| it * unit).filter(|it| (0.3..=30.0).contains(it))
}

/// Converters that do not know the indoor tags leave a room as a line.
fn close_rings(geometry: &mut Geometry) {
    if let Geometry::Lines(lines) = geometry
        && lines.iter().all(|line| line.len() > 3 && line.first() == line.last())
    {
        *geometry = Geometry::Areas(lines.drain(..).map(|ring| Polygon::from_rings([ring])).collect());
    }
}

fn unused(feature: &Feature, what: &str) -> Kind {
    let key = NAMING_KEYS.iter().find(|key| has(feature, key));
    Kind::Unused(
        key.map_or_else(
            || format!("untagged {what}"),
            |key| format!("{key}={} {what}", feature.tag(key).escape_debug()),
        ),
    )
}

fn is_lift(feature: &Feature) -> bool {
    feature.tag("highway") == "elevator" || feature.tag("room") == "elevator"
}

fn area(feature: &Feature) -> Vec<Kind> {
    let is = |key: &str, values: &[&str]| values.contains(&&*feature.tag(key));
    let is_open_ground = is("railway", &["platform"])
        || is("public_transport", &["platform"])
        || is("highway", &["pedestrian", "footway", "corridor", "platform", "steps"])
        || is("amenity", &["parking"]);
    let is_placed = has(feature, "level") || has(feature, "indoor");
    let kind = match feature.tag("indoor").as_str() {
        "room" => Kind::Room,
        "corridor" | "area" => Kind::Area(Role::Walkable),
        "wall" | "column" => Kind::Area(Role::Obstacle),
        "level" => Kind::Outline,
        _ if is_placed && has(feature, "barrier") => Kind::Wall,
        _ if is_placed && has(feature, "room") => Kind::Room,
        _ if is_placed && (is_open_ground || has(feature, "stairs")) => Kind::Area(Role::Walkable),
        _ => unused(feature, "area(s)"),
    };
    let is_stairs =
        has(feature, "stairs") || is("room", &["stairs", "staircase", "stairway"]) || is("highway", &["steps"]);
    let steps = Steps { is_escalator: has(feature, "conveying"), ..Steps::default() };
    let stairs = (is_stairs && kind.is_floor()).then_some(Kind::Stairs(steps));
    [Some(kind), stairs, is_lift(feature).then(|| Kind::Unused("lift(s)".into()))].into_iter().flatten().collect()
}

fn line(feature: &Feature) -> Option<Kind> {
    let is_placed = has(feature, "level") || has(feature, "indoor");
    Some(match (feature.tag("indoor").as_str(), feature.tag("highway").as_str()) {
        _ if has(feature, "door") || feature.tag("indoor") == "door" => Kind::Door(door(feature)),
        // A room that is not closed still has its walls.
        ("wall" | "room", _) => Kind::Wall,
        _ if is_placed && has(feature, "barrier") && feature.tag("barrier") != "kerb" => Kind::Wall,
        (_, "steps") if is_placed => {
            let incline = feature.tag("incline");
            let rises = (!["", "yes"].contains(&&*incline)).then(|| incline != "down" && !incline.starts_with('-'));
            let conveying = feature.tag("conveying");
            Kind::Stairs(Steps {
                rises,
                runs_forward: ["forward", "backward"].contains(&&*conveying).then(|| conveying == "forward"),
                is_escalator: has(feature, "conveying"),
            })
        }
        _ => unused(feature, "line(s)"),
    })
}

/// Points that only name a shop or a cash machine are of no consequence.
fn point(feature: &Feature) -> Option<Kind> {
    let barrier = feature.tag("barrier");
    // `door=no` is a doorway without a door.
    let is_door = feature.property("door").is_some() || feature.tag("indoor") == "door" || has(feature, "entrance");
    if is_lift(feature) {
        Some(Kind::Unused("lift(s)".into()))
    } else if is_door
        || has(feature, "exit")
        || barrier.contains("gate")
        || barrier.contains("turnstile")
        || barrier == "entrance"
    {
        Some(Kind::Door(door(feature)))
    } else if feature.tag("indoor") == "column" || ["bollard", "block"].contains(&&*barrier) {
        Some(Kind::Column)
    } else {
        (has(feature, "barrier") || feature.tag("railway").ends_with("entrance")).then(|| unused(feature, "point(s)"))
    }
}

/// Who may pass on foot.
fn access(feature: &Feature) -> String {
    Some(feature.tag("foot")).filter(|foot| !foot.is_empty()).unwrap_or_else(|| feature.tag("access"))
}

fn is_locked(feature: &Feature) -> bool {
    feature.tag("locked") == "yes" || access(feature) == "no"
}

fn door(feature: &Feature) -> Door {
    // An emergency exit is often tagged as closed, which it is from the outside.
    let is_for_escape = ["entrance", "exit"].iter().any(|key| feature.tag(key) == "emergency");
    match feature.tag("entrance").as_str() {
        _ if is_locked(feature) && !is_for_escape => Door::Locked,
        "entrance" => Door::WayIn,
        _ if has(feature, "entrance") && feature.tag("exit") == "no" => Door::WayIn,
        "main" | "emergency" | "exit" => Door::MainEntrance,
        _ if has(feature, "entrance") || has(feature, "exit") => Door::Entrance,
        _ => Door::Inner,
    }
}
