//! Sizing up the crowd round an agent: how thick it is, and whether its ways converge.

use fearless_simd::{Simd, f32x8, prelude::*};
use glam::Vec2;
use passerby_core::Situation;

use super::Manners;
use super::neighbours::Neighbours;
use crate::encounter::{flanking_walls, ramp};
use crate::wide::{Wide, only};

/// The distances, in metres, within which people count as converging, as dense and as company.
const MERGING_RADIUS: f32 = 1.5;
const DENSITY_RADIUS: f32 = 2.0;
const COMPANY_RADIUS: f32 = 3.0;
/// The integral of the weight `1 - (d / DENSITY_RADIUS)^2` over the 150 degrees or so that are looked at.
const DENSITY_AREA: f32 = 2.6;
const COS_HALF_VIEW: f32 = 0.26;
/// A wall is a narrow place from this gap down to the next, in metres.
const NARROW: (f32, f32) = (0.6, 0.25);
/// A corner of the route is being rounded from this distance down to the next, in metres. A model that sees shies from
/// the wall beyond it, since it does not know that the route is about to turn.
const CORNERING: (f32, f32) = (5.0, 2.5);
/// A passage is a squeeze from this much more than the body's width down to the next, in metres.
const TIGHT: (f32, f32) = (0.4, 0.15);
/// Keeps one or two neighbours from passing for a converging crowd, in square metres.
const MERGING_DOUBT: f32 = 0.3;

/// What an agent makes of the crowd round it. The numbers run from 0 to 1.
pub(super) struct Throng {
    /// How far keeping to a lane takes over from the model.
    pub(super) hold: f32,
    /// How much company it has.
    pub(super) company: f32,
    /// How sharply its neighbours' ways converge on its own.
    pub(super) merging: f32,
    /// How near the next corner of its route is.
    pub(super) cornering: f32,
    /// How tight the passage is.
    pub(super) squeezed: f32,
    /// How long it has been held up, against its patience.
    pub(super) stuck: f32,
    /// The offsets of the nearest wall on each side.
    pub(super) walls: [Option<Vec2>; 2],
}

impl Manners {
    #[inline(always)]
    pub(super) fn size_up<S: Simd>(
        &self,
        simd: S,
        (situation, neighbours): (&Situation, &Neighbours),
        stuck: f32,
    ) -> Throng {
        let (agent, course) = (situation.agent, Wide::splat(simd, situation.course));
        // `inward` over `spread` is the least-squares slope of the neighbours' courses against how far aside they are.
        let [mut dense, mut inward, mut spread] = [f32x8::splat(simd, 0.0); 3];
        let (mut count, mut near) = (0, 0);
        for block in &neighbours.seen {
            let other = block.load(simd);
            let squared = other.offset.dot(other.offset);
            count += block.len;
            near += squared.simd_lt(COMPANY_RADIUS.powi(2)).to_bitmask().count_ones();
            let is_ahead = other.offset.dot(course).simd_gt(squared.sqrt() * COS_HALF_VIEW);
            dense += only(is_ahead, (squared * -DENSITY_RADIUS.powi(-2) + 1.0).max(0.0) * other.stranger);

            let across = (other.course + course).perp();
            let is_alike = squared.simd_lt(MERGING_RADIUS.powi(2)) & other.course.dot(course).simd_gt(0.0);
            let aside = other.offset.dot(across);
            let weight = only(is_alike, aside / across.dot(across));
            inward -= weight * (other.course - course).dot(across);
            spread += weight * aside;
        }
        let density = dense.reduce_sum() / DENSITY_AREA + count as f32 * self.throng_ahead;
        let convergence = inward.reduce_sum() / (spread.reduce_sum() + MERGING_DOUBT);
        let mut flanks = flanking_walls(situation);
        let walls = [flanks.next(), flanks.next()];
        let width = walls[0].zip(walls[1]).map_or(f32::MAX, |(one, other)| one.length() + other.length());
        let mut route = agent.route();
        let corner = route.next().filter(|_| route.next().is_some());
        let cornering = corner.map_or(0.0, |corner| ramp(corner.distance(agent.position()), CORNERING.0, CORNERING.1));
        let narrowness = |wall: &Vec2| ramp(wall.length() - agent.radius(), NARROW.0, NARROW.1);
        let thickness = ramp(density, self.throng_density, self.throng_density + self.throng_spread);
        let hold = walls.iter().flatten().map(narrowness).fold(thickness.max(stuck).max(cornering), f32::max);
        let merging = ramp(convergence, self.merging_onset, self.merging_onset + self.merging_spread);
        Throng {
            hold: if self.only_when_stuck { stuck } else { hold },
            company: ramp(near as f32, 0.0, 8.0),
            merging: if self.close_up { merging } else { 0.0 },
            squeezed: ramp(width - 2.0 * agent.radius(), TIGHT.0, TIGHT.1),
            cornering,
            stuck,
            walls,
        }
    }
}
