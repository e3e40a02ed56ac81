use glam::Vec2;
use passerby_core::{Agent, Body, Memory, MemoryKey, Situation, parameters};

parameters! {
    /// How the members of a group keep together, under any model.
    pub struct Groups {
        /// A group's speed, as a share of what its members would walk at alone. Personality sets its own.
        pace: f32 = 0.88, "", 0.1 => 1.0;
        /// Whether members match speeds and take up places side by side. The social model does so by its own rules.
        formation: bool = true;
        /// The distance between neighbours in the formation.
        spacing: f32 = 0.75, "m", 0.1 => 10.0;
        /// The time in which someone out of place makes up the distance.
        regroup_time: f32 = 1.5, "s", 0.2 => 100.0;
    }
}

/// No more than this many walk abreast; a larger group is a loose knot.
const ABREAST: f32 = 4.0;
/// For how long someone has been beyond the distance that their cohesion allows.
const STRAYED_FOR: MemoryKey<f32> = MemoryKey::new("groups strayed");
const LEAVES_AFTER: f32 = 5.0;

/// The others of an agent's group who are still walking.
pub(crate) struct Company {
    /// Their number, counting the agent.
    pub(crate) size: f32,
    /// The offset of their centre, not counting the agent.
    pub(crate) centre: Vec2,
    /// The sum of their headings.
    pub(crate) heading: Vec2,
    /// The preferred speed of the slowest and the mean of all, counting the agent.
    slowest: f32,
    mean_speed: f32,
}

impl Company {
    #[inline]
    pub(crate) fn members<'a>(situation: &Situation<'a>) -> impl Iterator<Item = &'a Body> + use<'a> {
        situation.companions().filter(|body| body.status.is_underway())
    }

    #[inline]
    pub(crate) fn of(situation: &Situation) -> Option<Self> {
        situation.agent.group()?;
        let (position, speed) = (situation.agent.position(), situation.agent.preferred_speed());
        let mut sum = Self { size: 1.0, centre: Vec2::ZERO, heading: Vec2::ZERO, slowest: speed, mean_speed: speed };
        for body in Self::members(situation) {
            sum.size += 1.0;
            sum.centre += body.position - position;
            sum.heading += body.heading;
            sum.slowest = sum.slowest.min(body.preferred_speed);
            sum.mean_speed += body.preferred_speed;
        }
        (sum.size > 1.0).then(|| Self {
            centre: sum.centre / (sum.size - 1.0),
            mean_speed: sum.mean_speed / sum.size,
            ..sum
        })
    }

    /// The speed that the agent wants, with the group's usual speed in place of its own.
    pub(crate) fn speed_for(&self, situation: &Situation) -> f32 {
        situation.speed / situation.agent.preferred_speed().max(1e-3) * self.mean_speed.min(1.25 * self.slowest)
    }
}

/// How much wider than usual an agent's group spreads: 1 at full cohesion, 2 at none.
pub(crate) fn looseness(agent: &Agent) -> f32 {
    agent.cohesion().map_or(1.0, |cohesion| 2.0 - cohesion / 3.0)
}

impl Groups {
    /// Bends the course and the speed towards the agent's place in its group. Returns whether it leaves the group.
    #[inline]
    pub(super) fn keep_together(&self, situation: &mut Situation, memory: &mut Memory) -> bool {
        let Some(company) = Company::of(situation).filter(|_| situation.speed > 0.0) else { return false };
        let to_centre = company.centre * (company.size - 1.0) / company.size;
        if situation.agent.cohesion().is_none() {
            situation.speed *= self.pace;
        }
        if self.formation {
            let (course, usual) = (situation.course, company.speed_for(situation));
            let correction = self.way_to_place(situation, &company, to_centre) / self.regroup_time;
            // Close to the goal, getting there comes first.
            let sideways = course.perp_dot(correction).clamp(-0.5 * usual, 0.5 * usual)
                * (situation.distance / 2.0 - 0.5).clamp(0.0, 1.0);
            situation.speed = usual + (2.0 * correction.dot(course)).clamp(-0.85 * usual, 0.3 * usual);
            situation.course = (course * usual + course.perp() * sideways).normalize_or(course);
        }
        let Some(cohesion) = situation.agent.cohesion() else { return false };
        let strays = to_centre.length() > 3.6 - 0.8 * cohesion + self.knot_radius(situation.agent, &company);
        let strayed_for = if strays { memory.get(STRAYED_FOR).unwrap_or(0.0) + situation.dt } else { 0.0 };
        memory.set(STRAYED_FOR, strayed_for);
        strayed_for > LEAVES_AFTER
    }

    fn knot_radius(&self, agent: &Agent, company: &Company) -> f32 {
        0.5 * self.spacing * looseness(agent) * company.size.sqrt()
    }

    fn way_to_place(&self, situation: &Situation, company: &Company, to_centre: Vec2) -> Vec2 {
        let (agent, left) = (situation.agent, situation.course.perp());
        if company.size > ABREAST {
            return to_centre - to_centre.clamp_length_max(self.knot_radius(agent, company));
        }
        // Places go by who is where now, so nobody crosses before a companion to reach theirs.
        let across = (company.heading + agent.heading()).perp();
        let is_on_right =
            |body: &&Body| ((body.position - agent.position()).dot(across), body.number) < (0.0, agent.number());
        let rank = Company::members(situation).filter(is_on_right).count() as f32 - (company.size - 1.0) / 2.0;
        let spacing = (self.spacing * looseness(agent)).max(2.0 * agent.radius() + 0.1);
        to_centre + left * rank * spacing
    }
}
