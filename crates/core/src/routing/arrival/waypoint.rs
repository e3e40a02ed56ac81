//! Waypoints that only guide: the more people there are about, the wider they may pass.

use glam::Vec2;

use crate::routing::router;
use crate::{Agent, Nearby, Path, Place, Router, Scene, Trip, Wall};

/// People within this many metres count as a walker's company.
const COMPANY: f32 = 4.0;
/// How much the reach of a waypoint grows with the square root of their number, in metres.
const SPREAD: f32 = 0.55;
/// Farther than this from a waypoint, in metres, nobody asks whether it is behind them.
const FARTHEST: f32 = 12.0;

/// Whether the agent's way onward passes near enough to its waypoint, and on the same side of every wall.
pub(super) fn is_near_enough(agent: &Agent, scene: &Scene, router: &dyn Router, nearby: &mut Nearby) -> bool {
    let Agent { route, goal, position, .. } = agent;
    let (waypoint, distance) = (route.place.centre(), route.place.centre().distance(*position));
    if !(route.place.is_guide() && route.is_on_last_stretch() && route.was_just_checked() && distance < FARTHEST) {
        return false;
    }
    scene.bodies_round(agent, COMPANY, nearby);
    let reach = Place::DEFAULT_RADIUS + SPREAD * (nearby.len() as f32).sqrt();
    if nearby.is_empty() || distance > 2.0 * reach || !scene.floor.is_clear(*position, waypoint, 0.0) {
        return false;
    }
    let places = goal.waypoints.get(1).map_or(&goal.destinations[..], std::slice::from_ref);
    let onward = |from| router::plan(router, scene, &Trip { position: from, ..agent.into() }, places);
    let Some((direct, by_waypoint)) = onward(*position).zip(onward(route.end)) else { return false };
    let aim = match direct.points[..] {
        [first, _, ..] => first,
        _ => places[direct.place].entrance(*position),
    };
    let passes_near = Wall { from: *position, to: aim }.nearest(waypoint).distance(waypoint) <= reach;
    // A waypoint is often there to choose between two doors.
    let far_points = |path: &Path| -> Vec<Vec2> {
        path.points.iter().copied().skip_while(|point| point.distance(waypoint) <= reach).collect()
    };
    passes_near && direct.place == by_waypoint.place && far_points(&direct) == far_points(&by_waypoint)
}
