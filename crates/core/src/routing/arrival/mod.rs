//! The arrive phase: whether an agent has finished the present leg of its walk.

mod gathering;
mod ground;
mod places_to_stand;
mod waypoint;

use glam::Vec2;

pub(crate) use self::gathering::{forget_search, forget_spot, has_spot, is_in_the_way};
pub(crate) use self::places_to_stand::places_to_stand;
use crate::{Agent, Nearby, Router, Scene};

/// In metres for each second without headway, and in metres.
const GIVING_UP: f32 = 0.25;
const FARTHEST_WAIT: f32 = 2.0;

/// Whether an agent that is underway, and has just come from `from`, is at its waypoint or destination.
#[inline]
pub(crate) fn is_there(agent: &mut Agent, from: Vec2, scene: &Scene, router: &dyn Router, nearby: &mut Nearby) -> bool {
    if !scene.building.is_one_floor() && !is_on_its_level(agent) {
        return false;
    }
    if agent.goal.stays_at_next_place() {
        return gathering::settles(agent, scene, nearby);
    }
    agent.route.is_done(scene.floor, from, agent.position, agent.radius)
        || (!agent.goal.waypoints.is_empty() && waypoint::is_near_enough(agent, scene, router, nearby))
        || (agent.goal.waits() && is_kept_from_its_place(agent))
}

#[inline]
fn is_on_its_level(agent: &Agent) -> bool {
    agent.footing.surface == agent.route.place.level().into() && agent.route.transfer.is_none()
}

/// The longer someone is held up before the place where they are to wait, the farther off they will settle for.
fn is_kept_from_its_place(Agent { route, goal, .. }: &Agent) -> bool {
    route.planned
        && goal.waypoints.is_empty()
        && route.distance < (GIVING_UP * (route.stalled - 1.0)).min(FARTHEST_WAIT)
}

/// The speed at which an agent that is underway wants to go.
#[inline]
pub(crate) fn speed_wanted(agent: &Agent) -> f32 {
    let (route, stays) = (&agent.route, agent.goal.stays_at_next_place());
    if route.is_on_last_stretch() && route.distance < 2.0 * agent.preferred_speed && is_on_its_level(agent) {
        if route.place.contains(agent.position) && !(stays && route.place.is_roomy()) {
            return 0.0;
        }
        if route.place.is_small() || stays {
            return agent.free_speed().min(0.15 + route.distance / 0.8);
        }
    }
    agent.free_speed()
}
