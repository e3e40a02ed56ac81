//! A service's round: those who are done leave, newcomers join, the first are called, and the line moves up.

use passerby_core::{Agent, Error, Goal, Place, Status, Vec2};

use super::{JOINING, NEAR_ENOUGH, Party, PartyId, Stage, Update, in_order};
use crate::Visit;

/// So many or more who come at once fall in before they get there, or most would have to walk back.
const THRONG: usize = 8;
/// Those on their way make for the line's new end when it has moved this many metres.
const MOVED: f32 = 1.2;
/// Companions stand this far to the side of the one who has the place, in metres.
const BESIDE: f32 = 0.55;

impl Update<'_> {
    pub(super) fn run_service(&mut self, service: usize) -> Result<(), Error> {
        (0..self.state.counters[service].desks.len()).try_for_each(|desk| self.serve(service, desk))?;
        self.join(service)?;
        self.call(service)?;
        self.move_up(service)
    }

    fn serve(&mut self, service: usize, desk: usize) -> Result<(), Error> {
        let (now, Some(id)) = (self.now(), self.state.counters[service].desks[desk].0) else { return Ok(()) };
        let Some(party) = self.state.parties.get_mut(&id) else { return Ok(()) };
        let Stage::AtDesk { joined, called, serving, .. } = party.stage else { return Ok(()) };
        let begin = |party: &mut Party| {
            let began = party.is_led_there_since(self.world)?.max(called);
            Some((began, began + self.plan.services[service].0.time.draw(party.random(self.world.seed()))))
        };
        let serving = serving.or_else(|| begin(party));
        party.stage = Stage::AtDesk { service, joined, called, serving };
        let Some((began, ended)) = serving.filter(|serving| serving.1 <= now) else { return Ok(()) };
        self.visits.push(Visit { agent: party.number, service, desk, joined, called, began, ended });
        self.state.counters[service].desks[desk] = (None, ended);
        self.proceed(id, Some(ended))
    }

    fn join(&mut self, service: usize) -> Result<(), Error> {
        let (tail, spacing) = (self.tail(service), self.plan.services[service].0.spacing);
        let floor = self.world.building().floor(tail.level());
        let gap = |agent: &Agent| {
            let gap = agent.position().distance(tail.centre());
            let is_in_view = agent.status().is_underway()
                && agent.surface() == tail.level().into()
                && agent.goal().waypoints().is_empty();
            (is_in_view && gap < JOINING.1 && floor.is_clear(agent.position(), tail.centre(), 0.0)).then_some(gap)
        };
        let leaders = || {
            self.state.counters[service]
                .coming
                .iter()
                .filter_map(|&id| Some((self.world.agent(self.state.parties.get(&id)?.members.first()?.0)?, id)))
        };
        let mut joining = in_order(leaders().filter_map(|(agent, id)| Some((agent.waiting_since()?, id))));
        let near = in_order(leaders().filter_map(|(agent, id)| Some((gap(agent)?.into(), id))));
        // Each is as near as the place that it would get.
        let in_step = near
            .iter()
            .zip(if near.len() < THRONG { 0 } else { near.len() / 2 }..)
            .take_while(|((gap, _), ahead)| *gap as f32 <= JOINING.0 + spacing * (joining.len() + ahead) as f32);
        let in_step: Vec<_> = in_step.map(|(&(_, id), _)| (self.world.time(), id)).collect();
        joining.extend(in_step);
        for (joined, id) in joining {
            let counter = &mut self.state.counters[service];
            counter.coming.retain(|&other| other != id);
            counter.line.push_back(id);
            self.state
                .parties
                .entry(id)
                .and_modify(|party| party.stage = Stage::InLine { service, joined, place: None });
        }
        Ok(())
    }

    /// Sends the first in the line to the free desks, each to the one that was free first, or else the nearest.
    fn call(&mut self, service: usize) -> Result<(), Error> {
        let (spec, places) = &self.plan.services[service];
        loop {
            let counter = &mut self.state.counters[service];
            if counter.desks.iter().all(|desk| desk.0.is_some()) {
                return Ok(());
            }
            let Some((id, party)) =
                counter.line.pop_front().and_then(|id| Some((id, self.state.parties.get_mut(&id)?)))
            else {
                return Ok(());
            };
            let Stage::InLine { joined, .. } = party.stage else { continue };
            let called = |desk: usize| joined.max(counter.desks[desk].1);
            let free = (0..spec.desks.len()).filter(|&desk| counter.desks[desk].0.is_none());
            let rank = |&desk: &usize| (called(desk).to_bits(), spec.desks[desk].distance(places[0]).to_bits());
            let Some(desk) = free.min_by_key(rank) else { return Ok(()) };
            party.stage = Stage::AtDesk { service, joined, called: called(desk), serving: None };
            counter.desks[desk].0 = Some(id);
            self.stand(id, service, spec.desks[desk], spec.facing(places, 0))?;
        }
    }

    fn move_up(&mut self, service: usize) -> Result<(), Error> {
        let ((spec, places), tail) = (&self.plan.services[service], self.tail(service));
        for at in 0..self.state.counters[service].line.len() {
            let (id, new) = (self.state.counters[service].line[at], at.min(places.len()));
            let Some(party) = self.state.parties.get_mut(&id) else { continue };
            let Stage::InLine { place, .. } = &mut party.stage else { continue };
            match places.get(at) {
                _ if place.replace(new) == Some(new) => {}
                Some(&point) => self.stand(id, service, point, spec.facing(places, at))?,
                // The line has no more room, and they keep their turn where they are.
                None => party.send(self.world, &[], None)?,
            }
        }
        for id in &self.state.counters[service].coming {
            let Some(party) = self.state.parties.get_mut(id) else { continue };
            let Some(leader) = self.world.agent(party.members[0].0).filter(|leader| leader.transfer().is_none()) else {
                continue;
            };
            let Stage::ToLine { tail: known, .. } = &mut party.stage else { continue };
            // Someone who is far off or out of the step is not planned for again at every move.
            let slack = if leader.status() == Status::Suspended {
                JOINING.1 / 2.0
            } else {
                leader.position().distance(*known) / 4.0
            };
            if known.distance(tail.centre()) > MOVED.max(slack) {
                *known = tail.centre();
                let via = leader.goal().waypoints().to_vec();
                party.send(self.world, &via, Some(tail.clone()))?;
            }
        }
        Ok(())
    }

    /// Sends a party's first member to `point`, and the others to its sides where the floor has room.
    fn stand(&mut self, id: PartyId, service: usize, point: Vec2, facing: Vec2) -> Result<(), Error> {
        let (level, aside) = (self.plan.services[service].0.level, facing.normalize_or(Vec2::X).perp() * BESIDE);
        let (members, floor) = (&self.state.parties[&id].members, self.world.building().floor(level));
        let sides = (1..=members.len()).flat_map(|rank| [point + aside * rank as f32, point - aside * rank as f32]);
        let spots: Vec<Vec2> = std::iter::once(point)
            .chain(sides.filter(|&spot| floor.is_clear(point, spot, Agent::DEFAULT_RADIUS)))
            .collect();
        members.iter().enumerate().try_for_each(|(rank, member)| {
            let place =
                spots.get(rank).map_or(Place::disc(point, 2.0 * BESIDE), |&spot| Place::disc(spot, NEAR_ENOUGH));
            self.world.set_goal(member.0, Goal::new(place.on(level)).facing(facing))
        })
    }
}
