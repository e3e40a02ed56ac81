//! The geometries of GeoJSON, each with its properties.

use serde_json::Value;

use super::element::{Element, Geometry, Kind};
use crate::polygon::validity::check_vertex_count;
use crate::{Error, Point, Polygon};

pub(super) struct Feature<'a> {
    /// In the file's coordinates.
    pub(super) geometry: Geometry,
    /// The feature that the geometry is in, or null.
    pub(super) object: &'a Value,
    /// The way to the feature in the file.
    pub(super) key: String,
}

impl Feature<'_> {
    /// A property in any letter case. Overpass puts OpenStreetMap's tags in a table of their own.
    pub(super) fn property(&self, name: &str) -> Option<&Value> {
        let properties = &self.object["properties"];
        let mut all = [properties, &properties["tags"]].into_iter().filter_map(Value::as_object).flatten();
        all.find(|(key, value)| key.eq_ignore_ascii_case(name) && !value.is_null()).map(|found| found.1)
    }

    /// A property as trimmed text; empty if there is none.
    pub(super) fn text(&self, name: &str) -> String {
        self.property(name)
            .map_or(String::new(), |it| it.as_str().map_or_else(|| it.to_string(), |it| it.trim().to_owned()))
    }

    /// Like [`Self::text`], in lower case.
    pub(super) fn tag(&self, name: &str) -> String {
        self.text(name).to_lowercase()
    }

    /// Its name or else its key, and its first point as the file has it.
    pub(super) fn place(&self) -> String {
        let name =
            self.property("name").and_then(Value::as_str).map_or_else(|| self.key.clone(), |it| format!("{it:?}"));
        match self.geometry.clone().points_mut().next() {
            Some([x, y]) => format!("{name} at ({x}, {y})"),
            None => name,
        }
    }

    pub(super) fn element(&self, feature: usize, kind: Kind, levels: Vec<String>) -> Element {
        Element {
            kind,
            geometry: self.geometry.clone(),
            levels,
            width: None,
            is_restricted: false,
            feature,
            repair: None,
        }
    }
}

pub(super) fn parse(text: &str) -> Result<Value, Error> {
    serde_json::from_str(text).map_err(|error| Error::new(format!("this is not JSON: {error}")))
}

/// The features of some documents, each of which comes with the start of its keys.
pub(super) fn find(documents: &[(String, Value)]) -> Result<Vec<Feature<'_>>, Error> {
    let mut finder = Finder { features: Vec::new(), vertices: 0 };
    documents.iter().try_for_each(|(key, root)| finder.visit(root, key, (&Value::Null, key)))?;
    Ok(finder.features)
}

struct Finder<'a> {
    features: Vec<Feature<'a>>,
    vertices: usize,
}

impl<'a> Finder<'a> {
    /// Recursion is bounded by the JSON parser, which refuses more than 128 levels.
    fn visit(&mut self, object: &'a Value, key: &str, feature: (&'a Value, &str)) -> Result<(), Error> {
        let mut members = |name: &str| {
            let list = object[name].as_array().ok_or_else(|| Error::new(format!("{name:?} must be a list")).at(key))?;
            (0..).zip(list).try_for_each(|(index, member): (u32, _)| {
                self.visit(member, &format!("{key}.{name}[{index}]"), feature)
            })
        };
        let coordinates = &object["coordinates"];
        let polygons = |all: Vec<Vec<Vec<Point>>>| {
            Geometry::Areas(
                all.into_iter().filter(|it| it.iter().any(|it| !it.is_empty())).map(Polygon::from_rings).collect(),
            )
        };
        let geometry = match object["type"].as_str().unwrap_or_default().to_lowercase().as_str() {
            "featurecollection" => return members("features"),
            "geometrycollection" => return members("geometries"),
            "feature" if object["geometry"].is_null() => return self.add(Geometry::Points(Vec::new()), (object, key)),
            "feature" => return self.visit(&object["geometry"], &format!("{key}.geometry"), (object, key)),
            "multipolygon" => list(coordinates, rings).map(polygons),
            "polygon" => rings(coordinates).map(|rings| polygons(vec![rings])),
            "multilinestring" => rings(coordinates).map(Geometry::Lines),
            "linestring" => list(coordinates, point).map(|line| Geometry::Lines(vec![line])),
            "multipoint" => list(coordinates, point).map(Geometry::Points),
            "point" => Some(Geometry::Points(point(coordinates).into_iter().collect())),
            other => return Err(Error::about(other, "is not a GeoJSON type").at(format!("{key}.type"))),
        };
        let wrong = || Error::new("expected lists of [longitude, latitude] numbers").at(format!("{key}.coordinates"));
        self.add(geometry.ok_or_else(wrong)?, feature)
    }

    fn add(&mut self, mut geometry: Geometry, (object, key): (&'a Value, &str)) -> Result<(), Error> {
        self.vertices += geometry.points_mut().count();
        self.features.push(Feature { geometry, object, key: key.to_owned() });
        check_vertex_count(self.vertices)
    }
}

fn list<T>(value: &Value, item: fn(&Value) -> Option<T>) -> Option<Vec<T>> {
    value.as_array()?.iter().map(item).collect()
}

fn point(value: &Value) -> Option<Point> {
    Some([value[0].as_f64()?, value[1].as_f64()?])
}

fn rings(value: &Value) -> Option<Vec<Vec<Point>>> {
    list(value, |ring| list(ring, point))
}
