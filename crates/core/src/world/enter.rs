//! The enter phase.

use std::collections::HashMap;

use glam::{IVec2, Vec2};
use rayon::prelude::*;

use super::agent_step::follow_route;
use super::edit::floor_of;
use super::{Scenes, State, World, event};
use crate::spatial::strips::Query;
use crate::{Agent, EventKind, Nearby, PUNCTUALITY};

impl World {
    /// Lets in everyone who is due and whose spot is free. Each step begins with this; call it yourself to see them
    /// on the floor, facing along their routes, before they move.
    pub fn admit(&mut self) {
        let first = self.state.roster.present().len();
        self.enter();
        let newcomers = &self.state.roster.present()[first..];
        // Otherwise no route depends on who else has just come.
        if newcomers.iter().any(|agent| agent.group.is_some() || self.router.lifetime().is_some()) {
            self.refresh_index();
            self.index_state.invalidate();
        }
        let State { building, roster, seed, time, steps, .. } = &mut self.state;
        let scenes = Scenes { building, indexes: &self.indexes, seed: *seed, time: *time };
        let newcomers = roster.present_mut()[first..].par_iter_mut().with_min_len(32);
        newcomers.for_each(|agent| follow_route(agent, &scenes.of(agent.footing.chart), &*self.router, *steps, 0.0));
    }

    pub(super) fn enter(&mut self) {
        self.state.roster.call_up(self.state.time + PUNCTUALITY);
        if self.state.roster.due().is_empty() {
            return;
        }
        self.refresh_index();
        let state = &mut self.state;
        let first = state.roster.present().len();
        let mut newcomers = Newcomers::sized_for(state.roster.due());
        let mut nearby = Nearby::default();
        for at in first..state.roster.list().len() {
            let agent = &state.roster.list()[at];
            let index = self.indexes.of(agent.footing.chart);
            index.query(Query::disc(agent.position, agent.radius + index.largest_radius), &mut nearby);
            let taken = nearby.iter().any(|(other, offset)| overlap(offset, agent.radius + index.bodies[other].radius));
            let may_enter = || {
                !taken
                    && !newcomers.crowd(agent, &state.roster.present()[first..])
                    && floor_of(&state.building, agent.footing.surface, agent.position).contains(agent.position)
            };
            if !agent.driven && !may_enter() {
                continue;
            }
            newcomers.add(agent.position);
            let agent = state.roster.promote(at);
            (agent.status, agent.start) = (agent.first_status(), state.time);
            self.events.push(event(agent, state.time, EventKind::Entered));
            state.tally.entered += 1;
            self.index_state.invalidate();
        }
    }
}

/// Bodies that just touch, as those in a lattice do, are let in despite rounding.
fn overlap(offset: Vec2, contact: f32) -> bool {
    offset.length() < contact - 1e-4
}

/// Those let in by this call, who are not in the index yet: a linked list for each cell of a grid.
struct Newcomers {
    cell_size: f32,
    last_in_cell: HashMap<IVec2, u32>,
    previous: Vec<Option<u32>>,
}

impl Newcomers {
    fn sized_for(candidates: &[Agent]) -> Self {
        let largest = candidates.iter().map(Agent::radius).fold(0.0, f32::max);
        Self { cell_size: 2.0 * largest, last_in_cell: HashMap::new(), previous: Vec::new() }
    }

    fn cell(&self, position: Vec2) -> IVec2 {
        (position / self.cell_size).floor().as_ivec2()
    }

    fn add(&mut self, position: Vec2) {
        let previous = self.last_in_cell.insert(self.cell(position), self.previous.len() as u32);
        self.previous.push(previous);
    }

    /// Whether any of `admitted`, in the order in which they were added, stands on `agent`'s spot.
    fn crowd(&self, agent: &Agent, admitted: &[Agent]) -> bool {
        let centre = self.cell(agent.position);
        let lasts =
            (0..9).map(|cell| self.last_in_cell.get(&(centre + IVec2::new(cell % 3 - 1, cell / 3 - 1))).copied());
        let mut others = lasts.flat_map(|last| std::iter::successors(last, |&at| self.previous[at as usize]));
        others.any(|at| {
            let other = &admitted[at as usize];
            other.footing.level == agent.footing.level
                && overlap(other.position - agent.position, agent.radius + other.radius)
        })
    }
}
