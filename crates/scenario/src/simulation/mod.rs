//! A scenario as it runs.

mod checkpoint;
mod control;
mod entrances;
mod exits;
mod fastforward;
mod frames;
mod journeys;
mod knowledge;
mod recorder;
mod sight;
mod sources;
mod summary;
mod timeline;
mod viewsheds;

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use glam::Vec2;
use passerby_core::{Agent, LevelId, ObstacleId, World};
use passerby_eye::Eye;
use passerby_files::Point;
use passerby_journeys::{Journeys, Visit};
use passerby_wayfinding::{Lesson, Wayfinding};
use serde::Serialize;

pub use self::exits::{Departure, ExitUse};
use self::fastforward::ActiveFog;
pub use self::recorder::Recorder;
use self::summary::Arrivals;
pub use self::summary::{Straggler, Summary};
pub use self::viewsheds::Viewsheds;
use crate::Error;
use crate::build::{Built, Setup};
use crate::problem::Problem;

/// Times are met to within this, since a frame's time is rounded.
const PUNCTUALITY: f64 = 1e-6;
/// How long a run without a `duration` may last, in seconds.
const LONGEST_OPEN_RUN: f64 = 3600.0;

/// What changes during a run, besides the world. Its layout is part of the checkpoint format.
#[derive(Clone, Debug, Default, Serialize)]
struct Progress {
    frame: u64,
    /// How much of the timeline is behind.
    happened: usize,
    /// How many people each source has made.
    made: Vec<u64>,
    /// The obstacles that have come and not gone, by their index in the file.
    obstacles: BTreeMap<usize, ObstacleId>,
    arrivals: Arrivals,
    fog: Option<ActiveFog>,
}

/// A scenario being run, frame by frame.
#[derive(Debug)]
pub struct Simulation {
    pub(crate) world: World,
    pub(crate) setup: Setup,
    progress: Progress,
    /// For each exit, how many have left by it, and when the first and the last did.
    exits: Vec<(u64, f64, f64)>,
    pub(crate) journeys: Journeys,
    pub(crate) wayfinding: Wayfinding,
    /// Those of the present frame.
    departures: Vec<Departure>,
    visits: Vec<Visit>,
    lessons: Vec<Lesson>,
    /// For each source, the revision of the floor on which it last found no room, so that it does not look again.
    covered: Vec<Option<u64>>,
    agent_steps: u64,
    stepping: Duration,
}

impl Simulation {
    pub(crate) fn start(Built { world, journeys, wayfinding, setup }: Built) -> Result<Self, Problem> {
        let progress = Progress { made: vec![0; setup.sources.len()], ..Progress::default() };
        let (covered, began) = (vec![None; setup.sources.len()], Instant::now());
        let (exits, departures, visits) = (vec![Default::default(); setup.site.exits.len()], Vec::new(), Vec::new());
        let mut simulation = Self {
            world,
            setup,
            progress,
            exits,
            journeys,
            wayfinding,
            lessons: Vec::new(),
            departures,
            visits,
            covered,
            agent_steps: 0,
            stepping: Duration::ZERO,
        };
        simulation.open_frame()?;
        // The first routes are planned here, and count as stepping.
        simulation.stepping = began.elapsed();
        Ok(simulation)
    }

    /// Moves on to the next frame or, where the scenario has a jump, to the frame at its end.
    pub fn step(&mut self) -> Result<(), Error> {
        let (began, present) = (Instant::now(), self.world.agents().len() as u64);
        self.leave_frame();
        if let Some(frame) = self.end_of_jump() {
            self.jump_to_frame(frame)?;
        } else {
            self.world.step(self.setup.dt).map_err(|error| Error::new(error.to_string()))?;
            self.progress.frame += 1;
            self.open_frame()?;
        }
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
        let is_empty = || self.world.agents().len() == 0 && self.world.absent().next().is_none();
        let is_settled = || self.progress.happened == self.setup.timeline.len() && self.is_at_rest();
        let nobody_walks = is_empty() || (self.setup.duration.is_none() && is_settled());
        let may_be_uncovered = self.progress.happened < self.setup.timeline.len() && self.held_back() > 0;
        self.progress.frame >= self.last_frame() || (nobody_walks && self.next_source().is_none() && !may_be_uncovered)
    }

    /// The number of the present frame, from 0.
    pub fn frame(&self) -> u64 {
        self.progress.frame
    }

    /// The frame at which the run ends if it has not before.
    pub fn last_frame(&self) -> u64 {
        (self.setup.duration.unwrap_or(LONGEST_OPEN_RUN) / self.setup.dt + 1e-6) as u64
    }

    /// The time of the present frame, in seconds.
    pub fn time(&self) -> f64 {
        self.progress.frame as f64 * self.setup.dt
    }

    /// The world. Its coordinates are about a local origin: see [`Self::to_map`].
    pub fn world(&self) -> &World {
        &self.world
    }

    /// The world, to change or to look through an agent's eyes. Leave stepping to [`Self::step`].
    pub fn world_mut(&mut self) -> &mut World {
        &mut self.world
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

    /// Whatever is due at the present frame, so that those who enter now are in it.
    fn open_frame(&mut self) -> Result<(), Problem> {
        self.apply_due_changes(self.time())?;
        self.move_blocked_entrances()?;
        self.update_smoke()?;
        self.world.admit();
        self.update_journeys()?;
        self.update_wayfinding()?;
        self.update_fog()?;
        self.count_arrivals();
        Ok(())
    }

    fn leave_frame(&mut self) {
        self.departures.clear();
        self.visits.clear();
        self.lessons.clear();
    }

    /// Adds those of the world's last step.
    fn count_arrivals(&mut self) {
        self.progress.arrivals.count(&self.world);
        for departure in exits::departures(&self.world, &self.setup.site) {
            if let Some((count, first, last)) = departure.exit.map(|exit| &mut self.exits[exit]) {
                *first = if *count == 0 { departure.time } else { first.min(departure.time) };
                (*count, *last) = (*count + 1, last.max(departure.time));
            }
            self.departures.push(departure);
        }
    }
}
