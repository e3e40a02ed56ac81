use glam::Vec2;
use serde::{Deserialize, Serialize};

use super::Layout;
use crate::{Error, LevelId, Mobility, Polygon, ensure_within};

/// An area of a level in which people walk at another speed, or which they would rather not cross: mud, a lawn, a road.
///
/// Where zones overlap, their factors multiply.
///
/// Use it where a navmesh would have an area cost.
///
/// ```
/// use passerby_core::{LevelId, Polygon, Zone};
///
/// let mud = Zone::new(LevelId::default(), Polygon::rectangle([0.0, 0.0], [5.0, 5.0])?).with_speed(0.5);
/// assert!(mud.weight() > 1.0);
/// # Ok::<(), passerby_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[must_use]
pub struct Zone {
    level: LevelId,
    area: Polygon,
    speed: f32,
    cost: f32,
    classes: Option<Vec<u8>>,
}

impl Zone {
    /// A zone that concerns everybody, and changes nothing yet.
    pub fn new(level: LevelId, area: Polygon) -> Self {
        Self { level, area, speed: 1.0, cost: 1.0, classes: None }
    }

    /// Sets the factor on people's speed. Routes count the time lost, and not any time gained.
    pub fn with_speed(self, speed: f32) -> Self {
        Self { speed, ..self }
    }

    /// Sets how many times more a second in it counts when a route is chosen: at least 1.
    pub fn with_cost(self, cost: f32) -> Self {
        Self { cost, ..self }
    }

    /// Makes it concern only agents of these [classes](Mobility::of_class).
    pub fn only_for(self, classes: impl IntoIterator<Item = u8>) -> Self {
        Self { classes: Some(classes.into_iter().collect()), ..self }
    }

    /// The level that it is on.
    #[inline]
    pub fn level(&self) -> LevelId {
        self.level
    }

    /// Where it is.
    pub fn area(&self) -> &Polygon {
        &self.area
    }

    /// Whether it concerns someone of this mobility.
    #[inline]
    pub fn concerns(&self, mobility: Mobility) -> bool {
        self.classes.as_ref().is_none_or(|classes| classes.contains(&mobility.class()))
    }

    /// How many metres of plain floor a metre in it counts as, for a route.
    pub fn weight(&self) -> f32 {
        (self.cost / self.speed).max(1.0)
    }

    /// The factor on the speed of someone at `point` of its level.
    #[inline]
    pub(super) fn pace_at(&self, point: Vec2) -> f32 {
        if self.speed != 1.0 && self.area.contains(point) { self.speed } else { 1.0 }
    }

    pub(super) fn changes_speed(&self) -> bool {
        self.speed != 1.0
    }

    pub(super) fn validate(&self, layout: &Layout) -> Result<(), Error> {
        layout.level(self.level)?;
        ensure_within("speed", self.speed, 0.05..=3.0)?;
        ensure_within("cost", self.cost, 1.0..=1000.0)
    }
}
