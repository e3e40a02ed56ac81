//! The arrive phase: whether an agent has finished the present leg of its walk.

mod gathering;
mod ground;
mod places_to_stand;
mod waypoint;

use glam::Vec2;

pub(crate) use self::gathering::{forget_search, forget_spot, has_spot};
pub(crate) use self::places_to_stand::places_to_stand;
use crate::{Agent, Nearby, Router, Scene};

/// Whether an agent that is underway, and has just come from `from`, is at its waypoint or destination.
#[inline]
pub(crate) fn is_there(agent: &mut Agent, from: Vec2, scene: &Scene, router: &dyn Router, nearby: &mut Nearby) -> bool {
    if agent.goal.stays_at_next_place() {
        return gathering::settles(agent, scene, nearby);
    }
    agent.route.is_done(scene.floor, from, agent.position, agent.radius)
        || (!agent.goal.waypoints.is_empty() && waypoint::is_near_enough(agent, scene, router, nearby))
}

/// The speed at which an agent that is underway wants to go.
#[inline]
pub(crate) fn speed_wanted(agent: &Agent) -> f32 {
    let (route, stays) = (&agent.route, agent.goal.stays_at_next_place());
    if route.is_on_last_stretch() && route.distance < 2.0 * agent.preferred_speed {
        if route.place.contains(agent.position) && !(stays && route.place.is_roomy()) {
            return 0.0;
        }
        if route.place.is_small() || stays {
            return agent.preferred_speed.min(0.15 + route.distance / 0.8);
        }
    }
    agent.preferred_speed
}
