//! The route phase: planning a route, following it, and mending it when the walker has lost it.

mod choice;

use glam::Vec2;

use crate::route::{CHECK_INTERVAL, LAST_CORNERS, SLIM};
use crate::{Agent, Path, Place, Router, Scene, Status, arrival};

/// The seconds without headway after which an agent is [`Status::Blocked`].
const BLOCKED_AFTER: f32 = 10.0;

/// The route phase for one agent that is underway.
#[inline]
pub(crate) fn follow(agent: &mut Agent, scene: &Scene, router: &dyn Router, dt: f32) {
    agent.route.until_check -= dt;
    agent.route.age += dt;
    if agent.route.planned {
        agent.route.cut_corners(scene.floor, agent.position, agent.radius);
        // Tenths of a second do not add up exactly.
        if agent.route.until_check <= 1e-4 {
            agent.route.until_check = CHECK_INTERVAL;
            check(agent, scene, router);
        }
    }
    if !agent.route.planned && !plan(agent, scene, router) {
        agent.status = Status::NoRoute;
        return;
    }
    if let Some(corner) = agent.route.next.as_mut().filter(|corner| corner.room.is_none()) {
        corner.room = Some(corner.measure_room(scene.floor, agent.radius));
    }
    agent.route.update_course(agent.position, dt);
    if agent.status != Status::Faulted {
        let blocked = agent.route.stalled > BLOCKED_AFTER && agent.preferred_speed > 0.0;
        agent.status = if blocked { Status::Blocked } else { Status::Walking };
    }
}

fn plan(agent: &mut Agent, scene: &Scene, router: &dyn Router) -> bool {
    let Some(path) = choice::best_path(agent, scene, router) else { return false };
    if router.lifetime().is_some() {
        choice::begin(agent);
    }
    take(agent, &path);
    // Spreading the checks over the interval keeps the cost of a step even.
    agent.route.until_check = CHECK_INTERVAL * (agent.number % 5) as f32 / 5.0;
    agent.route.age = -agent.route.until_check;
    true
}

fn take(agent: &mut Agent, path: &Path) {
    if agent.goal.stay {
        arrival::forget_spot(agent);
    }
    let (places, route) = (agent.goal.next_places(), &mut agent.route);
    route.adopt(agent.position, &path.points);
    if route.place != places[path.place] || route.course == Vec2::ZERO {
        route.place = places[path.place].clone();
        route.least_distance = f32::INFINITY;
    }
}

/// Makes sure that the next point can still be walked to, and mends the route if not.
fn check(agent: &mut Agent, scene: &Scene, router: &dyn Router) {
    let has_spot = arrival::has_spot(agent);
    let better = if !has_spot && router.lifetime().is_some_and(|lifetime| agent.route.age >= lifetime) {
        agent.route.age = 0.0;
        choice::reconsider(agent, scene, router)
    } else {
        choice::rejoin_group(agent, scene, router)
    };
    if let Some(path) = better {
        take(agent, &path);
    }
    let Agent { route, position, radius, .. } = agent;
    let (position, radius) = (*position, *radius);
    let in_sight = |point: Vec2| scene.floor.is_clear(position, point, SLIM * radius);
    if route.place.is_area() && route.corner_count() <= LAST_CORNERS && !has_spot {
        let entrance = route.place.entrance(position);
        if route.place.contains(entrance) && in_sight(entrance) {
            return route.adopt(position, &[entrance]);
        }
    }
    let next = route.next.map_or(route.end, |corner| corner.at);
    if position.distance(next) + radius < agent.clearance || in_sight(next) {
        return;
    }
    // Usually the walker has only been edged behind a corner, and a short search leads back to the route.
    let rejoin = route.corner_count().min(3);
    let target = route.points().nth(rejoin).unwrap_or(route.end);
    match router.plan(scene, position, radius, &[Place::disc(target, 0.0)]) {
        Some(way) if way.length(position) < position.distance(target) + 1.5 => {
            let points: Vec<Vec2> = way.points.into_iter().chain(route.points().skip(rejoin + 1)).collect();
            route.adopt(position, &points);
        }
        // Being swept aside is no reason to weigh the crowds again.
        _ => match router.lifetime().and_then(|_| choice::same_choice(agent, scene, router)) {
            Some(path) => take(agent, &path),
            None => agent.route.forget(),
        },
    }
}
