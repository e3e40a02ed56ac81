//! Doors: who may cross which door in this step, and what routes should count for each.
//!
//! Those who would be there first are given the coming turns, and each is let approach just fast enough to cross at its own.

use glam::Vec2;

use crate::collision::Bound;
use crate::spatial::strips::Query;
use crate::world::{State, World};
use crate::{Agent, AgentId, Door, DoorId, Error, Nearby, Passage, REACTION_TIME, Status, ensure_within};

/// People are held back from this far before a door, or from as far as they go in a step. In metres, as are the next.
const REACH: f32 = 1.0;
/// Someone who waits for a turn stops this far before the line.
const BRINK: f32 = 0.02;
/// Someone on the far half of a flight passes over a door, or under it, from this difference in height.
const HEADROOM: f32 = 1.0;
/// The speed, in metres a second, that is reckoned for someone who makes no move towards a door.
const STANDING: f32 = 0.05;
/// Someone who takes a turn at most this many seconds late does not delay the next.
const GRACE: f64 = 0.3;
/// Delays are told to routes at this interval, in seconds, and only when they have changed by this share and a second.
const SURVEY_INTERVAL: f64 = 1.0;
const NOTABLE: f32 = 0.25;

/// What the doors do in one step.
#[derive(Debug, Default)]
pub(in crate::world) struct Turns {
    /// Sorted by agent.
    bounds: Vec<(AgentId, Bound)>,
    /// Those who may cross a door that has a rate, each with where it was.
    admitted: Vec<(usize, AgentId, Vec2)>,
    nearby: Nearby,
    /// The fastest that each goes who stands in a line, sorted by agent.
    pub(super) speeds: Vec<(AgentId, f32)>,
}

impl Turns {
    #[inline]
    pub(in crate::world) fn speed_in_line(&self, id: AgentId) -> Option<f32> {
        self.speeds.binary_search_by_key(&id, |speed| speed.0).ok().map(|at| self.speeds[at].1)
    }

    #[inline]
    pub(in crate::world) fn of(&self, id: AgentId) -> impl Iterator<Item = Bound> {
        let first = self.bounds.partition_point(|bound| bound.0 < id);
        self.bounds[first..].iter().take_while(move |bound| bound.0 == id).map(|bound| bound.1)
    }
}

impl World {
    /// Opens or shuts a door, whatever its opening times; `None` goes back to those.
    pub fn hold_door(&mut self, door: DoorId, open: Option<bool>) -> Result<(), Error> {
        self.state.building.door_mut(door)?.held_open = open;
        self.survey_doors(true);
        Ok(())
    }

    /// Lets nobody through a door with a rate before `time`: for after [landing](Self::land) people beyond it.
    pub fn set_next_turn(&mut self, door: DoorId, time: f64) -> Result<(), Error> {
        ensure_within("time", time as f32, 0.0..=1e9)?;
        self.state.building.door_mut(door)?.next_turn = time;
        Ok(())
    }

    pub(super) fn meter_doors(&mut self, dt: f64) {
        let (State { building, roster, time, .. }, Turns { bounds, admitted, nearby, .. }) =
            (&mut self.state, &mut self.turns);
        let mut misled = Vec::new();
        bounds.clear();
        admitted.clear();
        for (at, door) in building.doors().iter().enumerate() {
            let (line, index) = (door.segment(), self.indexes.of(building.chart_at(door.level().into(), Vec2::ZERO)));
            let (is_open, mut waiting) = (door.is_open(*time), Vec::new());
            let reach = line.from.distance(line.to) / 2.0 + 2.0 * REACH + index.largest_radius;
            index.query(Query::disc(line.from.midpoint(line.to), reach), nearby);
            for agent in nearby.iter().filter_map(|(body, _)| roster.get(index.bodies[body].id)) {
                let (normal, gap) = (line.nearest(agent.position) - agent.position).normalize_and_length();
                // A level's chart holds all of its flights, which may pass over the door.
                let is_overhead = agent.footing.level != door.level()
                    && (agent.footing.elevation - building.elevation(door.level())).abs() > HEADROOM;
                if agent.driven
                    || is_overhead
                    || gap > (REACH + agent.radius).max(2.0 * agent.preferred_speed * REACTION_TIME)
                {
                    continue;
                }
                if !is_open || !door.admits(normal) {
                    misled.extend(is_bound_against(agent, door).then_some(agent.id));
                    bounds.push((agent.id, Bound { normal, limit: (gap - agent.radius).max(0.0) / REACTION_TIME }));
                } else if door.rate().is_some() {
                    // The nearest may be giving way, and would let its turn go by.
                    let time_to_cross = (gap + BRINK) / agent.wanted_velocity.dot(normal).max(STANDING);
                    let rank = (!door.is_ahead_of(agent), time_to_cross.to_bits(), agent.number);
                    waiting.push((rank, agent.id, gap, normal));
                }
            }
            waiting.sort_unstable_by_key(|one| (one.0, one.1));
            let mut next = first_turn(door, *time, dt);
            for (_, id, gap, normal) in waiting {
                let turn = next;
                next += headway(door, normal);
                if turn <= *time + dt {
                    admitted.extend(roster.get(id).map(|agent| (at, id, agent.position)));
                } else {
                    let until_the_step_before = (turn - *time - dt).max(dt) as f32;
                    bounds.push((id, Bound { normal, limit: (gap - BRINK).max(0.0) / until_the_step_before }));
                }
            }
        }
        bounds.sort_by_key(|bound| bound.0);
        for id in misled {
            roster.get_mut(id).into_iter().for_each(Agent::plan_again);
        }
    }

