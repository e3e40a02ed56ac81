use passerby_core::{Behaviour, Building, Error};
use passerby_fastforward::FogGrid;
use passerby_journeys::Journeys;
use passerby_routes::Routing;

use crate::Model;

/// Sets up a [`Crowd`](crate::Crowd); see [`Crowd::builder`](crate::Crowd::builder).
#[derive(Debug)]
#[must_use]
pub struct CrowdBuilder {
    pub(crate) building: Building,
    pub(crate) journeys: Journeys,
    pub(crate) behaviour: Result<Behaviour, Error>,
    pub(crate) seed: u64,
    pub(crate) time_step: f64,
    pub(crate) routing: Routing,
    pub(crate) fog_grid: FogGrid,
}

impl CrowdBuilder {
    pub(crate) fn new(building: Building) -> Self {
        let (journeys, routing, fog_grid) = Default::default();
        Self { building, journeys, behaviour: Model::default().behaviour(), seed: 1, time_step: 0.1, routing, fog_grid }
    }

    /// Sets the steering model.
    pub fn model(self, model: Model) -> Self {
        Self { behaviour: model.behaviour(), ..self }
    }

    /// Sets a perception and a model of your own, or with other parameters. Wrap the model in a
    /// [`Walker`](passerby_steering::Walker), or dense crowds will jam.
    pub fn behaviour(self, behaviour: Behaviour) -> Self {
        Self { behaviour: Ok(behaviour), ..self }
    }

    /// Sets the seed from which all chance is derived. The default is 1.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the fixed time step, in seconds. The default of 0.1 is the cheapest, and shorter ones are no more realistic.
    pub fn time_step(self, time_step: impl Into<f64>) -> Self {
        Self { time_step: time_step.into(), ..self }
    }

    /// Sets how routes and exits are chosen.
    pub fn routing(self, routing: Routing) -> Self {
        Self { routing, ..self }
    }

    /// Sets the journeys that agents can be [sent on](crate::Crowd::start_journey).
    pub fn journeys(self, journeys: Journeys) -> Self {
        Self { journeys, ..self }
    }

    /// Sets the cells in which fog of war lifts.
    pub fn fog_grid(self, fog_grid: FogGrid) -> Self {
        Self { fog_grid, ..self }
    }
}
