//! A large floor as what has stood for long and the few obstacles added since, so that a door that shuts need not undo
//! all that was worked out from the rest.
//!
//! The split follows from the layout alone, and not from its history: a resumed run must split alike.

use std::sync::Arc;

use super::{Floor, Layout};
use crate::ObstacleId;

/// A floor with fewer walls is quickly worked out afresh.
const LARGE: usize = 1000;
/// Obstacles cease to be recent in batches of this many.
const BATCH: u64 = 32;
const MOST_RECENT_CORNERS: usize = 256;

impl Floor {
    /// For a large floor with a few recent obstacles: the floor without them, and open ground with them alone.
    ///
    /// The first keeps its [revision](Self::revision) while such obstacles come and go.
    pub fn split_recent(&self) -> Option<(&Floor, &Floor)> {
        let corners: usize = self.layout.recent().flat_map(|(_, obstacle)| obstacle.rings()).map(<[_]>::len).sum();
        if self.walls.len() < LARGE || !(1..=MOST_RECENT_CORNERS).contains(&corners) {
            return None;
        }
        let earlier = self.earlier.get_or_init(|| {
            let mut layout = self.layout.clone();
            layout.obstacles.split_off(&layout.first_recent());
            Arc::new(layout.into())
        });
        let recent = self.recent.get_or_init(|| {
            let obstacles = self.layout.recent().map(|(&id, obstacle)| (id, obstacle.clone())).collect();
            Arc::new(Layout { obstacles, ..Layout::default() }.into())
        });
        Some((earlier, recent))
    }

    /// Changes the obstacles, the first of those changed being `first`.
    pub(super) fn change_obstacles(&mut self, first: ObstacleId, change: impl FnOnce(&mut Layout)) {
        let mut layout = self.layout.clone();
        change(&mut layout);
        let is_recent = first >= layout.first_recent() && layout.first_recent() == self.layout.first_recent();
        let earlier = match self.layout.recent().next() {
            None if is_recent && self.walls.len() >= LARGE => Some(Arc::new(self.clone())),
            _ => self.earlier.get().filter(|_| is_recent).cloned(),
        };
        *self = match earlier {
            Some(earlier) if layout.recent().next().is_none() => Self { layout, ..(*earlier).clone() },
            Some(earlier) => Self { earlier: earlier.into(), ..layout.into() },
            None => layout.into(),
        };
    }
}

impl Layout {
    fn first_recent(&self) -> ObstacleId {
        ObstacleId(self.obstacles_added / BATCH * BATCH + 1)
    }

    fn recent(&self) -> impl Iterator<Item = (&ObstacleId, &crate::Polygon)> {
        self.obstacles.range(self.first_recent()..)
    }
}
