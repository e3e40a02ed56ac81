//! The loop: step or jump, and then update the systems and the fog.

mod fog;
mod log;
mod saved;
mod system;
mod systems;

use std::fmt;
use std::ops::Range;

use passerby_core::{Agent, Error, Event, REACTION_TIME, Status, World, ensure_within};
use passerby_fastforward::{Fog, FogGrid, Jumper};

use self::fog::FogOfWar;
use self::log::Log;
pub use self::saved::SavedRun;
use self::system::AnySystem;
pub use self::system::System;

/// Times are met to within this many seconds, since a clock that adds up tenths drifts by rounding.
const PUNCTUALITY: f64 = 1e-6;
/// The latest time that a jump may go to, in seconds.
const LATEST: f64 = 1e8;

/// A world with its [systems](crate::System) and its fog of war, moved on frame by frame.
///
/// Use it to add a system, and from within one to read and change the world. The crate's front page has an example.
pub struct Run {
    world: World,
    time_step: f64,
    jumper: Jumper,
    jumps: Vec<Range<u64>>,
    fog: FogOfWar,
    /// In the order of their updates. A system's place is empty while it acts.
    systems: Vec<Option<Box<dyn AnySystem>>>,
    log: Log,
}

impl Run {
    /// A run with no systems yet, whose frames last `time_step` seconds.
    pub fn new(world: World, time_step: f64) -> Result<Self, Error> {
        let fog = FogOfWar { fog: Fog::new(FogGrid::default())?, viewers: 0, is_kept: false };
        let (jumper, jumps, systems, log) = Default::default();
        let mut run = Self { world, time_step, jumper, jumps, fog, systems, log };
        run.set_time_step(time_step).map(|()| run)
    }

    /// Changes the length of a frame, in seconds.
    pub fn set_time_step(&mut self, time_step: f64) -> Result<(), Error> {
        ensure_within("time_step", time_step as f32, 1e-4..=60.0).map(|()| self.time_step = time_step)
    }

    /// Sets how jumps are made, and the ranges of frames over which [`Self::step`] jumps.
    #[must_use]
    pub fn with_jumps(self, jumper: Jumper, jumps: Vec<Range<u64>>) -> Self {
        Self { jumper, jumps, ..self }
    }

    /// Moves on to the next frame or, where a jump is planned, to the frame at its end.
    pub fn step(&mut self) -> Result<(), Error> {
        let frame = self.frame();
        let end = self.jumps.iter().filter(|jump| jump.contains(&frame)).map(|jump| jump.end).max();
        if let Some(end) = end.filter(|&end| end > frame + 1) {
            return self.jump_to(end as f64 * self.time_step);
        }
        self.begin_move()?;
        self.world.step(self.time_step)?;
        self.update()
    }

    /// Moves on to `time`, in seconds, by a jump and not by steps. It stops on the way for every change.
    pub fn jump_to(&mut self, time: f64) -> Result<(), Error> {
        if !(self.time() - PUNCTUALITY..=LATEST).contains(&time) {
            let problem = format!("must go forwards, and not from {:.3} s to {time} s", self.time());
            return Err(Error::invalid("jump", problem));
        }
        while !self.has_reached(time) {
            let until = self.next_stop().min(self.on_the_frame(time));
            // The hidden jump with the rest, since they share the queues.
            self.begin_move()?;
            self.edit()?;
            let mut is_followed = false;
            self.for_each_system(|system, run| system.begin_jump(run, until).map(|follows| is_followed |= follows))?;
            self.begin_move()?;
            let Self { world, jumper, systems, .. } = self;
            let follow = |world: &mut World| systems.iter_mut().flatten().try_for_each(|it| it.update_in_jump(world));
            if is_followed {
                jumper.jump_with(world, until, follow)?
            } else {
                jumper.jump(world, until)?
            }
            self.update()?;
        }
        Ok(())
    }

    /// Lets every system act at the present time, and then the fog. Steps and jumps end with this.
    pub fn update(&mut self) -> Result<(), Error> {
        self.for_each_system(|system, run| system.update(run))?;
        self.update_fog()
    }

    /// What has happened since the last call, in order, and those who left meanwhile.
    pub fn take_events(&mut self) -> (Vec<Event>, Vec<Agent>) {
        self.log.take(&self.world)
    }

    /// Whether nothing more will happen: nobody is on the way or still to come, and every system is at rest.
    pub fn is_at_rest(&self) -> bool {
        // Whoever has no route gets one only from a change to the floor.
        let is_busy = |agent: &Agent| {
            // Under fog a delay is never cleared: it is over once its time has passed.
            let is_over =
                agent.status() == Status::Suspended && self.has_reached(agent.start() + f64::from(agent.delay()));
            let is_due = agent.status() == Status::Waiting || (agent.delay() > 0.0 && !is_over);
            agent.status().is_underway() || is_due || agent.transfer().is_some()
        };
        !self.world.agents().chain(self.world.absent()).any(is_busy)
            && self.fog().is_none_or(Fog::is_at_rest)
            && self.systems().all(|system| system.is_at_rest(self))
    }

    /// The world as of the last update. Those under fog are in it as they were last seen.
    pub fn world(&self) -> &World {
        &self.world
    }

    /// The length of a frame, in seconds.
    pub fn time_step(&self) -> f64 {
        self.time_step
    }

    /// The number of the present frame, from 0.
    pub fn frame(&self) -> u64 {
        (self.world.time() / self.time_step).round() as u64
    }

    /// The time in seconds, without the rounding errors that the world's clock adds up.
    pub fn time(&self) -> f64 {
        self.on_the_frame(self.world.time())
    }

    /// Whether it is `time` or later, but for rounding.
    pub fn has_reached(&self, time: f64) -> bool {
        time <= self.time() + PUNCTUALITY
    }

    /// The time of a frame, if `time` differs from it by no more than the steps so far can have drifted.
    fn on_the_frame(&self, time: f64) -> f64 {
        let exact = (time / self.time_step).round() * self.time_step;
        let steps = time / self.time_step.min(REACTION_TIME.into());
        if (exact - time).abs() <= PUNCTUALITY + steps * time * f64::EPSILON { exact } else { time }
    }

    /// The time of the first frame in which a system or a passage changes, and never the present one.
    fn next_stop(&self) -> f64 {
        let of_passages = self.world.building().passages().filter_map(|(_, passage)| passage.next_change(self.time()));
        let changes = self.systems().filter_map(|system| system.next_change(self)).chain(of_passages);
        let next = changes.fold(f64::INFINITY, f64::min).max(self.time() + 2.0 * PUNCTUALITY);
        ((next - PUNCTUALITY) / self.time_step).ceil() * self.time_step
    }

    /// The world forgets its events when it moves on, so they are logged first.
    fn begin_move(&mut self) -> Result<(), Error> {
        self.ensure_no_system_acts()?;
        self.log.drain(&mut self.world)
    }
}

impl fmt::Debug for Run {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let systems = Vec::from_iter(self.systems().map(AnySystem::name));
        formatter.debug_struct("Run").field("world", &self.world).field("systems", &systems).finish_non_exhaustive()
    }
}
