//! Fog of war, a level of detail, which lies from the first viewer to the last.

use passerby_core::{Error, Vec2};
use passerby_fastforward::{Fog, Viewer, ViewerId};

use super::Crowd;

impl Crowd {
    /// Adds a camera, a watchtower or a scout. While there is any viewer, only the agents whom one sees are stepped.
    /// The rest walk on under fog at almost no cost, and are where they should be when a viewer gets there.
    pub fn add_viewer(&mut self, viewer: Viewer) -> Result<ViewerId, Error> {
        self.run.add_viewer(viewer)
    }

    /// Puts a viewer somewhere else. One that is [carried](Viewer::carried_by) moves by itself.
    pub fn move_viewer(&mut self, id: ViewerId, position: impl Into<Vec2>) -> Result<(), Error> {
        self.run.move_viewer(id, position)
    }

    /// Removes a viewer. With the last one the fog goes, and everyone is stepped again.
    pub fn remove_viewer(&mut self, id: ViewerId) -> Result<(), Error> {
        self.run.remove_viewer(id)
    }

    /// The fog, while there is any viewer: for drawing it.
    pub fn fog(&self) -> Option<&Fog> {
        self.run.fog()
    }
}
