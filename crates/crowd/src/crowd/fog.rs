//! Fog of war, which lies from the first viewer to the last.

use passerby_core::{AgentId, Error, Vec2};
use passerby_fastforward::{Fog, Viewer, ViewerId};

use super::Crowd;

impl Crowd {
    /// Adds a camera, a watchtower or a scout. While there is any viewer, only the agents whom one sees are stepped.
    /// The rest walk on under fog at almost no cost, and are where they should be when a viewer gets there.
    pub fn add_viewer(&mut self, viewer: Viewer) -> Result<ViewerId, Error> {
        let id = self.fog.add_viewer(viewer)?;
        self.viewers += 1;
        Ok(id)
    }

    /// Puts a viewer somewhere else. One that is [carried](Viewer::carried_by) moves by itself.
    pub fn move_viewer(&mut self, id: ViewerId, position: impl Into<Vec2>) -> Result<(), Error> {
        self.fog.move_viewer(id, position)
    }

    /// Removes a viewer. With the last one the fog goes, and everyone is stepped again.
    pub fn remove_viewer(&mut self, id: ViewerId) -> Result<(), Error> {
        self.fog.remove_viewer(id).ok_or_else(|| Error::invalid("viewer", "was removed"))?;
        self.viewers = self.viewers.saturating_sub(1);
        if self.viewers == 0 { self.lift_fog() } else { Ok(()) }
    }

    /// The fog, while there is any viewer: for drawing it.
    pub fn fog(&self) -> Option<&Fog> {
        (self.viewers > 0).then_some(&self.fog)
    }

    pub(super) fn update_fog(&mut self) -> Result<(), Error> {
        if self.viewers > 0 { self.fog.update(&mut self.world).map(drop) } else { Ok(()) }
    }

    pub(super) fn lift_fog(&mut self) -> Result<(), Error> {
        if self.fog.hidden() > 0 { self.fog.lift(&mut self.world) } else { Ok(()) }
    }

    /// Puts an agent back on the floor if it is under fog, so that a change finds it where it has got to.
    pub(super) fn reveal(&mut self, id: AgentId) -> Result<(), Error> {
        if self.fog.position_of(id).is_some() { self.fog.wake(&mut self.world, [id]) } else { Ok(()) }
    }
}
