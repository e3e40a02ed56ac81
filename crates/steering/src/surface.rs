//! Sightings as points on the surfaces seen, for the models that are defined pixel by pixel.
//!
//! The pixels of each half of a body, or of each half of a patch of wall, are taken together at one point.

use fearless_simd::{Simd, f32x8, f32x16, mask32x8, mask32x16, prelude::*};
use glam::Vec2;
use passerby_core::{Sighting, Situation, Subject};

use crate::wide::{LANES, Wide, only};

/// The mean depth of a cone's visible surface before its axis, in radii: two thirds of pi over four.
const BULGE: f32 = 0.524;
/// Perceptions that report whole walls have them cut into pieces this long near by, in metres. The eye's own
/// patches are never longer.
const PIECE: f32 = 0.61;
/// Farther off, a piece is this share of its distance.
const PIECE_GROWTH: f32 = 0.43;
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

/// A vector for each of sixteen points.
pub(crate) type Vectors<S> = Wide<S, f32x16<S>>;

/// The left points of eight sightings, and then their right points. Unused lanes have no weight.
#[derive(Clone, Copy)]
pub(crate) struct Points<S: Simd> {
    pub(crate) offset: Vectors<S>,
    pub(crate) velocity: Vectors<S>,
    /// The share of the view that each stands for.
    pub(crate) weight: f32x16<S>,
    /// `None` if all are of people.
    pub(crate) is_wall: Option<mask32x16<S>>,
}

impl<S: Simd> Points<S> {
    /// One value for people and another for walls.
    #[inline(always)]
    pub(crate) fn by_kind(&self, person: f32, wall: f32) -> f32x16<S> {
        let person = f32x16::splat(self.weight.simd, person);
        match self.is_wall {
            Some(is_wall) => is_wall.select(f32x16::splat(self.weight.simd, wall), person),
            None => person,
        }
    }

    /// The offsets, with those who come towards `heading` seen `margin` farther to the left than they are.
    #[inline(always)]
    pub(crate) fn keeping_right(&self, heading: Vectors<S>, margin: f32) -> Vectors<S> {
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
    pub(crate) fn includes<S: Simd>(self, points: &Points<S>) -> mask32x16<S> {
        points.offset.dot(points.offset).simd_lt(points.by_kind(self.people.powi(2), self.walls.powi(2)))
    }
}

/// Something that adds up points. A trait, since a closure might not be compiled for the instruction set in use.
pub(crate) trait Gather<S: Simd> {
    fn add(&mut self, points: Points<S>);
}

/// Eight sightings, with a vector for each of their numbers.
#[derive(Clone, Copy)]
struct Batch<S: Simd> {
    offset: Wide<S>,
    velocity: Wide<S>,
    radius: f32x8<S>,
    extent: Wide<S>,
    share: f32x8<S>,
    lean: f32x8<S>,
}

/// Hands `sum` the points of all people and walls.
#[inline(always)]
pub(crate) fn gather<S: Simd>(simd: S, sightings: &[Sighting], spread: Spread, sum: &mut impl Gather<S>) {
    let mut any_long = false;
    for sightings in sightings.chunks(LANES) {
        let mut batch = Batch::load(simd, sightings);
        if sightings.iter().fold(true, |all, one| all & (one.subject == Subject::Agent)) {
            sum.add(batch.points(spread, false));
            continue;
        }
        let mut whole = 0;
        for (lane, one) in sightings.iter().enumerate() {
            let is_cut_up = one.subject == Subject::Wall && is_long(one);
            any_long |= is_cut_up;
            whole |= u64::from(matches!(one.subject, Subject::Agent | Subject::Wall) && !is_cut_up) << lane;
        }
        batch.share = only(mask32x8::from_bitmask(simd, whole), batch.share);
        sum.add(batch.points(spread, true));
    }
    if !any_long {
        return;
    }
    for wall in sightings.iter().filter(|sighting| sighting.subject == Subject::Wall && is_long(sighting)) {
        let (count, mut pieces) = (pieces_of(wall), [*wall; MOST_PIECES]);
        (0..count).zip(&mut pieces).for_each(|(number, slot)| *slot = piece(wall, number, count));
        for pieces in pieces[..count as usize].chunks(LANES) {
            sum.add(Batch::load(simd, pieces).points(spread, true));
        }
    }
}

impl<S: Simd> Batch<S> {
    /// From one to eight sightings. Spare lanes repeat the last, with no share.
    #[inline(always)]
    fn load(simd: S, sightings: &[Sighting]) -> Self {
        if let Ok(all) = <&[Sighting; LANES]>::try_from(sightings) {
            return Self::transpose(simd, all.each_ref());
        }
        let mut lanes = [&sightings[sightings.len() - 1]; LANES];
        for (at, lane) in lanes.iter_mut().enumerate() {
            *lane = sightings.get(at).unwrap_or(lane);
        }
        let batch = Self::transpose(simd, lanes);
        Self { share: only(mask32x8::from_bitmask(simd, (1 << sightings.len()) - 1), batch.share), ..batch }
    }

