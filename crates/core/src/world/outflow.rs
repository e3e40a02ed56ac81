//! Those who have left by a doorway walk on for a moment, as bodies only.
//!
//! People follow whoever is ahead of them. If that one vanished on the threshold, a doorway would let out twice as
//! many as the same gap does in a wall between two rooms.

use glam::Vec2;

use super::{State, World};
use crate::{Agent, Floor, Goal, Place, REACTION_TIME, Status};

/// How far beyond the doorway they aim, in metres: the first of these that no wall is in the way of.
const DISTANCES: [f32; 4] = [2.3, 1.8, 1.2, 0.7];
/// An edge shorter than this, in metres, is the end of a line and no way in.
const SHORTEST_THRESHOLD: f32 = 0.05;

/// What walks on for `agent`, which has just left, if that was by a doorway.
pub(super) fn follow_through(agent: &Agent, floor: &Floor) -> Option<Agent> {
    let area = agent.route.place.polygon().filter(|_| agent.route.place.is_doorway())?;
    let before = agent.position - agent.velocity * REACTION_TIME;
    let edges = area.edges().filter(|edge| edge.from.distance(edge.to) > SHORTEST_THRESHOLD);
    let threshold = edges.min_by_key(|edge| edge.nearest(before).distance(before).to_bits())?;
    let mut aims = DISTANCES.into_iter().map(|distance| agent.position + threshold.normal() * distance);
    let aim: Vec2 = aims.find(|&aim| floor.is_clear(agent.position, aim, 0.0))?;
    let goal = Goal::new(Place::from(aim).on(agent.footing.level));
    Some(Agent { goal, status: Status::Walking, group: None, route: Default::default(), ..agent.clone() })
}

impl World {
    /// Takes away those of the outflow for whom `is_done`, and frees their ids.
    pub(super) fn end_outflow(&mut self, is_done: impl Fn(&Agent) -> bool) {
        let State { outflow, roster, .. } = &mut self.state;
        outflow.extract_if(.., |agent| is_done(agent)).for_each(|agent| roster.retire(agent.id));
    }
}
