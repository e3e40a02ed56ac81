//! The batch phase, for models that must have every situation before they answer any.

use super::World;
use crate::{Batch, Error};

impl World {
    /// If there are such models, lets `trial` steer everybody, takes that back, and has them decide.
    pub(super) fn decide_together(&mut self, trial: impl FnOnce(&mut Self) -> Result<(), Error>) -> Result<(), Error> {
        if self.batches().next().is_none() {
            return Ok(());
        }
        let (agents, outflow) = (self.state.roster.present().to_vec(), self.state.outflow.clone());
        let (events, revisions) = (self.events.len(), self.revisions);
        self.batches().for_each(Batch::begin);
        let tried = trial(self);
        self.state.roster.present_mut().iter_mut().zip(agents).for_each(|(agent, before)| *agent = before);
        (self.state.outflow, self.revisions) = (outflow, revisions);
        self.events.truncate(events);
        tried?;
        self.batches().try_for_each(Batch::decide)
    }

    fn batches(&self) -> impl Iterator<Item = &dyn Batch> {
        self.behaviours.iter().filter_map(|behaviour| behaviour.steering.batch())
    }
}