    /// Each sighting is read as one vector, which takes a quarter of the work of copying its numbers one by one.
    #[inline(always)]
    fn transpose(simd: S, sightings: [&Sighting; LANES]) -> Self {
        let mut vectors = [f32x16::splat(simd, 0.0); 4];
        for (vector, pair) in vectors.iter_mut().zip(sightings.as_chunks::<2>().0) {
            *vector = row(simd, pair[0]).combine(row(simd, pair[1]));
        }
        for _ in 0..3 {
            let (low, high) = (vectors[0].deinterleave(vectors[1]), vectors[2].deinterleave(vectors[3]));
            vectors = [low.0, high.0, low.1, high.1];
        }
        let (offset, velocity) = (vectors[0].split(), vectors[1].split());
        let ((radius, extent_x), (extent_y, share)) = (vectors[2].split(), vectors[3].split());
        Self {
            offset: Wide::new(offset.0, offset.1),
            velocity: Wide::new(velocity.0, velocity.1),
            radius,
            extent: Wide::new(extent_x, extent_y),
            share,
            lean: f32x8::from_fn(
                simd,
                #[inline(always)]
                |lane| sightings[lane].lean,
            ),
        }
    }

    #[inline(always)]
    fn points(self, spread: Spread, has_walls: bool) -> Points<S> {
        let Self { offset, velocity, radius, extent, share, lean } = self;
        let (simd, half) = (radius.simd, share * 0.5);
        let radial = offset * (radius / offset.length().max(1e-3));
        let middle = offset - radial * f32x8::splat(simd, BULGE);
        let aside = radial.perp() * f32x8::splat(simd, spread.body) + extent * f32x8::splat(simd, spread.wall);
        Points {
            offset: (middle + aside).combine(middle - aside),
            velocity: velocity.twice(),
            weight: (half + half * lean).combine(half - half * lean),
            is_wall: if has_walls { Some(radius.combine(radius).simd_eq(0.0)) } else { None },
        }
    }
}

#[inline(always)]
fn row<S: Simd>(simd: S, sighting: &Sighting) -> f32x8<S> {
    let Sighting { offset, velocity, radius, extent, share, .. } = *sighting;
    f32x8::load_array(simd, [offset.x, offset.y, velocity.x, velocity.y, radius, extent.x, extent.y, share])
}

#[inline(always)]
fn is_long(wall: &Sighting) -> bool {
    let squared_length = 4.0 * wall.extent.length_squared();
    squared_length > PIECE * PIECE && squared_length > PIECE_GROWTH * PIECE_GROWTH * wall.nearest().length_squared()
}

fn pieces_of(wall: &Sighting) -> u32 {
    (2.0 * wall.extent.length() / PIECE.max(PIECE_GROWTH * wall.nearest().length())).ceil().min(MOST_PIECES as f32)
        as u32
}

fn piece(wall: &Sighting, number: u32, pieces: u32) -> Sighting {
    let point = |number: u32| -> Vec2 { wall.offset + wall.extent * (2.0 * number as f32 / pieces as f32 - 1.0) };
    Sighting::of_wall(point(number), point(number + 1))
}
