//! How many people there are round a point, and which way they go.

use glam::{IVec2, Vec2, Vec3};

use crate::cells::{Cells, cell_at};

const CORNERS: [IVec2; 4] = [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE];

/// At each node of a grid of one metre: the sum of the directions, and the number, of the people round it.
#[derive(Default)]
pub(super) struct Density(Cells<Vec3>);

impl Density {
    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    #[inline]
    pub(super) fn add(&mut self, position: Vec2, course: Vec2) {
        for node in nodes_round(position) {
            *self.0.entry(node).or_default() += course.extend(1.0) * weight(node, position);
        }
    }

    /// The density of others a metre ahead of someone who has been added, and how much of it is oncoming.
    #[inline]
    pub(super) fn ahead_of(&self, position: Vec2, course: Vec2) -> (f32, f32) {
        let (ahead, mut sum) = (position + course, Vec3::ZERO);
        for node in nodes_round(ahead) {
            if let Some(all) = self.0.get(&node) {
                sum += (all - course.extend(1.0) * weight(node, position)) * weight(node, ahead);
            }
        }
        (sum.z.max(0.0), (sum.z - sum.truncate().dot(course)).max(0.0) / 2.0)
    }
}

#[inline]
fn nodes_round(point: Vec2) -> [IVec2; 4] {
    let first = cell_at(point, 1.0);
    CORNERS.map(|corner| first + corner)
}

#[inline]
fn weight(node: IVec2, point: Vec2) -> f32 {
    (1.0 - (point - node.as_vec2()).abs()).max(Vec2::ZERO).element_product()
}
