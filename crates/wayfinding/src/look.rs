//! One look round: what shows, and what of it is noticed.

use passerby_core::{Agent, Random, Scene, Vec2, math};

use crate::closures::Shut;
use crate::person::{Person, Sight};
use crate::plan::{Cue, Plan};
use crate::{Fact, Source, lines};

/// What is this near and not behind a wall is known at once: the first in the thickest smoke, and the second in clear
/// air. In metres.
const OBVIOUS: (f32, f32) = (1.2, 2.5);
/// A look stands for at most this many seconds, however long ago the last was.
const LONGEST_LOOK: f32 = 2.0;
/// Someone who knows no way out turns their head by these angles in turn, in degrees.
const GLANCES: [f32; 4] = [0.0, 110.0, 0.0, -110.0];

/// One person's view. A hidden agent has a stand-in for a body.
pub(crate) struct Look<'a> {
    pub(crate) plan: &'a Plan,
    pub(crate) scene: &'a Scene<'a>,
    pub(crate) body: &'a Agent,
}

impl Look<'_> {
    /// What `person` notices in a look that stands for so many `seconds`, of what it does not know yet.
    pub(crate) fn notice(
        &self,
        person: &Person,
        shut: &[Shut],
        seconds: f32,
        random: &mut Random,
    ) -> Vec<(Fact, Source)> {
        let (here, mut noticed) = (self.body.position(), Vec::new());
        let turned = person.is_lost().then(|| self.turned(GLANCES[person.looks as usize % GLANCES.len()]));
        let viewer = turned.as_ref().unwrap_or(self.body);
        if person.known.len() < self.plan.exits.len() {
            for (exit, place) in self.plan.exits.iter().enumerate().filter(|exit| !person.known.contains(&exit.0)) {
                if place.level() == self.body.level() && self.is_obvious(place.nearest(here)) {
                    noticed.push((Fact::Exit(exit), Source::Sight));
                }
            }
            for (cue, shown) in self.cues(viewer, person.sight).filter(|(cue, _)| !person.known.contains(&cue.exit)) {
                // The root of a solid angle is the visual angle of a square as large.
                if random.unit() >= math::exp(-cue.salience * shown.sqrt() * seconds.min(LONGEST_LOOK)) {
                    noticed.push((Fact::Exit(cue.exit), cue.source));
                }
            }
        }
        let unknown = shut.iter().filter(|it| !person.seen_shut.contains(&it.closure));
        let seen = unknown
            .filter(|it| it.points(here).any(|point| self.scene.holds(it.level, point) && self.sees(viewer, point)));
        noticed.extend(seen.map(|it| (Fact::Shut(it.closure), Source::Sight)));
        noticed
    }

    /// The signs and exits that show, each with its solid angle.
    fn cues(&self, viewer: &Agent, sight: Sight) -> impl Iterator<Item = (Cue, f32)> {
        let Plan { eye, vision, signs, cues, .. } = self.plan;
        let mut shown: Vec<(usize, f32)> = match sight {
            Sight::Eye => {
                let pixel = eye.fov_x.to_radians() * eye.fov_y.to_radians() / (eye.width * eye.height) as f32;
                let counts = vision.count_signs(self.scene, viewer, signs).into_iter();
                counts.map(|(sign, pixels)| (sign, pixels as f32 * pixel)).collect()
            }
            Sight::Lines => {
                signs.iter().map(|sign| lines::shown_in_field(eye, self.scene, viewer, sign)).enumerate().collect()
            }
        };
        let smoke_before = |sign: usize| self.scene.smoke_between(viewer.position(), signs[sign].position());
        shown.retain(|&(sign, angle)| angle > 0.0 && smoke_before(sign) <= cues[sign].shows_through);
        // The sides of an exit are one thing.
        shown.dedup_by(|next, sum| {
            let is_same = cues[next.0] == cues[sum.0];
            sum.1 += if is_same { next.1 } else { 0.0 };
            is_same
        });
        shown.into_iter().map(|(sign, angle)| (cues[sign], angle))
    }

    fn turned(&self, degrees: f32) -> Agent {
        let heading = self.body.heading().rotate(math::direction(degrees.to_radians()));
        Agent::new(self.body.position()).with_height(self.body.height()).with_heading(heading)
    }

    fn is_obvious(&self, point: Vec2) -> bool {
        let here = self.body.position();
        let reach = || self.scene.building().visibility_at(self.body.level(), here).clamp(OBVIOUS.0, OBVIOUS.1);
        // The point may lie on a wall.
        here.distance(point) <= OBVIOUS.1
            && here.distance(point) <= reach()
            && self.scene.opaque().floor().is_clear(here, point.move_towards(here, 0.05), 0.0)
    }

    fn sees(&self, viewer: &Agent, point: Vec2) -> bool {
        let (here, looking) = (viewer.position(), &self.plan.looking);
        let (direction, distance) = (point - here).normalize_and_length();
        let is_in_field = direction.dot(viewer.gaze().direction) >= math::cos(looking.fov_x.to_radians() / 2.0);
        self.is_obvious(point)
            || (is_in_field
                && distance <= looking.exit_range
                && self.scene.is_in_sight(here, point.move_towards(here, 0.05)))
    }
}
