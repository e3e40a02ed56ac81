//! Holding the hidden up at openings and in single file, in coarse ticks. Only those near such a place are looked at.

use std::collections::BTreeMap;

use passerby_core::{Agent, AgentId, Building, Error, Passage, Status, World};
use rayon::prelude::*;

use super::hidden_agent::{HiddenAgent, Hold};
use super::hidden_agents::HiddenAgents;
use super::shared_queue::{Rules, SharedQueue};
use crate::bottleneck::{
    Approach, Bottlenecks, Crossing, FlowTrials, InFile, Openings, QUEUE_REACH, RightOfWay, keep_order,
};
use crate::travel::{Itinerary, Traveller};

/// The time between checks of someone who is held up, in seconds.
const TICK: f32 = 0.5;
/// Someone in sight is in no queue at an opening that is more corners away than this.
const MOST_CORNERS: usize = 32;

#[derive(Clone, Debug, Default)]
pub(super) struct Traffic {
    pub(super) rules: Rules,
    /// The first tick that has not been done.
    pub(super) tick: u64,
    /// The openings that are in use, by their numbers.
    pub(super) queues: BTreeMap<u32, SharedQueue>,
    openings: Option<Openings>,
    flow_trials: FlowTrials,
}

/// A hidden agent in the present tick.
struct Walk<'a> {
    hidden: &'a HiddenAgent,
    distance: f32,
    stride: f32,
    /// How far it is from having to join a queue or a file.
    slack: f32,
}

/// The first tick after `time`.
pub(super) fn tick_after(time: f64) -> u64 {
    (((time + 1e-6) / f64::from(TICK)) as u64).saturating_add(1)
}

fn time_of(tick: u64) -> f64 {
    tick as f64 * f64::from(TICK)
}

impl Traffic {
    /// Finds the openings of a floor that is new, and the bottlenecks of any who were hidden on it before it was saved.
    pub(super) fn survey(&mut self, building: &Building, hidden_agents: &mut HiddenAgents) {
        let count = self.openings.insert(Openings::of(building)).all().len();
        self.queues.retain(|&opening, _| (opening as usize) < count);
        hidden_agents.iter_mut().for_each(|hidden| self.find_bottlenecks(hidden, building));
    }

    fn find_bottlenecks(&self, hidden: &mut HiddenAgent, building: &Building) {
        let is_open_ground = building.floor(Default::default()).is_open();
        if let Some(openings) = self.openings.as_ref().filter(|it| !it.all().is_empty() || !is_open_ground) {
            let reach = hidden.reach() + QUEUE_REACH;
            hidden.bottlenecks = Bottlenecks::on(&hidden.traveller, reach, building, openings, self.rules.passing_room);
        }
    }

    /// Makes hidden agents of those who are hidden at `time`, which may be between ticks. Until their first check they
    /// must not take someone else's turn at an opening, or overtake in a corridor.
    pub(super) fn admit(
        &self,
        world: &World,
        others: &HiddenAgents,
        travellers: Vec<Traveller>,
        time: f64,
    ) -> Vec<HiddenAgent> {
        let (check, building) = (tick_after(time), world.building());
        let span = (time_of(check) - time) as f32;
        let admit = |traveller: Traveller| {
            let mut hidden = HiddenAgent { traveller, hold: None, check: None, bottlenecks: Bottlenecks::default() };
            self.find_bottlenecks(&mut hidden, building);
            let HiddenAgent { traveller, bottlenecks, .. } = &hidden;
            let opening = bottlenecks.openings_from(0.0).next();
            // Someone who stands and could walk is expected to make way.
            let makes_way = traveller.itinerary.length() == 0.0 && traveller.speed > 0.0;
            if makes_way || (opening.is_none() && bottlenecks.to_corridor(0.0).is_infinite()) {
                return hidden;
            }
            if traveller.since > time {
                return HiddenAgent { check: Some(tick_after(traveller.since)), ..hidden };
            }
            let is_threshold =
                |opening| self.openings.as_ref().is_some_and(|openings| openings.passage(opening).is_some());
            let is_queued = |at: &&Crossing| self.queues.get(&at.opening).is_some_and(|queue| at.distance < queue.tail);
            let queue = opening
                .filter(is_queued)
                .or_else(|| bottlenecks.openings_from(0.0).find(|at| is_threshold(at.opening)));
            let speed = queue.map(|at| 0.9 * at.distance / span).filter(|&speed| speed < traveller.speed);
            HiddenAgent { hold: speed.map(|speed| Hold { time, distance: 0.0, speed }), check: Some(check), ..hidden }
        };
        let mut new: Vec<HiddenAgent> = travellers.into_par_iter().with_min_len(64).map(admit).collect();

        let checked =
            new.iter().enumerate().filter(|(_, hidden)| hidden.check.is_some() && hidden.traveller.since <= time);
        let (places, mut people): (Vec<usize>, Vec<InFile>) =
            checked.filter_map(|(at, hidden)| Some((at, hidden.in_file(building, time, span)?))).unzip();
        if !people.is_empty() {
            let mut others: Vec<&HiddenAgent> = others.checked_in(check).collect();
            others.sort_unstable_by_key(|other| other.traveller.id);
            others.dedup_by_key(|other| other.traveller.id);
            people.extend(others.into_iter().filter_map(|other| other.in_file(building, time, span)));
            keep_order(&mut people, building, span, self.rules.time_gap);
        }
        let strides: Vec<f32> = people.iter().map(|one| one.stride).collect();
        for (at, stride) in places.into_iter().zip(strides) {
            let speed = new[at].traveller.speed;
            new[at].hold =
                (stride < speed * span).then(|| Hold { time, distance: 0.0, speed: speed.min(stride / span) });
        }
        new
    }

