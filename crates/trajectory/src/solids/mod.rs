//! A building in three dimensions, as plain solids that the replay page and glTF both show.

mod features;
mod floors;

use passerby_animation::Flight;
use passerby_animation::glam::DVec3;

pub(crate) use features::solids_of_features;
pub(crate) use floors::{solids_of_obstacles, solids_of_plan, wall_height};

use crate::{Feature, FeatureKind, Header, Plan};

/// What a solid is made of. The page knows them by their order, has room for 16, and relies on the first two
/// and the last two.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Material {
    Floor,
    Wall,
    Tread,
    Metal,
    Exit,
    Door,
    Lift,
    Service,
    WaitingArea,
    Zone,
    Sign,
    Obstacle,
    Glass,
}

impl Material {
    /// Each with its name and its colour in sRGB.
    pub(crate) const ALL: &[(&str, [u8; 3])] = &[
        ("floor", [0xe8, 0xe9, 0xec]),
        ("wall", [0xc9, 0xcc, 0xd0]),
        ("tread", [0xd6, 0xcd, 0xbd]),
        ("metal", [0x7d, 0x87, 0x95]),
        ("exit", [0x8f, 0xd3, 0xba]),
        ("door", [0xf0, 0x9a, 0x62]),
        ("lift", [0xe2, 0xb3, 0xd4]),
        ("service", [0xdf, 0xbb, 0x4c]),
        ("waiting area", [0xc9, 0xbf, 0xe8]),
        ("zone", [0xb0, 0xdb, 0xe5]),
        ("sign", [0x15, 0x9a, 0x74]),
        ("obstacle", [0xcd, 0xb0, 0x88]),
        ("glass", [0x6c, 0xbc, 0xe6]),
    ];
}

/// A convex face, and what lies straight below it.
#[derive(Clone, Debug)]
pub(crate) struct Solid {
    /// The level with which it is shown.
    pub(crate) level: u32,
    pub(crate) material: Material,
    pub(crate) top: Vec<DVec3>,
    /// Zero for a face alone.
    pub(crate) depth: f64,
}

impl Solid {
    /// A beam whose top runs between two points.
    fn beam(level: u32, material: Material, [from, to]: [DVec3; 2], width: f64, depth: f64) -> Self {
        let side = (to - from).truncate().perp().normalize_or_zero().extend(0.0) * width / 2.0;
        Self { level, material, top: vec![from - side, to - side, to + side, from + side], depth }
    }

    fn is_finite(&self) -> bool {
        self.top.iter().all(|corner| corner.abs().cmplt(DVec3::splat(1e9)).all()) && self.depth < 1e9
    }
}

/// Each level's first plan, without what people see over or through. A run on one floor has one.
pub(crate) fn plans_of(header: &Header) -> impl Iterator<Item = &Plan> {
    let plans = [&header.plan].into_iter().chain(header.levels.iter().skip(1).map(|level| &level.plan));
    plans.enumerate().map(|(level, plan)| header.opaque_plans.get(level).unwrap_or(plan))
}

fn elevation(header: &Header, level: u32) -> f64 {
    header.levels.get(level as usize).map_or(0.0, |level| level.elevation)
}

/// The slope of a flight, with the levels at its foot and its head. An escalator's treads move, so it counts as a ramp.
pub(crate) fn flight_of(header: &Header, feature: &Feature) -> Option<(Flight, [u32; 2])> {
    let (FeatureKind::Stair(edges) | FeatureKind::Ramp(edges) | FeatureKind::Escalator(edges)) = &feature.kind else {
        return None;
    };
    let levels = [feature.level, edges.head_level];
    let make = if matches!(feature.kind, FeatureKind::Stair(_)) { Flight::stair } else { Flight::ramp };
    Some((make(edges.foot, edges.head, levels.map(|level| elevation(header, level))), levels))
}
