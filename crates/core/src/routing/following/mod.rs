//! The route phase: planning a route, following it, and mending it when the walker has lost it.

mod choice;

use glam::Vec2;

use crate::agents::route::{CHECK_INTERVAL, LAST_CORNERS, SLIM};
use crate::routing::arrival;
use crate::routing::router;
use crate::{Agent, Path, Place, Router, Scene, Status, Surface, Trip};

/// The seconds without headway after which an agent is [`Status::Blocked`].
const BLOCKED_AFTER: f32 = 10.0;
/// How often people think again while the queues at doors change, in seconds. It varies up to twice this.
const DOOR_INTERVAL: f32 = 2.0;

/// The route phase for one agent that is underway.
#[inline]
pub(crate) fn follow(agent: &mut Agent, scene: &Scene, router: &dyn Router, dt: f32) {
    agent.route.until_check -= dt;
    agent.route.age += dt;
    if agent.route.planned {
        cut_corners(agent, scene);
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
    if !scene.building.flights().is_empty() {
        agent.route.next_surface = Some(next_surface(agent, scene));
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

#[inline]
fn cut_corners(agent: &mut Agent, scene: &Scene) {
    let (Agent { position, radius, .. }, building) = (&*agent, scene.building);
    let (position, radius) = (*position, *radius);
    if building.flights().is_empty() {
        return agent.route.cut_corners(position, radius, |corner, clearance| {
            scene.floor.is_clear(position, corner.onward, clearance)
                && !scene.floor.is_too_narrow(position, corner.onward, radius)
        });
    }
    // A point in plan can be on any storey, and a short cut must lead to the same one.
    let (surface, mut next_surface) = (agent.footing.surface, next_surface(agent, scene));
    agent.route.cut_corners(position, radius, |corner, clearance| {
        let onward = building.follow(next_surface, corner.at, corner.onward);
        let can_cut = building.walk(surface, position, corner.onward, clearance) == Some(onward)
            && !scene.floor.is_too_narrow(position, corner.onward, radius);
        next_surface = if can_cut { onward } else { next_surface };
        can_cut
    });
    agent.route.next_surface = Some(next_surface);
}

fn next_surface(Agent { route, footing, position, .. }: &Agent, scene: &Scene) -> Surface {
    let next = route.next.map_or(route.end, |corner| corner.at);
    route.next_surface.unwrap_or_else(|| scene.building.follow(footing.surface, *position, next))
}

/// After how many seconds the agent should weigh its way again.
fn lifetime(agent: &Agent, scene: &Scene, router: &dyn Router) -> Option<f32> {
    let minds_doors = || scene.building.has_news_of_doors(scene.time);
    router.lifetime().or_else(|| minds_doors().then(|| DOOR_INTERVAL * (1.0 + (agent.number % 8) as f32 / 8.0)))
}

fn plan(agent: &mut Agent, scene: &Scene, router: &dyn Router) -> bool {
    let Some(path) = choice::best_path(agent, scene, router) else { return false };
    if router.lifetime().is_some() || !scene.building.doors().is_empty() {
        choice::begin(agent);
    }
    take(agent, &path);
    // Spreading the checks over the interval keeps the cost of a step even.
    agent.route.until_check = CHECK_INTERVAL * (agent.number % 5) as f32 / 5.0;
    agent.route.age = -agent.route.until_check;
    true
}

pub(crate) fn take(agent: &mut Agent, path: &Path) {
    if agent.goal.stay {
        arrival::forget_spot(agent);
    }
    let (places, route) = (agent.goal.next_places(), &mut agent.route);
    route.adopt(agent.position, &path.points);
    if route.place != places[path.place] || route.course == Vec2::ZERO || route.transfer != path.transfer {
        route.transfer = path.transfer;
        route.place = places[path.place].clone();
        route.least_distance = f32::INFINITY;
    }
}

/// Makes sure that the next point can still be walked to, and mends the route if not.
fn check(agent: &mut Agent, scene: &Scene, router: &dyn Router) {
    let has_spot = arrival::has_spot(agent);
    let better = if !has_spot && lifetime(agent, scene, router).is_some_and(|lifetime| agent.route.age >= lifetime) {
        agent.route.age = 0.0;
        choice::reconsider(agent, scene, router)
    } else {
        choice::rejoin_group(agent, scene, router)
    };
    if let Some(path) = better {
        take(agent, &path);
    }
    let (building, trip, next_surface) = (scene.building, Trip::from(&*agent), next_surface(agent, scene));
    let (Trip { position, radius, surface, .. }, route) = (trip, &mut agent.route);
    let in_sight = |point: Vec2, on: Surface| {
        building.walk(surface, position, point, SLIM * radius) == Some(on)
            && !scene.floor.is_too_narrow(position, point, radius)
    };
    if route.place.is_area() && route.corner_count() <= LAST_CORNERS && !has_spot && route.transfer.is_none() {
        let (entrance, level) = (route.place.entrance(position), route.place.level().into());
        let is_free = || {
            building.is_one_floor()
                || (surface == level && !building.has_toll(level, position, entrance, trip.mobility))
        };
        if route.place.contains(entrance) && is_free() && in_sight(entrance, level) {
            return route.adopt(position, &[entrance]);
        }
    }
    let next = route.next.map_or(route.end, |corner| corner.at);
    if (position.distance(next) + radius < agent.clearance && surface == next_surface) || in_sight(next, next_surface) {
        return;
    }
    // Usually the walker has only been edged behind a corner, and a short search leads back to the route.
    // In a stairwell, the third corner on is a storey away.
    let rejoin = route.corner_count().min(if building.flights().is_empty() || building.is_one_floor() { 3 } else { 1 });
    let ahead = route.points().zip(route.points().skip(1)).take(rejoin);
    let (target, on) = ahead.fold((next, next_surface), |(_, on), (from, to)| (to, building.follow(on, from, to)));
    let level = building.level_at(on, target);
    let way = (building.is_one_floor() || on == level.into())
        .then(|| router::plan(router, scene, &trip, &[Place::disc(target, 0.0).on(level)]));
    let straight = if building.is_one_floor() {
        position.distance(target)
    } else {
        position.distance(next) + next.distance(target)
    };
    match way.flatten().filter(|way| way.transfer.is_none()) {
        Some(way) if way.length(position) < straight + 1.5 => {
            let points: Vec<Vec2> = way.points.into_iter().chain(route.points().skip(rejoin + 1)).collect();
            route.adopt(position, &points);
        }
        // Being swept aside is no reason to weigh the crowds again.
        _ => match (router.lifetime().is_some() || !building.is_one_floor())
            .then(|| choice::same_choice(agent, scene, router))
            .flatten()
        {
            Some(path) => take(agent, &path),
            None => agent.route.forget(),
        },
    }
}
