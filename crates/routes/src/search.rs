//! One search: join the start and the goal to the roadmap, and run A*.

use glam::Vec2;
use passerby_core::{Floor, Path, Place};
use petgraph::algo::astar;

use crate::congestion::Congestion;
use crate::cost::{COST_PER_METRE, Cost, cost};
use crate::detour::{Detour, Edge};
use crate::mesh::Spot;
use crate::roadmap::Roadmap;

/// How far free space is looked for round a start or a goal that is not in it, in metres beyond the body's radius.
const SEARCH_RANGE: f32 = 2.0;

pub(crate) fn best_path(
    roadmap: &Roadmap,
    floor: &Floor,
    from: Vec2,
    places: &[Place],
    mut congestion: Option<Congestion>,
) -> Option<(Cost, Path)> {
    let start = start_spot(roadmap, floor, from)?;
    let first = roadmap.links_from(start, floor);
    let mut best: Option<(Cost, Path)> = None;
    for (number, place) in places.iter().enumerate() {
        let Some(end) = end_spot(roadmap, floor, place, start.region) else { continue };
        let straight = cost(start.point, end.point);
        if best.as_ref().is_some_and(|best| best.0 <= straight) {
            continue;
        }
        let (target, direct) = (roadmap.target(end, floor), roadmap.direct(floor, start.point, end.point));
        if direct.is_none() && !roadmap.may_join(&first, &target.links) {
            continue;
        }
        let graph = Detour { graph: roadmap.graph(), first: &first, last: &target.links, direct: direct.as_ref() };
        let point = |node: u32| match node {
            Detour::START => start.point.as_vec2(),
            Detour::END => end.point.as_vec2(),
            corner => roadmap.point(corner).as_vec2(),
        };
        let edge_cost = |(from, to, &cost): Edge| {
            let delay = congestion.as_mut().map_or(0.0, |congestion| congestion.delay(point(from), point(to)));
            cost + (f64::from(delay) * COST_PER_METRE) as Cost
        };
        let found =
            astar(graph, Detour::START, |node| node == Detour::END, edge_cost, |node| roadmap.estimate(node, &target));
        let Some((total, nodes)) = found.filter(|found| best.as_ref().is_none_or(|best| found.0 < best.0)) else {
            continue;
        };
        // Free space begins a little way off for someone in a niche, who must go there first.
        let skipped = usize::from(point(Detour::START).distance(from) < roadmap.radius().max(0.05));
        let mut points: Vec<Vec2> = nodes.into_iter().map(point).collect();
        if roadmap.visibility.is_short_sighted() && congestion.is_none() {
            points = pull_taut(roadmap, floor, &points);
        }
        points.drain(..skipped);
        best = Some((total, Path::new(number, points)));
    }
    best
}

/// Leaves out each point that the way is no dearer without.
fn pull_taut(roadmap: &Roadmap, floor: &Floor, points: &[Vec2]) -> Vec<Vec2> {
    let mut taut: Vec<Vec2> = Vec::new();
    for &point in points {
        let is_free = |from: Vec2| {
            roadmap.toll(from.as_dvec2(), point.as_dvec2()) == Some(0)
                && floor.is_clear(from, point, 0.98 * roadmap.radius())
        };
        while taut.len() > 1 && is_free(taut[taut.len() - 2]) {
            taut.pop();
        }
        taut.push(point);
    }
    taut
}

/// Whether [`best_path`] would find one, on a floor without doors.
pub(crate) fn is_connected(roadmap: &Roadmap, floor: &Floor, from: Vec2, place: &Place) -> bool {
    let Some(start) = start_spot(roadmap, floor, from) else { return false };
    end_spot(roadmap, floor, place, start.region).is_some_and(|end| {
        roadmap.tolls.is_empty()
            || roadmap.direct(floor, start.point, end.point).is_some()
            || roadmap.may_join(&roadmap.links_from(start, floor), &roadmap.links_to(end, floor))
    })
}

