//! What a renderer must draw for one viewer, and how its pixel counts become sightings.

use fearless_simd::{Level, Simd, dispatch, f32x16, i32x16, prelude::*, u32x16};
use glam::Vec2;
use passerby_core::{Agent, Body, Horizon, Nearby, Scene, Sighting, VisibleWall};

use crate::camera::Pose;
use crate::detail::{NEAR_RINGS, PATCH_GROWTH, PATCH_STRETCH, RING, SHORTEST_PATCH};
use crate::occlusion::Occlusion;
use crate::{Eye, Pixel};

const LANES: usize = 16;

/// A person to draw.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Cone {
    /// From the viewer to the centre of its base.
    pub offset: Vec2,
    /// The radius of its base.
    pub radius: f32,
    /// The height of its tip.
    pub height: f32,
    /// Its index in [`Scene::bodies`].
    body: u32,
    /// If walls hide some of it, one more than the place of its first [`Part`]; otherwise 0.
    parts: u32,
}

/// The wedge in which a cone shows between walls.
#[derive(Clone, Copy, Debug)]
struct Part {
    body: u32,
    right: Vec2,
    left: Vec2,
}

/// A short piece of wall to draw. No other wall hides any of it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Patch {
    /// From the viewer to its right end.
    pub from: Vec2,
    /// From the viewer to its left end.
    pub to: Vec2,
    /// The index of its wall in [`Floor::walls`](passerby_core::Floor::walls).
    wall: u32,
}

/// The people and walls that one viewer may see.
///
/// A renderer draws them, counts the pixels of each, and hands the counts to [`VisibleSet::report`].
#[derive(Clone, Debug, Default)]
pub struct VisibleSet {
    cones: Vec<Cone>,
    near_count: usize,
    parts: Vec<Part>,
    patches: Vec<Patch>,
}

/// The memory in which visible sets are gathered and reported. One serves a whole thread.
#[derive(Debug, Default)]
pub struct Scratch {
    horizon: Horizon,
    walls: Vec<VisibleWall>,
    occlusion: Occlusion,
    nearby: Nearby,
    /// For each person nearby: the offset, the ring, and [`Cone::parts`].
    x: Vec<f32>,
    y: Vec<f32>,
    rings: Vec<i32>,
    parts: Vec<u32>,
    /// For each ring, where its next cone goes. The last ring takes those whom walls hide.
    cursors: Vec<u32>,
    /// The objects that have pixels.
    shown: Vec<u32>,
}

impl VisibleSet {
    /// Gathers what is in range of `viewer` and not hidden by walls, and returns where its eye points.
    pub fn gather(&mut self, eye: &Eye, scene: &Scene, viewer: &Agent, scratch: &mut Scratch) -> Pose {
        self.gather_within(eye.range, eye, scene, viewer, scratch)
    }

    /// The same, with only the people who are within `reach` too.
    pub fn gather_within(
        &mut self,
        reach: f32,
        eye: &Eye,
        scene: &Scene,
        viewer: &Agent,
        scratch: &mut Scratch,
    ) -> Pose {
        let (pose, reach) = (eye.pose(viewer), reach.min(eye.range));
        let forward = eye.looks_only_forward(pose.tilt).then_some(pose.facing);
        scene.survey_before(viewer, forward.unwrap_or_default(), eye.range, &mut scratch.horizon);
        self.set_patches(forward, scratch);
        match forward {
            Some(facing) => scene.bodies_before(viewer, facing, reach, &mut scratch.nearby),
            None => scene.bodies_round(viewer, reach, &mut scratch.nearby),
        }
        let hidden_ring = (reach / RING) as usize + 2;
        dispatch!(Level::new(), simd => {
            self.find_rings(simd, scene, hidden_ring as i32, scratch);
            self.sort_cones(simd, scene, hidden_ring, scratch);
        });
        pose
    }

    /// The people in range that walls do not hide altogether, from near to far.
    #[inline]
    pub fn cones(&self) -> &[Cone] {
        &self.cones
    }

    /// How many of the cones, from the first, are near enough for their left halves to be counted.
    #[inline]
    pub fn near_count(&self) -> usize {
        self.near_count
    }

    /// If walls hide some of a cone, the right and left bounding directions of each part that they leave.
    #[inline]
    pub fn parts(&self, cone: usize) -> Option<impl Iterator<Item = [Vec2; 2]>> {
        let Cone { parts, body, .. } = self.cones[cone];
        let parts = &self.parts[parts.checked_sub(1)? as usize..];
        Some(parts.iter().take_while(move |part| part.body == body).map(|part| [part.right, part.left]))
    }

    /// The walls in view.
    #[inline]
    pub fn patches(&self) -> &[Patch] {
        &self.patches
    }

