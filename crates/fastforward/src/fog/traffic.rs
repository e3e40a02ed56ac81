//! Holding the hidden up at doors and in single file, in coarse ticks. Only those near such a place are looked at.

use std::collections::BTreeMap;

use passerby_core::{Agent, AgentId, Building, Door, Error, Status, World};
use rayon::prelude::*;

use super::gate::{Gate, Rules};
use super::sleeper::{Hold, Sleeper};
use super::sleepers::Sleepers;
use crate::bottleneck::{
    Approach, Bottlenecks, Crossing, DoorTrials, Doors, InFile, QUEUE_REACH, RightOfWay, keep_order,
};
use crate::travel::{Itinerary, Traveller};

/// The time between checks of someone who is held up, in seconds.
const TICK: f32 = 0.5;
/// Someone in sight is in no queue at a door that is more corners away than this.
const MOST_CORNERS: usize = 32;

#[derive(Clone, Debug, Default)]
pub(super) struct Traffic {
    pub(super) rules: Rules,
    /// The first tick that has not been done.
    pub(super) tick: u64,
    /// The doors that are in use, by their numbers.
    pub(super) gates: BTreeMap<u32, Gate>,
    doors: Option<Doors>,
    door_trials: DoorTrials,
}

/// A sleeper in the present tick.
struct Walk<'a> {
    sleeper: &'a Sleeper,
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
    /// Finds the doors of a floor that is new, and the bottlenecks of any who were hidden on it before it was saved.
    pub(super) fn survey(&mut self, building: &Building, sleepers: &mut Sleepers) {
        self.doors = Some(Doors::of(building));
        self.gates.retain(|&door, _| self.doors.as_ref().is_some_and(|doors| (door as usize) < doors.all().len()));
        sleepers.iter_mut().for_each(|sleeper| self.find_bottlenecks(sleeper, building));
    }

    fn find_bottlenecks(&self, sleeper: &mut Sleeper, building: &Building) {
        if let Some(doors) =
            self.doors.as_ref().filter(|doors| !doors.all().is_empty() || !building.floor(Default::default()).is_open())
        {
            let reach = sleeper.reach() + QUEUE_REACH;
            sleeper.bottlenecks = Bottlenecks::on(&sleeper.traveller, reach, building, doors, self.rules.passing_room);
        }
    }

    /// Makes sleepers of those who are hidden at `time`, which may be between ticks. Until their first check they
    /// must not take someone else's turn at a door, or overtake in a passage.
    pub(super) fn admit(
        &self,
        world: &World,
        others: &Sleepers,
        travellers: Vec<Traveller>,
        time: f64,
    ) -> Vec<Sleeper> {
        let (check, building) = (tick_after(time), world.building());
        let span = (time_of(check) - time) as f32;
        let admit = |traveller: Traveller| {
            let mut sleeper = Sleeper { traveller, hold: None, check: None, bottlenecks: Bottlenecks::default() };
            self.find_bottlenecks(&mut sleeper, building);
            let Sleeper { traveller, bottlenecks, .. } = &sleeper;
            let door = bottlenecks.doors_from(0.0).next();
            // Someone who stands and could walk is expected to make way.
            let makes_way = traveller.itinerary.length() == 0.0 && traveller.speed > 0.0;
            if makes_way || (door.is_none() && bottlenecks.to_passage(0.0).is_infinite()) {
                return sleeper;
            }
            if traveller.since > time {
                return Sleeper { check: Some(tick_after(traveller.since)), ..sleeper };
            }
            let is_declared = |door| self.doors.as_ref().is_some_and(|doors| doors.is_declared(door));
            let is_queued = |at: &&Crossing| self.gates.get(&at.door).is_some_and(|gate| at.distance < gate.tail);
            let queue = door.filter(is_queued).or_else(|| bottlenecks.doors_from(0.0).find(|at| is_declared(at.door)));
            let speed = queue.map(|at| 0.9 * at.distance / span).filter(|&speed| speed < traveller.speed);
            Sleeper { hold: speed.map(|speed| Hold { time, distance: 0.0, speed }), check: Some(check), ..sleeper }
        };
        let mut new: Vec<Sleeper> = travellers.into_par_iter().with_min_len(64).map(admit).collect();

        let checked =
            new.iter().enumerate().filter(|(_, sleeper)| sleeper.check.is_some() && sleeper.traveller.since <= time);
        let (places, mut people): (Vec<usize>, Vec<InFile>) =
            checked.filter_map(|(at, sleeper)| Some((at, sleeper.in_file(building, time, span)?))).unzip();
        if !people.is_empty() {
            let mut others: Vec<&Sleeper> = others.checked_in(check).collect();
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

    /// Those who should plan again: at once if a door on their way has shut by its times after `since`, and on getting
    /// there if the host has shut it.
    pub(super) fn bound_through_shut_doors(&self, world: &World, sleepers: &Sleepers, since: f64) -> Vec<AgentId> {
        let (building, now, mut misled) = (world.building(), world.time(), Vec::new());
        let meets = |sleeper: &&Sleeper, is_concerned: &dyn Fn(&Door) -> bool| {
            let mut ahead = sleeper.bottlenecks.doors_from(sleeper.distance(now));
            ahead.any(|at| {
                self.doors.as_ref().and_then(|doors| doors.declared(building, at.door)).is_some_and(is_concerned)
            })
        };
        let has_shut = |door: &Door| door.opens(since) == Some(since) && door.opens(now) != Some(now);
        if building.doors().iter().any(has_shut) {
            misled.extend(sleepers.iter().filter(|it| meets(it, &has_shut)).map(|it| it.traveller.id));
        }
        let stays_shut = |door: &Door| door.delay().is_infinite();
        if building.doors().iter().any(stays_shut) {
            misled.extend(sleepers.held().filter(|it| meets(it, &stays_shut)).map(|it| it.traveller.id));
        }
        misled
    }

    /// Does every tick that has begun by the world's time and in which someone is to be checked.
    pub(super) fn catch_up(&mut self, world: &mut World, sleepers: &mut Sleepers) -> Result<(), Error> {
        while let Some((tick, due)) = sleepers.take_checks_before(tick_after(world.time())) {
            let (time, idle) = (time_of(tick), tick.saturating_sub(self.tick) as f32 * TICK);
            let position = |id| sleepers.get(id).map(|it| it.position(time)).or(world.agent(id).map(Agent::position));
            self.gates.retain(|_, gate| gate.open_tick(idle, position));
            self.tick = tick + 1;

            let mut walks: Vec<Walk> = due.iter().filter_map(|&id| Some(Walk::new(sleepers.get(id)?, time))).collect();
            self.hold_at_doors(world, time, &mut walks)?;
            self.hold_in_file(world, &mut walks);
            for gate in self.gates.values_mut() {
                let passes = |it: &Approach| walks.get(it.traveller as usize).is_some_and(|walk| walk.stride > it.gap);
                gate.close_tick(TICK, passes);
            }
            for (id, hold, check) in walks.iter().map(|walk| walk.outcome(tick)).collect::<Vec<_>>() {
                sleepers.reschedule(id, time, hold, check);
            }
        }
        Ok(())
    }

    fn hold_at_doors(&mut self, world: &mut World, time: f64, walks: &mut [Walk]) -> Result<(), Error> {
        let Some(doors) = &self.doors else { return Ok(()) };
        let farthest = self.gates.values().map(Gate::reach).fold(0.0, f32::max);
        let right_of_way =
            RightOfWay::new(time, walks.iter().map(|it| (&it.sleeper.bottlenecks, it.distance, it.stride)));
        for (at, walk) in walks.iter_mut().enumerate() {
            let Traveller { id, radius, speed, .. } = walk.sleeper.traveller;
            let barred = right_of_way.barred_door(&walk.sleeper.bottlenecks, walk.distance);
            for crossing in walk.sleeper.bottlenecks.doors_from(walk.distance) {
                let gap = crossing.distance - walk.distance;
                let slack = gap - self.gates.get(&crossing.door).map_or(0.0, Gate::reach) - walk.stride;
                walk.slack = walk.slack.min(slack);
                if slack < 0.0 {
                    let new = || Gate::new(world.building(), doors, (crossing.door, crossing.side), &self.rules);
                    let is_barred =
                        barred == Some(crossing.door) || doors.is_shut(world.building(), crossing.door, time);
                    let approach = Approach { is_barred, ..Approach::new(at, crossing.side, gap, speed, TICK) };
                    self.gates.entry(crossing.door).or_insert_with(new).join(id, radius, approach);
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
            for crossing in
                doors.along(&Itinerary::along(world.building(), agent, agent.route().take(MOST_CORNERS)), reach)
            {
                let approach = Approach::new(at, crossing.side, crossing.distance, agent.preferred_speed(), TICK);
                if approach.gap < self.gates.get(&crossing.door).map_or(0.0, Gate::reach) + approach.allowed {
                    let new = || Gate::new(world.building(), doors, (crossing.door, crossing.side), &self.rules);
                    self.gates.entry(crossing.door).or_insert_with(new).join(agent.id(), agent.radius(), approach);
                }
            }
        }
        for (&door, gate) in &mut self.gates {
            for approach in gate.marshal(world, &self.rules, &mut self.door_trials, doors, door, TICK)? {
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
            let Sleeper { traveller, bottlenecks, .. } = walk.sleeper;
            walk.slack = walk.slack.min(bottlenecks.to_passage(walk.distance) - walk.stride - 2.0 * traveller.radius);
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
    fn new(sleeper: &'a Sleeper, time: f64) -> Self {
        Self { sleeper, distance: sleeper.distance(time), stride: sleeper.traveller.speed * TICK, slack: f32::INFINITY }
    }

    /// Who it is, how it is held up in this tick, and when it is checked again.
    fn outcome(&self, tick: u64) -> (AgentId, Option<Hold>, Option<u64>) {
        let Traveller { id, speed, ref itinerary, .. } = self.sleeper.traveller;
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
