//! Sightings as points on the surfaces seen, for the models that are defined pixel by pixel.
//!
//! The pixels of each half of a body, or of each half of a patch of wall, are taken together at one point.

use std::cell::Cell;

use fearless_simd::{Simd, f32x8, mask32x8, prelude::*};
use glam::Vec2;
use passerby_core::{Sighting, Situation, Subject};

use crate::wide::{LANES, Wide};

/// The mean depth of a cone's visible surface before its axis, in radii: two thirds of pi over four.
const BULGE: f32 = 0.524;
/// Perceptions that report whole walls have them cut into pieces this long near by, in metres. The eye's own
/// patches are never longer.
const PIECE: f32 = 0.61;
const MOST_PIECES: usize = 32;
/// Someone who approaches at this speed, in metres a second, is wholly oncoming.
const ONCOMING: f32 = 0.4;

/// Where in each half the point lies.
#[derive(Clone, Copy)]
pub(crate) struct Spread {
    body: f32,
    wall: f32,
}

impl Spread {
    /// Gives the points the same mean and variance as the pixels: for averages.
    pub(crate) const MEAN: Self = Self { body: 0.408, wall: 0.577 };
    /// The outline: for extremes.
    pub(crate) const OUTLINE: Self = Self { body: 1.0, wall: 1.0 };
}

/// Eight points. Unused lanes have no weight.
#[derive(Clone, Copy)]
pub(crate) struct Points<S: Simd> {
    pub(crate) offset: Wide<S>,
    pub(crate) velocity: Wide<S>,
    /// The share of the view that each stands for.
    pub(crate) weight: f32x8<S>,
    pub(crate) is_wall: mask32x8<S>,
}

impl<S: Simd> Points<S> {
    /// One value for people and another for walls.
    #[inline(always)]
    pub(crate) fn by_kind(&self, person: f32, wall: f32) -> f32x8<S> {
        self.is_wall.select(f32x8::splat(self.weight.simd, wall), f32x8::splat(self.weight.simd, person))
    }

    /// The offsets, with those who come towards `heading` seen `margin` farther to the left than they are.
    #[inline(always)]
    pub(crate) fn keeping_right(&self, heading: Wide<S>, margin: f32) -> Wide<S> {
        let oncoming = (self.velocity.dot(heading) * -ONCOMING.recip()).max(0.0).min(1.0);
        self.offset + heading.perp() * (oncoming * margin)
    }
}

/// How far off, in metres, people and walls can be a threat.
#[derive(Clone, Copy)]
pub(crate) struct Reach {
    pub(crate) people: f32,
    pub(crate) walls: f32,
}

impl Reach {
    /// Up to the goal or, for the walls of someone who follows a route, just past its next turn.
    #[inline]
    pub(crate) fn of(situation: &Situation, follows_route: bool) -> Self {
        let turn = situation.next_turn + 2.0 * situation.agent.radius();
        Self {
            people: situation.distance,
            walls: if follows_route { turn.min(situation.distance) } else { situation.distance },
        }
    }

    #[inline(always)]
    pub(crate) fn includes<S: Simd>(self, points: &Points<S>) -> mask32x8<S> {
        points.offset.dot(points.offset).simd_lt(points.by_kind(self.people.powi(2), self.walls.powi(2)))
    }
}

/// Something that adds up points. A trait, since a closure might not be compiled for the instruction set in use.
pub(crate) trait Gather<S: Simd> {
    fn add(&mut self, points: Points<S>);
}

/// Eight sightings, with a row for each of their numbers.
type Batch = [[f32; LANES]; 9];

thread_local! {
    static BATCHES: Cell<Vec<Batch>> = const { Cell::new(Vec::new()) };
}

/// All batches are written before any is read, since a processor stalls on loading as a vector what it has only just
/// stored piece by piece.
#[inline(always)]
pub(crate) fn gather<S: Simd>(simd: S, sightings: &[Sighting], spread: Spread, sum: &mut impl Gather<S>) {
    let mut batches = BATCHES.take();
    batches.clear();
    let is_whole = |one: &Sighting| one.subject == Subject::Agent || (one.subject == Subject::Wall && !is_long(one));
    append(sightings, &mut batches, is_whole);
    for wall in sightings.iter().filter(|sighting| sighting.subject == Subject::Wall && is_long(sighting)) {
        let (count, mut pieces) = (pieces_of(wall), [*wall; MOST_PIECES]);
        (0..count).zip(&mut pieces).for_each(|(number, slot)| *slot = piece(wall, number, count));
        append(&pieces[..count as usize], &mut batches, |_| true);
    }
    for batch in &batches {
        add_batch(simd, batch, spread, sum);
    }
    BATCHES.set(batches);
}

/// Those that do not count get no weight.
#[inline(always)]
fn append(sightings: &[Sighting], batches: &mut Vec<Batch>, counts: impl Fn(&Sighting) -> bool) {
    let first = batches.len();
    batches.resize(first + sightings.len().div_ceil(LANES), Batch::default());
    for (batch, sightings) in batches[first..].iter_mut().zip(sightings.chunks(LANES)) {
        for (lane, sighting) in (0..LANES).zip(sightings) {
            let Sighting { offset, velocity, radius, extent, share, lean, .. } = *sighting;
            let share = if counts(sighting) { share } else { 0.0 };
            let values = [offset.x, offset.y, velocity.x, velocity.y, radius, extent.x, extent.y, share, lean];
            for (row, value) in batch.iter_mut().zip(values) {
                row[lane] = value;
            }
        }
    }
}

#[inline(always)]
fn is_long(wall: &Sighting) -> bool {
    let squared_length = 4.0 * wall.extent.length_squared();
    squared_length > PIECE * PIECE && pieces_of(wall) > 1
}

#[inline(always)]
fn add_batch<S: Simd>(simd: S, batch: &Batch, spread: Spread, sum: &mut impl Gather<S>) {
    let offset = Wide { x: f32x8::load_array(simd, batch[0]), y: f32x8::load_array(simd, batch[1]) };
    let velocity = Wide { x: f32x8::load_array(simd, batch[2]), y: f32x8::load_array(simd, batch[3]) };
    let radius = f32x8::load_array(simd, batch[4]);
    let extent = Wide { x: f32x8::load_array(simd, batch[5]), y: f32x8::load_array(simd, batch[6]) };
    let (half, lean) = (f32x8::load_array(simd, batch[7]) * 0.5, f32x8::load_array(simd, batch[8]));

    let radial = offset * (radius / offset.length().max(1e-3));
    let middle = offset - radial * f32x8::splat(simd, BULGE);
    let aside = radial.perp() * f32x8::splat(simd, spread.body) + extent * f32x8::splat(simd, spread.wall);
    let is_wall = radius.simd_eq(0.0);
    sum.add(Points { offset: middle + aside, velocity, weight: half + half * lean, is_wall });
    sum.add(Points { offset: middle - aside, velocity, weight: half - half * lean, is_wall });
}

fn pieces_of(wall: &Sighting) -> u32 {
    (2.0 * wall.extent.length() / PIECE.max(0.43 * wall.nearest().length())).ceil().min(MOST_PIECES as f32) as u32
}

fn piece(wall: &Sighting, number: u32, pieces: u32) -> Sighting {
    let point = |number: u32| -> Vec2 { wall.offset + wall.extent * (2.0 * number as f32 / pieces as f32 - 1.0) };
    Sighting::of_wall(point(number), point(number + 1))
}
