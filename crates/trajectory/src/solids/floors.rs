//! Floors, walls and obstacles. The page makes its own from the plans that it holds anyway, in `page/view3d/building.js`.

use std::collections::HashSet;

use passerby_animation::glam::DVec2;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation, mitigate_underflow};

use super::{Material, Solid, elevation, flight_of};
use crate::{Feature, FeatureKind, Header, Plan, Point, Polygon};

/// In metres.
const TOP_STOREY: f64 = 3.0;
const HEADROOM: f64 = 2.0;
const WALL_THICKNESS: f64 = 0.05;

/// Walls reach to just under the next level that leaves headroom, so past a half landing.
pub(crate) fn wall_height(header: &Header, level: u32) -> f64 {
    let above = header.levels.iter().map(|other| other.elevation - elevation(header, level));
    above.filter(|height| (HEADROOM..1e6).contains(height)).reduce(f64::min).unwrap_or(TOP_STOREY) - 0.02
}

pub(crate) fn solids_of_plan(header: &Header, level: u32, plan: &Plan) -> Vec<Solid> {
    let (z, height) = (elevation(header, level), wall_height(header, level));
    let faces = |area: &Polygon, material, z| {
        let top = move |corners: [Point; 3]| corners.map(|corner| DVec2::from(corner).extend(z)).to_vec();
        triangulate(area).into_iter().map(move |corners| Solid { level, material, top: top(corners), depth: 0.0 })
    };
    let openings: Vec<_> =
        header.features.iter().flat_map(|feature| openings_of(header, feature, level, plan)).collect();

    let mut solids = Vec::new();
    for floor in &plan.walkable {
        solids.extend(faces(floor, Material::Floor, z));
        for (index, ring) in floor.rings().enumerate() {
            let edges: Vec<[DVec2; 2]> = edges_of(ring).map(|edge| edge.map(DVec2::from)).collect();
            let walls = openings.iter().fold(edges.clone(), cut_opening);
            // A hole is a solid obstacle, unless a flight or a lift leads into it.
            let is_solid = index > 0 && walls == edges;
            if is_solid {
                solids.extend(faces(
                    &Polygon { exterior: ring.to_vec(), holes: Vec::new() },
                    Material::Wall,
                    z + height,
                ));
            }
            let area: f64 = edges.iter().map(|[a, b]| (a - edges[0][0]).perp_dot(b - edges[0][0])).sum();
            let outwards = if (area > 0.0) == (index == 0) { -WALL_THICKNESS } else { WALL_THICKNESS };
            for [a, b] in walls {
                let behind = (b - a).perp().normalize_or_zero() * outwards;
                let outline = if is_solid { vec![a, b] } else { vec![a, b, b + behind, a + behind] };
                let top = outline.into_iter().map(|corner| corner.extend(z + height)).collect();
                solids.push(Solid { level, material: Material::Wall, top, depth: height });
            }
        }
    }
    solids.retain(Solid::is_finite);
    solids
}

/// The low obstacles and the glass that are on a level at some time.
pub(crate) fn solids_of_obstacles(header: &Header, level: u32, time: f64) -> Vec<Solid> {
    let mut solids = Vec::new();
    for feature in header.features.iter().filter(|feature| feature.level == level) {
        let FeatureKind::Obstacle(obstacle) = &feature.kind else { continue };
        if obstacle.during.contains(&(time + 1e-6)) {
            let (material, height) =
                obstacle.height.map_or((Material::Glass, wall_height(header, level)), |it| (Material::Obstacle, it));
            let solid = |corners: &[Point], depth| {
                let top = corners.iter().map(|&it| DVec2::from(it).extend(elevation(header, level) + height));
                Solid { level, material, top: top.collect(), depth }
            };
            solids.extend(triangulate(&obstacle.area).iter().map(|corners| solid(corners, 0.0)));
            solids.extend(obstacle.area.rings().flat_map(edges_of).map(|edge| solid(&edge, height)));
        }
    }
    solids.retain(Solid::is_finite);
    solids
}

/// Where people leave the floor: for a flight, or a lift's car beside it.
fn openings_of(header: &Header, feature: &Feature, level: u32, plan: &Plan) -> Vec<[DVec2; 2]> {
    if let Some((flight, levels)) = flight_of(header, feature) {
        let ends = [0.0, 1.0].into_iter().zip(levels).filter(|end| end.1 == level);
        return ends.map(|(along, _)| [0.0, 1.0].map(|side| flight.point(side, along).truncate())).collect();
    }
    let is_beside = |car: &Polygon| !plan.walkable.iter().any(|floor| floor.contains(car.bounds().centre()));
    match &feature.kind {
        FeatureKind::Lift(car) if feature.level == level && is_beside(car) => {
            edges_of(&car.exterior).map(|edge| edge.map(DVec2::from)).collect()
        }
        _ => Vec::new(),
    }
}

