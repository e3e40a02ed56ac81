use glam::Vec2;

use crate::{Place, Scene};

/// Finds ways round the walls. Without one, agents head straight for their goals.
///
/// The answer must depend on the arguments alone; caches are fine.
pub trait Router: Send + Sync {
    /// The best way from `from` to any of `places` for a body of this `radius`, or `None` if there is none.
    fn plan(&self, scene: &Scene, from: Vec2, radius: f32, places: &[Place]) -> Option<Path>;

    /// Whether [`Self::plan`] would find a way to `place`, for routers that can tell without searching.
    fn can_reach(&self, scene: &Scene, from: Vec2, radius: f32, place: &Place) -> bool {
        self.plan(scene, from, radius, std::slice::from_ref(place)).is_some()
    }

    /// After how many seconds a route should be planned afresh, for routers that weigh things that change.
    fn lifetime(&self) -> Option<f32> {
        None
    }
}

/// A way across the floor.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Path {
    /// Which of the places asked for it leads to.
    pub place: usize,
    /// Its corners and then its end. The start is not among them.
    pub points: Vec<Vec2>,
}

impl Path {
    /// The way through `points` to the place with this index.
    pub fn new(place: usize, points: Vec<Vec2>) -> Self {
        Self { place, points }
    }

    /// Its length for someone who starts at `from`.
    pub fn length(&self, from: Vec2) -> f32 {
        std::iter::once(&from).chain(&self.points).zip(&self.points).map(|(a, b)| a.distance(*b)).sum()
    }
}

/// The router of a world that was given none.
pub(crate) struct StraightLine;

impl Router for StraightLine {
    fn plan(&self, _: &Scene, from: Vec2, _: f32, places: &[Place]) -> Option<Path> {
        let distance = |at: &usize| places[*at].nearest(from).distance(from);
        let nearest = (0..places.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        Some(Path::new(nearest, vec![places[nearest].centre()]))
    }
}
