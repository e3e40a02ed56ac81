//! GeoJSON plans.

use serde_json::Value;

use super::projection::{distance, east_north};
use super::{Plan, Role, assemble, warn_of_strays};
use crate::polygon::validity::check_vertex_count;
use crate::{Bounds, Error, Point, Polygon};

/// A plan larger than this, in metres, is far more likely to be metres mistaken for degrees.
const MAX_REACH: f64 = 50_000.0;

pub(super) fn read(text: &str) -> Result<Plan, Error> {
    let root: Value = serde_json::from_str(text).map_err(|error| Error::new(format!("this is not JSON: {error}")))?;
    let mut found = Shapes::default();
    found.visit(&root, "$", Role::Walkable)?;
    if !is_in_metres(&root)? {
        project(&mut found.shapes)?;
    }
    let mut shapes = Vec::new();
    for Shape { role, polygon, key } in found.shapes {
        polygon.validate().map_err(|error| error.at(key))?;
        shapes.push((role, polygon));
    }
    assemble(&shapes, warn_of_strays(&found.strays).into_iter().collect())
}

struct Shape {
    role: Role,
    polygon: Polygon,
    key: String,
}

#[derive(Default)]
struct Shapes {
    shapes: Vec<Shape>,
    strays: Vec<String>,
    vertices: usize,
}

impl Shapes {
    /// Recursion is bounded by the JSON parser, which refuses more than 128 levels.
    fn visit(&mut self, object: &Value, key: &str, role: Role) -> Result<(), Error> {
        let members = |name: &str| {
            let list = object[name].as_array().ok_or_else(|| Error::new(format!("{name:?} must be a list")).at(key))?;
            let key = format!("{key}.{name}");
            Ok::<_, Error>(list.iter().enumerate().map(move |(index, member)| (member, format!("{key}[{index}]"))))
        };
        match object["type"].as_str().unwrap_or_default().to_lowercase().as_str() {
            "featurecollection" => members("features")?.try_for_each(|(member, key)| self.visit(member, &key, role)),
            "geometrycollection" => members("geometries")?.try_for_each(|(member, key)| self.visit(member, &key, role)),
            "multipolygon" => members("coordinates")?.try_for_each(|(rings, key)| self.polygon(rings, key, role)),
            "polygon" => self.polygon(&object["coordinates"], format!("{key}.coordinates"), role),
            "feature" if !object["geometry"].is_null() => {
                let role = role_of(&object["properties"]).map_err(|error| error.at(format!("{key}.properties")))?;
                self.visit(&object["geometry"], &format!("{key}.geometry"), role)
            }
            "feature" | "point" | "multipoint" | "linestring" | "multilinestring" => {
                self.strays.push(key.to_owned());
                Ok(())
            }
            other => Err(Error::about(other, "is not a GeoJSON type").at(format!("{key}.type"))),
        }
    }

    fn polygon(&mut self, rings: &Value, key: String, role: Role) -> Result<(), Error> {
        let point = |point: &Value| Some([point[0].as_f64()?, point[1].as_f64()?]);
        let ring = |ring: &Value| ring.as_array()?.iter().map(point).collect::<Option<Vec<Point>>>();
        let rings: Option<Vec<_>> = rings.as_array().and_then(|rings| rings.iter().map(ring).collect());
        let rings = rings.ok_or_else(|| Error::new("expected rings of [longitude, latitude] numbers").at(&key))?;
        self.vertices += rings.iter().map(Vec::len).sum::<usize>();
        check_vertex_count(self.vertices)?;
        self.shapes.push(Shape { role, polygon: Polygon::from_rings(rings), key });
        Ok(())
    }
}

fn role_of(properties: &Value) -> Result<Role, Error> {
    let role = properties.as_object().into_iter().flatten().find(|(name, _)| name.eq_ignore_ascii_case("role"));
    let name = match role {
        None | Some((_, Value::Null)) => String::new(),
        Some((_, Value::String(name))) => name.trim().to_lowercase(),
        Some((_, other)) => other.to_string(),
    };
    match name.as_str() {
        "" | "walkable" => Ok(Role::Walkable),
        "obstacle" => Ok(Role::Obstacle),
        "exit" => Ok(Role::Exit),
        "start" => Ok(Role::Start),
        _ => Err(Error::about(&name, "is not a role; expected walkable, obstacle, exit or start")),
    }
}

/// GIS programs still write the old `crs` member. UTM is taken as it is; other systems may be in feet or stretched.
fn is_in_metres(root: &Value) -> Result<bool, Error> {
    let Some(name) = root["crs"]["properties"]["name"].as_str() else { return Ok(false) };
    let code = name.rsplit([':', '/']).next().unwrap_or(name);
    match code.parse::<u32>() {
        Ok(32601..=32660 | 32701..=32760 | 25828..=25838 | 26901..=26923) => Ok(true),
        Ok(4326 | 4258 | 4269) => Ok(false),
        _ if code.eq_ignore_ascii_case("CRS84") => Ok(false),
        _ => Err(Error::about(name, "is not supported; export in WGS 84 (EPSG:4326) or UTM").at("$.crs")),
    }
}

fn project(shapes: &mut [Shape]) -> Result<(), Error> {
    let Some(&origin) = shapes.iter().find_map(|shape| shape.polygon.exterior.first()) else { return Ok(()) };
    for shape in shapes.iter_mut() {
        for point in shape.polygon.points_mut() {
            let [x, y] = *point;
            let complaint = if x.abs() > 180.0 || y.abs() > 90.0 {
                "is not a longitude and latitude".to_owned()
            } else if distance(origin, *point) > MAX_REACH {
                format!("is over {} km from the first point, as a longitude and latitude", MAX_REACH / 1000.0)
            } else {
                *point = east_north(origin, *point);
                continue;
            };
            return Err(Error::new(format!("({x:?}, {y:?}) {complaint}; save a plan in metres as WKT")).at(&shape.key));
        }
    }
    let walkable = shapes.iter().filter(|shape| shape.role == Role::Walkable);
    let bounds: Bounds = walkable.flat_map(|shape| shape.polygon.exterior.iter().copied()).collect();
    if !bounds.is_empty() {
        for point in shapes.iter_mut().flat_map(|shape| shape.polygon.points_mut()) {
            *point = [point[0] - bounds.min[0], point[1] - bounds.min[1]];
        }
    }
    Ok(())
}
