//! Waiting areas and signals.

use passerby_core::{Agent, Error, Goal, Place};

use super::{Ends, NEAR_ENOUGH, Party, PartyId, Stage, Update, in_order};
use crate::program::Instruction;
use crate::{SignalId, waiting_area};

impl Update<'_> {
    /// Gives places to a party whose first member got to the area at `since`.
    pub(super) fn enter_area(&mut self, id: PartyId, since: f64) -> Result<(), Error> {
        let Some(mut party) = self.state.parties.remove(&id) else { return Ok(()) };
        let Instruction::Wait(Some(index), until) = &self.plan.program[party.next - 1] else { return Ok(()) };
        let (area, places) = &self.plan.areas[index.0];
        let taken = self.state.parties.values().filter_map(|other| match &other.stage {
            Stage::Waiting { places: Some((area, taken)), .. } if *area == index.0 => Some(taken),
            _ => None,
        });
        let chosen = waiting_area::choose(
            places,
            &Vec::from_iter(taken.flatten().copied()),
            party.position(self.world),
            party.members.len(),
        );
        // Those for whom there is no place stand where they are.
        let mut goals = chosen.iter().map(|&at| Goal::new(Place::disc(places[at], NEAR_ENOUGH).on(area.level)));
        let sent = party
            .members
            .iter()
            .try_for_each(|member| self.world.set_goal(member.0, goals.next().unwrap_or_default().facing(area.facing)));
        party.stage =
            Stage::Waiting { since, ends: self.end_of_wait(&mut party, until, since), places: Some((index.0, chosen)) };
        self.state.parties.insert(id, party);
        sent
    }

    /// Makes a party of its own of all but the first `count` members, which waits on.
    fn leave_behind(&mut self, id: PartyId, count: usize) {
        let Some(party) = self.state.parties.get_mut(&id).filter(|party| party.members.len() > count) else { return };
        let members = party.members.split_off(count);
        let number = self.world.agent(members[0].0).map_or(party.number, Agent::number);
        let rest = Party { members, number, ..party.clone() };
        self.state.started += 1;
        self.state.parties.insert(self.state.started, rest);
    }

    /// Gives the signal if it is due, and lets those go who wait for it while it is on.
    pub(super) fn heed(&mut self, id: SignalId) -> Result<(), Error> {
        let (signal, now, mut state) = (&self.plan.signals[id.0], self.now(), self.state.signals[id.0]);
        let capacity = signal.capacity.unwrap_or(u32::MAX);
        while let Some(time) = signal.time_after(state.given).filter(|&time| time <= now) {
            (state.given, state.on) = (state.given + 1, Some((time, capacity)));
        }
        if std::mem::take(&mut state.is_given_by_host) {
            state.on = Some((self.world.time(), capacity));
        }
        if let Some((from, mut room)) = state.on {
            let waiting = self.state.parties.iter().filter_map(|(&party, it)| match it.stage {
                Stage::Waiting { since, ends: Ends::On(awaited), .. } if awaited == id => Some((since, party)),
                _ => None,
            });
            for (since, party) in in_order(waiting) {
                let size = self.state.parties[&party].members.len() as u32;
                // A party that is larger than the capacity could never go whole.
                if size <= room || (size > capacity && room > 0) {
                    self.leave_behind(party, room as usize);
                    room = room.saturating_sub(size);
                    self.proceed(party, Some(since.max(from)))?;
                }
            }
            state.on = (now < from + signal.lasts).then_some((from, room));
        }
        self.state.signals[id.0] = state;
        Ok(())
    }
}