fn edges_of<T: Copy>(ring: &[T]) -> impl Iterator<Item = [T; 2]> {
    ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&from, &to)| [from, to])
}

/// What is left of walls beside an opening that lies in their line.
fn cut_opening(walls: Vec<[DVec2; 2]>, opening: &[DVec2; 2]) -> Vec<[DVec2; 2]> {
    let mut left = Vec::with_capacity(walls.len() + 1);
    for [a, b] in walls {
        let (direction, length) = (b - a).normalize_and_length();
        let [first, second] = opening.map(|end| direction.dot(end - a));
        let (from, to) = (first.min(second), first.max(second));
        if opening.iter().any(|end| direction.perp_dot(end - a).abs() > 0.06) || to < 0.01 || from > length - 0.01 {
            left.push([a, b]);
            continue;
        }
        left.extend((from > 0.01).then(|| [a, a + direction * from]));
        left.extend((to < length - 0.01).then(|| [a + direction * to, b]));
    }
    left
}

/// Anticlockwise. Of a polygon whose rings cross, the edges that cross are ignored.
pub(super) fn triangulate(polygon: &Polygon) -> Vec<[Point; 3]> {
    let mut mesh = ConstrainedDelaunayTriangulation::<Point2<f64>>::new();
    let mut insert = |&[x, y]: &Point| mesh.insert(mitigate_underflow(Point2::new(x, y))).ok();
    let rings: Vec<Vec<_>> = polygon.rings().map(|ring| ring.iter().filter_map(&mut insert).collect()).collect();
    let mut border = HashSet::new();
    for [from, to] in rings.iter().flat_map(|ring| edges_of(ring)).filter(|[from, to]| from != to) {
        for edge in mesh.try_add_constraint(from, to) {
            // Where two rings share an edge, it is no border.
            if !border.insert(edge.as_undirected()) {
                border.remove(&edge.as_undirected());
            }
        }
    }
    // Inwards from the hull, each border that is crossed changes between outside and inside.
    let mut is_inside = vec![None; mesh.num_all_faces()];
    let mut crossings: Vec<_> = mesh.convex_hull().map(|edge| (edge.rev(), false)).collect();
    while let Some((edge, was_inside)) = crossings.pop() {
        if edge.face().is_outer() || is_inside[edge.face().index()].is_some() {
            continue;
        }
        let inside = was_inside != border.contains(&edge.fix().as_undirected());
        is_inside[edge.face().index()] = Some(inside);
        crossings.extend([edge.next(), edge.prev()].map(|edge| (edge.rev(), inside)));
    }
    let faces = mesh.inner_faces().filter(|face| is_inside[face.index()] == Some(true));
    faces.map(|face| face.positions().map(|corner| [corner.x, corner.y])).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn walls_open_on_to_flights_and_lifts_of_their_own_level() {
        let room = Plan::new(vec![Polygon::rectangle([0.0, 0.0], [10.0, 5.0])]);
        let stair = crate::Flight::new([[10.0, 3.0], [10.0, 1.0]], [[15.0, 3.0], [15.0, 1.0]], 1);
        let lift = |min, max| Feature::new("", 0, FeatureKind::Lift(Polygon::rectangle(min, max)));
        let features = vec![
            Feature::new("", 0, FeatureKind::Stair(stair)),
            lift([2.0, -1.0], [3.0, 0.0]),
            lift([0.0, 3.0], [2.0, 5.0]),
        ];
        let levels = [0.0, 3.0].map(|elevation| crate::Level::new("", elevation, room.clone()));
        let header = Header::new(10.0).levels(levels.to_vec()).features(features);
        let length = |level| -> f64 {
            let walls = solids_of_plan(&header, level, &room).into_iter().filter(|it| it.material == Material::Wall);
            walls.map(|wall| wall.top[0].distance(wall.top[1])).sum()
        };
        assert_eq!([0, 1].map(length), [27.0, 30.0]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn triangles_cover_a_floor_and_nothing_else(
            radii in prop::collection::vec(7.0..20.0, 8..30),
            cells in prop::collection::btree_set((-3..3, -3..3), 0..12),
        ) {
            let corner = |(index, radius): (usize, &f64)| {
                (DVec2::from_angle(std::f64::consts::TAU * index as f64 / radii.len() as f64) * radius).to_array()
            };
            // Neighbouring holes touch.
            let hole = |&(x, y): &(i32, i32)| Polygon::rectangle([x, y].map(f64::from), [x + 1, y + 1].map(f64::from)).exterior;
            let floor = Polygon { exterior: radii.iter().enumerate().map(corner).collect(), holes: cells.iter().map(hole).collect() };
            let mut area = 0.0;
            for [a, b, c] in triangulate(&floor).into_iter().map(|corners| corners.map(DVec2::from)) {
                prop_assert!(floor.contains(((a + b + c) / 3.0).into()));
                area += (b - a).perp_dot(c - a) / 2.0;
            }
            prop_assert!((area - floor.area()).abs() < 1e-6);
        }
    }
}
