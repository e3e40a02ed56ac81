//! A system of a host's own.

use passerby_crowd::passerby_run::{Run, System};
use passerby_crowd::prelude::*;

/// A shop that sends its customers away when it closes.
pub struct Shop {
    /// When it closes, unless it has.
    pub closes: Option<f64>,
    /// Where they go then.
    pub way_home: Place,
}

impl System for Shop {
    const NAME: &'static str = "shop";
    type Saved = Option<f64>;

    fn update(&mut self, run: &mut Run) -> Result<(), Error> {
        if self.closes.take_if(|time| run.has_reached(*time)).is_none() {
            return Ok(());
        }
        let world = run.edit()?;
        let customers: Vec<AgentId> = world.agents().map(Agent::id).collect();
        customers.into_iter().try_for_each(|id| world.set_goal(id, self.way_home.clone()))
    }

    fn next_change(&self, _: &Run) -> Option<f64> {
        self.closes
    }

    fn save(&self) -> Option<f64> {
        self.closes
    }

    fn restore(&mut self, closes: Option<f64>) -> Result<(), Error> {
        self.closes = closes;
        Ok(())
    }
}
