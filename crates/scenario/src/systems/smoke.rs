//! Smoke that thickens and clears.

use std::sync::Arc;

use passerby_core::Error;
use passerby_run::{Run, System};

use crate::PUNCTUALITY;
use crate::build::Setup;

/// Those in a jump or in the fog take up a change in the smoke this often, in seconds.
const NEWS: f64 = 2.0;

pub(super) struct Smoke(pub(super) Arc<Setup>);

impl System for Smoke {
    const NAME: &'static str = "smoke";
    type Saved = ();

    fn update(&mut self, run: &mut Run) -> Result<(), Error> {
        let (smoke, time) = (&self.0.site.smoke, run.time() + PUNCTUALITY);
        let before = time - NEWS.max(run.time_step());
        let is_news =
            time % NEWS < run.time_step() && smoke.iter().any(|it| it.visibility_at(before) != it.visibility_at(time));
        let world = if is_news { run.edit()? } else { run.world_mut() };
        smoke.iter().try_for_each(|it| world.set_visibility(it.id, it.visibility_at(time)))
    }

    fn next_change(&self, run: &Run) -> Option<f64> {
        self.0
            .site
            .smoke
            .iter()
            .filter_map(|it| it.next_change(run.time() + PUNCTUALITY, NEWS - PUNCTUALITY))
            .reduce(f64::min)
    }

    fn is_at_rest(&self, _: &Run) -> bool {
        true
    }

    fn save(&self) {}

    fn restore(&mut self, (): ()) -> Result<(), Error> {
        Ok(())
    }
}
