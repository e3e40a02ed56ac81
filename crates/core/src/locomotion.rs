//! How fast a body can walk and turn.

use glam::Vec2;

use crate::{Agent, Intent};

/// The time in which a walker takes up the velocity that its model asks for, in seconds.
///
/// It is also the longest step that the world takes: longer ones are split. A model that works in rates should ask for
/// the velocity it would reach after this long, and then behaves alike at any step size.
pub const REACTION_TIME: f32 = 0.1;

/// Nobody exceeds their preferred speed by more than this factor.
pub(crate) const HURRY: f32 = 1.3;
const TURN_RATE: f32 = 7.0;

/// The velocity that a model asks for, within what the agent can do. On an escalator it stands.
#[inline]
pub(crate) fn within_reach(agent: &Agent, intent: &Intent) -> Vec2 {
    let wanted = if agent.status.is_underway() { intent.velocity } else { intent.step_aside };
    if agent.footing.belt == Vec2::ZERO {
        wanted.clamp_length_max(HURRY * agent.free_speed())
    } else {
        agent.footing.belt
    }
}

/// Turns the body towards `direction`, unless that is too short to mean anything.
#[inline]
pub(crate) fn turn(agent: &mut Agent, direction: Vec2, dt: f32) {
    if direction.length_squared() < 0.05 * 0.05 {
        return;
    }
    let (target, most) = (direction.normalize(), TURN_RATE * dt);
    let (cos, sin) = (agent.heading.dot(target), agent.heading.perp_dot(target));
    agent.heading = if cos > 0.0 && sin.abs() <= most * cos {
        target
    } else {
        (agent.heading + agent.heading.perp() * most.copysign(sin)).normalize()
    };
}
