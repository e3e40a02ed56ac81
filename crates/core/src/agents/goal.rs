use std::sync::Arc;

use glam::Vec2;
use serde::{Deserialize, Serialize};

use crate::error::ensure_point;
use crate::{Error, LevelId, Polygon, ensure_within};

/// Somewhere to get to: a disc or an area.
///
/// Use it where a point is not enough: for a room, for the doorway of an exit, or on another level.
///
/// ```
/// use passerby_core::{Place, Polygon, Vec2};
///
/// let lobby = Place::area(Polygon::rectangle([0.0, 0.0], [4.0, 4.0])?);
/// assert!(lobby.contains(Vec2::ONE));
/// # Ok::<(), passerby_core::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Place {
    pub(crate) centre: Vec2,
    /// For an area it is 0, or 1 to mark a doorway.
    pub(crate) radius: f32,
    pub(crate) area: Option<Arc<Polygon>>,
    #[serde(default)]
    pub(crate) level: LevelId,
}

impl Place {
    /// The radius of a place made from a bare point, in metres.
    pub const DEFAULT_RADIUS: f32 = 0.5;

    /// Anywhere within `radius` of `centre`.
    pub fn disc(centre: impl Into<Vec2>, radius: f32) -> Self {
        Self { centre: centre.into(), radius, ..Self::default() }
    }

    /// Anywhere inside `area`.
    pub fn area(area: Polygon) -> Self {
        Self { centre: area.inner_point(), area: Some(Arc::new(area)), ..Self::default() }
    }

    /// As [`Self::area`], for a way out that begins where `area` does. Whoever leaves by it is still in the way of
    /// those behind for some 2 m, so that it lets out as many as any other door of its width. For that long they are
    /// among the [bodies](crate::Scene::bodies), and no longer among the agents.
    pub fn doorway(area: Polygon) -> Self {
        Self { radius: 1.0, ..Self::area(area) }
    }

    /// The same place on another level than the first.
    #[must_use]
    pub fn on(self, level: LevelId) -> Self {
        Self { level, ..self }
    }

    /// The level that it is on.
    #[inline]
    pub fn level(&self) -> LevelId {
        self.level
    }

    /// The centre of a disc, or a point well inside an area.
    #[inline]
    pub fn centre(&self) -> Vec2 {
        self.centre
    }

    /// The area, unless the place is a disc.
    #[inline]
    pub fn polygon(&self) -> Option<&Polygon> {
        self.area.as_deref()
    }

    /// Whether someone at `point` is there.
    #[inline]
    pub fn contains(&self, point: Vec2) -> bool {
        match &self.area {
            Some(area) => area.contains(point),
            None => point.distance_squared(self.centre) <= self.radius * self.radius,
        }
    }

    /// The point of the place nearest to `point`.
    pub fn nearest(&self, point: Vec2) -> Vec2 {
        match &self.area {
            Some(area) => area.nearest(point),
            None => self.centre + (point - self.centre).clamp_length_max(self.radius),
        }
    }

    /// The point to walk at from `point`: a disc's centre, or a little way into the near side of an area.
    pub(crate) fn entrance(&self, point: Vec2) -> Vec2 {
        let Some(area) = &self.area else { return self.centre };
        let edge = area.nearest(point);
        // Straight on where that leads in, so that people keep their lanes at a wide exit, however thin it is.
        let way = (edge - point).normalize_or_zero();
        let has_room = |at: &Vec2| [-0.1, 0.0, 0.1].into_iter().all(|aside| area.contains(*at + way.perp() * aside));
        let straight_on = Some(edge + way * 0.2).filter(|&at| area.contains(at));
        let just_inside = || [0.04, 0.004].into_iter().map(|depth| edge + way * depth).find(has_room);
        straight_on.or_else(just_inside).unwrap_or_else(|| edge.move_towards(self.centre, 0.4))
    }

    /// The lower left and upper right corners of the box round it.
    pub(crate) fn bounds(&self) -> (Vec2, Vec2) {
        self.polygon().map_or((self.centre - self.radius, self.centre + self.radius), Polygon::bounds)
    }

    /// Whether it is meant for many, so that those who stay there must leave the way in free.
    #[inline]
    pub(crate) fn is_roomy(&self) -> bool {
        self.area.is_some() || self.radius >= 1.0
    }

    /// Whether, as a waypoint, it only shows the way; see [`Goal::via`].
    #[inline]
    pub(crate) fn is_guide(&self) -> bool {
        self.area.is_none() && self.radius == Self::DEFAULT_RADIUS
    }

    /// Whether a walker must slow down so as not to miss it.
    #[inline]
    pub(crate) fn is_small(&self) -> bool {
        self.area.is_none() && self.radius < 0.3
    }

