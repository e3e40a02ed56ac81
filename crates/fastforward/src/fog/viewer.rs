use std::collections::BTreeMap;

use glam::{IVec2, Vec2};
use passerby_core::{AgentId, Error, LevelId, MAX_COORDINATE, ensure_within};
use serde::{Deserialize, Serialize};

use crate::cells::{Cells, cell_at, cells_between};

/// Fog cells are kept in square blocks of this many a side, one bit for each.
pub(super) const BLOCK: i32 = 8;
/// A viewer sees at most this many cells far.
const FARTHEST: f32 = 2000.0;

/// Names a viewer of one [`Fog`](crate::Fog).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct ViewerId(pub(super) u64);

/// A watchtower, a camera or a scout. It reveals every fog cell whose centre is in its range, over any walls, and
/// on every level unless it is [on one](Self::on) or carried.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Viewer {
    pub(super) position: Vec2,
    range: f32,
    square: bool,
    pub(super) carrier: Option<AgentId>,
    #[serde(default)]
    pub(super) level: Option<LevelId>,
}

impl Viewer {
    /// Sees everything within `range` metres of `position`.
    pub fn round(position: impl Into<Vec2>, range: f32) -> Self {
        Self { position: position.into(), range, square: false, carrier: None, level: None }
    }

    /// Sees the upright square that reaches `range` metres to each side of `position`.
    pub fn square(position: impl Into<Vec2>, range: f32) -> Self {
        Self { square: true, ..Self::round(position, range) }
    }

    /// Makes it go wherever `agent` does, and see only while that agent is on the floor. The agent is never hidden.
    #[must_use]
    pub fn carried_by(self, agent: AgentId) -> Self {
        Self { carrier: Some(agent), ..self }
    }

    /// Makes it see only one level, and the nearer halves of the flights that end there.
    #[must_use]
    pub fn on(self, level: LevelId) -> Self {
        Self { level: Some(level), ..self }
    }

    pub(super) fn validate(&self, cell: f32) -> Result<(), Error> {
        for value in self.position.to_array() {
            ensure_within("position", value, -MAX_COORDINATE..=MAX_COORDINATE)?;
        }
        ensure_within("range", self.range, 0.0..=FARTHEST * cell)
    }
}

/// The cells that are revealed.
#[derive(Clone, Debug, Default)]
pub(super) struct Sight {
    viewers: Vec<Viewer>,
    /// Those that are on any level, and those that are on each level or on all.
    blocks: Cells<u64>,
    by_level: BTreeMap<Option<LevelId>, Cells<u64>>,
}

impl Sight {
    pub(super) fn update(&mut self, viewers: Vec<Viewer>, cell: f32) {
        if viewers != self.viewers {
            self.blocks.clear();
            self.by_level.clear();
            viewers.iter().for_each(|viewer| self.reveal(viewer, cell));
            self.viewers = viewers;
        }
    }

    fn reveal(&mut self, viewer: &Viewer, cell: f32) {
        // In units of cells, with the cells' centres on whole numbers.
        let (centre, range) = (viewer.position / cell - 0.5, viewer.range / cell);
        let [low, high] = [-range, range].map(|side| block_of(cell_at(centre + side, 1.0)));
        for block in cells_between(low, high) {
            let from = centre - (block * BLOCK).as_vec2();
            let row_bits = |row: i32| {
                let rise = (row as f32 - from.y).abs();
                let half = if viewer.square { range } else { (range * range - rise * rise).sqrt() };
                let below = |column: f32| (1_u64 << column.clamp(0.0, BLOCK as f32) as u32) - 1;
                if rise <= range { below((from.x + half).floor() + 1.0) & !below((from.x - half).ceil()) } else { 0 }
            };
            let bits = (0..BLOCK).fold(0, |bits, row| bits | row_bits(row) << (row * BLOCK));
            if bits != 0 {
                *self.blocks.entry(block).or_default() |= bits;
                *self.by_level.entry(viewer.level).or_default().entry(block).or_default() |= bits;
            }
        }
    }

    #[inline]
    pub(super) fn reveals(&self, cell: IVec2) -> bool {
        has(&self.blocks, cell)
    }

    #[inline]
    pub(super) fn reveals_on(&self, level: LevelId, cell: IVec2) -> bool {
        [None, Some(level)].iter().any(|level| self.by_level.get(level).is_some_and(|blocks| has(blocks, cell)))
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = IVec2> {
        let all = self.blocks().flat_map(|block| cells_between(block * BLOCK, block * BLOCK + (BLOCK - 1)));
        all.filter(|&cell| self.reveals(cell))
    }

    /// The blocks with a revealed cell.
    pub(super) fn blocks(&self) -> impl Iterator<Item = IVec2> {
        self.blocks.keys().copied()
    }
}

#[inline]
pub(super) fn block_of(cell: IVec2) -> IVec2 {
    cell >> BLOCK.ilog2()
}

#[inline]
fn has(blocks: &Cells<u64>, cell: IVec2) -> bool {
    let within = cell & (BLOCK - 1);
    blocks.get(&block_of(cell)).is_some_and(|bits| bits >> (within.y * BLOCK + within.x) & 1 == 1)
}
