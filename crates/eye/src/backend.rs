//! What a renderer of the eye needs, beside the methods of [`Eye`](crate::Eye).
//!
//! For each viewer, a renderer [gathers](VisibleSet::gather) what may be seen, counts the pixels of each object, and
//! has the counts [reported](VisibleSet::report) as sightings. This one casts a ray for each pixel, and
//! ignores heights, for which see [`Ray::meets_body`]:
//!
//! ```
//! use passerby_core::{Agent, Perception, Scene, Sighting};
//! use passerby_eye::Eye;
//! use passerby_eye::backend::{Scratch, VisibleSet};
//!
//! struct RayCaster(Eye);
//!
//! impl Perception for RayCaster {
//!     fn perceive(&self, scene: &Scene, viewer: &Agent, sightings: &mut Vec<Sighting>) {
//!         let (mut visible, mut scratch) = (VisibleSet::default(), Scratch::default());
//!         let pose = visible.gather(&self.0, scene, viewer, &mut scratch);
//!         let mut counts = vec![[0; 2]; visible.object_count()];
//!         for ray in self.0.rays(pose) {
//!             let cones = visible.cones().iter().map(|cone| ray.meets_cone(cone.offset, cone.radius));
//!             let walls = visible.patches().iter().map(|patch| ray.meets_wall(patch.from, patch.to));
//!             let hits = cones.chain(walls).enumerate().filter_map(|(object, depth)| Some((object, depth?)));
//!             if let Some((object, _)) = hits.min_by(|a, b| a.1.total_cmp(&b.1)) {
//!                 let is_left = visible.cones().get(object).is_some_and(|cone| cone.offset.perp_dot(ray.across) > 0.0);
//!                 counts[object][0] += 1;
//!                 counts[object][1] += u32::from(is_left);
//!             }
//!         }
//!         visible.report(&self.0, pose, scene, &counts, &mut scratch, sightings);
//!     }
//! }
//! ```

pub use crate::camera::{Pose, Slice};
pub use crate::detail::{NEAR_RINGS, PATCH_GROWTH, PATCH_STRETCH, RING, SHORTEST_PATCH};
pub use crate::ray::{EYE_HEIGHT, Ray, WALL_HEIGHT};
pub use crate::solid::{HEAD_RADIUS, LEAST_RISE, Panel, SHOULDER_HEIGHT};
pub use crate::visible_set::{Cone, Patch, Scratch, VisibleSet};
