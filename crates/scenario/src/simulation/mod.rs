//! A scenario as it runs.

mod checkpoint;
mod control;
mod exits;
mod fastforward;
mod frames;
mod journeys;
mod knowledge;
mod outcomes;
mod recorder;
mod sight;
mod summary;
mod viewsheds;

use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::Vec2;
use passerby_core::{Agent, Error as CoreError, LevelId, Place, Revisions, World};
use passerby_eye::Eye;
use passerby_files::Point;
use passerby_journeys::{Journeys, Visit};
use passerby_run::{Run, System};
use passerby_wayfinding::{Lesson, Wayfinding};

use self::exits::Arrivals;
pub use self::exits::{Departure, ExitUse};
pub use self::outcomes::{Outcome, OutcomeKind};
pub use self::recorder::Recorder;
pub use self::summary::{Straggler, Summary};
pub use self::viewsheds::Viewsheds;
use crate::build::{Built, Setup};
use crate::problem::{Problem, explain};
use crate::{Error, systems};

/// A scenario being run, frame by frame.
///
/// Use it to get a scenario's results, or to watch and change it between frames. It is made by
/// [`Scenario::build`](crate::Scenario::build). A game would convert it to a `Crowd` of `passerby-crowd`.
///
/// ```
/// use passerby_scenario::Scenario;
///
/// let mut simulation = Scenario::open("circle")?.set("crowd.count", 4)?.build()?;
/// simulation.step()?;
/// assert_eq!(simulation.samples().len(), 4);
/// assert_eq!(simulation.finish()?.arrived, 4);
/// # Ok::<(), passerby_scenario::Error>(())
/// ```
#[derive(Debug)]
pub struct Simulation {
    run: Run,
    pub(crate) setup: Arc<Setup>,
    arrivals: Arrivals,
    /// Those of the present frame.
    departures: Vec<Departure>,
    visits: Vec<Visit>,
    lessons: Vec<Lesson>,
    /// Those of the run before the checkpoint that it was resumed from.
    earlier_revisions: Revisions,
    agent_steps: u64,
    stepping: Duration,
}

impl Simulation {
    pub(crate) fn start(built: Built) -> Result<Self, Problem> {
        let ((run, setup), began) = (systems::assemble(built)?, Instant::now());
        let (arrivals, departures, visits, lessons, earlier_revisions, agent_steps, stepping) = Default::default();
        let mut simulation =
            Self { run, setup, arrivals, departures, visits, lessons, earlier_revisions, agent_steps, stepping };
        simulation.advance(Run::update)?;
        // The first routes are planned here, and count as stepping.
        simulation.stepping = began.elapsed();
        Ok(simulation)
    }

    /// Moves on to the next frame or, where the scenario has a jump, to the frame at its end.
    pub fn step(&mut self) -> Result<(), Error> {
        let (began, present) = (Instant::now(), self.world().agents().len() as u64);
        self.advance(Run::step).map_err(explain)?;
        self.agent_steps += present;
        self.stepping += began.elapsed();
        Ok(())
    }

    /// Steps to the end of the run.
    pub fn finish(&mut self) -> Result<Summary, Error> {
        while !self.is_over() {
            self.step()?;
        }
        Ok(self.summary())
    }

    /// Whether the scenario's duration is up, or everybody has come and gone.
    pub fn is_over(&self) -> bool {
        let may_end_early = self.setup.duration.is_none() || self.world().is_empty();
        self.frame() >= self.last_frame() || (may_end_early && self.run.is_at_rest())
    }

    /// The number of the present frame, from 0.
    pub fn frame(&self) -> u64 {
        self.run.frame()
    }

    /// The frame at which the run ends if it has not before.
    pub fn last_frame(&self) -> u64 {
        self.setup.last_frame()
    }

    /// The time of the present frame, in seconds.
    pub fn time(&self) -> f64 {
        self.run.time()
    }

    /// The world. Its coordinates are about a local origin: see [`Self::to_map`].
    pub fn world(&self) -> &World {
        self.run.world()
    }

    /// The world, to change or to look through an agent's eyes. Leave stepping to [`Self::step`].
    pub fn world_mut(&mut self) -> &mut World {
        self.run.world_mut()
    }

    /// The run loop, for reading its systems.
    pub fn run(&self) -> &Run {
        &self.run
    }

    /// The run loop, for adding a [`System`] or a viewer.
    pub fn run_mut(&mut self) -> &mut Run {
        &mut self.run
    }

    /// The run loop with all the scenario's systems, and no summary.
    pub fn into_run(self) -> Run {
        self.run
    }

    /// A point of the world in the scenario's coordinates.
    pub fn to_map(&self, point: Vec2) -> Point {
        self.setup.site.to_map(point)
    }

    /// A point of the scenario in the world's coordinates.
    pub fn to_world(&self, point: Point) -> Vec2 {
        self.setup.site.to_world(point)
    }

    /// The level of this name, if the scenario has `[[level]]`.
    pub fn level(&self, name: &str) -> Result<LevelId, Error> {
        Ok(self.setup.site.level(Some(name))?)
    }

    /// The exit of this name, as a goal.
    pub fn exit(&self, name: &str) -> Result<Place, Error> {
        Ok(self.setup.site.exits[self.setup.site.exit_number(name)?].1.clone())
    }

    /// Those who left in the present frame, or in the jump that led to it, in order.
    pub fn departures(&self) -> &[Departure] {
        &self.departures
    }

    /// The eye of an agent that perceives by `vision`.
    pub fn eye_of(&self, agent: &Agent) -> Option<&Eye> {
        self.setup.behaviours.iter().find(|behaviour| behaviour.id == agent.behaviour())?.eye.as_ref()
    }

    /// The keys of `P` in the table `params.NAME`, as they stand for one agent: with its preset and its entry's own.
    pub fn parameters_of<P: passerby_core::Parameters>(&self, agent: &Agent, name: &str) -> Option<P> {
        let behaviour = self.setup.behaviours.iter().find(|behaviour| behaviour.id == agent.behaviour())?;
        crate::registry::Settings::new(&behaviour.params).get(name).ok()
    }

    /// What was left out or assumed in reading the scenario, to be shown to the user. [`Self::findings`] has more.
    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        self.setup.warnings.iter().map(String::as_str)
    }

    fn revisions(&self) -> Revisions {
        let mut revisions = self.earlier_revisions;
        revisions += self.world().revisions();
        revisions
    }

    /// One of the systems that every scenario has.
    pub(crate) fn system<S: System>(&self) -> &S {
        self.run.system().expect("every scenario has the same systems")
    }

    /// Moves the run on, and keeps what happened.
    fn advance(&mut self, how: impl FnOnce(&mut Run) -> Result<(), CoreError>) -> Result<(), CoreError> {
        how(&mut self.run)?;
        let (events, departed) = self.run.take_events();
        self.departures = self.arrivals.count(&events, &departed, self.run.world(), &self.setup.site);
        self.visits = self.run.with_system(|journeys: &mut Journeys, _| Ok(journeys.take_visits()))?;
        self.lessons = self.run.with_system(|wayfinding: &mut Wayfinding, _| Ok(wayfinding.take_lessons()))?;
        Ok(())
    }
}
