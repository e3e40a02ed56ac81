//! Plans in well-known text.

use super::projection::{Projection, System};
use super::{Plan, warn_of_nested, warn_of_strays};
use crate::polygon::wkt::{self, Geometries};
use crate::{Error, Polygon};

pub(super) fn read(text: &str, scale: Option<f64>) -> Result<Plan, Error> {
    let Geometries { mut polygons, collections, strays, srid } = wkt::read(text)?;
    let mut warnings: Vec<String> = warn_of_strays(&strays).into_iter().collect();
    match srid.filter(|&code| code > 0 && scale.is_none()).map(|code| (code, System::of(code))) {
        Some((_, Some(System::Degrees))) => project(&mut polygons)?,
        Some((code, None)) => warnings.push(format!("SRID {code} is not known to be in true metres, but was read so")),
        _ => {}
    }
    let mut plan = with_roles(polygons, &collections).scaled(scale)?;
    plan.warnings.extend(warnings.into_iter().chain(warn_of_nested(&plan.walkable)));
    Ok(plan)
}

fn project(polygons: &mut [Polygon]) -> Result<(), Error> {
    let mut projection = Projection::default();
    for point in polygons.iter_mut().flat_map(Polygon::points_mut) {
        *point = projection.metres(*point)?;
    }
    let corner = Plan::new(polygons.to_vec()).bounds().min;
    polygons.iter_mut().flat_map(Polygon::points_mut).for_each(|it| *it = [it[0] - corner[0], it[1] - corner[1]]);
    Ok(())
}

/// JuPedSim's `dxf2wkt` writes a collection of collections: the floor, the exits, the start areas, and perhaps more.
fn with_roles(mut polygons: Vec<Polygon>, collections: &[usize]) -> Plan {
    let [floor @ (1..), exits, ref rest @ ..] = *collections else { return Plan::new(polygons) };
    let mut plan = Plan::new(polygons[..floor].to_vec());
    let index = crate::polygon::edge_index::EdgeIndex::of(&plan.walkable);
    let is_on_floor =
        |area: &Polygon| area.exterior.iter().chain([&area.bounds().centre()]).any(|&it| index.contains(it));
    if 2 * polygons[floor..].iter().filter(|area| is_on_floor(area)).count() <= polygons.len() - floor {
        return Plan::new(polygons);
    }
    let others = polygons.split_off(rest.first().copied().unwrap_or(exits)).len();
    plan.start_areas = polygons.split_off(exits);
    plan.exits = polygons.split_off(floor);
    plan.warnings
        .extend((others > 0).then(|| format!("left out {others} polygon(s) after the floor, exits and starts")));
    plan
}
