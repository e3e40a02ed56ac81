//! Journeys, signals and doors in a run.

use passerby_core::{DoorId, PassageId};
use passerby_journeys::{Journeys, SignalId, Visit};

use super::Simulation;
use crate::Error;
use crate::problem::{Problem, explain};

impl Simulation {
    /// The visits to services that ended in the present frame, or in the jump that led to it.
    pub fn visits(&self) -> &[Visit] {
        &self.visits
    }

    /// How many parties stand in the line of each `[[service]]`, in the order of the file.
    pub fn queue_lengths(&self) -> Vec<usize> {
        self.system::<Journeys>().queue_lengths()
    }

    /// Gives the `[[signal]]` of this name in the next step.
    pub fn signal(&mut self, name: &str) -> Result<(), Error> {
        let signal = self.signal_named(name)?;
        self.run.with_system(|journeys: &mut Journeys, _| journeys.signal(signal)).map_err(explain)
    }

    /// The `[[signal]]` of this name.
    pub fn signal_named(&self, name: &str) -> Result<SignalId, Error> {
        Ok(self.setup.itineraries.facilities.signals.get(name)?.0)
    }

    /// Opens or shuts the `[[door]]` of this name, whatever its opening times; `None` goes back to those.
    pub fn hold_door(&mut self, name: &str, open: Option<bool>) -> Result<(), Error> {
        let door = self.door(name)?;
        self.run.edit().and_then(|world| world.hold_door(door, open)).map_err(explain)
    }

    /// The `[[door]]` of this name.
    pub fn door(&self, name: &str) -> Result<DoorId, Error> {
        let doors = &self.setup.site.doors;
        let unknown = || Problem::unknown("door", name, doors.iter().map(|door| door.0.as_str()));
        Ok(doors.iter().find(|door| door.0 == name).ok_or_else(unknown)?.1)
    }

    /// The name of a `[[door]]` or a `[[lift]]`.
    pub fn name_of_passage(&self, passage: PassageId) -> Option<&str> {
        let site = &self.setup.site;
        match passage {
            PassageId::Door(id) => site.doors.iter().find(|door| door.1 == id).map(|door| door.0.as_str()),
            PassageId::Link(id) => site.lifts.get(id.index()).map(String::as_str),
            _ => None,
        }
    }
}
