use glam::Vec2;

use crate::{Place, Scene, Surface, Transfer, Trip};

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

    /// The quickest way for `trip` to any of `places`, in a [building](Scene::building) that is more than one plain
    /// floor. It runs in plan across any flights, and ends at the first lift or link that it takes.
    ///
    /// Unless a router knows better, it finds the way only to places on the level that the trip starts from.
    fn plan_trip(&self, scene: &Scene, trip: &Trip, places: &[Place]) -> Option<Path> {
        let is_here = |at: &usize| Surface::from(places[*at].level()) == trip.surface;
        let (numbers, here): (Vec<usize>, Vec<Place>) =
            (0..places.len()).filter(is_here).map(|at| (at, places[at].clone())).unzip();
        let path = self.plan(scene, trip.position, trip.radius, &here)?;
        Some(Path { place: *numbers.get(path.place)?, ..path })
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
    /// The ride that begins at its end, if it does not get to the place on foot.
    pub transfer: Option<Transfer>,
    /// The seconds that [`Router::plan_trip`] reckons all the way to the place. Otherwise 0.
    pub duration: f32,
}

impl Path {
    /// The way through `points` to the place with this index.
    pub fn new(place: usize, points: Vec<Vec2>) -> Self {
        Self { place, points, transfer: None, duration: 0.0 }
    }

    /// Its length for someone who starts at `from`.
    pub fn length(&self, from: Vec2) -> f32 {
        std::iter::once(&from).chain(&self.points).zip(&self.points).map(|(a, b)| a.distance(*b)).sum()
    }
}

/// The router's answer, if it makes sense.
pub(crate) fn plan(router: &dyn Router, scene: &Scene, trip: &Trip, places: &[Place]) -> Option<Path> {
    let path = if scene.building.is_one_floor() {
        router.plan(scene, trip.position, trip.radius, places)?
    } else {
        router.plan_trip(scene, trip, places)?
    };
    let is_sound = path.place < places.len() && !path.points.is_empty() && path.length(trip.position).is_finite();
    (is_sound && path.transfer.is_none_or(|transfer| scene.building.has_transfer(transfer))).then_some(path)
}

pub(crate) fn can_reach(router: &dyn Router, scene: &Scene, trip: &Trip, place: &Place) -> bool {
    if scene.building.is_one_floor() {
        return router.can_reach(scene, trip.position, trip.radius, place);
    }
    plan(router, scene, trip, std::slice::from_ref(place)).is_some()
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
