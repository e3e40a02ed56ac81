//! What a replay shows besides the people. The other formats ignore it.

use crate::{Error, Point};

/// What one agent perceives and plans in one frame. Start from the default and fill in what the model has.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PerceptionRecord {
    /// The outline of the field of view or the perception triangle.
    pub outline: Vec<Point>,
    /// The ids of the people perceived.
    pub perceived: Vec<u64>,
    /// The markers that the agent has claimed.
    pub markers: Vec<Point>,
    /// The corners still ahead on the route, ending at the goal.
    pub route: Vec<Point>,
    /// The image that the agent sees.
    pub panorama: Option<Panorama>,
}

/// Another name for [`PerceptionRecord`].
pub type Insight = PerceptionRecord;

/// What one pixel of a [`Panorama`] shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pixel {
    /// Floor or sky.
    Nothing,
    /// A wall or an obstacle.
    Wall,
    /// The person with this id.
    Agent(u64),
}

/// The image that an agent sees, run-length encoded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Panorama {
    pub(crate) width: u16,
    pub(crate) height: u16,
    /// Row by row from the top left.
    pub(crate) runs: Vec<(Pixel, u32)>,
}

impl Panorama {
    /// Asks `pixel(column, row)` for every pixel. Column 0 is the agent's left and row 0 is the top.
    pub fn from_fn(width: u16, height: u16, mut pixel: impl FnMut(usize, usize) -> Pixel) -> Self {
        let places = (0..usize::from(height)).flat_map(|row| (0..usize::from(width)).map(move |column| (column, row)));
        Self { width, height, runs: run_lengths(places.map(|(column, row)| pixel(column, row))) }
    }
}

/// Which cells of a square grid the fog of war has lifted from. Everything outside the grid is in fog.
#[derive(Clone, Debug, PartialEq)]
pub struct Fog {
    pub(crate) origin: Point,
    pub(crate) cell_size: f64,
    pub(crate) columns: usize,
    pub(crate) rows: usize,
    pub(crate) runs: Vec<(bool, u32)>,
}

impl Fog {
    /// `revealed` lists the cells row by row, starting at `origin`, the grid's south-west corner.
    ///
    /// Fails unless it is whole rows of `columns` cells of a positive size, at most 8192 a side.
    pub fn new(origin: Point, cell_size: f64, columns: usize, revealed: &[bool]) -> Result<Self, Error> {
        let rows = revealed.len().checked_div(columns).unwrap_or(0);
        let is_grid = rows * columns == revealed.len() && [rows, columns].iter().all(|side| (1..=8192).contains(side));
        if !(is_grid && cell_size > 0.0 && [origin[0], origin[1], cell_size].iter().all(|value| value.is_finite())) {
            return Err(Error::new("fog must be whole rows of finite cells, from 1 to 8192 a side"));
        }
        Ok(Self { origin, cell_size, columns, rows, runs: run_lengths(revealed.iter().copied()) })
    }
}

/// Somebody's learning of an exit, or that a way is shut, in the words that a replay shows.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct KnowledgeNote {
    /// In seconds. What was known from the start has none.
    pub time: Option<f64>,
    /// Such as "Exit north".
    pub fact: String,
    /// Such as "from a companion".
    pub source: String,
}

impl KnowledgeNote {
    /// That `fact` was learnt from `source`.
    pub fn new(time: Option<f64>, fact: impl Into<String>, source: impl Into<String>) -> Self {
        Self { time, fact: fact.into(), source: source.into() }
    }
}

/// Where on its level a sign or an exit can be seen from at one moment, on a square grid.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct VisibilityMap {
    /// An index into [`Header::features`](crate::Header::features).
    pub feature: usize,
    /// The grid's south-west corner.
    pub origin: Point,
    /// The side of a cell, in metres.
    pub cell_size: f64,
    /// The cells in a row.
    pub columns: usize,
    /// Row by row from the origin, from how many of some eye heights it shows on the empty floor, in clear air. Those
    /// are the highest.
    pub empty: Vec<u8>,
    /// The same with the people and the smoke.
    pub crowded: Vec<u8>,
}

impl VisibilityMap {
    /// The middle of the cell with this index.
    pub fn centre(&self, cell: usize) -> Point {
        let place = [cell % self.columns.max(1), cell / self.columns.max(1)];
        [0, 1].map(|axis| self.origin[axis] + (place[axis] as f64 + 0.5) * self.cell_size)
    }
}

pub(crate) fn run_lengths<T: PartialEq>(values: impl Iterator<Item = T>) -> Vec<(T, u32)> {
    let mut runs: Vec<(T, u32)> = Vec::new();
    for value in values {
        match runs.last_mut() {
            Some((last, length)) if *last == value => *length += 1,
            _ => runs.push((value, 1)),
        }
    }
    runs
}
