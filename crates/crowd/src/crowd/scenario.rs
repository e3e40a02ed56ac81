//! Crowds from scenario files.

use passerby_core::Vec2;
use passerby_scenario::{Error, Scenario, Simulation};

use super::Crowd;
use crate::clock::Clock;

impl Crowd {
    /// The crowd of a scenario, with its building, people, signs, smoke, sources, events, jumps and fog. It goes on
    /// for as long as it is updated. Positions are about a local [origin](Self::origin).
    ///
    /// To look up doors and exits by name first, or to use models of your own, build a [`Simulation`] and convert it.
    ///
    /// ```
    /// use passerby_crowd::Crowd;
    /// use passerby_crowd::passerby_scenario::Scenario;
    ///
    /// let mut crowd = Crowd::from_scenario(&Scenario::open("circle")?)?;
    /// crowd.update(0.5)?;
    /// assert!(crowd.agents().count() > 0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_scenario(scenario: &Scenario) -> Result<Self, Error> {
        scenario.build()?.try_into()
    }
}

impl TryFrom<Simulation> for Crowd {
    type Error = Error;

    fn try_from(simulation: Simulation) -> Result<Self, Error> {
        let (origin, run) = (simulation.to_map(Vec2::ZERO), simulation.into_run());
        let clock = Clock::new(run.time_step()).map_err(|error| Error::new(error.to_string()).at("`dt`"))?;
        Ok(Self { run, clock, players: Default::default(), origin })
    }
}