    pub(crate) fn is_doorway(&self) -> bool {
        self.area.is_some() && self.radius > 0.0
    }

    pub(crate) fn is_area(&self) -> bool {
        self.area.is_some()
    }
}

impl From<Vec2> for Place {
    fn from(centre: Vec2) -> Self {
        Self::disc(centre, Self::DEFAULT_RADIUS)
    }
}

impl From<[f32; 2]> for Place {
    fn from(centre: [f32; 2]) -> Self {
        Vec2::from(centre).into()
    }
}

/// Where an agent is going: any waypoints in order, then the nearest of its destinations.
///
/// The default goal has no destination: the agent stands where it is.
///
/// A point converts to a goal, so you need this type only for waypoints, a choice, or staying at the end.
///
/// ```
/// use passerby_core::Goal;
///
/// let goal = Goal::any_of([[0.0, 9.0], [20.0, 9.0]]).via([10.0, 0.0]).and_stay();
/// assert!(goal.stays() && goal.waypoints().len() == 1);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Goal {
    pub(crate) waypoints: Vec<Place>,
    pub(crate) destinations: Vec<Place>,
    pub(crate) stay: bool,
    #[serde(default)]
    pub(crate) wait: Option<Wait>,
}

/// How a walk ends that is only a stage.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Wait {
    /// Zero for any way.
    pub(crate) facing: Vec2,
    /// When the agent got there. It has no destination from then on.
    pub(crate) since: Option<f64>,
}

impl Goal {
    /// Go to `place`, and leave the world there.
    pub fn new(place: impl Into<Place>) -> Self {
        Self::any_of([place])
    }

    /// Go to whichever of `places` the router finds best, such as the nearest exit.
    pub fn any_of(places: impl IntoIterator<Item = impl Into<Place>>) -> Self {
        Self { destinations: places.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    /// Pass through `waypoint` first, after any waypoints given earlier.
    ///
    /// A bare point, or any disc of the [default radius](Place::DEFAULT_RADIUS), only guides: a crowd passes it as wide
    /// as it needs to. Every other place must be entered.
    #[must_use]
    pub fn via(mut self, waypoint: impl Into<Place>) -> Self {
        self.waypoints.push(waypoint.into());
        self
    }

    /// Pass through `waypoints` before any others.
    #[must_use]
    pub fn after(mut self, waypoints: impl IntoIterator<Item = Place>) -> Self {
        self.waypoints.splice(..0, waypoints);
        self
    }

    /// Stay in the world on arrival. An area, or a disc with a radius of 1 m or more, fills from its far side.
    #[must_use]
    pub fn and_stay(mut self) -> Self {
        self.stay = true;
        self
    }

    /// [Stand by](crate::Status::Standing) at the destination until given another goal, which does not count as
    /// arriving. With no destination, stand by on the spot. Someone whom others keep from the place waits beside it.
    #[must_use]
    pub fn and_wait(mut self) -> Self {
        self.wait.get_or_insert_default();
        self
    }

    /// As [`Self::and_wait`], turned to this direction.
    #[must_use]
    pub fn facing(mut self, direction: impl Into<Vec2>) -> Self {
        self.wait.get_or_insert_default().facing = direction.into().normalize_or_zero();
        self
    }

    /// Whether it ends in [waiting](Self::and_wait).
    pub fn waits(&self) -> bool {
        self.wait.is_some()
    }

    /// The waypoints not yet passed.
    pub fn waypoints(&self) -> &[Place] {
        &self.waypoints
    }

    /// The places at which the walk may end.
    pub fn destinations(&self) -> &[Place] {
        &self.destinations
    }

    /// Whether the agent stays on arrival.
    pub fn stays(&self) -> bool {
        self.stay
    }

    /// Whether the current leg ends where the agent stays.
    #[inline]
    pub(crate) fn stays_at_next_place(&self) -> bool {
        self.stay && self.waypoints.is_empty()
    }

    /// The places at which the current leg may end.
    pub(crate) fn next_places(&self) -> &[Place] {
        self.waypoints.first().map_or(&self.destinations, std::slice::from_ref)
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        if self.destinations.is_empty() && !self.waypoints.is_empty() {
            return Err(Error::invalid("goal", "has waypoints but no destination"));
        }
        ensure_within("facing", self.wait.unwrap_or_default().facing.length(), 0.0..=2.0)?;
        self.waypoints.iter().chain(&self.destinations).try_for_each(|place| {
            ensure_point("goal", place.centre)?;
            ensure_within("goal_radius", place.radius, 0.0..=1e4)
        })
    }
}

impl<P: Into<Place>> From<P> for Goal {
    fn from(place: P) -> Self {
        Self::new(place)
    }
}
