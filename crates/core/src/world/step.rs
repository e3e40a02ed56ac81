//! One step, as a list of phases.

use std::sync::Mutex;

use rayon::prelude::*;

use super::agent_step::{StepContext, follow_route};
use super::outflow::follow_through;
use super::{Scenes, State, World, interval};
use crate::building::underfoot;
use crate::{Agent, Behaviour, Error, Event, EventKind, REACTION_TIME, Status};

/// The longest step accepted, in seconds. Anything longer is a mistake, and would look like a hang.
const LONGEST_STEP: f64 = 3600.0;
/// Agents are stored in the order of their places, renewed after this many steps, so that neighbours share a cache.
const STEPS_BETWEEN_SORTS: u64 = 64;

#[derive(Clone, Copy)]
struct Step {
    dt: f64,
    starts_frame: bool,
    moves: bool,
}

impl World {
    /// Advances the world by `dt` seconds. A step of 0 does nothing, and one longer than [`REACTION_TIME`] is split.
    ///
    /// The work is spread over the current rayon thread pool, and the result is the same on any number of threads.
    pub fn step(&mut self, dt: impl Into<f64>) -> Result<(), Error> {
        let dt = checked(dt.into())?;
        self.forget_last_step();
        if dt == 0.0 {
            return Ok(());
        }
        let parts = (dt / f64::from(REACTION_TIME) - 1e-4).ceil().max(1.0);
        (0..parts as u32)
            .try_for_each(|part| self.advance(Step { dt: dt / parts, starts_frame: part == 0, moves: true }))
    }

    /// As [`Self::step`], but nobody is moved: read each [`Agent::wanted_velocity`](crate::Agent::wanted_velocity),
    /// move the bodies yourself, and report where they are with [`Self::place`].
    pub fn steer(&mut self, dt: impl Into<f64>) -> Result<(), Error> {
        let dt = checked(dt.into())?;
        self.forget_last_step();
        if dt == 0.0 { Ok(()) } else { self.advance(Step { dt, starts_frame: true, moves: false }) }
    }

    pub(super) fn forget_last_step(&mut self) {
        self.events.clear();
        self.departed.clear();
    }

    /// The phases, as `docs/architecture.md` lists them.
    fn advance(&mut self, step: Step) -> Result<(), Error> {
        self.enter();
        self.index();
        self.route(step.dt);
        self.give_turns(step.dt);
        self.decide_together(|world| world.perceive_steer_and_move(Step { moves: false, ..step }))?;
        let first_event = self.events.len();
        self.perceive_steer_and_move(step)?;
        self.arrive(step, first_event);
        self.advance_clock(step.dt);
        self.run_passages(step.dt);
        Ok(())
    }

    fn index(&mut self) {
        self.refresh_index();
        if self.state.steps.is_multiple_of(STEPS_BETWEEN_SORTS) {
            self.order.clear();
            let present = self.state.roster.present().len();
            self.order.extend(self.indexes.sources().filter(|&source| source < present).map(|source| source as u32));
            if self.state.building.chart_count() > 1 {
                self.order.sort_by_key(|&source| self.state.roster.present()[source as usize].footing.chart);
            }
            self.state.roster.rearrange(&mut self.order);
        }
    }

    fn route(&mut self, dt: f64) {
        self.survey_passages();
        self.follow_routes(dt as f32);
    }

    pub(super) fn follow_routes(&mut self, dt: f32) {
        let State { building, roster, outflow, seed, time, steps, .. } = &mut self.state;
        let scenes = Scenes { building, indexes: &self.indexes, seed: *seed, time: *time };
        let follow =
            |agent: &mut Agent| follow_route(agent, &scenes.of(agent.footing.chart), &*self.router, *steps, dt);
        roster.present_mut().par_iter_mut().with_min_len(32).for_each(follow);
        outflow.iter_mut().for_each(follow);
        // Bodies in the index lag behind their agents from here on.
        self.index_state.invalidate();
    }

    fn perceive_steer_and_move(&mut self, step: Step) -> Result<(), Error> {
        let (first_event, charts) = (self.events.len(), self.state.building.chart_count() as u32);
        if charts > 1 && self.behaviours.iter_mut().any(|behaviour| behaviour.perception_mut().prepares_each_scene()) {
            (0..charts).try_for_each(|chart| self.serve(step, Some(chart)))?;
        } else {
            self.serve(step, None)?;
        }
        if !self.state.outflow.is_empty() {
            let is_with_outflow = |event: &mut Event| match event.kind {
                EventKind::Bump(other) | EventKind::Coordination(other) => self.state.roster.get(other).is_none(),
                _ => false,
            };
            self.events.extract_if(first_event.., is_with_outflow).for_each(drop);
        }
        Ok(())
    }

