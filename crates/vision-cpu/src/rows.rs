//! The rows of an image, as lines on the floor.
//!
//! A ray below the horizon ends on the floor, and one above it on the plane of the walls' tops. An object hides a
//! convex region of those planes, so in each row it covers one run of columns, which has a closed form.

use passerby_eye::{EYE_HEIGHT, Eye, WALL_HEIGHT};

/// Rows are drawn this many at a time, one to a vector lane.
pub(crate) const BLOCK: usize = 8;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Block {
    /// How far ahead each row's rays end.
    pub(crate) ahead: [f32; BLOCK],
    /// One over the depth at which they end: what turns a distance to the side into a slope.
    pub(crate) nearness: [f32; BLOCK],
    /// All ones for the rows that look down, which alone can show people.
    pub(crate) looks_down: [i32; BLOCK],
    /// The greatest of `ahead`: nothing farther off shows in this block.
    pub(crate) farthest: f32,
}

#[derive(Debug, Default)]
pub(crate) struct Rows {
    pub(crate) blocks: Vec<Block>,
    /// The first block with a row that looks down. From there on, each block ends nearer than the one before.
    pub(crate) horizon: usize,
}

impl Rows {
    pub(crate) fn new(eye: &Eye, tilt: f32) -> Self {
        let empty = Block { farthest: f32::MIN, ..Block::default() };
        let mut blocks = vec![empty; (eye.height as usize).div_ceil(BLOCK)];
        for row in 0..eye.height {
            let (block, lane) = (&mut blocks[row as usize / BLOCK], row as usize % BLOCK);
            let slope = eye.row_slope(tilt, row);
            let height = if slope.y < 0.0 { EYE_HEIGHT } else { WALL_HEIGHT - EYE_HEIGHT };
            block.nearness[lane] = slope.y.abs().max(1e-5) / height;
            block.ahead[lane] = slope.x / block.nearness[lane];
            block.looks_down[lane] = -i32::from(slope.y < 0.0);
            block.farthest = block.farthest.max(block.ahead[lane]);
        }
        let horizon = blocks.iter().position(|block| block.looks_down.contains(&-1)).unwrap_or(blocks.len());
        Self { blocks, horizon }
    }

    /// The numbered blocks in which a person can show whose nearest point is `nearest` ahead.
    #[inline(always)]
    pub(crate) fn showing_person(&self, nearest: f32) -> impl Iterator<Item = (usize, &Block)> {
        self.blocks.iter().enumerate().skip(self.horizon).take_while(move |(_, block)| block.farthest >= nearest)
    }

    /// The same for a wall, which also rises above the horizon.
    #[inline(always)]
    pub(crate) fn showing_wall(&self, nearest: f32) -> impl Iterator<Item = (usize, &Block)> {
        self.blocks.iter().enumerate().filter(move |(_, block)| block.farthest >= nearest)
    }
}
