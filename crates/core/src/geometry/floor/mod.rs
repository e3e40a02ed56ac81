mod cells;
mod narrows;
mod packed_walls;
mod recent;

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use fearless_simd::{Level, Simd, dispatch};
use glam::Vec2;
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::single::SingleFloatOverlay;
use parry2d::bounding_volume::Aabb;
use parry2d::partitioning::{Bvh, BvhBuildStrategy, BvhNode};
use serde::{Deserialize, Serialize};

use cells::Cells;
pub(crate) use packed_walls::{WallBatch, WideWalls};

use crate::{Error, ObstacleId, Polygon, Wall};

/// Where people can walk: an area, or open ground, less the obstacles on it.
///
/// It is the walkable area, and does the job of a navmesh. Use one for a single storey, and a
/// [`Building`](crate::Building) for several.
///
/// ```
/// use passerby_core::{Floor, Polygon, Vec2};
///
/// let mut room = Floor::new([Polygon::rectangle([0.0, 0.0], [10.0, 6.0])?]);
/// room.add_obstacle(Polygon::rectangle([4.0, 2.0], [6.0, 4.0])?);
/// assert!(room.contains(Vec2::new(1.0, 3.0)) && !room.contains(Vec2::new(5.0, 3.0)));
/// # Ok::<(), passerby_core::Error>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "Layout", into = "Layout")]
pub struct Floor {
    layout: Layout,
    rings: Vec<Vec<Vec2>>,
    walls: Vec<Wall>,
    tree: Bvh,
    cells: Arc<Cells>,
    revision: u64,
    /// See [`Self::split_recent`].
    earlier: OnceLock<Arc<Self>>,
    recent: OnceLock<Arc<Self>>,
}

/// What the host gave; everything else in a floor is derived from it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct Layout {
    area: Option<Vec<Polygon>>,
    obstacles: BTreeMap<ObstacleId, Polygon>,
    obstacles_added: u64,
}

impl Floor {
    /// Ground without end.
    pub fn open() -> Self {
        Layout::default().into()
    }

    /// The union of the given areas. Their edges are walls.
    pub fn new(areas: impl IntoIterator<Item = Polygon>) -> Self {
        Layout { area: Some(areas.into_iter().collect()), ..Layout::default() }.into()
    }

    /// Takes `obstacle` out of the floor. It may overlap walls and other obstacles.
    pub fn add_obstacle(&mut self, obstacle: Polygon) -> ObstacleId {
        self.add_obstacles([obstacle])[0]
    }

    /// Adds many obstacles for the cost of one.
    pub fn add_obstacles(&mut self, obstacles: impl IntoIterator<Item = Polygon>) -> Vec<ObstacleId> {
        let mut ids = Vec::new();
        self.change_obstacles(ObstacleId(self.layout.obstacles_added + 1), |layout| {
            for obstacle in obstacles {
                layout.obstacles_added += 1;
                ids.push(ObstacleId(layout.obstacles_added));
                layout.obstacles.insert(ObstacleId(layout.obstacles_added), obstacle);
            }
        });
        ids
    }

    /// Gives an obstacle's area back to the floor.
    pub fn remove_obstacle(&mut self, id: ObstacleId) -> Result<(), Error> {
        self.obstacle(id).ok_or(Error::NoSuchObstacle)?;
        self.change_obstacles(id, |layout| _ = layout.obstacles.remove(&id));
        Ok(())
    }

    pub(crate) fn obstacle(&self, id: ObstacleId) -> Option<&Polygon> {
        self.layout.obstacles.get(&id)
    }

    /// The obstacles, in the order in which they were added.
    pub fn obstacles(&self) -> impl Iterator<Item = (ObstacleId, &Polygon)> {
        self.layout.obstacles.iter().map(|(&id, obstacle)| (id, obstacle))
    }

    /// This floor with only those of its obstacles that are to `stay`.
    pub(crate) fn keeping(&self, stay: impl Fn(&ObstacleId) -> bool) -> Self {
        let mut layout = self.layout.clone();
        layout.obstacles.retain(|id, _| stay(id));
        layout.into()
    }

    /// This floor with more area, and then less. Its obstacles keep their ids.
    pub(crate) fn edited(&self, added: Vec<Polygon>, cut: Vec<Polygon>) -> Self {
        let Some(area) = &self.layout.area else {
            let mut floor = self.clone();
            floor.add_obstacles(cut);
            return floor;
        };
        let whole = contours(area.iter().chain(&added));
        let shapes = whole.overlay(&contours(cut.iter()), OverlayRule::Difference, FillRule::NonZero);
        let area = shapes.iter().filter_map(|shape| Polygon::of_rings(shape.iter().map(|contour| ring_of(contour))));
        Layout { area: Some(area.collect()), ..self.layout.clone() }.into()
    }

