//! One step, as a list of phases.

use std::sync::Mutex;

use rayon::prelude::*;

use super::agent_step::{StepContext, follow_route};
use super::outflow::follow_through;
use super::{State, World};
use crate::{Behaviour, BehaviourId, Error, Event, EventKind, REACTION_TIME, Scene, Status};

/// The longest step accepted, in seconds. Anything longer is a mistake, and would look like a hang.
const LONGEST_STEP: f64 = 3600.0;
/// Agents are stored in the order of their places, renewed after this many steps, so that neighbours share a cache.
const STEPS_BETWEEN_SORTS: u64 = 64;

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
        (0..parts as u32).try_for_each(|part| self.advance(dt / parts, part == 0, true))
    }

    /// As [`Self::step`], but nobody is moved: read each [`Agent::wanted_velocity`](crate::Agent::wanted_velocity),
    /// move the bodies yourself, and report where they are with [`Self::place`].
    pub fn steer(&mut self, dt: impl Into<f64>) -> Result<(), Error> {
        let dt = checked(dt.into())?;
        self.forget_last_step();
        if dt == 0.0 { Ok(()) } else { self.advance(dt, true, false) }
    }

    pub(super) fn forget_last_step(&mut self) {
        self.events.clear();
        self.departed.clear();
    }

    fn advance(&mut self, dt: f64, starts_frame: bool, moves: bool) -> Result<(), Error> {
        self.let_in();
        self.refresh_index();
        self.keep_sorted();
        self.route(dt as f32);
        self.prepare_perceptions()?;
        let first_event = self.events.len();
        self.perceive_steer_and_move(dt, starts_frame, moves);
        self.end_outflow(|agent| !moves || agent.status != Status::Walking);
        self.count_and_remove(first_event, moves);
        self.state.time += dt;
        self.state.steps += 1;
        self.state.last_dt = dt as f32;
        Ok(())
    }

    fn keep_sorted(&mut self) {
        if self.state.steps.is_multiple_of(STEPS_BETWEEN_SORTS) {
            self.order.clear();
            let present = self.state.roster.present().len();
            self.order.extend(self.index.sources().filter(|&source| source < present).map(|source| source as u32));
            self.state.roster.rearrange(&mut self.order);
        }
    }

    fn route(&mut self, dt: f32) {
        let State { floor, roster, outflow, seed, time, steps, .. } = &mut self.state;
        let scene = Scene { floor, index: &self.index, seed: *seed, time: *time };
        let agents = roster.present_mut().par_iter_mut().with_min_len(32);
        agents.for_each(|agent| follow_route(agent, &scene, &*self.router, *steps, dt));
        outflow.iter_mut().for_each(|agent| follow_route(agent, &scene, &*self.router, *steps, dt));
        // Bodies in the index lag behind their agents from here on.
        self.index_state.invalidate();
    }

    fn prepare_perceptions(&mut self) -> Result<(), Error> {
        let scene = self.state.scene(&self.index);
        for (behaviour, id) in self.behaviours.iter_mut().zip(0..) {
            let everyone = self.state.roster.present().iter().chain(&self.state.outflow);
            let mut viewers = everyone.filter(|agent| agent.behaviour == BehaviourId(id) && !agent.driven);
            behaviour.perception_mut().prepare(&scene, &mut viewers).map_err(Error::Perception)?;
        }
        Ok(())
    }

    /// These phases read only the index and the agent itself, so one pass does them all while its data is in cache.
    fn perceive_steer_and_move(&mut self, dt: f64, starts_frame: bool, moves: bool) {
        let State { floor, roster, outflow, seed, time, last_dt, .. } = &mut self.state;
        let (first_event, mut unreported) = (self.events.len(), (Vec::new(), Default::default()));
        let behaviours: Vec<_> = self.behaviours.iter_mut().map(Behaviour::parts).collect();
        let context = StepContext {
            scene: Scene { floor, index: &self.index, seed: *seed, time: *time },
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
        let agents = roster.present_mut();
        // Small batches, since every thread waits for the last one.
        let batch = (agents.len() / (8 * rayon::current_num_threads())).clamp(8, 32);
        agents.par_chunks_mut(batch).with_max_len(1).for_each(|agents| context.step_agents(agents));
        if !outflow.is_empty() {
            StepContext { events: Mutex::new(&mut unreported.0), revisions: Mutex::new(&mut unreported.1), ..context }
                .step_agents(outflow);
            let is_with_outflow = |event: &mut Event| match event.kind {
                EventKind::Bump(other) | EventKind::Coordination(other) => roster.get(other).is_none(),
                _ => false,
            };
            self.events.extract_if(first_event.., is_with_outflow).for_each(drop);
        }
    }

    /// The arrive phase for those who have been landed, and have their events from `first_event` on.
    pub(super) fn remove_arrived(&mut self, first_event: usize) {
        self.settle_landed(first_event);
        self.count_and_remove(first_event, false);
    }

    /// Counts the events from `first_event` on, and takes out those who have arrived and do not stay. Those who have
    /// `walked` through a doorway join the outflow.
    fn count_and_remove(&mut self, first_event: usize, walked: bool) {
        self.events[first_event..]
            .sort_unstable_by_key(|event| (event.time.to_bits(), event.number, event.agent, event.kind));
        let State { floor, roster, outflow, tally, .. } = &mut self.state;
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
                match self.departed.last().filter(|_| walked).and_then(|agent| follow_through(agent, floor)) {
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
