//! What a renderer must draw for one viewer, and how its pixel counts become sightings.

use glam::Vec2;
use passerby_core::{Agent, Horizon, Nearby, Scene, Sighting, VisibleWall};

use crate::{Eye, Pose};

/// The length of a patch of wall close by, in metres.
const SHORTEST_PATCH: f32 = 0.5;
/// Farther off, a patch is this fraction of its distance.
const PATCH_GROWTH: f32 = 0.35;
/// Something that shows in fewer weighted pixels than this goes unnoticed.
const FAINTEST: f32 = 0.5;

/// A person to draw.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cone {
    /// Its index in [`Scene::bodies`].
    pub body: u32,
    /// From the viewer to the centre of its base.
    pub offset: Vec2,
    /// The radius of its base.
    pub radius: f32,
}

/// A short piece of wall to draw. No other wall hides any of it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Patch {
    /// The index of its wall in [`Floor::walls`](passerby_core::Floor::walls).
    pub wall: u32,
    /// From the viewer to its right end.
    pub from: Vec2,
    /// From the viewer to its left end.
    pub to: Vec2,
}

/// The people and walls that one viewer may see. Keep one and reuse it: it holds its memory.
///
/// A renderer draws them, counts the pixels of each, and hands the counts to [`Stage::report`].
#[derive(Clone, Debug, Default)]
pub struct Stage {
    cones: Vec<Cone>,
    patches: Vec<Patch>,
    horizon: Horizon,
    nearby: Nearby,
}

impl Stage {
    /// Gathers what is in range of `viewer`, and returns where its eye points.
    #[inline]
    pub fn set(&mut self, eye: &Eye, scene: &Scene, viewer: &Agent) -> Pose {
        let pose = eye.pose(viewer);
        let only_forward = eye.looks_only_forward(pose.tilt);
        if only_forward {
            scene.bodies_before(viewer, pose.facing, eye.range, &mut self.nearby);
        } else {
            scene.bodies_round(viewer, eye.range, &mut self.nearby);
        }
        let cone =
            |(body, offset): (usize, Vec2)| Cone { body: body as u32, offset, radius: scene.bodies()[body].radius };
        self.cones.clear();
        self.cones.extend(self.nearby.nearest_first().map(cone));

        scene.survey(viewer, eye.range, &mut self.horizon);
        self.patches.clear();
        for wall in self.horizon.walls() {
            split(wall, |patch| {
                if !only_forward || patch.from.dot(pose.facing).max(patch.to.dot(pose.facing)) > 0.0 {
                    self.patches.push(patch);
                }
            });
        }
        pose
    }

    /// The people in range, nearest first. Walls may hide some.
    #[inline]
    pub fn cones(&self) -> &[Cone] {
        &self.cones
    }

    /// The walls in view.
    #[inline]
    pub fn patches(&self) -> &[Patch] {
        &self.patches
    }

    /// What the walls hide.
    #[inline]
    pub fn horizon(&self) -> &Horizon {
        &self.horizon
    }

    /// Turns pixel counts into sightings. `counts` has an entry for each cone and then for each patch: all its
    /// pixels, and for a cone how many of those are left of its axis.
    #[inline]
    pub fn report(&self, eye: &Eye, pose: Pose, scene: &Scene, counts: &[[u32; 2]], sightings: &mut Vec<Sighting>) {
        let per_pixel = 1.0 / (eye.width * eye.height) as f32;
        let mut add = |mut sighting: Sighting, pixels: u32| {
            let weight = pixels as f32 * eye.weight(pose.facing, sighting.offset);
            sighting.share = weight * per_pixel;
            if weight >= FAINTEST {
                sightings.push(sighting);
            }
        };
        for (cone, &[pixels, left]) in self.cones.iter().zip(counts) {
            let mut sighting = Sighting::of_body(scene, cone.body as usize, cone.offset);
            sighting.lean = 2.0 * left as f32 / pixels.max(1) as f32 - 1.0;
            add(sighting, pixels);
        }
        for (patch, &[pixels, _]) in self.patches.iter().zip(counts.iter().skip(self.cones.len())) {
            add(Sighting::of_wall(patch.from, patch.to), pixels);
        }
    }
}

/// Cuts a wall into patches, outwards from its nearest point so that left and right are treated alike.
fn split(wall: VisibleWall, mut add: impl FnMut(Patch)) {
    let (along, length) = (wall.to - wall.from).normalize_and_length();
    let nearest = (-wall.from.dot(along)).clamp(0.0, length);
    let point = |distance: f32| if distance == length { wall.to } else { wall.from + along * distance };
    for end in [0.0, length] {
        let mut at = nearest;
        while at != end {
            let step = (PATCH_GROWTH * point(at).length()).max(SHORTEST_PATCH);
            let next = if (end - at).abs() < 1.2 * step { end } else { at + step.copysign(end - at) };
            add(Patch { wall: wall.wall as u32, from: point(at.min(next)), to: point(at.max(next)) });
            at = next;
        }
    }
}
