//! Journeys and wayfinding as systems. They only give goals, which the fog notices by itself, so they wake nobody.

use passerby_core::{Error, World};
use passerby_journeys::{Journeys, SavedJourneys};
use passerby_wayfinding::{SavedWayfinding, Wayfinding};

use crate::{Run, System};

/// A jump stops this often for people to look round, in seconds.
const LOOKS_IN_A_JUMP: f64 = 2.0;

impl System for Journeys {
    const NAME: &'static str = "journeys";
    type Saved = SavedJourneys;

    fn update(&mut self, run: &mut Run) -> Result<(), Error> {
        self.update(run.world_mut())
    }

    fn is_at_rest(&self, run: &Run) -> bool {
        let is_stranded = |(id, _)| run.world().agent(id).is_none_or(|agent| run.world().is_cut_off(agent));
        self.is_at_rest() || self.travellers().all(is_stranded)
    }

    fn save(&self) -> SavedJourneys {
        self.save()
    }

    fn restore(&mut self, saved: SavedJourneys) -> Result<(), Error> {
        self.restore(saved)
    }

    fn begin_jump(&mut self, _: &mut Run, _: f64) -> Result<bool, Error> {
        Ok(self.travellers().next().is_some())
    }

    fn update_in_jump(&mut self, world: &mut World) -> Result<(), Error> {
        self.update(world)
    }
}

impl System for Wayfinding {
    const NAME: &'static str = "wayfinding";
    type Saved = SavedWayfinding;

    fn update(&mut self, run: &mut Run) -> Result<(), Error> {
        let (world, fog) = run.world_and_fog();
        self.update_with_hidden(world, |building, agent| fog.stand_in_for(building, agent))
    }

    fn next_change(&self, run: &Run) -> Option<f64> {
        (!self.is_empty()).then(|| run.time() + LOOKS_IN_A_JUMP)
    }

    fn is_at_rest(&self, run: &Run) -> bool {
        self.is_at_rest() || run.world().is_empty()
    }

    fn save(&self) -> SavedWayfinding {
        self.save()
    }

    fn restore(&mut self, saved: SavedWayfinding) -> Result<(), Error> {
        self.restore(saved)
    }
}
