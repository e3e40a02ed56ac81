//! The perception of markers that are sprayed and erased.

use std::sync::Arc;

use glam::Vec2;
use passerby_core::{Agent, Error, Percept, Perception, PerceptionError, Scene, Sighting};

use super::edits::Edit;
use super::{MarkerEdits, Markers};

impl Markers {
    /// These markers, with whatever is in `edits` now or is added to it later.
    pub fn edited_by(self, edits: &MarkerEdits) -> impl Perception + use<> {
        Edited { markers: self, edits: edits.clone(), in_force: Vec::new() }
    }
}

struct Edited {
    markers: Markers,
    edits: MarkerEdits,
    /// Fixed for a step, so that everyone finds the same markers.
    in_force: Vec<Arc<Edit>>,
}

impl Perception for Edited {
    fn prepare(&mut self, scene: &Scene, _: &mut dyn Iterator<Item = &Agent>) -> Result<(), PerceptionError> {
        self.edits.in_force_at(scene.time(), &mut self.in_force);
        Ok(())
    }

    fn perceive(&self, scene: &Scene, viewer: &Agent, sightings: &mut Vec<Sighting>) {
        self.markers.claim(scene, viewer, &self.in_force, sightings);
    }

    fn prepares_each_scene(&self) -> bool {
        false
    }

    fn percept(&self) -> Percept {
        self.markers.percept()
    }

    fn validate(&self) -> Result<(), Error> {
        self.markers.validate()
    }

    fn outline(&self, viewer: &Agent) -> Vec<Vec2> {
        self.markers.outline(viewer)
    }
}
