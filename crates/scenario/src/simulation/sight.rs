//! Smoke and wayfinding in a run.

use passerby_wayfinding::{Lesson, Wayfinding};

use super::{PUNCTUALITY, Simulation};
use crate::problem::Problem;

/// A jump stops this often for people to look round, in seconds.
const LOOKS_IN_A_JUMP: f64 = 2.0;
/// Those in a jump or in the fog take up a change in the smoke this often, in seconds.
const SMOKE_NEWS: f64 = 2.0;

impl Simulation {
    /// What people learnt in the present frame, or in the jump that led to it. Exits and signs count from 0, in the
    /// order of the [header's](Self::header) features.
    pub fn lessons(&self) -> &[Lesson] {
        &self.lessons
    }

    /// Who knows which exits, and what can be seen from where.
    pub fn wayfinding(&self) -> &Wayfinding {
        &self.wayfinding
    }

    pub(super) fn update_smoke(&mut self) -> Result<(), Problem> {
        let time = self.time() + PUNCTUALITY;
        let is_news =
            time % SMOKE_NEWS < self.setup.dt && self.smoke_changes(time - SMOKE_NEWS.max(self.setup.dt), time);
        if let Some(active) = self.progress.fog.as_mut().filter(|_| is_news) {
            active.fog.lift(&mut self.world)?;
        }
        Ok(self.setup.site.smoke.iter().try_for_each(|it| self.world.set_visibility(it.id, it.visibility_at(time)))?)
    }

    fn smoke_changes(&self, from: f64, to: f64) -> bool {
        self.setup.site.smoke.iter().any(|smoke| smoke.visibility_at(from) != smoke.visibility_at(to))
    }

    pub(super) fn update_wayfinding(&mut self) -> Result<(), Problem> {
        let fog = self.progress.fog.as_ref().map(|active| &active.fog);
        self.wayfinding.update_with_hidden(&mut self.world, |building, agent| fog?.stand_in_for(building, agent))?;
        self.lessons.extend(self.wayfinding.take_lessons());
        Ok(())
    }

    /// The time at which a jump to `end` must stop for a look round or a change in the smoke.
    pub(super) fn pause_for_sight(&self, end: f64) -> Option<f64> {
        let now = self.time() + PUNCTUALITY;
        if !self.wayfinding.is_empty() || (self.setup.has_strangers && self.next_source().is_some()) {
            return Some(self.time() + LOOKS_IN_A_JUMP);
        }
        let steps = if self.setup.site.smoke.is_empty() { 0 } else { ((end - now) / SMOKE_NEWS) as u32 };
        let later = (1..=steps).map(|step| self.time() + f64::from(step) * SMOKE_NEWS);
        later.into_iter().find(|&time| self.smoke_changes(now, time + PUNCTUALITY))
    }
}