    /// Steps those in one chart, or else everybody. After the perceptions are prepared, each phase reads only the index
    /// and the agent itself, so one pass does them all while its data is in cache.
    fn serve(&mut self, Step { dt, starts_frame, moves }: Step, chart: Option<u32>) -> Result<(), Error> {
        let State { building, roster, outflow, seed, time, last_dt, .. } = &mut self.state;
        let scenes = Scenes { building, indexes: &self.indexes, seed: *seed, time: *time };
        let is_served = |agent: &Agent| chart.is_none_or(|chart| chart == agent.footing.chart);
        if chart.is_some() && !roster.present().iter().chain(&*outflow).any(is_served) {
            return Ok(());
        }
        for (behaviour, id) in self.behaviours.iter_mut().zip(0..) {
            let looks = |agent: &&Agent| agent.behaviour.0 == id && !agent.driven && agent.status != Status::Riding;
            let viewers = roster.present().iter().chain(&*outflow).filter(|agent| is_served(agent)).filter(looks);
            let usual = behaviour.perception_mut().interval();
            let mut viewers = viewers.filter(|agent| interval::looks(agent, usual, scenes.time));
            behaviour
                .perception_mut()
                .prepare(&scenes.of(chart.unwrap_or(0)), &mut viewers)
                .map_err(Error::Perception)?;
        }
        let behaviours: Vec<_> = self.behaviours.iter_mut().map(Behaviour::parts).collect();
        let context = StepContext {
            scenes,
            turns: &self.turns,
            behaviours: &behaviours,
            router: &*self.router,
            dt: (dt as f32).min(REACTION_TIME),
            last_dt: *last_dt,
            ends_at: *time + dt,
            starts_frame,
            moves,
            events: Mutex::new(&mut self.events),
            revisions: Mutex::new(&mut self.revisions),
        };
        match chart {
            None => context.step_in_parallel(roster.present_mut()),
            Some(_) => context
                .step_in_parallel(&mut Vec::from_iter(roster.present_mut().iter_mut().filter(|it| is_served(it)))),
        }
        let mut unreported = (Vec::new(), Default::default());
        StepContext { events: Mutex::new(&mut unreported.0), revisions: Mutex::new(&mut unreported.1), ..context }
            .step_agents(&mut Vec::from_iter(outflow.iter_mut().filter(|agent| is_served(agent))));
        Ok(())
    }

    fn arrive(&mut self, Step { dt, moves, .. }: Step, first_event: usize) {
        self.count_turns(dt);
        self.find_footing();
        self.end_outflow(|agent| !moves || agent.status != Status::Walking);
        self.count_and_remove(first_event, moves);
    }

    fn advance_clock(&mut self, dt: f64) {
        self.state.time += dt;
        self.state.steps += 1;
        self.state.last_dt = dt as f32;
    }

    fn find_footing(&mut self) {
        let State { building, roster, outflow, .. } = &mut self.state;
        if building.varies_speed() {
            let on_foot =
                roster.present_mut().par_iter_mut().with_min_len(512).filter(|agent| agent.status != Status::Riding);
            on_foot.for_each(|agent| underfoot::update(agent, building));
            outflow.iter_mut().for_each(|agent| underfoot::update(agent, building));
        }
    }

    /// The arrive phase for those who have been landed, and have their events from `first_event` on.
    pub(super) fn remove_arrived(&mut self, first_event: usize) {
        self.settle_landed(first_event);
        self.count_and_remove(first_event, false);
    }

    /// Counts the events from `first_event` on, and takes out those who have arrived and do not stay. Those who have
    /// `walked` out through an exit join the outflow.
    fn count_and_remove(&mut self, first_event: usize, walked: bool) {
        self.events[first_event..]
            .sort_unstable_by_key(|event| (event.time.to_bits(), event.number, event.agent, event.kind));
        let State { building, roster, outflow, tally, .. } = &mut self.state;
        for event in &self.events[first_event..] {
            match event.kind {
                EventKind::Bump(other) => tally.bumps += u64::from(event.agent < other),
                EventKind::Fault => tally.faults += 1,
                EventKind::Arrived => tally.arrived += 1,
                _ => {}
            }
            let leaves =
                roster.get(event.agent).is_some_and(|agent| agent.status == Status::Arrived && !agent.goal.stay);
            if leaves && event.kind == EventKind::Arrived {
                self.departed.extend(roster.take(event.agent));
                match self
                    .departed
                    .last()
                    .filter(|_| walked)
                    .and_then(|agent| follow_through(agent, building.floor(agent.footing.level)))
                {
                    Some(body) => outflow.push(body),
                    None => roster.retire(event.agent),
                }
                tally.left += 1;
            }
        }
    }
}

fn checked(dt: f64) -> Result<f64, Error> {
    if (0.0..=LONGEST_STEP).contains(&dt) {
        return Ok(dt);
    }
    Err(Error::invalid("dt", format!("must be between 0 and {LONGEST_STEP} seconds, not {dt}")))
}
