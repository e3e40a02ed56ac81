//! Working out a horizon: a depth buffer with one sample between each two directions in which a wall ends.
//!
//! Walls do not cross, so whichever is in front in the middle of such a gap is in front throughout it.

use fearless_simd::{Simd, f32x8, i32x8, mask32x8, prelude::*, u32x8};
use glam::Vec2;

use super::angle::{directions, pseudo_angles};
use super::pieces::{NO_WALL, Pieces};
use crate::geometry::floor::{WallBatch, WideWalls};
use crate::geometry::lanes::{Column, FEW, LANES, first_lanes};

/// Up to this many walls, trying each against every gap is quicker than finding out which it misses.
const FEW_WALLS: usize = 12;

/// Who looks, and how far.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Viewpoint {
    pub(crate) eye: Vec2,
    /// Walls wholly behind this direction may be left out; zero keeps them all.
    pub(crate) facing: Vec2,
    pub(crate) range: f32,
}

/// Working space.
#[derive(Clone, Debug, Default)]
pub(super) struct Survey {
    /// The walls in range that face the viewer: x and y of their starts and of their ends, and their indices.
    facing: [Column<f32>; 4],
    indices: Column<u32>,
    /// The same as ranges of directions, which may overlap.
    walls: Pieces,
    /// The direction in which each of them ends.
    ends: Column<f32>,
    /// The directions in which a wall begins or ends, in order and each once, from -2 to 2.
    bounds: Column<f32>,
}

impl Survey {
    /// Fills `pieces`, if any wall is in range, and returns the squared distance of the nearest.
    #[inline(always)]
    pub(super) fn run<S: Simd>(
        &mut self,
        simd: S,
        walls: &[WallBatch],
        viewpoint: Viewpoint,
        pieces: &mut Pieces,
    ) -> f32 {
        let nearest = self.gather(simd, walls, viewpoint);
        if self.walls.len > 0 {
            let gaps = self.find_bounds(simd);
            self.draw(simd, gaps, pieces);
        }
        nearest
    }

    #[inline(always)]
    fn gather<S: Simd>(&mut self, simd: S, batches: &[WallBatch], Viewpoint { eye, facing, range }: Viewpoint) -> f32 {
        let (mut nearest, mut len) = (f32x8::splat(simd, f32::INFINITY), 0);
        self.facing.iter_mut().for_each(|column| column.make_room(batches.len() * LANES));
        self.indices.make_room(batches.len() * LANES);
        // Few of them are wanted, so those are packed together before the costly part.
        for batch in batches {
            let walls = batch.seen_from(simd, eye);
            let WideWalls { from_x, from_y, to_x, to_y } = walls;
            let (turn, squared) = (from_x * to_y - from_y * to_x, walls.squared_distances());
            let foremost = (from_x * facing.x).max(to_x * facing.x) + (from_y * facing.y).max(to_y * facing.y);
            let wanted = turn.simd_gt(0.0) & squared.simd_lt(range * range) & foremost.simd_ge(0.0);
            nearest = nearest.min(wanted.select(squared, nearest));
            for (column, values) in self.facing.iter_mut().zip([from_x, from_y, to_x, to_y]) {
                column.store(len, values.compress(wanted));
            }
            self.indices.store(len, u32x8::load_array_ref(simd, &batch.indices).compress(wanted));
            len += wanted.to_bitmask().count_ones() as usize;
        }
        self.walls.clear_for(len);
        self.ends.make_room(len);
        for first in (0..len).step_by(LANES) {
            let [from_x, from_y, to_x, to_y] = &self.facing;
            let (from_x, from_y): (f32x8<S>, f32x8<S>) = (from_x.load(simd, first), from_y.load(simd, first));
            let (to_x, to_y): (f32x8<S>, f32x8<S>) = (to_x.load(simd, first), to_y.load(simd, first));
            let (turn, clipped) =
                (from_x * to_y - from_y * to_x, clip_to_disc(WideWalls { from_x, from_y, to_x, to_y }, range));
            let (from, to) = (pseudo_angles(clipped.from_x, clipped.from_y), pseudo_angles(clipped.to_x, clipped.to_y));
            let normal = [(to_y - from_y) / turn, -(to_x - from_x) / turn];
            self.ends.store(first, to);
            self.walls.push(from, normal, self.indices.load(simd, first), first_lanes(simd, len - first));
        }
        nearest.reduce_min()
    }

