//! How long each viewer's lists on the device may be. A batch that needs more is drawn again.

use crate::shaders::LANES;

/// The size of the shaders' `Item`, in bytes.
pub(crate) const ITEM: usize = 32;
/// Room is given back if this many batches in a row have not needed it.
const PATIENCE: u32 = 256;

/// The lengths of a viewer's two lists.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Lengths {
    /// People and patches of wall.
    pub(crate) objects: u32,
    pub(crate) walls: u32,
}

impl Lengths {
    fn max(self, other: Self) -> Self {
        Self { objects: self.objects.max(other.objects), walls: self.walls.max(other.walls) }
    }

    /// A quarter more in whole workgroups, and enough for an ordinary street.
    fn with_spare(self) -> Self {
        let more = |len: u32| (len + len / 4).next_multiple_of(LANES);
        Self { objects: more(self.objects).max(2 * LANES), walls: more(self.walls).max(LANES) }
    }

    pub(crate) fn longest(self) -> usize {
        self.objects.max(self.walls) as usize
    }
}

#[derive(Debug)]
pub(crate) struct Room {
    pub(crate) lengths: Lengths,
    /// The longest lists of the last `batches`.
    peak: Lengths,
    batches: u32,
}

impl Room {
    pub(crate) fn new() -> Self {
        Self { lengths: Lengths::default().with_spare(), peak: Lengths::default(), batches: 0 }
    }

    /// Makes room for the longest lists of a batch, and says whether it was there already.
    pub(crate) fn fit(&mut self, needed: Lengths) -> bool {
        let fits = needed.objects <= self.lengths.objects && needed.walls <= self.lengths.walls;
        (self.peak, self.batches) = (self.peak.max(needed), self.batches + 1);
        if !fits {
            self.lengths = self.lengths.max(needed.with_spare());
        } else if self.batches >= PATIENCE {
            *self = Self { lengths: self.peak.with_spare(), ..Self::new() };
        }
        fits
    }
}
