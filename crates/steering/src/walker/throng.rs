//! Sizing up the crowd round an agent: how thick it is, and whether its ways converge.

use glam::Vec2;
use passerby_core::Situation;

use super::Manners;
use crate::encounter::{flanking_walls, people, ramp};

/// The distances, in metres, within which people count as converging, as dense, as company and as a crowd ahead.
const MERGING_RADIUS: f32 = 1.5;
const DENSITY_RADIUS: f32 = 2.0;
const COMPANY_RADIUS: f32 = 3.0;
const CROWD_RADIUS: f32 = 6.0;
/// The integral of the weight `1 - (d / DENSITY_RADIUS)^2` over the 150 degrees or so that are looked at.
const DENSITY_AREA: f32 = 2.6;
const COS_HALF_VIEW: f32 = 0.26;
/// A wall is a narrow place from this gap down to the next, in metres.
const NARROW: (f32, f32) = (0.6, 0.25);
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
    /// How long it has been held up, against its patience.
    pub(super) stuck: f32,
    /// The offsets of the nearest wall on each side.
    pub(super) walls: [Option<Vec2>; 2],
}

impl Manners {
    #[inline]
    pub(super) fn size_up(&self, situation: &Situation, stuck: f32) -> Throng {
        let (agent, course) = (situation.agent, situation.course);
        let (mut density, mut near) = (0.0, 0.0);
        // The least-squares slope of the neighbours' courses against how far aside they are.
        let (mut inward, mut spread) = (0.0, MERGING_DOUBT);
        for other in people(situation) {
            let squared = other.offset.length_squared();
            density += f32::from(squared < CROWD_RADIUS.powi(2)) * self.throng_ahead;
            near += f32::from(squared < COMPANY_RADIUS.powi(2));
            let Some(body) = situation.body(other).filter(|_| squared < DENSITY_RADIUS.powi(2)) else { continue };
            let is_companion = body.group.is_some() && body.group == agent.group();
            if other.offset.dot(course) > COS_HALF_VIEW * squared.sqrt() && !is_companion {
                density += (1.0 - squared / DENSITY_RADIUS.powi(2)) / DENSITY_AREA;
            }
            if self.close_up && squared < MERGING_RADIUS.powi(2) && body.course.dot(course) > 0.0 {
                let across = (body.course + course).perp().normalize();
                let aside = other.offset.dot(across);
                inward -= aside * (body.course - course).dot(across);
                spread += aside * aside;
            }
        }
        let mut flanks = flanking_walls(situation);
        let walls = [flanks.next(), flanks.next()];
        let narrowness = |wall: &Vec2| ramp(wall.length() - agent.radius(), NARROW.0, NARROW.1);
        let thickness = ramp(density, self.throng_density, self.throng_density + self.throng_spread);
        let hold = walls.iter().flatten().map(narrowness).fold(thickness.max(stuck), f32::max);
        let merging = ramp(inward / spread, self.merging_onset, self.merging_onset + self.merging_spread);
        Throng {
            hold: if self.only_when_stuck { stuck } else { hold },
            company: ramp(near, 0.0, 8.0),
            merging: if self.close_up { merging } else { 0.0 },
            stuck,
            walls,
        }
    }
}
