use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use glam::Vec2;
use kiddo::{ImmutableKdTree, SquaredEuclidean};
use passerby_core::{Agent, Edge, Error, Parameters, Perception, PerceptionError, Scene, Sighting, parameters};

use super::{SCRATCH, edge_by_bearing, report_walls};
use crate::encounter::direction_of_travel;

parameters! {
    /// The triangle of Abdullasim et al., which grows longer and narrower with speed.
    pub struct Triangle {
        /// How far ahead in time the triangle and the rays reach.
        look_ahead: f32 = 2.0, "s", 0.1 => 20.0;
        /// The speed at which the triangle's half-width equals its depth.
        reference_speed: f32 = 1.3, "m/s", 0.1 => 10.0;
        /// Anyone slower has the triangle of this speed.
        least_speed: f32 = 0.5, "m/s", 0.1 => 10.0;
        /// Whether everyone has the triangle of the reference speed instead, for comparison.
        fixed: bool = false;
    }
}

impl Triangle {
    /// The offsets of the right and the left corner. The third is the viewer.
    fn corners(&self, viewer: &Agent) -> [Vec2; 2] {
        let speed = if self.fixed { self.reference_speed } else { viewer.velocity().length().max(self.least_speed) };
        let forward = direction_of_travel(viewer);
        let (ahead, aside) = (forward * speed, forward.perp() * self.reference_speed.powi(2) / speed);
        [(ahead - aside) * self.look_ahead, (ahead + aside) * self.look_ahead]
    }
}

/// How many tests a [`TrianglePerception`] has made. Clones count together.
#[derive(Clone, Debug, Default)]
pub struct TriangleCounts(Arc<[AtomicU64; 2]>);

impl TriangleCounts {
    /// Rays that passed the broad phase and were tested against a triangle.
    pub fn tests(&self) -> u64 {
        self.0[0].load(Ordering::Relaxed)
    }

    /// Those of them that met it.
    pub fn hits(&self) -> u64 {
        self.0[1].load(Ordering::Relaxed)
    }
}

/// Notices those whose predicted path meets the viewer's [`Triangle`], and tells at which edge.
#[derive(Debug, Default)]
pub struct TrianglePerception {
    triangle: Triangle,
    /// The middles of everyone's rays, in the order of the scene's bodies.
    tree: Option<ImmutableKdTree<f32, 2>>,
    middles: Vec<[f32; 2]>,
    longest_half_ray: f32,
    counts: TriangleCounts,
}

impl TrianglePerception {
    /// Perception by this triangle.
    pub fn new(triangle: Triangle) -> Self {
        Self { triangle, ..Self::default() }
    }

    /// A handle on the running counts of tests, which stays good after the perception has gone into a world.
    pub fn counts(&self) -> TriangleCounts {
        self.counts.clone()
    }
}

impl Perception for TrianglePerception {
    fn prepare(&mut self, scene: &Scene, _: &mut dyn Iterator<Item = &Agent>) -> Result<(), PerceptionError> {
        let half_ray = self.triangle.look_ahead / 2.0;
        self.middles.clear();
        self.middles.extend(scene.bodies().iter().map(|body| (body.position + body.velocity * half_ray).to_array()));
        self.longest_half_ray = scene.bodies().iter().map(|body| body.velocity.length() * half_ray).fold(0.0, f32::max);
        self.tree = if self.middles.is_empty() {
            None
        } else {
            Some(ImmutableKdTree::new_from_slice(&self.middles).map_err(|error| error.to_string())?)
        };
        Ok(())
    }

    fn perceive(&self, scene: &Scene, viewer: &Agent, sightings: &mut Vec<Sighting>) {
        let Some(tree) = &self.tree else { return };
        let [right, left] = self.triangle.corners(viewer);
        let (centre, radius) = bounding_circle(right, left);
        let (reach, point) = (radius + self.longest_half_ray + 1e-2, (viewer.position() + centre).to_array());
        let (mut tests, mut hits) = (0, 0);
        SCRATCH.with_borrow_mut(|(horizon, _)| {
            report_walls(scene, viewer, right.length(), horizon, sightings);
            let walls = sightings.len();
            tree.query(&point).within::<SquaredEuclidean<f32>>(reach * reach).unsorted().visit(|found| {
                let (index, body) = (found.item as usize, &scene.bodies()[found.item as usize]);
                let (offset, ray) = (body.position - viewer.position(), body.velocity * self.triangle.look_ahead);
                if body.id == viewer.id() || (offset + ray / 2.0).distance(centre) > radius + ray.length() / 2.0 {
                    return;
                }
                tests += 1;
                let Some(edge) = edge_met(right, left, offset, ray) else { return };
                hits += 1;
                if scene.floor().is_clear(viewer.position(), body.position, 0.0) {
                    let mut sighting = Sighting::of_body(scene, index, offset);
                    sighting.edge = Some(edge);
                    sightings.push(sighting);
                }
            });
            // The tree's order depends on distant agents; the sightings' must not.
            sightings[walls..].sort_unstable_by_key(|sighting| {
                (sighting.offset.length_squared().to_bits(), sighting.body(scene).map(|body| body.number))
            });
        });
        self.counts.0[0].fetch_add(tests, Ordering::Relaxed);
        self.counts.0[1].fetch_add(hits, Ordering::Relaxed);
    }

    fn validate(&self) -> Result<(), Error> {
        self.triangle.check_ranges()
    }

    fn outline(&self, viewer: &Agent) -> Vec<Vec2> {
        self.triangle.corners(viewer).into_iter().chain([Vec2::ZERO]).collect()
    }
}

/// The smallest circle round the triangle with these corners and the origin.
fn bounding_circle(right: Vec2, left: Vec2) -> (Vec2, f32) {
    let front = (right + left) / 2.0;
    let centre = front * (right.length_squared() / (2.0 * front.length_squared())).min(1.0);
    (centre, centre.distance(right))
}

/// The edge by which the ray from `start` enters the triangle. One that starts inside gets the edge that it is towards.
fn edge_met(right: Vec2, left: Vec2, start: Vec2, ray: Vec2) -> Option<Edge> {
    let (mut enters, mut leaves) = ((0.0, None), 1.0_f32);
    for (from, to, edge) in
        [(Vec2::ZERO, right, Edge::Right), (right, left, Edge::Front), (left, Vec2::ZERO, Edge::Left)]
    {
        let (depth, inward) = ((to - from).perp_dot(start - from), (to - from).perp_dot(ray));
        let crossing = -depth / inward;
        if inward == 0.0 && depth < 0.0 {
            return None;
        } else if inward > 0.0 && crossing > enters.0 {
            enters = (crossing, Some(edge));
        } else if inward < 0.0 {
            leaves = leaves.min(crossing);
        }
    }
    (enters.0 <= leaves).then(|| enters.1.unwrap_or_else(|| edge_by_bearing((right + left).normalize(), start)))
}