    /// Those who should plan again: at once if an opening on their way has shut by its times after `since`, and on getting
    /// there if the host has shut it.
    pub(super) fn bound_through_shut_openings(
        &self,
        world: &World,
        hidden_agents: &HiddenAgents,
        since: f64,
    ) -> Vec<AgentId> {
        let (building, now, mut misled) = (world.building(), world.time(), Vec::new());
        let has_shut = |passage: &dyn Passage| passage.is_open(since) && !passage.is_open(now);
        let stays_shut = |passage: &dyn Passage| passage.time(0, 1).or(passage.time(1, 0)).is_none();
        let meets = |hidden: &&HiddenAgent, test: &dyn Fn(&dyn Passage) -> bool| {
            let mut ahead = hidden.bottlenecks.openings_from(hidden.distance(now));
            ahead.any(|at| self.openings.as_ref().is_some_and(|openings| openings.is(building, at.opening, test)))
        };
        if building.passages().any(|it| has_shut(it.1)) {
            misled.extend(hidden_agents.iter().filter(|it| meets(it, &has_shut)).map(|it| it.traveller.id));
        }
        if building.passages().any(|it| stays_shut(it.1)) {
            misled.extend(hidden_agents.held().filter(|it| meets(it, &stays_shut)).map(|it| it.traveller.id));
        }
        misled
    }

    /// Does every tick that has begun by the world's time and in which someone is to be checked.
    pub(super) fn catch_up(&mut self, world: &mut World, hidden_agents: &mut HiddenAgents) -> Result<(), Error> {
        while let Some((tick, due)) = hidden_agents.take_checks_before(tick_after(world.time())) {
            let (time, idle) = (time_of(tick), tick.saturating_sub(self.tick) as f32 * TICK);
            let position =
                |id| hidden_agents.get(id).map(|it| it.position(time)).or(world.agent(id).map(Agent::position));
            self.queues.retain(|_, queue| queue.open_tick(idle, position));
            self.tick = tick + 1;

            let mut walks: Vec<Walk> =
                due.iter().filter_map(|&id| Some(Walk::new(hidden_agents.get(id)?, time))).collect();
            self.hold_at_openings(world, time, &mut walks)?;
            self.hold_in_file(world, &mut walks);
            for queue in self.queues.values_mut() {
                let passes = |it: &Approach| walks.get(it.traveller as usize).is_some_and(|walk| walk.stride > it.gap);
                queue.close_tick(TICK, passes);
            }
            for (id, hold, check) in walks.iter().map(|walk| walk.outcome(tick)).collect::<Vec<_>>() {
                hidden_agents.reschedule(id, time, hold, check);
            }
        }
        Ok(())
    }

