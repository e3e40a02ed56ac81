//! The walls as seen from one point: for every direction, the first wall met.

mod angle;
mod pieces;
mod survey;

use fearless_simd::{Level, Simd, dispatch, f32x8, mask32x8, prelude::*, u32x8};
use glam::Vec2;

use self::angle::{direction, directions, pseudo_angle, pseudo_angles};
use self::pieces::{NO_WALL, Pieces};
use self::survey::Survey;
pub(crate) use self::survey::Viewpoint;
use crate::geometry::floor::WallBatch;
use crate::geometry::lanes::{LANES, first_lanes, set_lanes};
use crate::{Floor, Nearby};

/// A stretch of wall in plain view.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct VisibleWall {
    /// Its index in [`Floor::walls`].
    pub wall: usize,
    /// The offset of its right end from the viewer.
    pub from: Vec2,
    /// The offset of its left end from the viewer.
    pub to: Vec2,
}

/// What walls can be seen from a point, and what they hide. Fill it with [`Scene::survey`](crate::Scene::survey).
///
/// This is the one place where lines of sight are worked out, so that no perception sees through a wall. Keep one and
/// reuse it: it holds its memory.
#[derive(Clone, Debug, Default)]
pub struct Horizon {
    /// Each ends where the next begins, and together they cover every direction; none when no wall is in range.
    pieces: Pieces,
    visible: Vec<VisibleWall>,
    /// The squared distance of the nearest wall.
    nearest_wall: f32,
    survey: Survey,
    batches: Vec<WallBatch>,
}

impl Horizon {
    /// Whether no wall is in range.
    #[inline]
    pub fn is_open(&self) -> bool {
        self.pieces.len == 0
    }

    /// Whether a wall stands between the viewer and the point at `offset`.
    #[inline]
    pub fn hides(&self, offset: Vec2) -> bool {
        !self.is_open() && offset.dot(self.pieces.normal(self.piece_at(pseudo_angle(offset)))) > 1.0
    }

    /// Takes out of `nearby`, which was searched from the same point, everyone whose centre a wall hides.
    #[inline]
    pub fn drop_hidden(&self, nearby: &mut Nearby) {
        if !self.is_open() {
            dispatch!(Level::new(), simd => nearby.retain(simd, #[inline(always)] |x, y| self.shows(x, y)));
        }
    }

    /// The stretches of wall in view, anticlockwise.
    #[inline]
    pub fn walls(&self) -> impl Iterator<Item = VisibleWall> {
        self.visible.iter().copied()
    }

    /// Calls `visit` with the right and left bounding directions of each part of a disc that no wall hides, or once
    /// with `None` if it is wholly in view.
    #[inline]
    pub fn visible_parts(&self, centre: Vec2, radius: f32, mut visit: impl FnMut(Option<(Vec2, Vec2)>)) {
        if self.is_open() || centre.length_squared() <= self.nearest_wall {
            return visit(None);
        }
        let (ahead, aside) =
            (centre * (centre.length_squared() - radius * radius).max(1e-4).sqrt(), centre.perp() * radius);
        let (right, left) = (pseudo_angle(ahead - aside), pseudo_angle(ahead + aside));
        let ranges = if right <= left { [(right, left), (2.0, 2.0)] } else { [(right, 2.0), (-2.0, left)] };
        let (bounds, mut open_from, mut any_hidden) = (&self.pieces.from, None, false);
        for (from, to) in ranges.into_iter().filter(|(from, to)| from < to) {
            for piece in (self.piece_at(from)..self.pieces.len).take_while(|&piece| bounds[piece] < to) {
                let start = bounds[piece].max(from);
                let ray = direction((start + bounds[piece + 1].min(to)) / 2.0);
                // Where the ray passes closest to the centre is inside the disc, and so on its side of any wall.
                if ray.dot(self.pieces.normal(piece)) * ray.dot(centre) > ray.length_squared() {
                    any_hidden = true;
                    if let Some(open) = open_from.take() {
                        visit(Some((direction(open), direction(start))));
                    }
                } else {
                    open_from.get_or_insert(start);
                }
            }
        }
        if let Some(open) = open_from {
            visit(any_hidden.then(|| (direction(open), direction(left))));
        }
    }

    /// Which of eight offsets no wall hides.
    #[inline(always)]
    pub(crate) fn shows<S: Simd>(&self, x: f32x8<S>, y: f32x8<S>) -> mask32x8<S> {
        let Pieces { len, from, normal_x, normal_y, .. } = &self.pieces;
        let (angles, mut depth) = (pseudo_angles(x, y), f32x8::splat(x.simd, 0.0));
        for ((&from, &normal_x), &normal_y) in from[..*len].iter().zip(&normal_x[..*len]).zip(&normal_y[..*len]) {
            depth = angles.simd_ge(from).select(x * normal_x + y * normal_y, depth);
        }
        depth.simd_le(1.0)
    }

    #[inline]
    pub(crate) fn clear(&mut self) {
        self.pieces.len = 0;
        self.visible.clear();
    }

    pub(crate) fn survey(&mut self, floor: &Floor, viewpoint: Viewpoint) {
        self.clear();
        let walls = floor.batches_before(viewpoint.eye, viewpoint.facing, viewpoint.range, &mut self.batches);
        dispatch!(Level::new(), simd => {
            self.nearest_wall = self.survey.run(simd, walls, viewpoint, &mut self.pieces);
            list_visible(simd, &self.pieces, &mut self.visible);
        });
    }

    #[inline]
    fn piece_at(&self, angle: f32) -> usize {
        self.pieces.from[1..self.pieces.len].partition_point(|&from| from <= angle)
    }
}

#[inline(always)]
fn list_visible<S: Simd>(simd: S, pieces: &Pieces, visible: &mut Vec<VisibleWall>) {
    for first in (0..pieces.len).step_by(LANES) {
        let normal = [pieces.normal_x.load(simd, first), pieces.normal_y.load(simd, first)];
        let [from_x, from_y] = on_wall(pieces.from.load(simd, first), normal);
        let [to_x, to_y] = on_wall(pieces.from.load(simd, first + 1), normal);
        let walls: u32x8<S> = pieces.wall.load(simd, first);
        let is_wall = first_lanes(simd, pieces.len - first) & !walls.simd_eq(NO_WALL);
        let is_finite = (from_x + to_x).is_finite() & (from_y + to_y).is_finite();
        let shown = set_lanes(is_wall & is_finite & (from_x * to_y - from_y * to_x).simd_gt(1e-6));
        let [from_x, from_y, to_x, to_y] = [from_x.to_array(), from_y.to_array(), to_x.to_array(), to_y.to_array()];
        let walls = walls.to_array();
        visible.extend(shown.map(|lane| VisibleWall {
            wall: walls[lane] as usize,
            from: Vec2::new(from_x[lane], from_y[lane]),
            to: Vec2::new(to_x[lane], to_y[lane]),
        }));
    }
}

/// Where the lines of sight at these angles meet the walls with these normals.
#[inline(always)]
fn on_wall<S: Simd>(angles: f32x8<S>, [normal_x, normal_y]: [f32x8<S>; 2]) -> [f32x8<S>; 2] {
    let (x, y) = directions(angles);
    let nearness = x * normal_x + y * normal_y;
    [x / nearness, y / nearness]
}
