//! Plans, features and solids, packed as `page/scenery.js` expects them.

use std::ops::Range;

use super::packer::{MILLIMETRES, Packer};
use crate::site::ALWAYS;
use crate::solids::{solids_of_features, wall_height};
use crate::{Feature, FeatureKind, Header, Plan, Point, Polygon};

pub(super) fn pack_plan(packer: &mut Packer, plan: &Plan) {
    for areas in [&plan.walkable, &plan.exits, &plan.start_areas] {
        packer.list(areas, |packer, polygon| pack_rings(packer, &rings_of(polygon)));
    }
}

/// A flight's corners go round from the left of its foot to the left of its head.
pub(super) fn pack_feature(packer: &mut Packer, feature: &Feature) {
    let level = feature.level;
    let flight = |kind, flight: &crate::Flight| {
        (kind, vec![vec![flight.foot[0], flight.foot[1], flight.head[1], flight.head[0]]], flight.head_level)
    };
    let (kind, rings, head_level) = match &feature.kind {
        FeatureKind::Exit(area) => ("exit", rings_of(area), level),
        FeatureKind::Door(line) => ("door", vec![line.to_vec()], level),
        FeatureKind::Stair(stair) => flight("stair", stair),
        FeatureKind::Ramp(ramp) => flight("ramp", ramp),
        FeatureKind::Escalator(escalator) => flight("escalator", escalator),
        FeatureKind::Lift(car) => ("lift", rings_of(car), level),
        FeatureKind::Desks(desks) => ("desks", vec![desks.clone()], level),
        FeatureKind::Queue(line) => ("queue", vec![line.clone()], level),
        FeatureKind::WaitingArea(area) => ("waiting", rings_of(area), level),
        FeatureKind::Zone(area) => ("zone", rings_of(area), level),
        FeatureKind::Sign(sign) => ("sign", vec![vec![sign.position]], level),
        FeatureKind::Smoke(smoke) => ("smoke", rings_of(&smoke.area), level),
        FeatureKind::Obstacle(it) => (it.height.map_or("glass", |_| "obstacle"), rings_of(&it.area), level),
    };
    packer.text(&feature.name);
    packer.text(kind);
    packer.whole(level.into());
    packer.whole(head_level.into());
    pack_rings(packer, &rings);
    let (height, during, visibility) = match &feature.kind {
        FeatureKind::Sign(sign) => (sign.height, &ALWAYS, &[][..]),
        FeatureKind::Obstacle(obstacle) => (obstacle.height.unwrap_or(0.0), &obstacle.during, &[][..]),
        FeatureKind::Smoke(smoke) => (0.0, &smoke.during, &smoke.visibility[..]),
        _ => (0.0, &ALWAYS, &[][..]),
    };
    packer.whole((height * MILLIMETRES).round() as u64);
    pack_times(packer, during);
    packer.points(visibility, MILLIMETRES);
}

/// In thousandths of a second, without an end that never comes.
fn pack_times(packer: &mut Packer, during: &Range<f64>) {
    let times = [during.start, during.end].map(|time| (time * 1000.0).round() as u64);
    packer.list(&times[..1 + usize::from(during.end.is_finite())], |packer, &time| packer.whole(time));
}

/// The height of each level's walls, and all that the 3D view shows besides floors and walls.
pub(super) fn pack_solids(packer: &mut Packer, header: &Header) {
    let steps = |metres: f64| (metres * MILLIMETRES).round() as i64;
    let levels: Vec<u32> = (0..header.levels.len().max(1) as u32).collect();
    packer.list(&levels, |packer, &level| packer.whole(steps(wall_height(header, level)) as u64));
    packer.list(&solids_of_features(header), |packer, solid| {
        packer.whole(solid.level.into());
        packer.count(solid.material as usize);
        packer.points(&solid.top.iter().map(|corner| [corner.x, corner.y]).collect::<Vec<_>>(), MILLIMETRES);
        solid.top.iter().for_each(|corner| packer.signed(steps(corner.z)));
        packer.whole(steps(solid.depth) as u64);
    });
}

fn rings_of(polygon: &Polygon) -> Vec<Vec<Point>> {
    polygon.rings().map(<[_]>::to_vec).collect()
}

fn pack_rings(packer: &mut Packer, rings: &[Vec<Point>]) {
    packer.list(rings, |packer, ring| packer.points(ring, MILLIMETRES));
}
