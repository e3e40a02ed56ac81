//! The hidden agents, and the callbacks that wake them: one in each block of cells on the way, and one at its end.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use glam::{IVec2, Vec2};
use passerby_core::{AgentId, GroupId};

use super::hidden_agent::{HiddenAgent, Hold};
use super::viewer::{BLOCK, block_of};
use crate::cells::{Cells, cell_at};

/// Callbacks are timed in these parts of a second.
const TICKS: f64 = 4.0;

/// A hidden agent will be in a block for a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Callback {
    enters: u32,
    leaves: u32,
    slot: u32,
    /// Tells this sleep from earlier ones in the same slot.
    ticket: u32,
}

#[derive(Clone, Debug, Default)]
struct Block {
    coming: BinaryHeap<Reverse<Callback>>,
    inside: Vec<Callback>,
}

#[derive(Clone, Debug, Default)]
struct Slot {
    ticket: u32,
    hidden: Option<HiddenAgent>,
}

#[derive(Clone, Debug)]
pub(super) struct HiddenAgents {
    /// The side of a fog cell.
    cell: f32,
    slots: Vec<Slot>,
    count: usize,
    blocks: Cells<Block>,
    /// The time, as bits, at which each gets to the end of its way or its callbacks.
    alarms: BTreeSet<(u64, AgentId)>,
    /// Who is to be checked in each tick. Those who have woken since are still listed.
    checks: BTreeMap<u64, Vec<AgentId>>,
    /// Those who are held up. They have no callbacks, since nobody knows when they will be where.
    held: BTreeSet<AgentId>,
    groups: BTreeMap<GroupId, BTreeSet<AgentId>>,
}

impl HiddenAgents {
    pub(super) fn new(cell: f32) -> Self {
        let (slots, blocks, alarms, checks, held, groups) = Default::default();
        Self { cell, slots, count: 0, blocks, alarms, checks, held, groups }
    }

    pub(super) fn len(&self) -> usize {
        self.count
    }