    /// Returns how many gaps there are between the bounds.
    #[inline(always)]
    fn find_bounds<S: Simd>(&mut self, simd: S) -> usize {
        let len = self.walls.len;
        let (starts, ends) = (&self.walls.from[..len], &self.ends[..len]);
        // Equal directions go to one place, and leave the places after it marked as unused.
        let places = 1..=(2 * len).next_multiple_of(LANES);
        self.bounds.make_room(places.end() + 1);
        places.clone().step_by(LANES).for_each(|first| self.bounds.store(first, f32x8::splat(simd, 2.0)));
        if 2 * len > FEW {
            let sorted = &mut self.bounds[1..=2 * len];
            sorted[..len].copy_from_slice(starts);
            sorted[len..].copy_from_slice(ends);
            sorted.sort_unstable_by(f32::total_cmp);
            sorted.chunk_by_mut(|a, b| a == b).for_each(|equal| equal[1..].fill(2.0));
        } else {
            for first in (0..len).step_by(LANES) {
                let (these_starts, these_ends): (f32x8<S>, f32x8<S>) =
                    (self.walls.from.load(simd, first), self.ends.load(simd, first));
                let [mut start_places, mut end_places] = [i32x8::splat(simd, 1); 2];
                for (&start, &end) in starts.iter().zip(ends) {
                    start_places -= these_starts.simd_gt(start).to_vector() + these_starts.simd_gt(end).to_vector();
                    end_places -= these_ends.simd_gt(start).to_vector() + these_ends.simd_gt(end).to_vector();
                }
                // Unused lanes write to place 0, which is set below: a loop of fixed length is the quicker.
                let (used, nowhere) = (first_lanes(simd, len - first), i32x8::splat(simd, 0));
                for (places, angles) in [(start_places, these_starts), (end_places, these_ends)] {
                    for (&place, &angle) in used.select(places, nowhere).as_slice().iter().zip(angles.as_slice()) {
                        self.bounds[place as usize] = angle;
                    }
                }
            }
        }
        self.bounds[0] = -2.0;
        let mut gaps = 1;
        for first in places.step_by(LANES) {
            let angles: f32x8<S> = self.bounds.load(simd, first);
            let used = angles.abs().simd_lt(2.0);
            self.bounds.store(gaps, angles.compress(used));
            gaps += used.to_bitmask().count_ones() as usize;
        }
        self.bounds.store(gaps, f32x8::splat(simd, 2.0));
        gaps
    }

    /// Finds the nearest wall in each gap, and makes one piece of each run of gaps that show the same.
    #[inline(always)]
    fn draw<S: Simd>(&self, simd: S, gaps: usize, pieces: &mut Pieces) {
        let len = self.walls.len;
        let spans = self.walls.from[..len].iter().zip(&self.ends[..len]);
        let normals = self.walls.normal_x[..len].iter().zip(&self.walls.normal_y[..len]);
        let walls = spans.zip(normals).zip(&self.walls.wall[..len]);
        pieces.clear_for(gaps);
        let mut earlier = u32x8::splat(simd, NO_WALL - 1);
        for first in (0..gaps).step_by(LANES) {
            let (low, high): (f32x8<S>, f32x8<S>) = (self.bounds.load(simd, first), self.bounds.load(simd, first + 1));
            let (x, y) = directions((low + high) * 0.5);
            let [mut nearest_x, mut nearest_y] = [f32x8::splat(simd, 0.0); 2];
            let mut nearest = u32x8::splat(simd, NO_WALL);
            for (((&from, &to), (&normal_x, &normal_y)), &wall) in walls.clone() {
                // A wall that lies due west begins near 2 and ends near -2.
                let wraps = from - to > 1.0;
                if len > FEW_WALLS && (!wraps & ((to <= low[0]) | (from >= high[LANES - 1]))) {
                    continue;
                }
                let (after, before) = (low.simd_ge(from), high.simd_le(to));
                let covers = (after & before) | ((after | before) & mask32x8::splat(simd, wraps));
                let wins = covers & (x * (-nearest_x + normal_x) + y * (-nearest_y + normal_y)).simd_gt(0.0);
                nearest_x = wins.select(f32x8::splat(simd, normal_x), nearest_x);
                nearest_y = wins.select(f32x8::splat(simd, normal_y), nearest_y);
                nearest = wins.select(u32x8::splat(simd, wall), nearest);
            }
            let begins = !nearest.simd_eq(earlier.slide::<{ LANES - 1 }>(nearest)) & first_lanes(simd, gaps - first);
            pieces.push(low, [nearest_x, nearest_y], nearest, begins);
            earlier = nearest;
        }
        pieces.from[pieces.len] = 2.0;
    }
}

/// The parts of walls within `range` of the origin. Ends already inside are kept to the bit.
#[inline(always)]
fn clip_to_disc<S: Simd>(WideWalls { from_x, from_y, to_x, to_y }: WideWalls<S>, range: f32) -> WideWalls<S> {
    let (x, y) = (to_x - from_x, to_y - from_y);
    let scale = (x * x + y * y).sqrt().recip();
    let (along_x, along_y) = (x * scale, y * scale);
    let before = from_x * along_x + from_y * along_y;
    let (foot_x, foot_y) = (from_x - along_x * before, from_y - along_y * before);
    let half_chord = (-(foot_x * foot_x + foot_y * foot_y) + range * range).max(0.0).sqrt();
    let keeps_from = (from_x * from_x + from_y * from_y).simd_le(range * range);
    let keeps_to = (to_x * to_x + to_y * to_y).simd_le(range * range);
    WideWalls {
        from_x: keeps_from.select(from_x, foot_x - along_x * half_chord),
        from_y: keeps_from.select(from_y, foot_y - along_y * half_chord),
        to_x: keeps_to.select(to_x, foot_x + along_x * half_chord),
        to_y: keeps_to.select(to_y, foot_y + along_y * half_chord),
    }
}
