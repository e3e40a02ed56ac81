//! Finding a long run of `[[agent]]` entries. Parsed whole, a million of them would take gigabytes.

use std::ops::Range;

const ENTRIES_PER_PIECE: usize = 512;

/// Consecutive stretches of the text, each a document of [`ENTRIES_PER_PIECE`] agents and nothing else.
#[derive(Clone, Debug, Default)]
pub(super) struct Bulk {
    pub(super) pieces: Vec<Range<usize>>,
}

impl Bulk {
    /// The run from the first entry to the first line that might begin anything else.
    pub(super) fn find(text: &str) -> Self {
        let (mut pieces, mut piece_start, mut entries, mut at) = (Vec::new(), 0, 0, 0);
        let mut in_long_string = false;
        for line in text.split_inclusive('\n') {
            let quotes = line.matches("\"\"\"").count() + line.matches("'''").count();
            if !in_long_string && line.trim() == "[[agent]]" {
                if entries % ENTRIES_PER_PIECE == 0 {
                    pieces.extend((entries > 0).then_some(piece_start..at));
                    piece_start = at;
                }
                entries += 1;
            } else if line.trim_start().starts_with('[') && (entries > 0 || line.contains("agent")) {
                break;
            }
            in_long_string ^= quotes % 2 == 1;
            at += line.len();
        }
        Self { pieces }
    }

    pub(super) fn span(&self) -> Range<usize> {
        self.pieces.first().zip(self.pieces.last()).map_or(0..0, |(first, last)| first.start..last.end)
    }

    /// The piece that holds the agent with this index, if one does, and its index there or among the rest.
    pub(super) fn locate(&self, index: usize) -> (Option<Range<usize>>, usize) {
        match self.pieces.get(index / ENTRIES_PER_PIECE) {
            Some(piece) => (Some(piece.clone()), index % ENTRIES_PER_PIECE),
            None => (None, index - self.pieces.len() * ENTRIES_PER_PIECE),
        }
    }
}
