//! Smoke and wayfinding in a run.

use passerby_trajectory::{Feature, FeatureKind};
use passerby_wayfinding::{Closure, Fact, Lesson, Wayfinding};

use super::{PUNCTUALITY, Simulation};
use crate::build::Change;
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

    /// The name of the exit or the door that a lesson of the present frame is about. An obstacle goes by its number in
    /// the scenario, unless it has gone again.
    pub fn name_of(&self, fact: Fact) -> Option<String> {
        let site = &self.setup.site;
        match fact {
            Fact::Exit(exit) => site.exits.get(exit).map(|exit| exit.0.clone()),
            Fact::Shut(Closure::Door(id)) => site.doors.iter().find(|door| door.1 == id).map(|door| door.0.clone()),
            Fact::Shut(Closure::Obstacle(level, id)) => self.setup.timeline.iter().find_map(|it| match it.change {
                Change::AddObstacle(index, on, ..)
                    if on == level && self.progress.obstacles.get(&index) == Some(&id) =>
                {
                    Some((index + 1).to_string())
                }
                _ => None,
            }),
            _ => None,
        }
    }

    /// Whether the scenario has a sign, or anybody with `knows`.
    pub fn has_wayfinding(&self) -> bool {
        self.setup.has_strangers || self.signs().next().is_some()
    }

    pub(super) fn signs(&self) -> impl Iterator<Item = &Feature> {
        self.setup.site.features.iter().filter(|feature| matches!(feature.kind, FeatureKind::Sign(_)))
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