    /// The number of objects: the cones, and after them the patches.
    #[inline]
    pub fn object_count(&self) -> usize {
        self.cones.len() + self.patches.len()
    }

    /// The pixel that shows an object, which must be below [`Self::object_count`].
    pub fn pixel(&self, object: usize) -> Pixel {
        match self.cones.get(object) {
            Some(cone) => Pixel::Body(cone.body as usize),
            None => Pixel::Wall(self.patches[object - self.cones.len()].wall as usize),
        }
    }

    /// Turns pixel counts into sightings. `counts` has an entry for each object: all its pixels, and for a
    /// [near](Self::near_count) cone how many of those are left of its axis. Cones beyond the nearest
    /// [`Eye::most_people`] with pixels are not reported, and so need not be drawn.
    ///
    /// # Panics
    ///
    /// It may if `counts` has another length, or `scene` is not the one that was gathered from.
    pub fn report(
        &self,
        eye: &Eye,
        pose: Pose,
        scene: &Scene,
        counts: &[[u32; 2]],
        scratch: &mut Scratch,
        sightings: &mut Vec<Sighting>,
    ) {
        let (per_pixel, before) = (1.0 / (eye.width * eye.height) as f32, sightings.len());
        let (cone_counts, patch_counts) = counts.split_at(self.cones.len());
        let (scene, cones, near_count) = (*scene, &self.cones[..], self.near_count);
        sightings.extend(with_pixels(cone_counts, &mut scratch.shown).take(eye.most_people as usize).map(
            move |object| {
                let (cone, [pixels, left]) = (cones[object], cone_counts[object]);
                let mut sighting = Sighting::of_body(&scene, cone.body as usize, cone.offset);
                sighting.share = pixels as i32 as f32 * per_pixel;
                if object < near_count {
                    sighting.lean = 2.0 * left as f32 / pixels as f32 - 1.0;
                }
                sighting
            },
        ));
        sightings.extend(with_pixels(patch_counts, &mut scratch.shown).map(|object| {
            let mut sighting = Sighting::of_wall(self.patches[object].from, self.patches[object].to);
            sighting.share = patch_counts[object][0] as f32 * per_pixel;
            sighting
        }));
        eye.weigh(pose, sightings, before);
    }

    fn set_patches(&mut self, forward: Option<Vec2>, scratch: &mut Scratch) {
        let is_ahead = |from: Vec2, to: Vec2| forward.is_none_or(|facing| from.dot(facing).max(to.dot(facing)) > 0.0);
        self.patches.clear();
        scratch.walls.clear();
        scratch.walls.extend(scratch.horizon.walls().filter(|wall| is_ahead(wall.from, wall.to)));
        scratch.occlusion.build(&scratch.walls);
        for &wall in &scratch.walls {
            split(wall, forward, &mut self.patches);
        }
    }

    /// Most people are plainly in view or plainly hidden. Only those at the border are looked at one by one.
    #[inline(always)]
    fn find_rings<S: Simd>(&mut self, simd: S, scene: &Scene, hidden_ring: i32, scratch: &mut Scratch) {
        let Scratch { horizon, occlusion, nearby, x, y, rings, parts, .. } = scratch;
        let padded = nearby.len().next_multiple_of(LANES);
        refill(x, nearby.iter().map(|(_, offset)| offset.x), padded);
        refill(y, nearby.iter().map(|(_, offset)| offset.y), padded);
        refill(parts, [], padded);
        rings.resize(padded, 0);
        self.parts.clear();
        let mut people = nearby.iter();
        let mut passed = 0;
        for first in (0..padded).step_by(LANES) {
            let lanes = first..first + LANES;
            let (x, y) = (f32x16::from_slice(simd, &x[lanes.clone()]), f32x16::from_slice(simd, &y[lanes.clone()]));
            let ring: i32x16<S> = ((x * x + y * y).sqrt() * (1.0 / RING)).to_int();
            let on_border = occlusion.may_cut(x, y, scene.largest_radius());
            let hidden = occlusion.hides(x, y) & !on_border;
            hidden.select(i32x16::splat(simd, hidden_ring), ring.min(hidden_ring - 1)).store_slice(&mut rings[lanes]);

            let mut on_border = on_border.to_bitmask();
            while on_border != 0 {
                let at = first + on_border.trailing_zeros() as usize;
                let Some((body, offset)) = people.nth(at - passed) else { break };
                (passed, on_border) = (at + 1, on_border & (on_border - 1));
                match self.cut(horizon, body as u32, offset, scene.bodies()[body].radius) {
                    Some(place) => parts[at] = place,
                    None => rings[at] = hidden_ring,
                }
            }
        }
    }