    /// Whether the ground goes on without end.
    pub fn is_open(&self) -> bool {
        self.layout.area.is_none()
    }

    /// The closed rings of walls, each with the floor on its left. No two cross.
    pub fn rings(&self) -> impl Iterator<Item = &[Vec2]> {
        self.rings.iter().map(Vec::as_slice)
    }

    /// Every wall, ring by ring.
    pub fn walls(&self) -> &[Wall] {
        &self.walls
    }

    /// Differs between any two floors of one process whose walls may differ: a key for caches.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// Whether `point` is on the floor.
    pub fn contains(&self, point: Vec2) -> bool {
        let crossings = match self.cells.level_with(self, point) {
            Some(batches) => dispatch!(Level::new(), simd => count_right_of(simd, batches, point)),
            None => {
                let to_the_right = Aabb::new(point, Vec2::new(f32::MAX, point.y));
                let walls = self.tree.intersect_aabb(&to_the_right).map(|index| &self.walls[index as usize]);
                walls.filter(|wall| wall.is_right_of(point)).count()
            }
        };
        (crossings % 2 == 1) != self.is_open()
    }

    /// The indices into [`Self::walls`] of all walls within `range` of `point`, and perhaps a few more.
    #[inline]
    pub fn walls_near(&self, point: Vec2, range: f32) -> impl Iterator<Item = usize> {
        self.walls_before(point, Vec2::ZERO, range)
    }

    /// As [`Self::walls_before`], eight at a time. `spare` is working space for a long search.
    #[inline]
    pub(crate) fn batches_before<'a>(
        &'a self,
        point: Vec2,
        facing: Vec2,
        range: f32,
        spare: &'a mut Vec<WallBatch>,
    ) -> &'a [WallBatch] {
        self.cells.near(self, point, range).unwrap_or_else(|| {
            spare.clear();
            WallBatch::pack(&self.walls, self.walls_before(point, facing, range).map(|wall| (0.0, wall)), spare);
            spare
        })
    }

    /// As [`Self::walls_near`], less most of those that are wholly behind someone who faces along `facing`.
    #[inline]
    fn walls_before(&self, point: Vec2, facing: Vec2, range: f32) -> impl Iterator<Item = usize> {
        let near = move |node: &BvhNode| {
            let foremost = ((node.mins() - point) * facing).max((node.maxs() - point) * facing).element_sum();
            (foremost >= 0.0) & (squared_distance(node, point) <= range * range)
        };
        self.tree.leaves(near).map(|index| index as usize)
    }

    /// The distance from `point` to the nearest wall, or `limit` if that is less.
    pub fn clearance(&self, point: Vec2, limit: f32) -> f32 {
        self.nearest_wall(point, limit).map_or(limit, |wall| wall.nearest(point).distance(point))
    }

    /// Whether the segment from `from` to `to` crosses no wall and stays `clearance` away from all of them.
    pub fn is_clear(&self, from: Vec2, to: Vec2, clearance: f32) -> bool {
        let (middle, half) = ((from + to) / 2.0, (to - from) / 2.0);
        let touches = |node: &BvhNode| {
            let extent = (node.maxs() - node.mins()) / 2.0 + clearance + 1e-3;
            let apart = (node.maxs() + node.mins()) / 2.0 - middle;
            apart.abs().cmple(extent + half.abs()).all() && half.perp_dot(apart).abs() <= extent.dot(half.perp().abs())
        };
        !self.tree.leaves(touches).any(|index| self.walls[index as usize].obstructs(from, to, clearance))
    }

    /// Whether the first metres of the straight way pass between two walls that a body of this radius cannot.
    pub(crate) fn is_too_narrow(&self, from: Vec2, to: Vec2, radius: f32) -> bool {
        let to = from.move_towards(to, 8.0 * radius);
        if self.is_clear(from, to, radius) {
            return false;
        }
        let near = Vec::from_iter(self.walls_near(from.midpoint(to), 6.0 * radius).map(|wall| self.walls[wall]));
        let mut gaps =
            near.iter().flat_map(|one| near.iter().map(|other| Wall { from: one.from, to: other.nearest(one.from) }));
        gaps.any(|gap| gap.from.distance(gap.to) < 1.98 * radius && gap.obstructs(from, to, 0.0))
    }

    /// A point on the floor near `point` that is `clearance` from the walls, or as far from them as the spot allows.
    pub fn nearest_free(&self, point: Vec2, clearance: f32) -> Option<Vec2> {
        let mut best = self.contains(point).then_some(point);
        let mut at = point;
        // Each round steps away from one wall; a corner takes several.
        for _ in 0..8 {
            let Some(wall) = self.nearest_wall(at, f32::INFINITY) else { break };
            let foot = wall.nearest(at);
            let (on_floor, gap) = (self.contains(at), at.distance(foot));
            if on_floor && gap >= clearance * 0.999 {
                break;
            }
            // Within rounding of a wall, the side that a point is on means nothing.
            let rounding = 1e-4 + 1e-6 * at.abs().max_element();
            let away = if gap < rounding { wall.normal() } else { (at - foot) / if on_floor { gap } else { -gap } };
            let slide = ((wall.from + wall.to) / 2.0 - foot).clamp_length_max(clearance / 4.0);
            let tries = [1.0, 0.25, 0.02].into_iter().flat_map(|part| {
                let step = away * clearance.max(1e-3) * part;
                [foot + step, foot + slide + step]
            });
            let from = best.filter(|_| gap >= rounding);
            let reachable = |to: &Vec2| self.contains(*to) && from.is_none_or(|from| self.is_clear(from, *to, 0.0));
            let Some(next) = tries.into_iter().find(reachable) else { break };
            if best.is_none_or(|best| self.clearance(next, clearance) >= self.clearance(best, clearance)) {
                best = Some(next);
            }
            at = next;
        }
        best
    }

    fn nearest_wall(&self, point: Vec2, limit: f32) -> Option<&Wall> {
        let to_wall = |index: u32, _| Some(self.walls[index as usize].nearest(point).distance_squared(point));
        let (index, _) = self.tree.find_best(limit * limit, |node, _| squared_distance(node, point), to_wall)?;
        self.walls.get(index as usize)
    }
}

