//! A simulation with what Python adds to it: a model that calls back, driven agents, and a recording.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use passerby_core::{Agent, AgentId, Status, Vec2};
use passerby_scenario::{Recorder, Registry, Scenario, Simulation};

use crate::driving;
use crate::error::{Failure, Result};
use crate::events::Names;
use crate::model::{self, Callback};
use crate::recording::Recording;

/// For fewer people than this, waking other threads costs more than it saves.
const FEWEST_TO_SHARE: usize = 100;
/// How long a run goes on between looks at Python's signals.
const STRETCH: Duration = Duration::from_millis(50);

pub(crate) struct Session {
    pub(crate) simulation: Simulation,
    pub(crate) names: Names,
    pub(crate) callback: Option<Callback>,
    pub(crate) dt: f64,
    threads: Option<usize>,
    /// The frames that have been left behind. Until then, people can be added to one.
    recording: Option<Recording>,
    kept_frame: Option<u64>,
    /// If not, a step need not look for driven agents.
    may_have_driven: bool,
}

impl Session {
    pub(crate) fn new(scenario: &Scenario, calls_back: bool, threads: Option<usize>) -> Result<Self> {
        let callback = calls_back.then(Callback::default);
        let with_model = |registry: Registry, model| registry.with_model_instance(model::NAME, "vision", model);
        let simulation = scenario.build_with(&callback.clone().into_iter().fold(Registry::default(), with_model))?;
        let (names, dt) = (Names::of(&simulation), simulation.header().frame_rate.recip());
        Ok(Self { simulation, names, callback, dt, threads, recording: None, kept_frame: None, may_have_driven: false })
    }

    /// How many threads the next step should use, if not all. A Python model is called on its caller's.
    pub(crate) fn threads(&self) -> Option<usize> {
        let is_small = self.simulation.world().agents().len() < FEWEST_TO_SHARE;
        if self.callback.is_some() { Some(1) } else { self.threads.or(is_small.then_some(1)) }
    }

    /// A step or a jump in which the Python model raises is taken back.
    pub(crate) fn step(&mut self, records: bool, jump_to: Option<f64>) -> Result<()> {
        if records || self.kept_frame == Some(self.simulation.frame()) {
            let recording = self.recording.get_or_insert_with(|| Recording::new(&self.simulation));
            records.then(|| recording.check_room()).transpose()?;
            recording.capture(&self.simulation, &self.names);
        }
        let before = self.callback.as_ref().map(|_| self.simulation.checkpoint()).transpose()?;
        let next_frame = self.simulation.frame() + 1;
        let goals = Vec::from_iter(self.driven().map(|agent| (agent.id(), agent.goal().clone())));
        let moved = if let Some(time) = jump_to { self.simulation.jump_to(time) } else { self.simulation.step() };
        if let Err(error) = moved {
            before.map_or(Ok(()), |before| self.simulation.resume_from(&before[..]))?;
            return Err(self.callback.as_ref().and_then(Callback::take_raised).map_or(error.into(), Failure::from));
        }
        // A robot's goal is not for the scenario's events to change.
        for (id, goal) in goals {
            if self.simulation.world().agent(id).is_some_and(|agent| *agent.goal() != goal) {
                self.simulation.world_mut().set_goal(id, goal)?;
            }
        }
        // In a jump they stay where they are.
        if self.may_have_driven && jump_to.is_none() && self.simulation.frame() == next_frame {
            let world = self.simulation.world_mut();
            self.may_have_driven = driving::advance(world, self.dt as f32)? || world.absent().next().is_some();
        }
        Ok(())
    }

    pub(crate) fn has_reached(&self, time: f64) -> bool {
        let has_time = time.is_finite() && self.simulation.frame() < self.simulation.last_frame();
        let goes_on = || has_time && self.driven().any(|agent| agent.velocity() != Vec2::ZERO);
        self.simulation.time() >= time - 1e-6 || (self.simulation.is_over() && !goes_on())
    }

    fn driven(&self) -> impl Iterator<Item = &Agent> {
        let everyone = self.simulation.world().agents().take_while(|_| self.may_have_driven);
        everyone.filter(|agent| agent.status() == Status::Driven)
    }

    /// Steps towards the time `until` for a short while.
    pub(crate) fn run_a_while(&mut self, until: f64, records: bool, files: &mut Recorder) -> Result<()> {
        let began = Instant::now();
        while !self.has_reached(until) && began.elapsed() < STRETCH {
            self.step(records, None)?;
            files.capture(&mut self.simulation)?;
        }
        Ok(())
    }

    /// Has the present frame recorded when it is left, as the last of a run.
    pub(crate) fn keep_frame(&mut self) {
        self.kept_frame = Some(self.simulation.frame());
    }

    /// What has been recorded and, if `records` or a run ended there, the present frame.
    pub(crate) fn recording(&self, records: bool) -> Recording {
        let mut recording = self.recording.clone().unwrap_or_else(|| Recording::new(&self.simulation));
        if records || self.kept_frame == Some(self.simulation.frame()) {
            recording.capture(&self.simulation, &self.names);
        }
        recording
    }

    /// After a checkpoint has been read, whose past is not what was recorded.
    pub(crate) fn start_afresh(&mut self) {
        (self.recording, self.kept_frame, self.may_have_driven) = (None, None, true);
    }

    pub(crate) fn drive(&mut self, id: AgentId, velocity: Vec2) -> Result<()> {
        self.simulation.drive(id)?;
        self.may_have_driven = true;
        let world = self.simulation.world_mut();
        let Some((position, status)) = world.agent(id).map(|agent| (agent.position(), agent.status())) else {
            return Ok(());
        };
        world.place(id, position, velocity)?;
        // A driven agent does not wait for its spot to be free.
        if status == Status::Waiting {
            world.admit();
        }
        Ok(())
    }

    /// The agents with these numbers, whether on the floor, hidden or yet to enter.
    pub(crate) fn find(&self, numbers: &[i64]) -> Result<Vec<&Agent>> {
        let world = self.simulation.world();
        let mut everyone = world.agents().chain(world.absent());
        let missing = |number| Failure::new(format!("there is no agent {number}: it has left, or never was"));
        if let [number] = *numbers {
            return Ok(vec![
                everyone.find(|agent| i64::from(agent.number()) == number).ok_or_else(|| missing(number))?,
            ]);
        }
        let by_number: HashMap<i64, &Agent> = everyone.map(|agent| (agent.number().into(), agent)).collect();
        numbers.iter().map(|number| by_number.get(number).copied().ok_or_else(|| missing(*number))).collect()
    }

    pub(crate) fn ids(&self, numbers: &[i64]) -> Result<Vec<AgentId>> {
        Ok(self.find(numbers)?.into_iter().map(Agent::id).collect())
    }

    /// The agent with this number, if it is somewhere from which it can look.
    pub(crate) fn viewer(&self, number: i64) -> Result<&Agent> {
        let agent = self.find(&[number])?[0];
        let why_not = match agent.status() {
            Status::Waiting => "has not entered yet",
            Status::Suspended => "is under the fog",
            Status::Riding => "is in a lift",
            _ => return Ok(agent),
        };
        Err(Failure::new(format!("agent {number} {why_not}, and perceives nothing")))
    }
}