    /// Gives a turn for each who has crossed in the step that began at the world's time.
    pub(in crate::world) fn count_turns(&mut self, dt: f64) {
        let State { building, roster, time, .. } = &mut self.state;
        for &(at, id, from) in &self.turns.admitted {
            let (door, Some(agent)) = (&mut building.doors_mut()[at], roster.get(id)) else { continue };
            // At a door that is an exit too, people leave on the threshold.
            let has_left = agent.status == Status::Arrived
                && !agent.goal.stay
                && door.segment().obstructs(from, agent.position, 2.0 * BRINK);
            if has_left || door.segment().obstructs(from, agent.position, 0.0) {
                door.next_turn = first_turn(door, *time, dt) + headway(door, agent.position - from);
            }
        }
    }

    /// The door that is shut, or has a rate, and before which an agent makes little headway.
    pub(super) fn door_awaited_by(&self, agent: &Agent) -> Option<DoorId> {
        let (State { building, time, .. }, is_slow) = (&self.state, agent.velocity.length() < agent.free_speed() / 2.0);
        let holds_up = |door: &Door| (door.rate().is_some() || !door.is_open(*time)) && door.has_in_queue(agent);
        building.door_ids().take_while(|_| is_slow).find(|door| holds_up(&building.doors()[door.index()]))
    }

    /// Works out the delay at each door, now and then or else `at_once`. Those whom a door has just cut off, or let
    /// through, plan again; the rest reconsider in their own time.
    pub(super) fn survey_doors(&mut self, at_once: bool) {
        let State { building, roster, time, last_dt, .. } = &mut self.state;
        let is_due = (*time + 1e-6) % SURVEY_INTERVAL < f64::from(*last_dt).max(1e-3);
        if !(at_once || is_due) {
            return;
        }
        let queue =
            |door: &Door| Some((door.rate()?, roster.present().iter().filter(|it| door.has_in_queue(it)).count()));
        let queues = Vec::from_iter(building.doors().iter().map(queue));
        for at in 0..queues.len() {
            // A row of gates has one delay, or routes would send everybody to whichever gate is free just now.
            let shared = building.doors_sharing_queue(at, *time).into_iter().filter_map(|door| queues[door]);
            let (rate, people) = shared.fold((0.0, 0), |sum, queue| (sum.0 + queue.0, sum.1 + queue.1));
            let (door, queueing) = (&mut building.doors_mut()[at], if people > 0 { people as f32 / rate } else { 0.0 });
            let delay = door.opens(*time).map_or(f32::INFINITY, |opens| (opens - *time) as f32 + queueing);
            if delay == door.delay || (delay - door.delay).abs() < 1.0 + NOTABLE * delay.min(door.delay) {
                continue;
            }
            let is_sudden = delay.min(door.delay) < delay.max(door.delay) / 4.0 - 5.0;
            let has_shut = delay > door.delay && !door.is_open(*time);
            (door.delay, door.delay_since) = (delay, *time);
            let is_concerned = |agent: &&mut Agent| {
                if has_shut {
                    agent.route.meets(agent.position, door.segment())
                } else {
                    agent.status == Status::NoRoute
                }
            };
            roster.all_mut().filter(|_| is_sudden).filter(is_concerned).for_each(Agent::plan_again);
        }
    }
}

fn headway(door: &Door, way: Vec2) -> f64 {
    door.rate_along(way).map_or(0.0, |rate| f64::from(rate).recip())
}

/// A door that has stood idle has no turns saved up.
fn first_turn(door: &Door, time: f64, dt: f64) -> f64 {
    if time - door.next_turn <= GRACE { door.next_turn } else { time + dt }
}

/// As someone is who was making for the next gate, and has been pushed through this one.
fn is_bound_against(agent: &Agent, door: &Door) -> bool {
    let mut ways = agent.route.ways(agent.position).take(3);
    agent.status.is_underway()
        && agent.footing.level == door.level()
        && ways.any(|(from, to)| !door.admits(to - from) && door.segment().obstructs(from, to, 0.0))
}
