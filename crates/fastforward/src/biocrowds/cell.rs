//! The published rule for bodies: a step is shortened until it ends a radius inside the agent's cell.

use glam::Vec2;
use parry2d::transformation::convex_hull;
use passerby_core::{Situation, Subject};
use serde::{Deserialize, Serialize};

/// The region round an agent that its body must stay in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum BodyCell {
    /// There is none: the model takes agents for points.
    None,
    /// Its Voronoi cell: the floor that is nearer to it than to anyone else.
    Voronoi,
    /// The convex hull of its markers, which nears the Voronoi cell as they grow denser.
    Hull,
}

impl BodyCell {
    /// The share of `step` that may be taken.
    #[inline]
    pub(super) fn share_of(self, step: Vec2, situation: &Situation) -> f32 {
        let offsets = |subject| situation.sightings.iter().filter(move |it| it.subject == subject).map(|it| it.offset);
        let radius = situation.agent.radius();
        match self {
            Self::None => 1.0,
            Self::Voronoi => {
                least_share(step, radius, offsets(Subject::Agent).map(|to| (to.normalize_or_zero(), to.length() / 2.0)))
            }
            Self::Hull => {
                let markers: Vec<Vec2> = offsets(Subject::Marker).collect();
                if markers.len() < 3 {
                    return 0.0;
                }
                let corners = convex_hull(&markers);
                let edges = corners.iter().zip(corners.iter().cycle().skip(1)).map(|(&from, &to)| {
                    let outward = (from - to).perp().normalize_or_zero();
                    (outward, outward.dot(from))
                });
                least_share(step, radius, edges)
            }
        }
    }
}

/// Each edge is its outward normal `u` and its distance from the agent.
///
/// With `D` from the step's end to the edge, the paper's `1 - (r - D) / (u . v)` is `(distance - r) / (u . v)`.
fn least_share(step: Vec2, radius: f32, edges: impl Iterator<Item = (Vec2, f32)>) -> f32 {
    let approached = edges.filter(|(outward, _)| outward.dot(step) > 0.0);
    approached.map(|(outward, distance)| (distance - radius) / outward.dot(step)).fold(1.0, f32::min).max(0.0)
}
