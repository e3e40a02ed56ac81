//! Waiting, queueing and choosing.

use passerby_core::{AgentId, Error};
use passerby_journeys::{JourneyId, Journeys, SignalId};

use super::Crowd;

impl Crowd {
    /// Sends agents on one of the [journeys](crate::CrowdBuilder::journeys) together; see [`Journeys::start`].
    pub fn start_journey(&mut self, party: &[AgentId], journey: JourneyId) -> Result<(), Error> {
        party.iter().try_for_each(|&id| self.reveal(id))?;
        self.journeys.start(&mut self.world, party, journey)
    }

    /// Lets those go who wait for this signal.
    pub fn signal(&mut self, signal: SignalId) -> Result<(), Error> {
        self.journeys.signal(signal)
    }

    /// The journeys, for who is on one and how long the lines are.
    pub fn journeys(&self) -> &Journeys {
        &self.journeys
    }

    pub(super) fn update_journeys(&mut self) -> Result<(), Error> {
        self.journeys.update(&mut self.world)?;
        // Nobody else would take them.
        self.journeys.take_visits();
        Ok(())
    }
}
