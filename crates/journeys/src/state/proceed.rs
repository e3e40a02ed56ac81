//! From the end of one stage to the start of the next.

use passerby_core::{Error, Goal, Place};

use super::{Ends, Party, PartyId, Stage, Update};
use crate::ServiceId;
use crate::program::Instruction;
use crate::step::{Rule, Until};

/// So many places in a row are walked as one goal's waypoints, if the journey goes on in a loop.
const MOST_WAYPOINTS: usize = 64;
/// A loop that takes no time is left until the next update after this many instructions.
const MOST_INSTRUCTIONS: usize = 100_000;

impl Update<'_> {
    /// Sends a party on whose last stage ended at `time`. One that has had none may not even have entered yet, so it
    /// does nothing that depends on the time or on others.
    pub(super) fn proceed(&mut self, id: PartyId, time: Option<f64>) -> Result<(), Error> {
        let Some(mut party) = self.state.parties.remove(&id) else { return Ok(()) };
        let (mut via, seed) = (Vec::new(), self.world.seed());
        party.stage = Stage::Walking;
        for _ in 0..MOST_INSTRUCTIONS {
            let (at, here_since) = (party.next, time.filter(|_| via.is_empty()));
            party.next += 1;
            match (&self.plan.program[at], here_since) {
                (Instruction::Finish(goal), _) => return self.finish(&party, &via, goal.as_ref()),
                (Instruction::Go(place), _) if party.loops.is_empty() || via.len() < MOST_WAYPOINTS => {
                    via.push(place.clone())
                }
                (Instruction::Jump(to), _) => party.next = *to,
                (Instruction::BeginLoop(times), _) => {
                    let rounds = times.as_ref().map(|times| times.draw(party.random(seed)).round() as u64);
                    party.loops.push(rounds);
                }
                (Instruction::NextRound(after), _) => match party.loops.last_mut() {
                    Some(Some(0)) | None => (_, party.next) = (party.loops.pop(), *after),
                    Some(rounds) => rounds.iter_mut().for_each(|rounds| *rounds -= 1),
                },
                (Instruction::Branch(rule @ Rule::Shares(_), branches), _)
                | (Instruction::Branch(rule, branches), Some(_)) => {
                    party.next = branches[self.choose(&mut party, at, rule, branches)].0;
                }
                (Instruction::Wait(None, until), Some(since)) => {
                    party.stage =
                        Stage::Waiting { since, ends: self.end_of_wait(&mut party, until, since), places: None };
                    break;
                }
                (Instruction::Wait(Some(area), _), _) => {
                    party.stage = Stage::ToArea;
                    via.push(self.plan.areas[area.0].0.place());
                    break;
                }
                (Instruction::Serve(ServiceId(service)), _) => {
                    let tail = self.tail(*service);
                    party.stage = Stage::ToLine { service: *service, tail: tail.centre() };
                    self.state.counters[*service].coming.push(id);
                    via.push(tail);
                    break;
                }
                // It is taken up again when they have walked what comes before it.
                _ => {
                    party.next = at;
                    break;
                }
            }
        }
        let last = via.pop();
        let sent = party.send(self.world, &via, last);
        self.state.parties.insert(id, party);
        sent
    }

    fn finish(&mut self, party: &Party, via: &[Place], instead: Option<&Goal>) -> Result<(), Error> {
        party.members.iter().try_for_each(|(id, own)| {
            let goal = instead.unwrap_or(own);
            let goal = match via.split_last() {
                // Someone with nowhere to go afterwards stays where the journey ends.
                Some((last, via)) if goal.destinations().is_empty() => {
                    via.iter().cloned().fold(Goal::new(last.clone()).and_stay(), Goal::via)
                }
                _ => goal.clone().after(via.iter().cloned()),
            };
            self.world.set_goal(*id, goal)
        })
    }

    pub(super) fn end_of_wait(&self, party: &mut Party, until: &Until, since: f64) -> Ends {
        match until {
            Until::Elapsed(seconds) => Ends::At(since + seconds.draw(party.random(self.world.seed()))),
            Until::Signal(signal) => Ends::On(*signal),
        }
    }

    /// The index of the branch to take at the instruction `at`, among those that the party can take if there are any.
    fn choose(&mut self, party: &mut Party, at: usize, rule: &Rule, branches: &[(usize, Option<ServiceId>)]) -> usize {
        let mut open = Vec::from_iter((0..branches.len()).filter(|&branch| self.can_take(party, branches[branch].0)));
        let has_share = |&branch: &usize| !matches!(rule, Rule::Shares(shares) if shares[branch] == 0.0);
        if !open.iter().any(has_share) {
            open = (0..branches.len()).collect();
        }
        open.retain(has_share);
        let chosen = match rule {
            Rule::Shares(shares) => {
                let mut rest = party.random(self.world.seed()).unit() * open.iter().map(|&it| shares[it]).sum::<f32>();
                let is_reached = |&&branch: &&usize| {
                    rest -= shares[branch];
                    rest < 0.0
                };
                open.iter().find(is_reached).or(open.last())
            }
            Rule::InTurn => {
                let turns = self.state.turns.entry(at).or_default();
                let next = (std::mem::replace(turns, turns.wrapping_add(1)) % branches.len() as u64) as usize;
                open.iter().find(|&&branch| branch >= next).or(open.first())
            }
            Rule::ShortestQueue => {
                let from = party.position(self.world);
                let load = |&&branch: &&usize| {
                    branches[branch].1.map(|ServiceId(service)| {
                        (self.load(service).to_bits(), self.tail(service).centre().distance(from).to_bits())
                    })
                };
                open.iter().min_by_key(load)
            }
        };
        chosen.copied().unwrap_or(0)
    }

    /// Whether everybody in a party can get to each place of the branch that begins at the instruction `first`.
    fn can_take(&self, party: &Party, first: usize) -> bool {
        let can_reach = |place: &Place| {
            let mut members = party.members.iter().filter_map(|member| self.world.agent(member.0));
            members.all(|agent| self.world.can_make_trip(&agent.into(), place))
        };
        let mut rest = self.plan.program[first..]
            .iter()
            .take_while(|it| !matches!(it, Instruction::Jump(_) | Instruction::Branch(..)));
        rest.all(|instruction| match instruction {
            Instruction::Go(place) => can_reach(place),
            Instruction::Serve(service) => {
                let service = &self.plan.services[service.0].0;
                service.desks.iter().any(|&desk| can_reach(&Place::from(desk).on(service.level)))
            }
            Instruction::Wait(Some(area), _) => can_reach(&self.plan.areas[area.0].0.place()),
            Instruction::Finish(Some(goal)) => {
                goal.destinations().is_empty() || goal.destinations().iter().any(can_reach)
            }
            _ => true,
        })
    }
}
