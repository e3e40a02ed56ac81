//! The walls round each square of the floor, and along each row of squares: a short search is one look-up.
//!
//! A list is made when it is first asked for, so a large plan costs only where people walk by its walls.

use std::sync::OnceLock;

use glam::{UVec2, Vec2};
use parry2d::bounding_volume::Aabb;

use super::{Floor, Wall, WallBatch};

/// The longest search that the lists serve, in metres: that of the default eye.
const REACH: f32 = 10.0;
const CELL: f32 = 8.0;
/// From the centre of a cell to its corners, and a little for rounding.
const CELL_RADIUS: f32 = 0.72 * CELL;
/// Cells come in square tiles of this many a side.
const TILE: u32 = 8;
/// A floor that would need more tiles than this, which cover 16 by 16 km, gets no lists.
const MOST_TILES: u64 = 1 << 16;

type List = OnceLock<Box<[WallBatch]>>;
type Tile = [List; (TILE * TILE) as usize];

#[derive(Debug, Default)]
pub(super) struct Cells {
    origin: Vec2,
    /// In tiles.
    size: UVec2,
    tiles: Vec<OnceLock<Box<Tile>>>,
    rows: Vec<List>,
}

impl Cells {
    pub(super) fn round(walls: &[Wall]) -> Self {
        let corners = || walls.iter().map(|wall| wall.from);
        let Some((low, high)) = corners().reduce(Vec2::min).zip(corners().reduce(Vec2::max)) else {
            return Self::default();
        };
        let size = ((high - low + 2.0 * REACH) / (CELL * TILE as f32)).ceil().as_uvec2();
        let count = size.as_u64vec2().element_product();
        if count > MOST_TILES {
            return Self::default();
        }
        let tiles = (0..count).map(|_| OnceLock::new()).collect();
        Self { origin: low - REACH, size, tiles, rows: vec![List::new(); (size.y * TILE) as usize] }
    }

    /// All walls of `floor` within `range` of `point` and some more, if the lists reach that far.
    #[inline]
    pub(super) fn near(&self, floor: &Floor, point: Vec2, range: f32) -> Option<&[WallBatch]> {
        let cell = self.cell_at(point).filter(|_| range <= REACH)?;
        let (tile, within) = (cell / TILE, cell % TILE);
        let tile = self.tiles[(tile.y * self.size.x + tile.x) as usize]
            .get_or_init(|| Box::new(std::array::from_fn(|_| List::new())));
        let batches = tile[(within.y * TILE + within.x) as usize].get_or_init(|| self.list_round(floor, cell));
        Some(&batches[..batches.iter().take_while(|batch| batch.distance <= range).count()])
    }

    /// All walls of `floor` that are level with `point` and some more, if the lists reach there.
    #[inline]
    pub(super) fn level_with(&self, floor: &Floor, point: Vec2) -> Option<&[WallBatch]> {
        let row = self.cell_at(point)?.y;
        Some(self.rows[row as usize].get_or_init(|| {
            let (middle, half) = (Vec2::new(0.0, self.centre(UVec2::new(0, row)).y), Vec2::new(f32::MAX, 0.52 * CELL));
            let band = Aabb::new(middle - half, middle + half);
            list(floor, floor.tree.intersect_aabb(&band).map(|wall| (0.0, wall as usize)))
        }))
    }

    #[inline]
    fn cell_at(&self, point: Vec2) -> Option<UVec2> {
        let scaled = (point - self.origin) / CELL;
        (scaled.cmpge(Vec2::ZERO) & scaled.cmplt((self.size * TILE).as_vec2())).all().then(|| scaled.as_uvec2())
    }

    fn centre(&self, cell: UVec2) -> Vec2 {
        self.origin + (cell.as_vec2() + 0.5) * CELL
    }

    /// The nearest walls come first, so that a shorter search can stop early.
    fn list_round(&self, floor: &Floor, cell: UVec2) -> Box<[WallBatch]> {
        let centre = self.centre(cell);
        let with_distance = |wall: usize| (floor.walls[wall].nearest(centre).distance(centre) - CELL_RADIUS, wall);
        let found = floor.walls_near(centre, REACH + CELL_RADIUS).map(with_distance);
        let mut found: Vec<(f32, usize)> = found.filter(|wall| wall.0 <= REACH).collect();
        found.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        list(floor, found.into_iter())
    }
}

fn list(floor: &Floor, chosen: impl Iterator<Item = (f32, usize)>) -> Box<[WallBatch]> {
    let mut batches = Vec::new();
    WallBatch::pack(&floor.walls, chosen, &mut batches);
    batches.into()
}