    fn hold_at_openings(&mut self, world: &mut World, time: f64, walks: &mut [Walk]) -> Result<(), Error> {
        let Some(openings) = &self.openings else { return Ok(()) };
        let farthest = self.queues.values().map(SharedQueue::reach).fold(0.0, f32::max);
        let right_of_way =
            RightOfWay::new(time, walks.iter().map(|it| (&it.hidden.bottlenecks, it.distance, it.stride)));
        let new = |at: &Crossing| SharedQueue::new(world.building(), openings, (at.opening, at.side), &self.rules);
        for (at, walk) in walks.iter_mut().enumerate() {
            let Traveller { id, radius, speed, .. } = walk.hidden.traveller;
            let barred = right_of_way.barred_opening(&walk.hidden.bottlenecks, walk.distance);
            for crossing in walk.hidden.bottlenecks.openings_from(walk.distance) {
                let gap = crossing.distance - walk.distance;
                let slack = gap - self.queues.get(&crossing.opening).map_or(0.0, SharedQueue::reach) - walk.stride;
                walk.slack = walk.slack.min(slack);
                if slack < 0.0 {
                    let is_barred =
                        barred == Some(crossing.opening) || openings.is_shut(world.building(), crossing.opening, time);
                    let approach = Approach { is_barred, ..Approach::new(at, crossing.side, gap, speed, TICK) };
                    self.queues.entry(crossing.opening).or_insert_with(|| new(crossing)).join(id, radius, approach);
                } else if gap > farthest {
                    break;
                }
            }
        }
        // Those in sight have their places in the queues too, though only the world moves them.
        let mut seen: Vec<&Agent> = world.agents().filter(|it| is_walking(it)).collect();
        seen.sort_unstable_by_key(|agent| agent.id());
        for (at, agent) in (walks.len()..).zip(seen) {
            let reach = farthest + agent.preferred_speed() * TICK;
            let way = Itinerary::along(world.building(), agent, agent.route().take(MOST_CORNERS));
            for crossing in openings.along(&way, reach) {
                let approach = Approach::new(at, crossing.side, crossing.distance, agent.preferred_speed(), TICK);
                if approach.gap < self.queues.get(&crossing.opening).map_or(0.0, SharedQueue::reach) + approach.allowed
                {
                    let queue = self.queues.entry(crossing.opening).or_insert_with(|| new(&crossing));
                    queue.join(agent.id(), agent.radius(), approach);
                }
            }
        }
        for (&opening, queue) in &mut self.queues {
            for approach in queue.give_turns(world, &self.rules, &mut self.flow_trials, openings, opening, TICK)? {
                if let Some(walk) = walks.get_mut(approach.traveller as usize) {
                    walk.stride = walk.stride.min(approach.allowed);
                }
            }
        }
        Ok(())
    }

    fn hold_in_file(&self, world: &World, walks: &mut [Walk]) {
        let (mut places, mut people) = (Vec::new(), Vec::new());
        for (at, walk) in walks.iter_mut().enumerate() {
            let HiddenAgent { traveller, bottlenecks, .. } = walk.hidden;
            walk.slack = walk.slack.min(bottlenecks.to_corridor(walk.distance) - walk.stride - 2.0 * traveller.radius);
            if let Some(one) = InFile::traveller(world.building(), traveller, bottlenecks, walk.distance, walk.stride) {
                places.push(at);
                people.push(one);
            }
        }
        if people.is_empty() {
            return;
        }
        let stays_put = |agent: &Agent| agent.preferred_speed() == 0.0 || agent.status() == Status::Driven;
        let seen = world.agents().filter(|agent| is_walking(agent) || stays_put(agent));
        people.extend(seen.filter_map(|agent| InFile::body(world.building(), agent, TICK, self.rules.passing_room)));
        keep_order(&mut people, world.building(), TICK, self.rules.time_gap);
        places.into_iter().zip(people).for_each(|(at, one)| walks[at].stride = one.stride);
    }
}

fn is_walking(agent: &Agent) -> bool {
    agent.status().is_underway() && agent.preferred_speed() > 0.0
}

impl<'a> Walk<'a> {
    fn new(hidden: &'a HiddenAgent, time: f64) -> Self {
        Self { hidden, distance: hidden.distance(time), stride: hidden.traveller.speed * TICK, slack: f32::INFINITY }
    }

    /// Who it is, how it is held up in this tick, and when it is checked again.
    fn outcome(&self, tick: u64) -> (AgentId, Option<Hold>, Option<u64>) {
        let Traveller { id, speed, ref itinerary, .. } = self.hidden.traveller;
        if speed > 0.0 && self.distance >= itinerary.length() {
            return (id, None, None);
        }
        let is_held = self.stride < speed * TICK;
        let hold = is_held.then(|| Hold { time: time_of(tick), distance: self.distance, speed: self.stride / TICK });
        // Half of the way, since a queue may grow towards it meanwhile.
        let ticks = if is_held { 1.0 } else { (self.slack / (2.0 * speed * TICK)).max(1.0) };
        (id, hold, ticks.is_finite().then(|| tick.saturating_add(ticks as u64)))
    }
}
