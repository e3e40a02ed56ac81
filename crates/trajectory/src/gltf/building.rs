//! A node for each level, with a mesh for each material, so that walls or a whole storey can be hidden.

use std::collections::BTreeMap;

use passerby_animation::glam::DVec3;
use serde_json::json;

use super::document::{Document, VERTICES};
use super::tracks::Tracks;
use crate::solids::{Material, Solid, plans_of, solids_of_features, solids_of_obstacles, solids_of_plan};
use crate::{Header, Plan, Polygon};

/// Open ground reaches this many metres beyond everybody.
const MARGIN: f64 = 5.0;
const GLASS_OPACITY: f64 = 0.25;

pub(super) fn add(document: &mut Document, header: &Header, tracks: &Tracks) -> Vec<usize> {
    let features = solids_of_features(header);
    let mut roots = Vec::new();
    for (level, plan) in (0..).zip(plans_of(header)) {
        let is_open = level == 0 && plan.walkable.is_empty() && !tracks.people.is_empty();
        let mut own = if is_open { open_ground(header, tracks) } else { solids_of_plan(header, level, plan) };
        own.extend(solids_of_obstacles(header, level, tracks.start()));
        let mut meshes: BTreeMap<Material, Vec<[f32; 3]>> = BTreeMap::new();
        for solid in own.iter().chain(features.iter().filter(|solid| solid.level == level)) {
            meshes.entry(solid.material).or_default().extend(triangles(solid).into_iter().map(|it| document.place(it)));
        }
        let name = header.levels.get(level as usize).map_or("building", |level| &level.name);
        let add_mesh = |(material, corners): (Material, Vec<[f32; 3]>)| {
            let opacity = if material == Material::Glass { GLASS_OPACITY } else { 1.0 };
            let (material, colour) = Material::ALL[material as usize];
            // Without normals, faces are shaded flat.
            let attributes = json!({ "POSITION": document.accessor(&corners, VERTICES) });
            let primitive =
                json!({ "attributes": attributes, "material": document.material(material, colour, opacity) });
            let mesh = document.push("meshes", json!({ "primitives": [primitive] }));
            document.push("nodes", json!({ "name": format!("{name} {material}"), "mesh": mesh }))
        };
        let children: Vec<usize> = meshes.into_iter().map(add_mesh).collect();
        if !children.is_empty() {
            roots.push(document.push("nodes", json!({ "name": name, "children": children })));
        }
    }
    roots
}

fn open_ground(header: &Header, tracks: &Tracks) -> Vec<Solid> {
    let bounds = tracks.bounds();
    let ground = Polygon::rectangle(bounds.min.map(|edge| edge - MARGIN), bounds.max.map(|edge| edge + MARGIN));
    let mut solids = solids_of_plan(header, 0, &Plan::new(vec![ground]));
    solids.retain(|solid| solid.material == Material::Floor);
    solids
}

/// Three corners for each, anticlockwise from outside.
fn triangles(solid: &Solid) -> Vec<DVec3> {
    let mut top = solid.top.clone();
    if top.len() > 2 && (top[1] - top[0]).cross(top[2] - top[0]).z < 0.0 {
        top.reverse();
    }
    let lowered = |corner: DVec3| corner - DVec3::Z * solid.depth;
    let mut faces = vec![top.clone()];
    if solid.depth > 0.0 {
        faces.push(top.iter().rev().copied().map(lowered).collect());
        // A top of two corners is that of a single sheet.
        let sides = top.iter().zip(top.iter().cycle().skip(1)).take(if top.len() == 2 { 1 } else { top.len() });
        faces.extend(sides.map(|(&a, &b)| vec![b, a, lowered(a), lowered(b)]));
    }
    faces.iter().flat_map(|face| face[1..].windows(2).flat_map(|pair| [face[0], pair[0], pair[1]])).collect()
}
