//! The hidden agents, and the callbacks that wake them: one in each block of cells on the way, and one at its end.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use glam::{IVec2, Vec2};
use passerby_core::{AgentId, GroupId};

use super::viewer::{BLOCK, block_of};
use crate::cells::{Cells, cell_at};
use crate::travel::Traveller;

/// Callbacks are left for this many seconds ahead, or up to twice that so that they do not all run out at once.
pub(super) const HORIZON: f32 = 300.0;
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
    sleeper: Option<Traveller>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Sleepers {
    slots: Vec<Slot>,
    count: usize,
    blocks: Cells<Block>,
    /// The time, as bits, at which each gets to the end of its way or its callbacks.
    alarms: BTreeSet<(u64, AgentId)>,
    groups: BTreeMap<GroupId, BTreeSet<AgentId>>,
}

impl Sleepers {
    pub(super) fn len(&self) -> usize {
        self.count
    }

    /// Whether any of them is going anywhere.
    pub(super) fn any_moving(&self) -> bool {
        !self.alarms.is_empty()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Traveller> {
        self.slots.iter().filter_map(|slot| slot.sleeper.as_ref())
    }

    pub(super) fn get(&self, id: AgentId) -> Option<&Traveller> {
        self.slots.get(id.index())?.sleeper.as_ref().filter(|sleeper| sleeper.id == id)
    }

    pub(super) fn members(&self, group: GroupId) -> impl Iterator<Item = AgentId> {
        self.groups.get(&group).into_iter().flatten().copied()
    }

    pub(super) fn insert(&mut self, sleeper: Traveller, cell: f32) {
        let at = sleeper.id.index();
        self.slots.resize_with(self.slots.len().max(at + 1), Slot::default);
        // An agent that the host removed in its sleep may still hold the slot.
        if let Some(removed) = self.slots[at].sleeper.as_ref().map(|removed| removed.id) {
            self.take(removed);
        }
        for (block, enters, leaves) in visits(&sleeper, cell) {
            let (enters, leaves) = (tick(enters), tick(leaves).saturating_add(1));
            self.leave_callback(block, Callback { enters, leaves, slot: at as u32, ticket: self.slots[at].ticket });
        }
        self.alarms.extend(alarm(&sleeper).map(|time| (time.to_bits(), sleeper.id)));
        if let Some(group) = sleeper.group {
            self.groups.entry(group).or_default().insert(sleeper.id);
        }
        self.slots[at].sleeper = Some(sleeper);
        self.count += 1;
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

    pub(super) fn take(&mut self, id: AgentId) -> Option<Traveller> {
        let slot = self.slots.get_mut(id.index())?;
        let sleeper = slot.sleeper.take_if(|sleeper| sleeper.id == id)?;
        slot.ticket = slot.ticket.wrapping_add(1);
        self.count -= 1;
        if let Some(time) = alarm(&sleeper) {
            self.alarms.remove(&(time.to_bits(), id));
        }
        if let Some(group) = sleeper.group {
            self.groups.entry(group).or_default().remove(&id);
            if self.members(group).next().is_none() {
                self.groups.remove(&group);
            }
        }
        Some(sleeper)
    }

    /// Those whose alarms have gone by `time`.
    pub(super) fn due(&self, time: f64) -> impl Iterator<Item = AgentId> {
        self.alarms.iter().take_while(move |alarm| f64::from_bits(alarm.0) <= time).map(|alarm| alarm.1)
    }

    /// Calls back everyone who is in `block` at about `time`.
    pub(super) fn call_back(&mut self, block: IVec2, time: f64, mut visit: impl FnMut(&Traveller)) {
        let (Some(block), now) = (self.blocks.get_mut(&block), tick(time)) else { return };
        while let Some(&Reverse(next)) = block.coming.peek().filter(|next| next.0.enters <= now) {
            block.coming.pop();
            block.inside.push(next);
        }
        block.inside.retain(|callback| {
            let slot = &self.slots[callback.slot as usize];
            let sleeper = slot.sleeper.as_ref().filter(|_| slot.ticket == callback.ticket && now <= callback.leaves);
            sleeper.map(&mut visit).is_some()
        });
    }
}

fn tick(time: f64) -> u32 {
    (time * TICKS) as u32
}

/// Where a sleeper is reckoned to be.
#[inline]
pub(super) fn position(sleeper: &Traveller, time: f64) -> Vec2 {
    sleeper.itinerary.at(sleeper.speed * (time - sleeper.since).max(0.0) as f32).0
}

/// How far a sleeper goes before its alarm.
fn reach(sleeper: &Traveller) -> f32 {
    let stagger = 1.0 + (sleeper.number % 1024) as f32 / 1024.0;
    (sleeper.speed * HORIZON * stagger).min(sleeper.itinerary.length())
}

fn alarm(sleeper: &Traveller) -> Option<f64> {
    let walks = sleeper.speed > 0.0 && !sleeper.itinerary.stops().is_empty();
    // A little late, so that rounding cannot leave it a hair short of its destination.
    walks.then(|| sleeper.since + f64::from(reach(sleeper) / sleeper.speed) * (1.0 + 1e-6))
}

/// Each block on a sleeper's way, with the times at which it enters and leaves. It never leaves the last.
fn visits(sleeper: &Traveller, cell: f32) -> Vec<(IVec2, f64, f64)> {
    let (size, reach) = (cell * BLOCK as f32, reach(sleeper));
    let block_at = |point: Vec2| block_of(cell_at(point, cell));
    let mut visits = vec![(block_at(sleeper.start()), sleeper.since, f64::INFINITY)];
    let mut block = visits[0].0;
    for piece in sleeper.itinerary.pieces().take_while(|piece| piece.begins < reach) {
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
            let time = sleeper.since + f64::from(distance / sleeper.speed);
            visits.last_mut().into_iter().for_each(|visit| visit.2 = time);
            visits.push((block, time, f64::INFINITY));
        }
    }
    visits
}