    /// Whether any of them is going anywhere.
    pub(super) fn any_moving(&self) -> bool {
        !(self.alarms.is_empty() && self.held.is_empty())
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &HiddenAgent> {
        self.slots.iter().filter_map(|slot| slot.hidden.as_ref())
    }

    pub(super) fn iter_mut(&mut self) -> impl Iterator<Item = &mut HiddenAgent> {
        self.slots.iter_mut().filter_map(|slot| slot.hidden.as_mut())
    }

    pub(super) fn ids(&self) -> BTreeSet<AgentId> {
        self.iter().map(|hidden| hidden.traveller.id).collect()
    }

    pub(super) fn get(&self, id: AgentId) -> Option<&HiddenAgent> {
        self.slots.get(id.index())?.hidden.as_ref().filter(|hidden| hidden.traveller.id == id)
    }

    pub(super) fn held(&self) -> impl Iterator<Item = &HiddenAgent> {
        self.held.iter().filter_map(|&id| self.get(id))
    }

    pub(super) fn members(&self, group: GroupId) -> impl Iterator<Item = AgentId> {
        self.groups.get(&group).into_iter().flatten().copied()
    }

    pub(super) fn insert(&mut self, hidden: HiddenAgent) {
        let (id, at) = (hidden.traveller.id, hidden.traveller.id.index());
        self.slots.resize_with(self.slots.len().max(at + 1), Slot::default);
        // An agent that the host removed in its sleep may still hold the slot.
        if let Some(removed) = self.slots[at].hidden.as_ref().map(|removed| removed.traveller.id) {
            self.take(removed);
        }
        if hidden.hold.is_some() {
            self.held.insert(id);
        } else {
            for (block, enters, leaves) in visits(&hidden, self.cell) {
                let (enters, leaves) = (tick(enters), tick(leaves).saturating_add(1));
                self.leave_callback(block, Callback { enters, leaves, slot: at as u32, ticket: self.slots[at].ticket });
            }
        }
        self.alarms.extend(hidden.alarm().map(|time| (time.to_bits(), id)));
        if let Some(check) = hidden.check {
            self.checks.entry(check).or_default().push(id);
        }
        if let Some(group) = hidden.traveller.group {
            self.groups.entry(group).or_default().insert(id);
        }
        self.slots[at].hidden = Some(hidden);
        self.count += 1;
    }

    /// Those who are to be checked in `tick`, in no fixed order.
    pub(super) fn checked_in(&self, tick: u64) -> impl Iterator<Item = &HiddenAgent> {
        let listed = self.checks.get(&tick).into_iter().flatten().filter_map(|&id| self.get(id));
        listed.filter(move |hidden| hidden.check == Some(tick))
    }

    /// The first tick before `end` in which anyone is to be checked, and who, in order.
    pub(super) fn take_checks_before(&mut self, end: u64) -> Option<(u64, Vec<AgentId>)> {
        loop {
            let (tick, mut due) = self.checks.first_entry().filter(|first| *first.key() < end)?.remove_entry();
            due.retain(|&id| self.get(id).is_some_and(|hidden| hidden.check == Some(tick)));
            due.sort_unstable();
            due.dedup();
            if !due.is_empty() {
                return Some((tick, due));
            }
        }
    }

    /// Holds a hidden agent up from `time` on, or else lets it walk freely, until its next check.
    pub(super) fn reschedule(&mut self, id: AgentId, time: f64, hold: Option<Hold>, check: Option<u64>) {
        let walks_on = |hidden: &&mut HiddenAgent| hidden.hold.is_none() && hold.is_none();
        if let Some(hidden) = self.slots[id.index()].hidden.as_mut().filter(walks_on) {
            hidden.check = check;
            check.into_iter().for_each(|check| self.checks.entry(check).or_default().push(id));
        } else if let Some(mut hidden) = self.take(id) {
            if hold.is_none() {
                hidden.traveller.since = (time - f64::from(hidden.distance(time) / hidden.traveller.speed)).max(0.0);
            }
            self.insert(HiddenAgent { hold, check, ..hidden });
        }
    }

    fn leave_callback(&mut self, block: IVec2, callback: Callback) {
        let coming = &mut self.blocks.entry(block).or_default().coming;
        // Nobody looks at a block in the fog, so its stale callbacks are swept out when they would make it grow.
        if coming.len() == coming.capacity() {
            coming.retain(|old| self.slots[old.0.slot as usize].ticket == old.0.ticket);
            coming.reserve(coming.len() / 2);
        }
        coming.push(Reverse(callback));
    }

    pub(super) fn take(&mut self, id: AgentId) -> Option<HiddenAgent> {
        let slot = self.slots.get_mut(id.index())?;
        let hidden = slot.hidden.take_if(|hidden| hidden.traveller.id == id)?;
        slot.ticket = slot.ticket.wrapping_add(1);
        self.count -= 1;
        self.held.remove(&id);
        if let Some(time) = hidden.alarm() {
            self.alarms.remove(&(time.to_bits(), id));
        }
        if let Some(group) = hidden.traveller.group {
            self.groups.entry(group).or_default().remove(&id);
            if self.members(group).next().is_none() {
                self.groups.remove(&group);
            }
        }
        Some(hidden)
    }

    /// Those whose alarms have gone by `time`.
    pub(super) fn due(&self, time: f64) -> impl Iterator<Item = AgentId> {
        self.alarms.iter().take_while(move |alarm| f64::from_bits(alarm.0) <= time).map(|alarm| alarm.1)
    }

    /// Calls back everyone who is in `block` at about `time`.
    pub(super) fn call_back(&mut self, block: IVec2, time: f64, mut visit: impl FnMut(&HiddenAgent)) {
        let (Some(block), now) = (self.blocks.get_mut(&block), tick(time)) else { return };
        while let Some(&Reverse(next)) = block.coming.peek().filter(|next| next.0.enters <= now) {
            block.coming.pop();
            block.inside.push(next);
        }
        block.inside.retain(|callback| {
            let slot = &self.slots[callback.slot as usize];
            let hidden = slot.hidden.as_ref().filter(|_| slot.ticket == callback.ticket && now <= callback.leaves);
            hidden.map(&mut visit).is_some()
        });
    }
}

fn tick(time: f64) -> u32 {
    (time * TICKS) as u32
}

/// Each block on a hidden agent's way, with the times at which it enters and leaves. It never leaves the last.
fn visits(hidden: &HiddenAgent, cell: f32) -> Vec<(IVec2, f64, f64)> {
    let (size, reach, hidden) = (cell * BLOCK as f32, hidden.reach(), &hidden.traveller);
    let block_at = |point: Vec2| block_of(cell_at(point, cell));
    let mut visits = vec![(block_at(hidden.start()), hidden.since, f64::INFINITY)];
    let mut block = visits[0].0;
    for piece in hidden.itinerary.pieces().take_while(|piece| piece.begins < reach) {
        let (way, last) = (piece.to - piece.from, block_at(piece.to));
        while block != last {
            let step = (last - block).signum();
            let edges = (block + step.max(IVec2::ZERO)).as_vec2() * size;
            let shares = Vec2::select(step.cmpeq(IVec2::ZERO), Vec2::INFINITY, (edges - piece.from) / way);
            let distance = piece.begins + (piece.ends - piece.begins) * shares.min_element().clamp(0.0, 1.0);
            if distance > reach {
                return visits;
            }
            block += step * if shares.x <= shares.y { IVec2::X } else { IVec2::Y };
            let time = hidden.since + f64::from(distance / hidden.speed);
            visits.last_mut().into_iter().for_each(|visit| visit.2 = time);
            visits.push((block, time, f64::INFINITY));
        }
    }
    visits
}
