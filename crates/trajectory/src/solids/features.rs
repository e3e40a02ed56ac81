//! Flights with their rails, signs, and marks on the floor for the other features.

use std::f64::consts::FRAC_PI_2;

use passerby_animation::Flight;
use passerby_animation::glam::DVec3;

use super::floors::triangulate;
use super::{Material, Solid, elevation, flight_of};
use crate::{Feature, FeatureKind, Header, Point, Polygon, Sign};

/// In metres. Marks lie just above the floor, and lines above areas.
const AREA_LIFT: f64 = 0.003;
const LINE_LIFT: f64 = 0.009;
const RAIL_HEIGHT: f64 = 0.95;
const RAIL_WIDTH: f64 = 0.04;
const POST_WIDTH: f64 = 0.027;
const POST_SPACING: f64 = 1.5;
const CAR_HEIGHT: f64 = 2.2;
const SIGN_THICKNESS: f64 = 0.04;

/// A share of its width that keeps the side of a flight out of the plane of a wall beside it.
const INSET: f64 = 0.01;

pub(crate) fn solids_of_features(header: &Header) -> Vec<Solid> {
    header.features.iter().flat_map(|feature| solids_of(header, feature)).filter(Solid::is_finite).collect()
}

fn solids_of(header: &Header, feature: &Feature) -> Vec<Solid> {
    let (level, z) = (feature.level, elevation(header, feature.level));
    let at = |[x, y]: Point, height| DVec3::new(x, y, z + height);
    let area = |area: &Polygon, material| -> Vec<Solid> {
        // Areas overlap, so each kind has a height of its own, with exits on top.
        let lift = AREA_LIFT * (1.0 + (Material::ALL.len() - material as usize) as f64) / 4.0;
        let face = |corners: [Point; 3]| corners.map(|corner| at(corner, lift)).to_vec();
        triangulate(area).into_iter().map(|corners| Solid { level, material, top: face(corners), depth: 0.0 }).collect()
    };
    let line = |points: &[Point], material, width| -> Vec<Solid> {
        let ends = points.windows(2).map(|pair| [at(pair[0], LINE_LIFT), at(pair[1], LINE_LIFT)]);
        ends.map(|ends| Solid::beam(level, material, ends, width, 0.0)).collect()
    };
    match &feature.kind {
        FeatureKind::Exit(exit) => area(exit, Material::Exit),
        FeatureKind::WaitingArea(waiting) => area(waiting, Material::WaitingArea),
        FeatureKind::Zone(zone) => area(zone, Material::Zone),
        // These come and go.
        FeatureKind::Smoke(_) | FeatureKind::Obstacle(_) => Vec::new(),
        &FeatureKind::Sign(Sign { position, height, size: [width, depth], facing }) => {
            let top = at(position, height + depth / 2.0);
            let board = |angle: f64| {
                let half = DVec3::new(-libm::sin(angle), libm::cos(angle), 0.0) * width / 2.0;
                Solid::beam(level, Material::Sign, [top - half, top + half], SIGN_THICKNESS, depth)
            };
            facing.map_or_else(|| vec![board(0.0), board(FRAC_PI_2)], |facing| vec![board(facing)])
        }
        FeatureKind::Door(door) => line(door, Material::Door, 0.12),
        FeatureKind::Queue(queue) => line(queue, Material::Service, 0.05),
        FeatureKind::Desks(desks) => {
            desks.iter().flat_map(|&[x, y]| line(&[[x - 0.3, y], [x + 0.3, y]], Material::Service, 0.6)).collect()
        }
        FeatureKind::Lift(car) => {
            let posts = car.exterior.iter().map(|&corner| post(level, at(corner, CAR_HEIGHT), CAR_HEIGHT));
            // Above its lowest stop the shaft is open, or those who ride would pass through a floor.
            let is_below = |other: &Feature| other.kind == feature.kind && elevation(header, other.level) < z;
            let floor = if header.features.iter().any(is_below) { Vec::new() } else { area(car, Material::Lift) };
            floor.into_iter().chain(posts).collect()
        }
        FeatureKind::Stair(_) | FeatureKind::Ramp(_) | FeatureKind::Escalator(_) => {
            let material =
                if matches!(feature.kind, FeatureKind::Escalator(_)) { Material::Metal } else { Material::Tread };
            let build = |(flight, [foot, head]): (Flight, [u32; 2])| {
                let lower = if elevation(header, head) < z { head } else { foot };
                [treads(&flight, lower, material), rails(&flight, lower)].concat()
            };
            flight_of(header, feature).map(build).unwrap_or_default()
        }
    }
}

fn treads(flight: &Flight, level: u32, material: Material) -> Vec<Solid> {
    let strip = |from, to| {
        [(INSET, from), (1.0 - INSET, from), (1.0 - INSET, to), (INSET, to)]
            .map(|(across, along)| flight.point(across, along))
    };
    if flight.risers() == 0 {
        return vec![Solid { level, material, top: strip(0.0, 1.0).to_vec(), depth: 0.2 }];
    }
    let tread = |tread: u32| {
        let [from, middle, to] = [-0.5, 0.0, 0.5].map(|shift| (f64::from(tread) + shift) / f64::from(flight.risers()));
        let z = flight.point(0.5, middle).z + AREA_LIFT;
        Solid { level, material, top: strip(from.max(0.0), to.min(1.0)).map(|it| it.with_z(z)).to_vec(), depth: 0.3 }
    };
    (0..=flight.risers()).map(tread).collect()
}

fn rails(flight: &Flight, level: u32) -> Vec<Solid> {
    let rail = |side| {
        let top = move |along| flight.point(side, along) + DVec3::Z * RAIL_HEIGHT;
        let spans = (top(0.0).distance(top(1.0)) / POST_SPACING).ceil().clamp(1.0, 50.0);
        let posts = (0..=spans as u32).map(move |it| post(level, top(f64::from(it) / spans), RAIL_HEIGHT + 0.1));
        posts.chain([Solid::beam(level, Material::Metal, [top(0.0), top(1.0)], RAIL_WIDTH, RAIL_WIDTH)])
    };
    rail(2.0 * INSET).chain(rail(1.0 - 2.0 * INSET)).collect()
}

fn post(level: u32, top: DVec3, height: f64) -> Solid {
    let half = DVec3::X * POST_WIDTH / 2.0;
    Solid::beam(level, Material::Metal, [top - half, top + half], POST_WIDTH, height)
}
