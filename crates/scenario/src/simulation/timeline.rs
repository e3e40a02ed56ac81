//! What the scenario has planned for a time: obstacles that come and go, and new goals and speeds.

use super::sources::tell;
use super::{PUNCTUALITY, Simulation};
use crate::build::Change;
use crate::problem::Problem;

impl Simulation {
    /// Does everything that is due at or before `time`.
    pub(super) fn apply_due_changes(&mut self, time: f64) -> Result<(), Problem> {
        self.run_sources(time)?;
        while let Some(next) = self.setup.timeline.get(self.progress.happened) {
            if next.time > time + PUNCTUALITY {
                break;
            }
            self.wake_for_next_change()?;
            match &self.setup.timeline[self.progress.happened].change {
                Change::AddObstacle(index, level, area, height) => {
                    let id = self.world.add_obstacle_on(*level, area.clone())?;
                    height.map_or(Ok(()), |height| self.world.set_obstacle_height(*level, id, height))?;
                    self.progress.obstacles.insert(*index, id);
                }
                Change::RemoveObstacle(index, level) => {
                    self.progress
                        .obstacles
                        .remove(index)
                        .map_or(Ok(()), |id| self.world.remove_obstacle_on(*level, id))?;
                }
                change => tell(&mut self.world, &mut self.wayfinding, change, self.progress.happened, 0)?,
            }
            self.progress.happened += 1;
        }
        // An obstacle that has gone may have held some back.
        self.run_sources(time)
    }
}
