//! What the crowd and the walls round an agent are like.

use fearless_simd::{Simd, f32x8, prelude::*};
use passerby_core::{Memory, MemoryKey, Sighting, Situation, Subject};

use super::Manners;
use super::neighbours::Neighbours;
use crate::encounter::{Flanks, ramp};
use crate::wide::{Wide, only};

/// The distance, in metres, within which people count towards the density.
const DENSITY_RADIUS: f32 = 1.5;
/// The integral of the weight `1 - (d / DENSITY_RADIUS)^2` over the 150 degrees or so that are looked at, less the
/// room that the agent takes up itself.
const DENSITY_AREA: f32 = 1.35;
const COS_HALF_VIEW: f32 = 0.26;
/// A passage with no more room than this beside the body, in metres, is the tightest squeeze.
const TIGHTEST: f32 = 0.15;
/// A wall across the way counts for less the farther off it is, and for nothing from this distance, in metres.
const FRONT_RANGE: f32 = 6.0;
/// The time in which people close up, in seconds.
const CLOSING_TIME: f32 = 0.5;
const CLOSED_UP: MemoryKey<f32> = MemoryKey::new("manners closed up");

/// The people and walls round an agent, and what it makes of them.
pub(super) struct Crowding<'a> {
    pub(super) neighbours: &'a Neighbours,
    pub(super) walls: Flanks,
    /// From 0 to 1: how much of a crush it is.
    pub(super) crush: f32,
    /// From 0 to 1: how tight the passage is.
    pub(super) squeezed: f32,
    /// From 0 to 1: how long it has been held up, against its patience.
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
    ) -> Crowding<'a> {
        let (course, mut weights) = (Wide::splat(simd, situation.course), f32x8::splat(simd, 0.0));
        for block in &neighbours.seen {
            let offset = block.load(simd).offset;
            let squared = offset.dot(offset);
            let is_ahead = offset.dot(course).simd_gt(squared.sqrt() * COS_HALF_VIEW);
            weights += only(is_ahead, (squared * -DENSITY_RADIUS.powi(-2) + 1.0).max(0.0));
        }
        let density = weights.reduce_sum() / DENSITY_AREA;
        let thickness = ramp(density, self.throng_density, self.throng_density + self.throng_spread);
        let room = walls.width() - 2.0 * situation.agent.radius();
        Crowding {
            neighbours,
            walls,
            crush: if self.only_when_stuck { stuck } else { thickness.max(stuck) },
            squeezed: ((self.squeeze_room - room) / (self.squeeze_room - TIGHTEST)).clamp(0.0, 1.0),
            stuck,
        }
    }

    /// From 0 to 1: how far the agent has closed up for a door ahead. It lasts a while, and so through the door.
    #[inline]
    pub(super) fn closed_up(&self, situation: &Situation, walls: Flanks, memory: &mut Memory) -> f32 {
        if !self.close_up {
            return 0.0;
        }
        let cue = if walls.nearest() < FRONT_RANGE { ramp(front(situation), 0.0, self.merging_front) } else { 0.0 };
        let before = memory.get(CLOSED_UP).unwrap_or(0.0);
        if cue.max(before) < 1e-3 {
            return 0.0;
        }
        let time = if cue > before { CLOSING_TIME } else { self.merging_time };
        let now = before + (cue - before) * (situation.dt / time).min(1.0);
        memory.set(CLOSED_UP, now);
        now
    }
}

/// How much wall lies across the way before the route's next turn, in metres.
fn front(situation: &Situation) -> f32 {
    let (course, turn) = (situation.course, situation.next_turn + 2.0 * situation.agent.radius());
    let across = |wall: &Sighting| {
        let is_across = course.perp_dot(wall.extent).abs() > course.dot(wall.extent).abs();
        let nearness = (1.0 - wall.offset.length_squared() / FRONT_RANGE.powi(2)).max(0.0);
        let counts = is_across && (0.0..turn).contains(&wall.offset.dot(course));
        if counts { (2.0 * wall.extent.length()).min(FRONT_RANGE) * nearness } else { 0.0 }
    };
    situation.sightings.iter().filter(|other| other.subject == Subject::Wall).map(across).sum()
}
