//! Where agents are kept, and how an id finds one.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::{Agent, AgentId};

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
enum Whereabouts {
    Nowhere,
    Listed(u32),
    Parked,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Slot {
    generation: u32,
    whereabouts: Whereabouts,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Roster {
    /// Those on the floor, followed by those who are due and wait for their spot.
    pub(super) list: Vec<Agent>,
    pub(super) present: usize,
    /// Those who are not due yet or are suspended, by slot. They cost a step nothing.
    pub(super) parked: BTreeMap<u32, Agent>,
    /// Start time, as bits, and slot of everyone not yet due.
    pub(super) schedule: BTreeSet<(u64, u32)>,
    pub(super) slots: Vec<Slot>,
    pub(super) free_slots: Vec<u32>,
}

impl Roster {
    pub(super) fn present(&self) -> &[Agent] {
        &self.list[..self.present]
    }

    pub(super) fn present_mut(&mut self) -> &mut [Agent] {
        &mut self.list[..self.present]
    }

    /// Calls `read` with those on the floor followed by `others`, as one list.
    pub(super) fn with_others(&mut self, others: &mut Vec<Agent>, read: impl FnOnce(&[Agent])) {
        let lent = self.present..self.present + others.len();
        self.list.splice(lent.start..lent.start, others.drain(..));
        read(&self.list[..lent.end]);
        others.extend(self.list.drain(lent));
    }

    /// Whether `id` belongs to an agent that has been taken out, and has not been retired.
    pub(super) fn is_reserved(&self, id: AgentId) -> bool {
        let is_current = self.slots.get(id.index()).is_some_and(|slot| slot.generation == id.generation);
        is_current && matches!(self.whereabouts(id), Whereabouts::Nowhere) && !self.free_slots.contains(&id.slot)
    }

    pub(super) fn due(&self) -> &[Agent] {
        &self.list[self.present..]
    }

    pub(super) fn absent(&self) -> impl Iterator<Item = &Agent> {
        self.due().iter().chain(self.parked.values())
    }

    pub(super) fn all_mut(&mut self) -> impl Iterator<Item = &mut Agent> {
        self.list.iter_mut().chain(self.parked.values_mut())
    }

    pub(super) fn count_absent(&self) -> usize {
        self.due().len() + self.parked.len()
    }

    fn whereabouts(&self, id: AgentId) -> Whereabouts {
        let slot = self.slots.get(id.index()).filter(|slot| slot.generation == id.generation);
        slot.map_or(Whereabouts::Nowhere, |slot| slot.whereabouts)
    }

    pub(super) fn get(&self, id: AgentId) -> Option<&Agent> {
        match self.whereabouts(id) {
            Whereabouts::Nowhere => None,
            Whereabouts::Listed(at) => self.list.get(at as usize),
            Whereabouts::Parked => self.parked.get(&id.slot),
        }
    }

    pub(super) fn get_mut(&mut self, id: AgentId) -> Option<&mut Agent> {
        match self.whereabouts(id) {
            Whereabouts::Nowhere => None,
            Whereabouts::Listed(at) => self.list.get_mut(at as usize),
            Whereabouts::Parked => self.parked.get_mut(&id.slot),
        }
    }

    pub(super) fn new_id(&mut self) -> AgentId {
        let slot = self.free_slots.pop().unwrap_or_else(|| {
            self.slots.push(Slot { generation: 1, whereabouts: Whereabouts::Nowhere });
            self.slots.len() as u32 - 1
        });
        AgentId { slot, generation: self.slots[slot as usize].generation }
    }

    /// Frees the id of an agent that has been taken out.
    pub(super) fn retire(&mut self, id: AgentId) {
        let slot = &mut self.slots[id.index()];
        slot.generation = slot.generation.wrapping_add(1);
        // A slot whose generations have run out is never used again.
        if slot.generation != 0 {
            self.free_slots.push(id.slot);
        }
    }

    pub(super) fn put_due(&mut self, agent: Agent) {
        self.list.push(agent);
        self.relist(self.list.len() - 1);
    }

    pub(super) fn put_present(&mut self, agent: Agent) {
        self.put_due(agent);
        self.promote(self.list.len() - 1);
    }

    pub(super) fn put_parked(&mut self, agent: Agent) {
        self.slots[agent.id.index()].whereabouts = Whereabouts::Parked;
        self.parked.insert(agent.id.slot, agent);
    }

    pub(super) fn put_scheduled(&mut self, agent: Agent) {
        self.schedule.insert((agent.start.to_bits(), agent.id.slot));
        self.put_parked(agent);
    }

    /// Takes an agent out of wherever it is, keeping its id alive.
    pub(super) fn take(&mut self, id: AgentId) -> Option<Agent> {
        let agent = match self.whereabouts(id) {
            Whereabouts::Nowhere => return None,
            Whereabouts::Parked => {
                let agent = self.parked.remove(&id.slot)?;
                self.schedule.remove(&(agent.start.to_bits(), id.slot));
                agent
            }
            Whereabouts::Listed(at) => {
                let mut at = at as usize;
                if at < self.present {
                    self.present -= 1;
                    self.swap(at, self.present);
                    at = self.present;
                }
                self.swap(at, self.list.len() - 1);
                self.list.pop()?
            }
        };
        self.slots[id.index()].whereabouts = Whereabouts::Nowhere;
        Some(agent)
    }

    /// Lines up everyone whose start is at or before `time`, first come first.
    pub(super) fn call_up(&mut self, time: f64) {
        while let Some(&(_, slot)) = self.schedule.first().filter(|next| f64::from_bits(next.0) <= time) {
            self.schedule.pop_first();
            if let Some(agent) = self.parked.remove(&slot) {
                self.put_due(agent);
            }
        }
        self.list[self.present..].sort_unstable_by_key(|agent| (agent.start.to_bits(), agent.number, agent.id));
        (self.present..self.list.len()).for_each(|at| self.relist(at));
    }

    /// Puts the due agent at this place in the list on the floor.
    pub(super) fn promote(&mut self, at: usize) -> &mut Agent {
        self.swap(at, self.present);
        self.present += 1;
        &mut self.list[self.present - 1]
    }

    pub(super) fn list(&self) -> &[Agent] {
        &self.list
    }

    /// Moves the agent at `sources[n]` to place `n`, without a second list.
    pub(super) fn rearrange(&mut self, sources: &mut [u32]) {
        for first in 0..sources.len() {
            let mut at = first;
            while sources[at] as usize != first {
                let source = std::mem::replace(&mut sources[at], at as u32) as usize;
                self.list.swap(at, source);
                self.relist(at);
                at = source;
            }
            sources[at] = at as u32;
            self.relist(at);
        }
    }

    /// Whether the tables agree with each other, as they may not in a snapshot from elsewhere.
    pub(super) fn is_sound(&self) -> bool {
        let found = |agent: &Agent| self.get(agent.id).is_some_and(|found| std::ptr::eq(found, agent));
        let used = self.slots.iter().filter(|slot| !matches!(slot.whereabouts, Whereabouts::Nowhere)).count();
        let is_free = |&slot: &u32| {
            self.slots.get(slot as usize).is_some_and(|slot| matches!(slot.whereabouts, Whereabouts::Nowhere))
        };
        self.present <= self.list.len()
            && self.list.iter().chain(self.parked.values()).all(found)
            && used == self.list.len() + self.parked.len()
            && self.free_slots.iter().all(is_free)
    }

    fn swap(&mut self, a: usize, b: usize) {
        if a != b {
            self.list.swap(a, b);
            self.relist(a);
            self.relist(b);
        }
    }

    fn relist(&mut self, at: usize) {
        self.slots[self.list[at].id.index()].whereabouts = Whereabouts::Listed(at as u32);
    }
}
