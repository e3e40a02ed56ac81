//! The scenario's fog: when it lies, and where its viewers are.

use std::sync::Arc;

use passerby_core::Error;
use passerby_fastforward::ViewerId;
use passerby_run::{Run, System};

use crate::PUNCTUALITY;
use crate::build::Setup;

pub(crate) struct Viewers {
    setup: Arc<Setup>,
    present: Vec<ViewerId>,
}

impl Viewers {
    pub(super) fn new(setup: Arc<Setup>) -> Self {
        Self { setup, present: Vec::new() }
    }
}

impl System for Viewers {
    const NAME: &'static str = "viewers";
    type Saved = Vec<ViewerId>;

    fn update(&mut self, run: &mut Run) -> Result<(), Error> {
        let (Some(fog), time) = (&self.setup.fast_forward.fog, run.time() + PUNCTUALITY) else { return Ok(()) };
        let lies = fog.during.contains(&time);
        run.keep_fog(lies)?;
        // The host may have removed one.
        self.present.drain(..).for_each(|viewer| _ = run.remove_viewer(viewer));
        for viewer in fog.viewers.iter().filter(|viewer| lies && viewer.during.contains(&time)) {
            self.present.push(run.add_viewer(viewer.viewer_at(time))?);
        }
        Ok(())
    }

    fn save(&self) -> Vec<ViewerId> {
        self.present.clone()
    }

    fn restore(&mut self, present: Vec<ViewerId>) -> Result<(), Error> {
        self.present = present;
        Ok(())
    }
}
