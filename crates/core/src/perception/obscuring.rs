//! What a scene holds for the eye alone: heights, low walls, glass and smoke.

use glam::Vec2;

use crate::{Agent, LevelId, LowWall, Scene, Sighting, Subject};

/// With more people of other heights than this, it is not worth looking whether any is near.
const FEW: usize = 64;

impl<'a> Scene<'a> {
    /// The same scene with only the walls that nobody sees over or through.
    #[inline]
    #[must_use]
    pub fn opaque(&self) -> Self {
        Self { floor: self.building.scenery(self.chart).map_or(self.floor, |scenery| &scenery.opaque), ..*self }
    }

    /// The sides of the [obstacles that have a height](crate::Building::set_obstacle_height). They stay the same for as
    /// long as the [revision](crate::Floor::revision) of the [opaque](Self::opaque) floor does.
    #[inline]
    pub fn low_walls(&self) -> &'a [LowWall] {
        self.building.scenery(self.chart).map_or(&[], |scenery| &scenery.low_walls)
    }

    /// The indices into [`Self::low_walls`] of those that come within `range` of `point`.
    #[inline]
    pub fn low_walls_near(&self, point: Vec2, range: f32) -> impl Iterator<Item = usize> + use<'a> {
        self.building.scenery(self.chart).into_iter().flat_map(move |scenery| scenery.near(point, range))
    }

    /// Whether a low wall, or someone whose height is not the default, may be within `range` of `point`.
    #[inline]
    pub fn has_heights_near(&self, point: Vec2, range: f32) -> bool {
        let others = &self.index.of_other_heights;
        others.len() > FEW
            || others.iter().any(|other| other.distance_squared(point) <= range * range)
            || (!self.low_walls().is_empty() && self.low_walls_near(point, range).next().is_some())
    }

    /// Whether this point of a level is in the scene.
    pub fn holds(&self, level: LevelId, point: Vec2) -> bool {
        self.building.is_in_chart(self.chart, level, point)
    }

    /// The smoke on the line between two points, in lengths of visibility: at 1, a thing is just lost to sight.
    pub fn smoke_between(&self, from: Vec2, to: Vec2) -> f32 {
        self.building.smoke_between(self.chart, from, to)
    }

    /// Whether neither an opaque wall nor smoke lies between two points.
    pub fn is_in_sight(&self, from: Vec2, to: Vec2) -> bool {
        self.opaque().floor.is_clear(from, to, 0.0) && self.smoke_between(from, to) <= 1.0
    }
}

/// Takes out what smoke hides. That hides only what is deeper in the smoke, so it can follow any perception.
#[inline]
pub(crate) fn obscure(scene: &Scene, viewer: &Agent, sightings: &mut Vec<Sighting>) {
    if scene.building.has_smoke() {
        let near_side = |it: &Sighting| viewer.position + it.nearest().move_towards(Vec2::ZERO, it.radius);
        sightings
            .retain(|it| it.subject == Subject::Marker || scene.smoke_between(viewer.position, near_side(it)) <= 1.0);
    }
}
