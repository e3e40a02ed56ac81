use glam::Vec2;
use passerby_core::{Error, LevelId, MAX_COORDINATE, Scene, ensure_within};

use crate::solid::Panel;

/// An upright sign. It shows in an image only from where it can be read.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Sign {
    level: LevelId,
    position: Vec2,
    facing: Option<Vec2>,
    height: f32,
    size: Vec2,
    range: f32,
}

impl Sign {
    /// A sign of 0.4 by 0.2 m whose middle is 2.3 m above `position`, and which can be read within 20 m from every side.
    pub fn new(level: LevelId, position: impl Into<Vec2>) -> Self {
        Self { level, position: position.into(), facing: None, height: 2.3, size: Vec2::new(0.4, 0.2), range: 20.0 }
    }

    /// Turns its one face to this direction. Its range then falls with the cosine of the angle from that, so it is read
    /// within a circle that touches it (Xie et al. 2007).
    pub fn facing(self, direction: impl Into<Vec2>) -> Self {
        Self { facing: Some(direction.into().normalize()), ..self }
    }

    /// Sets the height of its middle above the floor, in metres.
    pub fn with_height(self, height: f32) -> Self {
        Self { height, ..self }
    }

    /// Sets its width and its height, in metres.
    pub fn with_size(self, size: impl Into<Vec2>) -> Self {
        Self { size: size.into(), ..self }
    }

    /// Sets the distance from which it can be read, in metres.
    pub fn with_range(self, range: f32) -> Self {
        Self { range, ..self }
    }

    /// The level that it is on.
    pub fn level(&self) -> LevelId {
        self.level
    }

    /// Where it is in plan.
    pub fn position(&self) -> Vec2 {
        self.position
    }

    /// The direction of its face, if it has only one.
    pub fn normal(&self) -> Option<Vec2> {
        self.facing
    }

    /// The height of its middle above the floor, in metres.
    pub fn height(&self) -> f32 {
        self.height
    }

    /// Its width and its height, in metres.
    pub fn size(&self) -> Vec2 {
        self.size
    }

    /// The distance from which it can be read, in metres.
    pub fn range(&self) -> f32 {
        self.range
    }

    /// Refuses a sign that cannot be drawn.
    pub fn validate(&self) -> Result<(), Error> {
        ensure_within("at", self.position.length(), 0.0..=2.0 * MAX_COORDINATE)?;
        ensure_within("facing", self.facing.map_or(1.0, Vec2::length), 0.5..=2.0)?;
        ensure_within("height", self.height, 0.0..=30.0)?;
        self.size.to_array().into_iter().try_for_each(|side| ensure_within("size", side, 0.01..=30.0))?;
        ensure_within("range", self.range, 0.1..=200.0)
    }

    /// Its face as offsets from `viewer`, if it is in the scene, within `reach`, and legible from there.
    pub fn panel(&self, scene: &Scene, viewer: Vec2, reach: f32) -> Option<Panel> {
        let centre = self.position - viewer;
        let (towards, distance) = (-centre).normalize_and_length();
        let facing = self.facing.unwrap_or(towards);
        let is_legible = distance > 0.0 && distance <= reach.min(self.range * facing.dot(towards));
        let (half, span) =
            (facing.perp() * self.size.x / 2.0, [-0.5, 0.5].map(|side| self.height + side * self.size.y));
        (is_legible && scene.holds(self.level, self.position))
            .then(|| Panel::new(centre + half, centre - half, [span[0].max(0.0), span[1]]))
    }
}
