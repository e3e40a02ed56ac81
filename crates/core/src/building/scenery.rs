//! What stops the eye, where that differs from what stops the body: low obstacles and glass.

use std::borrow::Cow;

use glam::Vec2;
use parry2d::bounding_volume::Aabb;
use parry2d::partitioning::{Bvh, BvhBuildStrategy};

use super::{Building, Level};
use crate::{Error, Floor, LevelId, ObstacleId, Wall, ensure_within};

/// The height of a wall, in metres. Nothing shows over an obstacle that is as high.
pub(super) const FULL_HEIGHT: f32 = 3.0;
/// Low walls are cut to this length, in metres, so that each sighting of one is short, as those of other walls are.
const LONGEST: f32 = 0.75;

/// A short piece of the side of an obstacle that can be seen over. The floor is on its left.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LowWall {
    /// Its foot.
    pub wall: Wall,
    /// In metres.
    pub height: f32,
}

#[derive(Debug)]
pub(crate) struct Scenery {
    pub(crate) opaque: Floor,
    pub(crate) low_walls: Vec<LowWall>,
    tree: Bvh,
}

impl Scenery {
    pub(super) fn new(opaque: Floor, low_walls: Vec<LowWall>) -> Self {
        let bounds = |&LowWall { wall, .. }: &LowWall| Aabb::new(wall.from.min(wall.to), wall.from.max(wall.to));
        let tree = Bvh::from_leaves(BvhBuildStrategy::Binned, &Vec::from_iter(low_walls.iter().map(bounds)));
        Self { opaque, low_walls, tree }
    }

    pub(crate) fn near(&self, point: Vec2, range: f32) -> impl Iterator<Item = usize> {
        let is_near = move |nearest: Vec2| nearest.distance_squared(point) <= range * range;
        let leaves = self.tree.leaves(move |node| is_near(point.max(node.mins()).min(node.maxs())));
        leaves.map(|index| index as usize).filter(move |&index| is_near(self.low_walls[index].wall.nearest(point)))
    }
}

impl Level {
    pub(super) fn low_walls(&self) -> impl Iterator<Item = LowWall> {
        let low = self.heights.iter().filter(|(_, height)| **height > 0.0);
        let sides =
            low.filter_map(|(&id, &height)| Some(self.floor.obstacle(id)?.edges().map(move |edge| (edge, height))));
        sides.flatten().flat_map(|(Wall { from, to }, height)| {
            let pieces = (from.distance(to) / LONGEST).ceil().clamp(1.0, 1e4);
            let point = move |piece: u32| to.lerp(from, piece as f32 / pieces);
            (0..pieces as u32)
                .map(move |piece| LowWall { wall: Wall { from: point(piece), to: point(piece + 1) }, height })
        })
    }
}

impl Building {
    /// A level's floor with only the obstacles that nobody sees over or through.
    pub fn opaque_floor(&self, level: LevelId) -> Cow<'_, Floor> {
        let Level { floor, heights, .. } = &self.layout.levels[level.index()];
        if heights.is_empty() {
            Cow::Borrowed(floor)
        } else {
            Cow::Owned(floor.keeping(|id| !heights.contains_key(id)))
        }
    }

    /// Makes an obstacle only so many metres high, so that people see over it. It stops bodies as before, so one of no
    /// height is glass. From 3 m on it is a wall again.
    pub fn set_obstacle_height(&mut self, level: LevelId, id: ObstacleId, height: f32) -> Result<(), Error> {
        ensure_within("height", height, 0.0..=1e4)?;
        self.layout.level(level)?.floor.obstacle(id).ok_or(Error::NoSuchObstacle)?;
        let heights = &mut self.layout.levels[level.index()].heights;
        if height < FULL_HEIGHT {
            heights.insert(id, height)
        } else {
            heights.remove(&id)
        };
        self.charts.forget_scenery();
        self.has_low_obstacles = self.layout.has_low_obstacles();
        Ok(())
    }
}
