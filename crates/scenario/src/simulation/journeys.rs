//! Journeys, signals and doors in a run.

use passerby_journeys::Visit;

use super::Simulation;
use crate::Error;
use crate::problem::Problem;

impl Simulation {
    /// The visits to services that ended in the present frame, or in the jump that led to it.
    pub fn visits(&self) -> &[Visit] {
        &self.visits
    }

    /// How many parties stand in the line of each `[[service]]`, in the order of the file.
    pub fn queue_lengths(&self) -> Vec<usize> {
        self.journeys.queue_lengths()
    }

    /// Gives the `[[signal]]` of this name in the next step.
    pub fn signal(&mut self, name: &str) -> Result<(), Error> {
        let &(signal, _) = self.setup.itineraries.facilities.signals.get(name)?;
        Ok(self.journeys.signal(signal).map_err(Problem::from)?)
    }

    /// Opens or shuts the `[[door]]` of this name, whatever its opening times; `None` goes back to those.
    pub fn hold_door(&mut self, name: &str, open: Option<bool>) -> Result<(), Error> {
        let doors = &self.setup.site.doors;
        let door = doors
            .iter()
            .find(|door| door.0 == name)
            .ok_or_else(|| Problem::unknown("door", name, doors.iter().map(|door| door.0.as_str())))?;
        Ok(self.world.hold_door(door.1, open).map_err(Problem::from)?)
    }

    pub(super) fn update_journeys(&mut self) -> Result<(), Problem> {
        self.journeys.update(&mut self.world)?;
        self.visits.extend(self.journeys.take_visits());
        Ok(())
    }
}
