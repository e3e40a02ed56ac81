//! How long each viewer's lists on the device may be, and how much is copied back. A batch that needs more is drawn again.

use crate::wgsl::LANES;

/// The size of the shaders' `Item`, in bytes.
pub(crate) const ITEM: usize = 32;
/// Room is given back if this many batches in a row have not needed it.
const PATIENCE: u32 = 256;
/// The words that a viewer's results are first expected to take, and those that any batch is given besides.
const FIRST_WORDS: f32 = 300.0;
const SPARE_WORDS: usize = 1024;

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

    pub(crate) fn holds(self, needed: Self) -> bool {
        needed.objects <= self.objects && needed.walls <= self.walls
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
    /// The words of results for each viewer: as expected, once any have come, and the most in this round trip.
    words: Option<f32>,
    peak_words: Option<f32>,
}

impl Room {
    pub(crate) fn new() -> Self {
        Self {
            lengths: Lengths::default().with_spare(),
            peak: Lengths::default(),
            batches: 0,
            words: None,
            peak_words: None,
        }
    }

    /// Makes room for the longest lists of a batch.
    pub(crate) fn fit(&mut self, needed: Lengths) {
        (self.peak, self.batches) = (self.peak.max(needed), self.batches + 1);
        if !self.lengths.holds(needed) {
            self.lengths = self.lengths.max(needed.with_spare());
        } else if self.batches >= PATIENCE {
            (self.lengths, self.peak, self.batches) = (self.peak.with_spare(), Lengths::default(), 0);
        }
    }

    /// How many words to copy back for a batch, whose results have no known length yet.
    pub(crate) fn words_for(&self, viewers: usize) -> usize {
        (self.words.unwrap_or(FIRST_WORDS) * viewers as f32) as usize + SPARE_WORDS
    }

    pub(crate) fn expect_words(&mut self, words: usize, viewers: usize) {
        let each = words.saturating_sub(SPARE_WORDS / 2) as f32 / viewers as f32;
        self.peak_words = Some(each.max(self.peak_words.unwrap_or(0.0)));
    }

    /// The next gets a quarter more than this one needed, and never much less than it had.
    pub(crate) fn end_round_trip(&mut self) {
        let next = |peak: f32| (1.25 * peak).max(0.95 * self.words.unwrap_or(0.0));
        self.words = self.peak_words.take().map(next).or(self.words);
    }
}