    /// Notes what walls leave of a body, and returns its [`Cone::parts`] unless they leave nothing.
    fn cut(&mut self, horizon: &Horizon, body: u32, offset: Vec2, radius: f32) -> Option<u32> {
        let (first, mut place) = (self.parts.len() as u32, None);
        horizon.visible_parts(offset, radius, |part| {
            self.parts.extend(part.map(|(right, left)| Part { body, right, left }));
            place = Some(if part.is_some() { first + 1 } else { 0 });
        });
        place
    }

    /// A counting sort by ring, which takes the same time for each person however dense the crowd.
    #[inline(always)]
    fn sort_cones<S: Simd>(&mut self, simd: S, scene: &Scene, hidden_ring: usize, scratch: &mut Scratch) {
        let Scratch { nearby, rings, parts, cursors, .. } = scratch;
        refill(cursors, [], (hidden_ring + 1).next_multiple_of(LANES));
        let (rings, cursors) = (&rings[..nearby.len()], &mut cursors[..]);
        rings.iter().for_each(|&ring| cursors[ring as usize] += 1);
        sum_those_before(simd, cursors);
        let in_view = cursors[hidden_ring] as usize;
        self.near_count = cursors[NEAR_RINGS.min(hidden_ring)] as usize;

        self.cones.resize(nearby.len(), Cone::default());
        let (cones, bodies) = (&mut self.cones[..], scene.bodies());
        for (((body, offset), &ring), &parts) in nearby.iter().zip(rings).zip(&*parts) {
            let cursor = &mut cursors[ring as usize];
            let Body { radius, height, .. } = bodies[body];
            cones[*cursor as usize] = Cone { offset, radius, height, body: body as u32, parts };
            *cursor += 1;
        }
        self.cones.truncate(in_view);
    }
}

/// Replaces the contents of `list` with `items`, and zeros after them up to `len`.
#[inline(always)]
fn refill<T: Clone + Default>(list: &mut Vec<T>, items: impl IntoIterator<Item = T>, len: usize) {
    list.clear();
    list.extend(items);
    list.resize(len, T::default());
}

/// Replaces each count with the sum of those before it.
#[inline(always)]
fn sum_those_before<S: Simd>(simd: S, counts: &mut [u32]) {
    let mut before = 0;
    for counts in counts.as_chunks_mut::<LANES>().0 {
        let own = u32x16::load_array_ref(simd, counts);
        let mut sums = own + own.shift_elements_right::<1>(0);
        sums += sums.shift_elements_right::<2>(0);
        sums += sums.shift_elements_right::<4>(0);
        sums += sums.shift_elements_right::<8>(0);
        (sums - own + before).store_array(counts);
        before += sums[LANES - 1];
    }
}

/// The places of the counts that are not zero. Which those are cannot be predicted, so it does not branch on them.
#[inline]
fn with_pixels(counts: &[[u32; 2]], shown: &mut Vec<u32>) -> impl Iterator<Item = usize> {
    shown.resize(shown.len().max(counts.len()), 0);
    let (shown, mut len) = (&mut shown[..], 0);
    for (object, &[pixels, _]) in counts.iter().enumerate() {
        shown[len] = object as u32;
        len += usize::from(pixels > 0);
    }
    shown[..len].iter().map(|&object| object as usize)
}

/// Cuts a wall into patches, outwards from its nearest point so that left and right are treated alike. Those wholly
/// behind the direction `forward` are left out.
#[inline]
fn split(wall: VisibleWall, forward: Option<Vec2>, patches: &mut Vec<Patch>) {
    let (along, length) = (wall.to - wall.from).normalize_and_length();
    let nearest = (-wall.from.dot(along)).clamp(0.0, length);
    let point = |distance: f32| if distance == length { wall.to } else { wall.from + along * distance };
    let is_ahead = |point: Vec2| forward.is_none_or(|facing| point.dot(facing) > 0.0);
    for (end, sense) in [(0.0, -1.0), (length, 1.0)] {
        let (mut at, mut here, leads_ahead) = (nearest, point(nearest), is_ahead(point(end)));
        while at != end && (leads_ahead || is_ahead(here)) {
            // Each patch waits for the last one's length, and `max` would add a check for NaN to that wait.
            let grown = PATCH_GROWTH * here.length();
            let step = if grown > SHORTEST_PATCH { grown } else { SHORTEST_PATCH };
            at = if (end - at) * sense < PATCH_STRETCH * step { end } else { at + step * sense };
            let next = point(at);
            if is_ahead(here) || is_ahead(next) {
                let (from, to) = if sense > 0.0 { (here, next) } else { (next, here) };
                patches.push(Patch { wall: wall.wall as u32, from, to });
            }
            here = next;
        }
    }
}
