use glam::Vec2;

use crate::geometry::wall::nearest_to_origin;
use crate::{Body, Scene};

/// What kind of thing was perceived.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Subject {
    /// Another agent; [`Situation::body`](crate::Situation::body) tells who.
    Agent,
    /// A straight piece of wall.
    Wall,
    /// A spot of free floor that the viewer has to itself.
    Marker,
}

/// The edge of a field of view at which something was noticed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Edge {
    /// The viewer's left.
    Left,
    /// The viewer's right.
    Right,
    /// Straight ahead.
    Front,
}

/// One thing that an agent perceives. This is all that passes from a perception to a steering model.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sighting {
    /// What it is.
    pub subject: Subject,
    /// From the viewer to the centre of a body, the middle of a piece of wall, or a marker.
    pub offset: Vec2,
    /// Its velocity over the ground.
    pub velocity: Vec2,
    /// The radius of a body; otherwise 0.
    pub radius: f32,
    /// From the middle of a piece of wall to its left end; otherwise zero.
    pub extent: Vec2,
    /// The fraction of the view that it fills. Perceptions that render no image estimate it from size and distance.
    pub share: f32,
    /// Which half of a body is in view: 1 for only its left as the viewer sees it, -1 for only its right, 0 for both.
    pub lean: f32,
    /// Where it crosses the field of view, for perceptions that can tell.
    pub edge: Option<Edge>,
    /// Whether only a companion sees it.
    pub secondhand: bool,
    pub(crate) body: u32,
}

/// The solid angle of the default eye, near enough, over a person's height.
const VIEW_PER_HEIGHT: f32 = 2.6 / 1.7;

impl Sighting {
    /// The body with this index in [`Scene::bodies`], at `offset` from the viewer.
    #[inline]
    pub fn of_body(scene: &Scene, index: usize, offset: Vec2) -> Self {
        let Body { velocity, radius, .. } = scene.bodies()[index];
        let share = radius / (VIEW_PER_HEIGHT * (offset.length_squared() + 1.0));
        Self { subject: Subject::Agent, velocity, radius, share, body: index as u32, ..Self::of_marker(offset) }
    }

    /// A piece of wall between these offsets from the viewer: its right end, then its left.
    #[inline]
    pub fn of_wall(from: Vec2, to: Vec2) -> Self {
        let distances = from.length() * to.length();
        let angle = (2.0 - 2.0 * from.dot(to) / distances.max(1e-9)).max(0.0).sqrt();
        let share = angle / (VIEW_PER_HEIGHT * (distances + 1.0).sqrt());
        Self { subject: Subject::Wall, extent: (to - from) / 2.0, share, ..Self::of_marker((from + to) / 2.0) }
    }

    /// A marker at `offset` from the viewer.
    #[inline]
    pub fn of_marker(offset: Vec2) -> Self {
        Self {
            subject: Subject::Marker,
            offset,
            velocity: Vec2::ZERO,
            radius: 0.0,
            extent: Vec2::ZERO,
            share: 0.0,
            lean: 0.0,
            edge: None,
            secondhand: false,
            body: u32::MAX,
        }
    }

    /// From the viewer to the nearest point of a piece of wall; for anything else, [`Self::offset`].
    #[inline]
    pub fn nearest(&self) -> Vec2 {
        match self.subject {
            Subject::Wall => nearest_to_origin(self.offset - self.extent, self.offset + self.extent),
            _ => self.offset,
        }
    }

    /// The body seen, if it is one. `scene` must be the one that the sighting was made in.
    #[inline]
    pub fn body<'a>(&self, scene: &Scene<'a>) -> Option<&'a Body> {
        scene.bodies().get(self.body as usize)
    }
}
