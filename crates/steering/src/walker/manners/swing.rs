//! Rounding a corner in company. Shortest routes all touch the corner, and a crowd that followed them would too.

use passerby_core::Situation;

use super::Manners;
use crate::encounter::{people, ramp};

/// People within this distance, in metres, are company, and this many are as good as a crowd.
const COMPANY_RADIUS: f32 = 3.0;
const FULL_COMPANY: f32 = 4.0;
/// How far out from a corner people go, in metres, and in a crowd how far for each person perceived.
const LEAST_SWING: f32 = 2.0;
const SWING_FOR_EACH: f32 = 0.075;

impl Manners {
    /// Turns the course towards the middle of the passage at the next corner.
    #[inline]
    pub(super) fn swing_wide(&self, situation: &mut Situation) {
        if situation.wide_course(f32::MAX) == situation.wide_course(0.0) {
            return;
        }
        // Far people count too, or those at the edge of a stream would cut in front of the rest.
        let is_near = |offset: glam::Vec2| f32::from(offset.length_squared() < COMPANY_RADIUS * COMPANY_RADIUS);
        let (all, near) =
            people(situation).fold((0.0, 0.0), |(all, near), other| (all + 1.0, near + is_near(other.offset)));
        let wide = situation.wide_course((SWING_FOR_EACH * all).max(LEAST_SWING));
        let swung = situation.course.lerp(wide, ramp(near, 0.0, FULL_COMPANY) * (1.0 - self.stuck(situation)));
        situation.course = swung.normalize_or(situation.course);
    }
}
