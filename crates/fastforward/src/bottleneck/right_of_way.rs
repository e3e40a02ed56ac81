//! Taking turns at a corridor in which two cannot squeeze past each other.

use std::collections::BTreeSet;

use super::{Bottlenecks, Crossing};

/// While people wait at both ends, each end has priority for this many seconds at a time.
const PHASE: f64 = 20.0;
/// Someone is waiting to enter from this many metres off, or from as far as they go in the tick.
const WAITING: f32 = 3.0;

/// Who is bound out through which opening in one tick, as its number and the side that they come from.
pub(crate) struct RightOfWay {
    is_even_phase: bool,
    inside: BTreeSet<(u32, u8)>,
    /// Only those who have priority.
    waiting: BTreeSet<(u32, u8)>,
}

impl RightOfWay {
    /// `people` gives each one's bottlenecks, distance along the way, and stride.
    pub(crate) fn new<'a>(time: f64, people: impl Iterator<Item = (&'a Bottlenecks, f32, f32)>) -> Self {
        let is_even_phase = ((time / PHASE) as u64).is_multiple_of(2);
        let mut this = Self { is_even_phase, inside: BTreeSet::new(), waiting: BTreeSet::new() };
        for (bottlenecks, distance, stride) in people {
            let Some((entry, exit)) = bottlenecks.next_one_way(distance) else { continue };
            match entry {
                None => _ = this.inside.insert((exit.opening, exit.side)),
                Some(entry) if entry.distance - distance <= WAITING.max(stride) && this.has_priority(entry, exit) => {
                    this.waiting.insert((exit.opening, exit.side));
                }
                Some(_) => {}
            }
        }
        this
    }

    fn has_priority(&self, entry: Crossing, exit: Crossing) -> bool {
        (entry.opening < exit.opening) == self.is_even_phase
    }

    /// The opening at which someone at `distance` along the way must wait for those who come the other way.
    #[inline]
    pub(crate) fn barred_opening(&self, bottlenecks: &Bottlenecks, distance: f32) -> Option<u32> {
        let (Some(entry), exit) = bottlenecks.next_one_way(distance)? else { return None };
        let oncoming = (entry.opening, 1 - entry.side);
        let gives_way = self.waiting.contains(&oncoming) && !self.has_priority(entry, exit);
        (gives_way || self.inside.contains(&oncoming)).then_some(entry.opening)
    }
}
