//! Jumps and fog in a run.

use glam::Vec2;
use passerby_core::{Agent, AgentId, Status};
use passerby_fastforward::{Fog, ViewerId};
use serde::{Deserialize, Serialize};

use super::PUNCTUALITY;
use super::Simulation;
use crate::Error;
use crate::build::Change;
use crate::problem::{Problem, Under};

/// The fog while it lies, and the viewers that the scenario has put in it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct ActiveFog {
    pub(super) fog: Fog,
    pub(super) viewers: Vec<ViewerId>,
}

impl Simulation {
    /// For spraying and erasing markers between steps, in the [world's coordinates](Self::to_world).
    ///
    /// A checkpoint does not hold what is added here: add the same again to the simulation that resumes.
    pub fn marker_edits(&self) -> &passerby_fastforward::MarkerEdits {
        &self.setup.marker_edits
    }

    /// Moves on to the first frame at or after `time`, in seconds, by a jump and not by steps. Sources and events act
    /// on the way.
    pub fn jump_to(&mut self, time: f64) -> Result<(), Error> {
        if !(self.time() - PUNCTUALITY..=1e8).contains(&time) {
            return Err(Error::new(format!("a jump must go forwards, and not from {:.3} s to {time} s", self.time())));
        }
        self.leave_frame();
        Ok(self.jump_to_frame(self.frame_at(time))?)
    }

    /// The fog of war, while it lies.
    pub fn fog(&self) -> Option<&Fog> {
        self.progress.fog.as_ref().map(|active| &active.fog)
    }

    /// The frame to go to from this one, if the scenario has a jump here.
    pub(super) fn end_of_jump(&self) -> Option<u64> {
        let here = self.setup.fast_forward.jumps.iter().filter(|jump| jump.contains(&self.frame()));
        let end = here.map(|jump| jump.end).max()?.min(self.last_frame());
        (end > self.frame() + 1).then_some(end)
    }

    /// A change in mid-jump splits it in two.
    pub(super) fn jump_to_frame(&mut self, last: u64) -> Result<(), Problem> {
        while self.frame() < last {
            let next_change = self.setup.timeline.get(self.progress.happened).map(|next| self.frame_at(next.time));
            let pause = self.pause_for_sight(last as f64 * self.setup.dt).map(|time| self.frame_at(time));
            let doors = self.world.building().doors().iter().filter_map(|door| door.next_change(self.time()));
            let doors = doors.map(|time| self.frame_at(time));
            let frame =
                next_change.into_iter().chain(pause).chain(doors).min().unwrap_or(last).clamp(self.frame() + 1, last);
            let time = frame as f64 * self.setup.dt;
            self.lift_fog_for_jump()?;
            self.run_sources(time)?;
            let Self { setup, world, journeys, .. } = self;
            if journeys.travellers().next().is_some() {
                setup.fast_forward.jumper.jump_with(world, time, |world| journeys.update(world))?;
            } else {
                setup.fast_forward.jumper.jump(world, time)?;
            }
            self.progress.frame = frame;
            self.open_frame()?;
        }
        Ok(())
    }

    /// The hidden jump with the rest, since they share doors and passages.
    fn lift_fog_for_jump(&mut self) -> Result<(), Problem> {
        let Some(ActiveFog { fog, .. }) = &mut self.progress.fog else { return Ok(()) };
        // The last frame's arrivals have been counted, and the jump would forget any that lifting brings.
        self.world.step(0.0)?;
        fog.lift(&mut self.world)?;
        self.count_arrivals();
        Ok(())
    }

    fn frame_at(&self, time: f64) -> u64 {
        ((time - PUNCTUALITY) / self.setup.dt).ceil() as u64
    }

    /// Wakes the hidden whom the next timed change concerns, so that it finds them where they have got to.
    pub(super) fn wake_for_next_change(&mut self) -> Result<(), Problem> {
        let Some(ActiveFog { fog, .. }) = &mut self.progress.fog else { return Ok(()) };
        let (Change::Goal(recipients, _) | Change::Speed(recipients, _)) =
            &self.setup.timeline[self.progress.happened].change
        else {
            return Ok(fog.lift(&mut self.world)?);
        };
        let told =
            self.world.absent().filter(|agent| agent.status() == Status::Suspended && recipients.includes(agent));
        let told: Vec<AgentId> = told.map(|agent| agent.id()).collect();
        Ok(fog.wake(&mut self.world, told)?)
    }

    pub(super) fn update_fog(&mut self) -> Result<(), Problem> {
        let (Some(setup), time) = (&self.setup.fast_forward.fog, self.time() + PUNCTUALITY) else { return Ok(()) };
        if !setup.during.contains(&time) {
            return self.progress.fog.take().map_or(Ok(()), |mut active| active.fog.lift(&mut self.world)).under("fog");
        }
        let ActiveFog { fog, viewers } =
            self.progress.fog.get_or_insert_with(|| ActiveFog { fog: setup.fresh.clone(), viewers: Vec::new() });
        for viewer in viewers.drain(..) {
            fog.remove_viewer(viewer);
        }
        for viewer in setup.viewers.iter().filter(|viewer| viewer.during.contains(&time)) {
            viewers.push(fog.add_viewer(viewer.viewer_at(time))?);
        }
        fog.update(&mut self.world).map(drop).under("fog")
    }

    /// As [`World::is_at_rest`](passerby_core::World::is_at_rest), which cannot tell whether the hidden are.
    pub(super) fn is_at_rest(&self) -> bool {
        // Whoever has no route gets one only from a change to the floor.
        let is_busy = |agent: &Agent| {
            agent.status().is_underway()
                || agent.status() == Status::Waiting
                || agent.delay() > 0.0
                || agent.transfer().is_some()
        };
        let is_stranded = |(id, _)| self.world.agent(id).is_some_and(|agent| agent.status() == Status::NoRoute);
        self.fog().is_none_or(Fog::is_at_rest)
            && self.wayfinding.is_at_rest()
            && (self.journeys.is_at_rest() || self.journeys.travellers().all(is_stranded))
            && !self.world.agents().chain(self.world.absent()).any(is_busy)
    }

    /// The revealed cells for a replay: none if the fog does not lie, or if the viewers are too far apart to draw.
    pub(super) fn fog_picture(&self) -> Option<passerby_trajectory::Fog> {
        const MOST_CELLS: f32 = 1e6;
        let Some(fog) = self.fog() else {
            let everywhere = || passerby_trajectory::Fog::new(self.to_map(Vec2::splat(-1e6)), 2e6, 1, &[true]).ok();
            return self.setup.fast_forward.fog.as_ref().and_then(|_| everywhere());
        };
        let (cell, first) = (fog.cell_size(), fog.revealed_cells().next().unwrap_or_default());
        let (low, high) = fog.revealed_cells().fold((first, first), |(low, high), at| (low.min(at), high.max(at)));
        let size = Some(((high - low) / cell).round() + 1.0).filter(|size| size.element_product() <= MOST_CELLS)?;
        let centres = (0..size.y as u32).flat_map(|y| (0..size.x as u32).map(move |x| Vec2::new(x as f32, y as f32)));
        let revealed: Vec<bool> = centres.map(|centre| fog.is_revealed(low + centre * cell)).collect();
        passerby_trajectory::Fog::new(self.to_map(low - cell / 2.0), cell.into(), size.x as usize, &revealed).ok()
    }
}
