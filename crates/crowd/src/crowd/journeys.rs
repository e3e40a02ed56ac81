//! Waiting, queueing and choosing.

use passerby_core::{AgentId, Error};
use passerby_journeys::{JourneyId, Journeys, SignalId};

use super::Crowd;

impl Crowd {
    /// Sends agents on one of the [journeys](crate::CrowdBuilder::journeys) together; see [`Journeys::start`].
    pub fn start_journey(&mut self, party: &[AgentId], journey: JourneyId) -> Result<(), Error> {
        self.run.with_system(|journeys: &mut Journeys, run| {
            journeys.start(run.edit_agents(party.to_vec())?, party, journey)
        })
    }

    /// Lets those go who wait for this signal.
    pub fn signal(&mut self, signal: SignalId) -> Result<(), Error> {
        self.run.with_system(|journeys: &mut Journeys, _| journeys.signal(signal))
    }

    /// The journeys, for who is on one and how long the lines are.
    pub fn journeys(&self) -> &Journeys {
        self.run.system().expect("every crowd has journeys")
    }
}
