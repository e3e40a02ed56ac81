//! Rides: people get to lifts and to the host's links, and lifts run.

use glam::Vec2;

use super::lift::{Car, Shaft, share_calls};
use crate::agents::transit::Transit;
use crate::agents::trip;
use crate::building::underfoot;
use crate::routing::router;
use crate::world::{State, World, event};
use crate::{Agent, AgentId, Error, EventKind, Transfer, Trip};

/// Someone within this many metres of a host's link is at it.
const AT_THE_LINK: f32 = 0.4;
/// People join a lift's queue from this far off, and this much farther for the root of each who waits, in metres.
const LOBBY: f32 = 3.0;
const LOBBY_GROWTH: f32 = 0.5;

impl World {
    /// Sets down an agent that the host has taken along a [`Link`](crate::Link), at the link's far end.
    pub fn finish_link(&mut self, id: AgentId) -> Result<(), Error> {
        let State { building, roster, time, .. } = &mut self.state;
        let is_on_a_link = |agent: &&mut Agent| {
            agent.transit.as_ref().is_some_and(|it| building.link(it.transfer.link).lift().is_none())
        };
        let agent = roster.get_mut(id).filter(is_on_a_link).ok_or(Error::NoSuchAgent(id))?;
        self.events.extend(underfoot::leave_link(agent, building, None).map(|kind| event(agent, *time, kind)));
        self.index_state.invalidate();
        Ok(())
    }

    /// `elapsed` is the time since the last call.
    pub(super) fn run_links(&mut self, elapsed: f64) {
        if self.state.building.links().is_empty() {
            return;
        }
        let is_near =
            |agent: &&Agent| agent.status.is_underway() && agent.route.planned && agent.route.transfer.is_some();
        let mut coming: Vec<_> =
            self.agents().filter(is_near).map(|it| (it.route.distance.to_bits(), it.number, it.id)).collect();
        coming.sort_unstable();
        coming.into_iter().for_each(|(_, _, id)| self.approach_link(id));
        let stranded = Vec::from_iter(self.state.cars.iter().flat_map(Car::leaving).filter(|&id| self.is_stranded(id)));
        let State { building, roster, cars, time, .. } = &mut self.state;
        for (car, link) in cars.iter_mut().zip(building.link_ids()) {
            if let Some(mut shaft) = Shaft::new(building, link, roster, &mut self.events, *time) {
                shaft.run(car, elapsed as f32, &stranded);
            }
        }
        share_calls(building, cars, roster, *time);
        self.index_state.invalidate();
    }

    /// Whether somebody who steps out of a lift has nowhere to go from there.
    fn is_stranded(&self, id: AgentId) -> bool {
        let Some((agent, transit)) = self.agent(id).and_then(|it| Some((it, it.transit.as_ref()?))) else {
            return false;
        };
        let (level, point) = self.state.building.link(transit.transfer.link).stops()[transit.transfer.to];
        let trip = Trip::from(agent).starting_at(point, level);
        let scene = self.state.scene(&self.indexes, self.state.building.chart_at(trip.surface, point));
        router::plan(&*self.router, &scene, &trip, transit.goal.next_places()).is_none()
    }

    fn approach_link(&mut self, id: AgentId) {
        let Some((agent, transfer)) = self.agent(id).and_then(|agent| Some((agent, agent.route.transfer?))) else {
            return;
        };
        let (link, car) = (self.state.building.link(transfer.link), &self.state.cars[transfer.link.index()]);
        let ((level, point), waiting) = (link.stops()[transfer.from], car.waiting_at(transfer.from));
        let reach = link.lift().map_or(AT_THE_LINK + agent.radius, |_| LOBBY + LOBBY_GROWTH * waiting.sqrt());
        if agent.footing.surface != level.into()
            || agent.route.distance.max(agent.position.distance(point)) > reach + 0.15
            || agent
                .route
                .ways(agent.position)
                .any(|(from, to)| self.state.building.has_door_between(level, from, to, |_| true))
        {
            return;
        }
        let shunned = (self.wait_for(transfer) > 0.0).then(|| self.lifts_to_shun(agent, transfer)).flatten();
        let (State { building, roster, cars, time, .. }, events) = (&mut self.state, &mut self.events);
        let Some(agent) = roster.get_mut(id) else { return };
        if let Some(shunned) = shunned {
            agent.route.shunned = shunned;
            return agent.plan_again();
        }
        let is_aboard = building.link(transfer.link).lift().is_none();
        agent.transit = Some(Box::new(Transit { transfer, goal: std::mem::take(&mut agent.goal), is_aboard }));
        (agent.status, agent.route) = (agent.first_status(), Default::default());
        if is_aboard {
            (agent.velocity, agent.wanted_velocity) = (Vec2::ZERO, Vec2::ZERO);
            events.push(event(agent, *time, EventKind::EntersLink(transfer.link)));
        } else {
            cars[transfer.link.index()].join(id, transfer);
        }
    }

    /// The seconds for which the queue at a lift fills it before somebody who comes now gets in.
    fn wait_for(&self, Transfer { link, from, .. }: Transfer) -> f32 {
        let (waiting, link) = (self.state.cars[link.index()].waiting_at(from), self.state.building.link(link));
        link.lift().map_or(0.0, |lift| (waiting / lift.capacity as f32).floor() * link.round_trip())
    }

    /// If another way is quicker than `transfer` once the queues are counted, the lifts to rule out so as to take it.
    fn lifts_to_shun(&self, agent: &Agent, transfer: Transfer) -> Option<u64> {
        let (scene, trip) = (self.state.scene(&self.indexes, agent.footing.chart), Trip::from(agent));
        let plan = |shunned| router::plan(&*self.router, &scene, &Trip { shunned, ..trip }, agent.goal.next_places());
        let (mut to_beat, mut best) = (plan(trip.shunned)?.duration + self.wait_for(transfer), None);
        let mut shunned = trip::bit(transfer.link);
        while let Some(path) = plan(shunned).filter(|path| path.duration < to_beat) {
            let time = path.duration + path.transfer.map_or(0.0, |other| self.wait_for(other));
            if time < to_beat {
                (to_beat, best) = (time, Some(shunned));
            }
            // A router need not heed what is shunned.
            let Some(other) = path.transfer.filter(|other| shunned & trip::bit(other.link) == 0) else { break };
            shunned |= trip::bit(other.link);
        }
        best.filter(|&shunned| shunned != trip.shunned)
    }
}
