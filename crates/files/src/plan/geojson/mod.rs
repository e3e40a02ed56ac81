//! GeoJSON plans, and indoor maps in OpenStreetMap's tags or in IMDF.

mod element;
mod features;
mod floor;
mod hstore;
mod imdf;
mod osm;
mod stairs;

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::Value;

use self::element::{Element, Geometry, Kind};
use self::features::Feature;
use super::options::PlanOptions;
use super::projection::{Projection, System};
use super::survey::{Purpose, Storey, Survey};
use super::{assemble, warn_of_strays};
use crate::polygon::overlay;
use crate::polygon::validity::check_point;
use crate::{Bounds, Error, Point, Polygon};

/// Neither format says how high a level is. In metres.
const STOREY_HEIGHT: f64 = 3.0;
const MAX_LEVELS: usize = 200;

pub(super) fn open(path: &Path, options: &PlanOptions, purpose: Purpose) -> Result<Survey, Error> {
    survey(imdf::documents(path)?, options, purpose)
}

pub(super) fn read(text: &str, options: &PlanOptions, purpose: Purpose) -> Result<Survey, Error> {
    survey(vec![("$".to_owned(), features::parse(text)?)], options, purpose)
}

fn survey(mut documents: Vec<(String, Value)>, options: &PlanOptions, purpose: Purpose) -> Result<Survey, Error> {
    documents.iter_mut().try_for_each(|(key, root)| hstore::unpack(root, key))?;
    let features = features::find(&documents)?;
    let is_imdf = features.iter().any(imdf::is_feature);
    let is_indoor = is_imdf || osm::is_indoor_map(&features);
    let mut elements = if is_imdf { imdf::elements(&features)? } else { osm::elements(&features, is_indoor)? };
    let in_metres = documents.first().map_or(Ok(false), |document| is_in_metres(&document.1));
    let scale = options.metres_per_unit()?.map_or_else(|| in_metres.map(|it| it.then_some(1.0)), |it| Ok(Some(it)))?;
    to_metres(&mut elements, &features, scale)?;
    elements.iter_mut().try_for_each(|element| repair(element, &features[element.feature]))?;
    if is_indoor {
        return indoor(&elements, &features, options, purpose);
    }
    if options.storey.is_some() {
        return Err(Error::new("`storey` picks a level, but this file has none"));
    }
    let (mut areas, mut strays, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
    for element in elements {
        warnings.extend(element.repair);
        match (element.kind, element.geometry) {
            (Kind::Area(role), Geometry::Areas(found)) => areas.extend(found.into_iter().map(|area| (role, area))),
            _ => strays.push(features[element.feature].key.clone()),
        }
    }
    super::abridge(&mut warnings);
    warnings.extend(warn_of_strays(&strays).into_iter().chain(osm::warn_of_solids(&features)));
    Ok(Survey::of(assemble(&areas, warnings)?, options))
}

fn indoor(
    elements: &[Element],
    features: &[Feature],
    options: &PlanOptions,
    purpose: Purpose,
) -> Result<Survey, Error> {
    let mut by_level: BTreeMap<&str, Vec<&Element>> = BTreeMap::new();
    for element in elements {
        element.levels.iter().for_each(|level| by_level.entry(level).or_default().push(element));
    }
    let has_floor = |it: &(&str, Vec<&Element>)| it.1.iter().any(|element| element.kind.is_floor());
    let (mut levels, floorless): (Vec<_>, Vec<_>) = by_level.into_iter().partition(has_floor);
    if levels.len() > MAX_LEVELS {
        return Err(Error::new(format!("there are more than {MAX_LEVELS} levels")));
    }
    let number = |name: &str| name.parse::<f64>().ok().filter(|number| number.abs() < 1e3);
    levels.sort_by(|a, b| number(a.0).unwrap_or(f64::MAX).total_cmp(&number(b.0).unwrap_or(f64::MAX)));
    let names: Vec<&str> = levels.iter().map(|level| level.0).collect();
    let from_ground = |name: &&str| number(name).map_or(f64::MAX, |number| (number - 0.1).abs());
    let ground = names.iter().copied().min_by(|a, b| from_ground(a).total_cmp(&from_ground(b)));
    let ground = ground.ok_or_else(|| Error::new("the map has no rooms, corridors or other areas to walk in"))?;

    let mut survey = Survey { options: options.clone(), ..Survey::default() };
    let wanted =
        options.storey.as_deref().map(element::level_name).or((purpose == Purpose::Floor).then(|| ground.into()));
    if let Some(unknown) = wanted.as_deref().filter(|wanted| !names.contains(wanted)) {
        return Err(Error::about(unknown, &format!("is no `storey` of this map, whose levels are {names:?}")));
    }
    if wanted.is_some() && options.storey.is_none() && names.len() > 1 {
        survey.warnings.push(format!("of the levels {names:?} only {ground:?} is read; `storey` picks one"));
    }
    let mut elevation = -STOREY_HEIGHT;
    for (name, mut on_it) in levels {
        elevation = number(name).map_or(elevation + STOREY_HEIGHT, |number| number * STOREY_HEIGHT);
        if wanted.as_deref().is_some_and(|wanted| wanted != name) {
            continue;
        }
        if name == ground {
            on_it.extend(elements.iter().filter(|element| element.levels.is_empty()));
        }
        let mut storey = floor::build(&on_it, features)?;
        storey.plan.warnings.iter_mut().for_each(|warning| *warning = format!("level {name}: {warning}"));
        if storey.plan.walkable.is_empty() && wanted.is_none() {
            survey.warnings.push(format!("level {name} has no room for anybody, and is left out"));
        } else {
            survey.storeys.push(Storey { name: name.to_owned(), elevation, ..storey });
        }
    }
    if wanted.is_none() {
        let floorless: Vec<&str> = floorless.iter().map(|level| level.0).collect();
        survey
            .warnings
            .extend((!floorless.is_empty()).then(|| format!("the levels {floorless:?} have no floor drawn")));
        survey.warnings.extend((names.len() > 1).then(|| format!("levels are assumed to be {STOREY_HEIGHT} m apart")));
        stairs::add(elements, features, &mut survey);
    }
    Ok(survey)
}

/// GIS programs still write the old `crs` member.
fn is_in_metres(root: &Value) -> Result<bool, Error> {
    let Some(name) = root["crs"]["properties"]["name"].as_str() else { return Ok(false) };
    let code = name.rsplit([':', '/']).next().unwrap_or(name);
    match code.parse().ok().and_then(System::of) {
        Some(system) => Ok(system == System::Metres),
        None if code.to_uppercase().starts_with("CRS84") => Ok(false),
        None => {
            let advice = "is not known to be in true metres; export in WGS 84 (EPSG:4326) or UTM, or give its `unit`";
            Err(Error::about(name, advice).at("$.crs"))
        }
    }
}

/// One projection and one origin serve all levels, whichever of them is wanted.
fn to_metres(elements: &mut [Element], features: &[Feature], scale: Option<f64>) -> Result<(), Error> {
    let (mut projection, mut floor) = (Projection::default(), Bounds::default());
    let (areas, others): (Vec<_>, Vec<_>) =
        elements.iter_mut().partition(|it| matches!(it.geometry, Geometry::Areas(_)));
    for element in areas.into_iter().chain(others).filter(|element| element.kind.is_used()) {
        for point in element.geometry.points_mut() {
            let placed =
                scale.map_or_else(|| projection.metres(*point), |scale| check_point(point.map(|it| it * scale)));
            *point = placed.map_err(|error| error.at(&features[element.feature].key))?;
            floor.extend(element.kind.is_floor().then_some(*point));
        }
    }
    if scale.is_none() && !floor.is_empty() {
        let points = elements.iter_mut().flat_map(|element| element.geometry.points_mut());
        points.for_each(|point: &mut Point| *point = [point[0] - floor.min[0], point[1] - floor.min[1]]);
    }
    Ok(())
}

/// Replaces a polygon whose rings cross by what they enclose, and says where in the file's own coordinates.
fn repair(element: &mut Element, feature: &Feature) -> Result<(), Error> {
    let (Geometry::Areas(areas), Geometry::Areas(drawn)) = (&mut element.geometry, &feature.geometry) else {
        return Ok(());
    };
    let Some(broken) = areas.iter().position(|area| element.kind.is_used() && area.validate().is_err()) else {
        return Ok(());
    };
    let [x, y] = drawn[broken].exterior.first().copied().unwrap_or_default();
    let fault = drawn[broken].validate().err().map(|error| error.cause().to_owned()).filter(|it| it.contains(" at ("));
    let fault = fault.unwrap_or_else(|| format!("the polygon that begins at ({x}, {y}) is broken"));
    let mut mended = Vec::new();
    for area in areas.iter() {
        let parts: Vec<Vec<Polygon>> =
            area.rings().map(|ring| overlay::fill(&[ring.to_vec()])).collect::<Result<_, _>>()?;
        mended.extend(overlay::subtract(&parts[0], &parts[1..].concat())?);
    }
    let fate = if mended.is_empty() { "left out" } else { "repaired" };
    (element.repair, *areas) = (Some(format!("{}: {fault}, and it was {fate}", feature.key)), mended);
    Ok(())
}
