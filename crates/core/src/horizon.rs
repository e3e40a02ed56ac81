//! The walls as seen from one point: for every direction, the first wall met.

use glam::Vec2;

use crate::Floor;
use crate::floor::nearest_to_origin;

const NO_WALL: u32 = u32::MAX;

/// A range of directions in which one wall, or none, is the nearest.
#[derive(Clone, Copy, Debug)]
struct Piece {
    from: f32,
    to: f32,
    /// The wall lies on the line `offset · normal = 1`; zero where there is no wall.
    normal: Vec2,
    wall: u32,
}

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
    /// Covers every direction once, in order; empty when no wall is in range.
    pieces: Vec<Piece>,
    /// Squared distance, wall and ends of each wall that faces the viewer.
    candidates: Vec<(f32, u32, Vec2, Vec2)>,
}

impl Horizon {
    /// Whether no wall is in range.
    #[inline]
    pub fn is_open(&self) -> bool {
        self.pieces.is_empty()
    }

    /// Whether a wall stands between the viewer and the point at `offset`.
    #[inline]
    pub fn hides(&self, offset: Vec2) -> bool {
        !self.is_open() && offset.dot(self.pieces[self.piece_at(pseudo_angle(offset))].normal) > 1.0
    }

    /// The stretches of wall in view, anticlockwise.
    pub fn walls(&self) -> impl Iterator<Item = VisibleWall> {
        self.pieces.iter().filter(|piece| piece.wall != NO_WALL).filter_map(|piece| {
            let [from, to] = [piece.from, piece.to].map(|angle| direction(angle) / direction(angle).dot(piece.normal));
            (from.perp_dot(to) > 1e-6 && (from + to).is_finite()).then_some(VisibleWall {
                wall: piece.wall as usize,
                from,
                to,
            })
        })
    }

    /// Calls `visit` with the right and left bounding directions of each part of a disc that no wall hides, or once
    /// with `None` if it is wholly in view.
    #[inline]
    pub fn visible_parts(&self, centre: Vec2, radius: f32, mut visit: impl FnMut(Option<(Vec2, Vec2)>)) {
        let nearest_wall = self.candidates.first().map_or(f32::INFINITY, |nearest| nearest.0);
        if self.is_open() || centre.length_squared() <= nearest_wall {
            return visit(None);
        }
        let (ahead, aside) =
            (centre * (centre.length_squared() - radius * radius).max(1e-4).sqrt(), centre.perp() * radius);
        let (right, left) = (pseudo_angle(ahead - aside), pseudo_angle(ahead + aside));
        let ranges = if right <= left { [(right, left), (2.0, 2.0)] } else { [(right, 2.0), (-2.0, left)] };
        let (mut open_from, mut any_hidden) = (None, false);
        for (from, to) in ranges.into_iter().filter(|(from, to)| from < to) {
            for piece in self.pieces[self.piece_at(from)..].iter().take_while(|piece| piece.from < to) {
                let start = piece.from.max(from);
                let ray = direction((start + piece.to.min(to)) / 2.0);
                // Where the ray passes closest to the centre is inside the disc, and so on its side of any wall.
                if ray.dot(piece.normal) * ray.dot(centre) > ray.length_squared() {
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

    pub(crate) fn clear(&mut self) {
        self.pieces.clear();
        self.candidates.clear();
    }

    pub(crate) fn survey_before(&mut self, floor: &Floor, eye: Vec2, facing: Vec2, range: f32) {
        self.clear();
        for index in floor.walls_before(eye, facing, range) {
            let wall = floor.walls()[index];
            let (from, to) = (wall.from - eye, wall.to - eye);
            let squared_distance = nearest_to_origin(from, to).length_squared();
            if from.perp_dot(to) > 0.0 && squared_distance < range * range {
                self.candidates.push((squared_distance, index as u32, from, to));
            }
        }
        if self.candidates.is_empty() {
            return;
        }
        // Near walls first, so that most far ones change nothing.
        self.candidates.sort_unstable_by_key(|wall| (wall.0.to_bits(), wall.1));
        self.pieces.push(Piece { from: -2.0, to: 2.0, normal: Vec2::ZERO, wall: NO_WALL });
        for at in 0..self.candidates.len() {
            let (_, wall, from, to) = self.candidates[at];
            let normal = -(to - from).perp() / from.perp_dot(to);
            let (from, to) = clip_to_disc(from, to, range);
            let (from, to) = (pseudo_angle(from), pseudo_angle(to));
            if from - to > 1.0 {
                self.insert(Piece { from, to: 2.0, normal, wall });
                self.insert(Piece { from: -2.0, to, normal, wall });
            } else {
                self.insert(Piece { from, to, normal, wall });
            }
        }
    }

    #[inline]
    fn piece_at(&self, angle: f32) -> usize {
        self.pieces.partition_point(|piece| piece.to <= angle).min(self.pieces.len() - 1)
    }

    /// Walls do not cross, so wherever two overlap, one is in front throughout.
    fn insert(&mut self, new: Piece) {
        let mut at = self.piece_at(new.from);
        while let Some(&old) = self.pieces.get(at).filter(|old| old.from < new.to) {
            let (from, to) = (old.from.max(new.from), old.to.min(new.to));
            if from < to && direction((from + to) / 2.0).dot(new.normal - old.normal) > 0.0 {
                if to < old.to {
                    self.pieces.insert(at + 1, Piece { from: to, ..old });
                }
                if old.from < from {
                    self.pieces[at].to = from;
                    at += 1;
                    self.pieces.insert(at, Piece { from, to, ..new });
                } else if at > 0 && self.pieces[at - 1].wall == new.wall {
                    self.pieces.remove(at);
                    at -= 1;
                    self.pieces[at].to = to;
                } else {
                    self.pieces[at] = Piece { from, to, ..new };
                }
            }
            at += 1;
        }
    }
}

/// The part of a segment within `range` of the origin. Ends already inside are kept to the bit.
fn clip_to_disc(from: Vec2, to: Vec2, range: f32) -> (Vec2, Vec2) {
    let inside = |end: Vec2| end.length_squared() <= range * range;
    if inside(from) && inside(to) {
        return (from, to);
    }
    let along = (to - from).normalize();
    let foot = from - along * from.dot(along);
    let half_chord = along * (range * range - foot.length_squared()).max(0.0).sqrt();
    (if inside(from) { from } else { foot - half_chord }, if inside(to) { to } else { foot + half_chord })
}

/// Rises with the angle of `direction` from -2 to 2, without trigonometry.
#[inline]
fn pseudo_angle(direction: Vec2) -> f32 {
    let rise = direction.y / (direction.x.abs() + direction.y.abs()).max(f32::MIN_POSITIVE);
    if direction.x >= 0.0 { rise } else { 2.0_f32.copysign(direction.y) - rise }
}

/// The inverse of [`pseudo_angle`]; not a unit vector.
#[inline]
fn direction(angle: f32) -> Vec2 {
    let x = 1.0 - angle.abs();
    Vec2::new(x, (1.0 - x.abs()).copysign(angle))
}