#[inline(always)]
fn count_right_of<S: Simd>(simd: S, batches: &[WallBatch], point: Vec2) -> usize {
    let mut count = 0;
    for batch in batches {
        count += batch.count_right_of(simd, point) as usize;
    }
    count
}

#[inline]
fn squared_distance(node: &BvhNode, point: Vec2) -> f32 {
    (node.mins() - point).max(point - node.maxs()).max(Vec2::ZERO).length_squared()
}

impl From<Layout> for Floor {
    fn from(layout: Layout) -> Self {
        static REVISIONS: AtomicU64 = AtomicU64::new(0);
        let rings = layout.rings();
        let walls: Vec<Wall> = rings.iter().flat_map(|ring| Wall::round(ring)).collect();
        let boxes: Vec<Aabb> =
            walls.iter().map(|wall| Aabb::new(wall.from.min(wall.to), wall.from.max(wall.to))).collect();
        let tree = Bvh::from_leaves(BvhBuildStrategy::Binned, &boxes);
        let cells = Arc::new(Cells::round(&walls));
        let (revision, earlier, recent) = (REVISIONS.fetch_add(1, Ordering::Relaxed), OnceLock::new(), OnceLock::new());
        Self { layout, rings, walls, tree, cells, revision, earlier, recent }
    }
}

impl From<Floor> for Layout {
    fn from(floor: Floor) -> Self {
        floor.layout
    }
}

impl Layout {
    fn rings(&self) -> Vec<Vec<Vec2>> {
        let (area, obstacles) = (contours(self.area.iter().flatten()), contours(self.obstacles.values()));
        let rule = if self.area.is_some() { OverlayRule::Difference } else { OverlayRule::Clip };
        let shapes = area.overlay(&obstacles, rule, FillRule::NonZero);
        let to_ring = |contour: Vec<[f64; 2]>| {
            let mut ring = ring_of(&contour);
            ring.dedup();
            if self.area.is_none() {
                ring.reverse();
            }
            ring
        };
        shapes.into_iter().flatten().map(to_ring).filter(|ring| ring.len() >= 3).collect()
    }
}

fn contours<'a>(polygons: impl Iterator<Item = &'a Polygon>) -> Vec<Vec<[f64; 2]>> {
    polygons.flat_map(Polygon::rings).map(|ring| ring.iter().map(|point| point.as_dvec2().into()).collect()).collect()
}

pub(crate) fn ring_of(contour: &[[f64; 2]]) -> Vec<Vec2> {
    contour.iter().map(|&[x, y]| Vec2::new(x as f32, y as f32)).collect()
}
