//! Fog of war, and waking the hidden before an edit.

use passerby_core::{AgentId, Error, Vec2, World};
use passerby_fastforward::{Fog, Viewer, ViewerId};
use serde::{Deserialize, Serialize};

use super::Run;

/// The fog lies while it has any viewers, or is kept.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct FogOfWar {
    pub(super) fog: Fog,
    pub(super) viewers: usize,
    pub(super) is_kept: bool,
}

impl Run {
    /// Sets the fog that falls with the first viewer. It should have none yet.
    #[must_use]
    pub fn with_fog(self, fog: Fog) -> Self {
        Self { fog: FogOfWar { fog, ..self.fog }, ..self }
    }

    /// The world, for any change. Everybody comes out of the fog until the next update, so that the change finds them
    /// where they have got to.
    pub fn edit(&mut self) -> Result<&mut World, Error> {
        self.fog().is_some().then(|| self.fog.fog.lift(&mut self.world)).transpose()?;
        Ok(&mut self.world)
    }

    /// As [`Self::edit`], and much cheaper, for a change that concerns only these agents.
    pub fn edit_agents(&mut self, ids: impl IntoIterator<Item = AgentId>) -> Result<&mut World, Error> {
        let hidden = Vec::from_iter(ids.into_iter().filter(|&id| self.fog.fog.position_of(id).is_some()));
        (!hidden.is_empty()).then(|| self.fog.fog.wake(&mut self.world, hidden)).transpose()?;
        Ok(&mut self.world)
    }

    /// The world, with nobody woken: for a change that concerns nobody under fog, such as a new agent.
    pub fn world_mut(&mut self) -> &mut World {
        &mut self.world
    }

    /// Adds a camera, a watchtower or a scout. While there is any viewer, only the agents whom one sees are stepped.
    pub fn add_viewer(&mut self, viewer: Viewer) -> Result<ViewerId, Error> {
        self.fog.fog.add_viewer(viewer).inspect(|_| self.fog.viewers += 1)
    }

    /// Puts a viewer somewhere else. One that is [carried](Viewer::carried_by) moves by itself.
    pub fn move_viewer(&mut self, id: ViewerId, position: impl Into<Vec2>) -> Result<(), Error> {
        self.fog.fog.move_viewer(id, position)
    }

    /// Removes a viewer. With the last one the fog goes, unless it is [kept](Self::keep_fog).
    pub fn remove_viewer(&mut self, id: ViewerId) -> Result<(), Error> {
        self.fog.fog.remove_viewer(id).ok_or_else(|| Error::invalid("viewer", "was removed"))?;
        self.fog.viewers = self.fog.viewers.saturating_sub(1);
        self.keep_fog(self.fog.is_kept)
    }

    /// Sets whether the fog lies even while there is no viewer, so that nobody at all is stepped.
    pub fn keep_fog(&mut self, is_kept: bool) -> Result<(), Error> {
        self.fog.is_kept = is_kept;
        if self.fog().is_none() && self.fog.fog.hidden() > 0 { self.fog.fog.lift(&mut self.world) } else { Ok(()) }
    }

    /// The fog, while it lies.
    pub fn fog(&self) -> Option<&Fog> {
        (self.fog.viewers > 0 || self.fog.is_kept).then_some(&self.fog.fog)
    }

    pub(crate) fn world_and_fog(&mut self) -> (&mut World, &Fog) {
        (&mut self.world, &self.fog.fog)
    }

    pub(super) fn update_fog(&mut self) -> Result<(), Error> {
        self.fog().is_some().then(|| self.fog.fog.update(&mut self.world)).transpose().map(drop)
    }
}
