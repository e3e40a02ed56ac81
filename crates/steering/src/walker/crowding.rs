//! What the crowd round an agent is like: how dense it is, and whether its ways converge.

use fearless_simd::{Simd, f32x8, prelude::*};
use passerby_core::{Memory, MemoryKey, Situation, Subject};

use super::Manners;
use super::neighbours::Neighbours;
use crate::encounter::{Flanks, ramp};
use crate::wide::{Wide, only};

/// The distances, in metres, within which people count as converging and as dense.
const MERGING_RADIUS: f32 = 1.5;
const DENSITY_RADIUS: f32 = 1.5;
/// The integral of the weight `1 - (d / DENSITY_RADIUS)^2` over the 150 degrees or so that are looked at, less the
/// room that the agent takes up itself.
const DENSITY_AREA: f32 = 1.35;
const COS_HALF_VIEW: f32 = 0.26;
/// A passage with no more room than this beside the body, in metres, is the tightest squeeze.
const TIGHTEST: f32 = 0.15;
/// Keeps one or two neighbours from passing for a converging crowd, in square metres.
const MERGING_DOUBT: f32 = 0.3;

/// The people and walls round an agent, and what it makes of them. The numbers run from 0 to 1.
pub(super) struct Crowding<'a> {
    pub(super) neighbours: &'a Neighbours,
    pub(super) walls: Flanks,
    /// How far the manners take over from the model.
    pub(super) crush: f32,
    /// How sharply its neighbours' ways converge on its own.
    pub(super) merging: f32,
    /// How tight the passage is.
    pub(super) squeezed: f32,
    /// How long it has been held up, against its patience.
    pub(super) stuck: f32,
}

impl Manners {
    #[inline(always)]
    pub(super) fn crowding<'a, S: Simd>(
        &self,
        simd: S,
        situation: &Situation,
        neighbours: &'a Neighbours,
        walls: Flanks,
        stuck: f32,
        memory: &mut Memory,
    ) -> Crowding<'a> {
        let (agent, course) = (situation.agent, Wide::splat(simd, situation.course));
        // `inward` over `spread` is the least-squares slope of the neighbours' headings against how far aside they are.
        let [mut dense, mut inward, mut spread] = [f32x8::splat(simd, 0.0); 3];
        for block in &neighbours.seen {
            let other = block.load(simd);
            let squared = other.offset.dot(other.offset);
            let is_ahead = other.offset.dot(course).simd_gt(squared.sqrt() * COS_HALF_VIEW);
            dense += only(is_ahead, (squared * -DENSITY_RADIUS.powi(-2) + 1.0).max(0.0));

            let across = (other.heading + course).perp();
            let is_alike = squared.simd_lt(MERGING_RADIUS.powi(2)) & other.heading.dot(course).simd_gt(0.0);
            let aside = other.offset.dot(across);
            let weight = only(is_alike, aside / across.dot(across));
            inward -= weight * (other.heading - course).dot(across);
            spread += weight * aside;
        }
        let density = dense.reduce_sum() / DENSITY_AREA;
        let convergence = inward.reduce_sum() / (spread.reduce_sum() + MERGING_DOUBT);
        let thickness = ramp(density, self.throng_density, self.throng_density + self.throng_spread);
        let merging = ramp(convergence, self.merging_onset, self.merging_onset + self.merging_spread);
        let cue = (merging * self.x_swirl).max(ramp(front(situation), 0.0, self.merging_front));
        let before = memory.get(CLOSED_UP).unwrap_or(0.0);
        let time = if cue > before { 0.5 } else { self.merging_time };
        let merging = before + (cue - before) * (situation.dt / time).min(1.0);
        if merging > 0.0 {
            memory.set(CLOSED_UP, merging);
        }
        Crowding {
            neighbours,
            walls,
            crush: if self.only_when_stuck { stuck } else { thickness.max(stuck) },
            merging: if self.close_up { merging } else { 0.0 },
            squeezed: ((self.squeeze_room - (walls.width() - 2.0 * agent.radius())) / (self.squeeze_room - TIGHTEST))
                .clamp(0.0, 1.0),
            stuck,
        }
    }
}

const CLOSED_UP: MemoryKey<f32> = MemoryKey::new("manners closed up");
const FRONT_RANGE: f32 = 6.0;

/// How much wall lies across the way before the route's next turn, in metres. Far wall counts for less.
#[inline]
fn front(situation: &Situation) -> f32 {
    let (course, turn) = (situation.course, situation.next_turn + 2.0 * situation.agent.radius());
    let across = |wall: &passerby_core::Sighting| {
        let ahead = wall.offset.dot(course);
        let facing = course.perp_dot(wall.extent).powi(2) / wall.extent.length_squared().max(1e-9);
        let near = (1.0 - wall.offset.length_squared() / FRONT_RANGE.powi(2)).max(0.0);
        if ahead > 0.0 && ahead < turn && facing > 0.5 {
            2.0 * wall.extent.length().min(FRONT_RANGE / 2.0) * near
        } else {
            0.0
        }
    };
    situation.sightings.iter().filter(|other| other.subject == Subject::Wall).map(across).sum()
}
