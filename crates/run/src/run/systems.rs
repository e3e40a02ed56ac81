//! Adding systems, and finding them again.

use std::any::Any;

use passerby_core::Error;

use super::Run;
use super::system::AnySystem;
use crate::System;

impl Run {
    /// Adds a system, which is updated after those that were added before it. To go on from a save, add the same
    /// systems first.
    pub fn add_system(&mut self, system: impl System) {
        self.systems.push(Some(Box::new(system)));
    }

    /// The first system of this type. A system does not find itself.
    pub fn system<S: System>(&self) -> Option<&S> {
        self.systems().find_map(|system| (system as &dyn Any).downcast_ref())
    }

    /// Lends the first system of this type to `act`, together with the rest of the run.
    pub fn with_system<S: System, T>(
        &mut self,
        act: impl FnOnce(&mut S, &mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let missing = || Error::invalid(S::NAME, "is not a system of this run, or is acting already");
        let is_wanted =
            |place: &Option<Box<dyn AnySystem>>| place.as_deref().is_some_and(|it| (it as &dyn Any).is::<S>());
        let at = self.systems.iter().position(is_wanted).ok_or_else(missing)?;
        self.lend(at, |system, run| act((system as &mut dyn Any).downcast_mut().ok_or_else(missing)?, run))
    }

    pub(super) fn systems(&self) -> impl Iterator<Item = &dyn AnySystem> {
        self.systems.iter().flatten().map(Box::as_ref)
    }

    pub(super) fn for_each_system(
        &mut self,
        mut act: impl FnMut(&mut dyn AnySystem, &mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.ensure_no_system_acts()?;
        (0..self.systems.len()).try_for_each(|at| self.lend(at, &mut act))
    }

    pub(super) fn ensure_no_system_acts(&self) -> Result<(), Error> {
        let problem = || Error::invalid("run", "cannot be moved on or restored while one of its systems acts");
        self.systems.iter().all(Option::is_some).then_some(()).ok_or_else(problem)
    }

    fn lend<T>(&mut self, at: usize, act: impl FnOnce(&mut dyn AnySystem, &mut Self) -> T) -> T {
        let mut system = self.systems[at].take().expect("callers look for a system that is in its place");
        let outcome = act(&mut *system, self);
        self.systems[at] = Some(system);
        outcome
    }
}
