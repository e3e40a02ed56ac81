//! The shapes that are drawn when things have heights of their own.

use glam::{DVec2, Vec2};
use passerby_core::{Body, LowWall};
use serde::{Deserialize, Serialize};

use crate::ray::Ray;

/// The height of the shoulders, as a share of a person's.
pub const SHOULDER_HEIGHT: f32 = 0.82;
/// The radius of the head, as a share of the body's.
pub const HEAD_RADIUS: f32 = 0.55;
/// No ray counts as more level than this slope, so that it meets the plane of any height somewhere.
pub const LEAST_RISE: f32 = 1e-6;

/// How an eye draws people.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum BodyShape {
    /// A cone on the body's disc, as in the paper. It is so thin at the top that a crowd hides little.
    #[default]
    Cone,
    /// A cylinder on that disc up to the shoulders, and a thinner one for the head.
    Shoulders,
}

/// An upright rectangle, such as a low wall or a sign. Its back hides things as its front does.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Panel {
    /// The end that is on the right of someone before it.
    pub from: Vec2,
    /// The other.
    pub to: Vec2,
    /// The height of its lower edge above the floor.
    pub bottom: f32,
    /// That of its upper edge.
    pub top: f32,
}

impl Panel {
    /// The panel between these ends, from one height to another.
    pub fn new(from: Vec2, to: Vec2, [bottom, top]: [f32; 2]) -> Self {
        Self { from, to, bottom, top }
    }

    /// The same with its ends as offsets from `point`.
    #[must_use]
    pub fn seen_from(self, point: Vec2) -> Self {
        Self { from: self.from - point, to: self.to - point, ..self }
    }
}

impl From<LowWall> for Panel {
    fn from(LowWall { wall, height, .. }: LowWall) -> Self {
        Self::new(wall.from, wall.to, [0.0, height])
    }
}

/// A ray from an eye that is `eye` metres above the floor.
impl Ray {
    /// The `t` at which it first meets `body`, which stands at the offset `centre`.
    pub fn meets_body(&self, eye: f32, body: &Body, centre: Vec2, shape: BodyShape) -> Option<f32> {
        let (eye, centre, radius, height) = (eye.into(), centre.as_dvec2(), body.radius.into(), body.height.into());
        let t = match shape {
            BodyShape::Cone => self.on_cone(eye, centre, radius, height),
            BodyShape::Shoulders => {
                let trunk = self.on_cylinder(eye, centre, radius, f64::from(SHOULDER_HEIGHT) * height);
                let head = self.on_cylinder(eye, centre, f64::from(HEAD_RADIUS) * radius, height);
                trunk.into_iter().chain(head).reduce(f64::min)
            }
        };
        t.map(|t| t as f32)
    }

    /// The `t` at which it meets a panel whose ends are offsets.
    pub fn meets_panel(&self, eye: f32, Panel { from, to, bottom, top }: Panel) -> Option<f32> {
        let t = from.perp_dot(to) / self.across.perp_dot(to - from);
        let between = self.across.perp_dot(from) * self.across.perp_dot(to) <= 0.0;
        (between && t > 0.0 && (bottom..=top).contains(&(eye + t * self.rise))).then_some(t)
    }

    fn on_cone(&self, eye: f64, centre: DVec2, radius: f64, height: f64) -> Option<f64> {
        // At t the cone's radius is `first + t * widening`.
        let (across, rise) = (self.across.as_dvec2(), f64::from(self.rise));
        let (first, widening) = (radius * (1.0 - eye / height), -rise * radius / height);
        let discriminant = (first * across + widening * centre).length_squared() - across.perp_dot(centre).powi(2);
        let outside = centre.length_squared() - first * first;
        let t = outside / (across.dot(centre) + first * widening + discriminant.sqrt());
        (outside > 0.0 && t > 0.0 && (0.0..=height).contains(&(eye + t * rise))).then_some(t)
    }

    fn on_cylinder(&self, eye: f64, centre: DVec2, radius: f64, height: f64) -> Option<f64> {
        let (across, rise) = (self.across.as_dvec2(), f64::from(self.rise.abs().max(LEAST_RISE).copysign(self.rise)));
        let discriminant = radius * radius * across.length_squared() - across.perp_dot(centre).powi(2);
        let [near, far] =
            [-1.0, 1.0].map(|side| (across.dot(centre) + side * discriminant.sqrt()) / across.length_squared());
        let (at_floor, at_top) = (-eye / rise, (height - eye) / rise);
        let (enters, leaves) = (near.max(at_floor.min(at_top)), far.min(at_floor.max(at_top)));
        (discriminant >= 0.0 && enters > 0.0 && enters <= leaves).then_some(enters)
    }
}