/// Whether a recent obstacle lies on the middle of an area, so that only a mesh with it in can tell what is left.
pub(crate) fn needs_exact_roadmap(floor: &Floor, radius: f32, places: &[Place]) -> bool {
    let Some((_, recent)) = floor.split_recent() else { return false };
    let is_covered = |centre: Vec2| !recent.contains(centre) || recent.clearance(centre, 2.0 * radius) < 2.0 * radius;
    places.iter().any(|place| place.polygon().is_some() && is_covered(place.centre()))
}

pub(crate) fn start_spot(roadmap: &Roadmap, floor: &Floor, from: Vec2) -> Option<Spot> {
    let from = off_recent_obstacles(roadmap, floor, from)?;
    roadmap.visibility.mesh.spot(from.as_dvec2()).or_else(|| {
        let from = off_the_wall(floor, from)?;
        nearest_spot(roadmap, from, SEARCH_RANGE, |spot| floor.is_clear(from, spot.point.as_vec2(), 0.0))
    })
}

fn off_recent_obstacles(roadmap: &Roadmap, floor: &Floor, point: Vec2) -> Option<Vec2> {
    if roadmap.tolls.is_obstructed(point, roadmap.radius()) {
        floor.nearest_free(point, 1.2 * roadmap.radius())
    } else {
        Some(point)
    }
}

/// A point on a wall is on either side of it, as rounding has it: this puts it on the floor's.
fn off_the_wall(floor: &Floor, point: Vec2) -> Option<Vec2> {
    if floor.clearance(point, 1.0) < 1e-3 { floor.nearest_free(point, 2e-3) } else { Some(point) }
}

/// Where a body comes to rest at `place`: its centre, or else the nearest free spot that counts as being there.
pub(crate) fn end_spot(roadmap: &Roadmap, floor: &Floor, place: &Place, region: u32) -> Option<Spot> {
    let is_near = |point: &Vec2| place.contains(*point) || point.distance(place.centre()) <= 2.0 * roadmap.radius();
    let at_centre =
        roadmap.visibility.mesh.spot(off_recent_obstacles(roadmap, floor, place.centre()).filter(is_near)?.as_dvec2());
    // An area can lie on both sides of a wall.
    if let Some(spot) = at_centre.filter(|spot| spot.region == region || place.polygon().is_none()) {
        return (spot.region == region).then_some(spot);
    }
    let centre = off_the_wall(floor, place.centre())?;
    let on_floor = floor.contains(centre);
    let counts = |spot: &Spot| {
        let point = spot.point.as_vec2();
        spot.region == region
            && if place.polygon().is_some() {
                place.contains(point) || touches(floor, point, roadmap.radius(), place)
            } else {
                let near_enough =
                    place.contains(point) || (on_floor && point.distance(centre) <= 2.0 * roadmap.radius());
                near_enough && (!on_floor || floor.is_clear(centre, point, 0.0))
            }
    };
    // A large place may have its centre deep in an obstacle, or far beyond the floor.
    let extremes = [Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y].map(|way| place.nearest(centre + way * 1e3));
    let extent = extremes.into_iter().map(|extreme| extreme.distance(centre)).fold(SEARCH_RANGE, f32::max);
    let mut corners =
        place.polygon().into_iter().flat_map(|area| area.rings().flatten()).filter(|&&at| floor.contains(at));
    let near_a_corner =
        || corners.find_map(|&corner| nearest_spot(roadmap, corner.move_towards(centre, 0.1), SEARCH_RANGE, counts));
    nearest_spot(roadmap, centre, extent, counts).or_else(near_a_corner)
}

/// Whether a body at `point` stands on a strip of `place` along a wall, which its centre cannot get to.
fn touches(floor: &Floor, point: Vec2, radius: f32, place: &Place) -> bool {
    let (way, gap) = (place.nearest(point) - point).normalize_and_length();
    gap <= radius + 2e-3
        && floor.is_clear(point, point + way * (gap + 2e-3), 0.0)
        && !floor.is_clear(point, point + way * 1.5 * radius, 0.0)
}

fn nearest_spot(roadmap: &Roadmap, point: Vec2, range: f32, suits: impl Fn(&Spot) -> bool) -> Option<Spot> {
    let ranges = [1.5 * roadmap.radius(), roadmap.radius() + range];
    ranges.into_iter().find_map(|range| roadmap.visibility.mesh.spots_near(point.as_dvec2(), range.into()).find(&suits))
}
