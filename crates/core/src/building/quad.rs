//! Convex quadrilaterals, which flights and lift cars are in plan.

use glam::Vec2;

use crate::{Error, Floor, Polygon, Wall};

/// Shapes that overlap by less than this, in metres, only touch.
const TOUCH: f32 = 0.02;

/// The corners, anticlockwise.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Quad(pub(super) [Vec2; 4]);

impl Quad {
    /// The rectangle between these distances to the left of `line`.
    pub(super) fn beside([from, to]: [Vec2; 2], near: f32, far: f32) -> Self {
        let left = (to - from).perp().normalize_or_zero();
        Self([from + left * near, to + left * near, to + left * far, from + left * far])
    }

    fn edges(&self) -> impl Iterator<Item = Wall> {
        Wall::round(&self.0)
    }

    pub(super) fn is_convex(&self) -> bool {
        let corner = |at: usize| self.0[at % 4];
        (0..4).all(|at| (corner(at + 1) - corner(at)).perp_dot(corner(at + 2) - corner(at + 1)) > 0.0)
    }

    #[inline]
    pub(super) fn contains(&self, point: Vec2) -> bool {
        self.edges().all(|edge| (edge.to - edge.from).perp_dot(point - edge.from) >= 0.0)
    }

    pub(super) fn polygon(&self) -> Result<Polygon, Error> {
        Polygon::new(self.0)
    }

    pub(super) fn overlaps(&self, other: &Self) -> bool {
        let is_apart = |a: &Self, b: &Self| {
            a.edges().any(|edge| b.0.iter().all(|&corner| edge.normal().dot(corner - edge.from) < TOUCH))
        };
        !is_apart(self, other) && !is_apart(other, self)
    }

    pub(super) fn overlaps_floor(&self, floor: &Floor) -> bool {
        let centre = self.0.iter().sum::<Vec2>() / 4.0;
        let reach = self.0.iter().map(|corner| corner.distance(centre)).fold(0.0, f32::max);
        floor.contains(centre) || floor.walls_near(centre, reach).any(|wall| self.is_entered_by(floor.walls()[wall]))
    }

    fn is_entered_by(&self, wall: Wall) -> bool {
        let (mut enters, mut leaves) = (0.0_f32, 1.0_f32);
        for edge in self.edges() {
            let [from, to] = [wall.from, wall.to].map(|end| edge.normal().dot(end - edge.from) - TOUCH);
            match (from < 0.0, to < 0.0) {
                (true, true) => return false,
                (true, false) => enters = enters.max(from / (from - to)),
                (false, true) => leaves = leaves.min(from / (from - to)),
                (false, false) => {}
            }
        }
        enters < leaves
    }
}
