//! Jumps and fog in a run.

use glam::Vec2;
use passerby_fastforward::Fog;

use super::Simulation;
use crate::problem::explain;
use crate::{Error, PUNCTUALITY};

impl Simulation {
    /// For spraying and erasing markers between steps, in the [world's coordinates](Self::to_world).
    ///
    /// A checkpoint does not hold what is added here: add the same again to the simulation that resumes.
    pub fn marker_edits(&self) -> &passerby_fastforward::MarkerEdits {
        &self.setup.marker_edits
    }

    /// Moves on to the first frame at or after `time`, in seconds, by a jump and not by steps. Sources and events act
    /// on the way.
    pub fn jump_to(&mut self, time: f64) -> Result<(), Error> {
        if !(self.time() - PUNCTUALITY..=1e8).contains(&time) {
            return Err(Error::new(format!("a jump must go forwards, and not from {:.3} s to {time} s", self.time())));
        }
        let frame = ((time - PUNCTUALITY) / self.setup.dt).ceil();
        self.advance(|run| run.jump_to(frame * run.time_step())).map_err(explain)
    }

    /// The fog of war, while it lies.
    pub fn fog(&self) -> Option<&Fog> {
        self.run.fog()
    }

    /// The revealed cells for a replay: none if the fog does not lie, or if the viewers are too far apart to draw.
    pub(super) fn fog_picture(&self) -> Option<passerby_trajectory::Fog> {
        const MOST_CELLS: f32 = 1e6;
        let Some(fog) = self.fog() else {
            let everywhere = || passerby_trajectory::Fog::new(self.to_map(Vec2::splat(-1e6)), 2e6, 1, &[true]).ok();
            return self.setup.fast_forward.fog.as_ref().and_then(|_| everywhere());
        };
        let (cell, first) = (fog.cell_size(), fog.revealed_cells().next().unwrap_or_default());
        let (low, high) = fog.revealed_cells().fold((first, first), |(low, high), at| (low.min(at), high.max(at)));
        let size = Some(((high - low) / cell).round() + 1.0).filter(|size| size.element_product() <= MOST_CELLS)?;
        let centres = (0..size.y as u32).flat_map(|y| (0..size.x as u32).map(move |x| Vec2::new(x as f32, y as f32)));
        let revealed: Vec<bool> = centres.map(|centre| fog.is_revealed(low + centre * cell)).collect();
        passerby_trajectory::Fog::new(self.to_map(low - cell / 2.0), cell.into(), size.x as usize, &revealed).ok()
    }
}
