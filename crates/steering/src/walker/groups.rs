use glam::Vec2;
use passerby_core::{Agent, Body, Memory, MemoryKey, Sighting, Situation, Subject, parameters};

use crate::encounter::{Flanks, flanking_walls, people, ramp};

parameters! {
    /// How the members of a group keep together, under any model.
    pub struct Groups {
        /// A group's speed, as a share of what its members would walk at alone. Personality sets its own.
        pace: f32 = 0.9, "", 0.1 => 1.0;
        /// Whether members match speeds and take up places side by side. The social model does so by its own rules.
        formation: bool = true;
        /// The distance between neighbours in the formation.
        spacing: f32 = 0.9444, "m", 0.1 => 10.0;
        /// By what share that distance shrinks as the street fills.
        closing: f32 = 0.583, "", 0.0 => 0.9;
        /// The time in which someone out of place makes up the distance.
        regroup_time: f32 = 1.0, "s", 0.2 => 100.0;
    }
}

/// Strangers within this distance, in metres, fill the street round a group, and this many fill it by half.
const STREET: f32 = 4.0;
const HALF_FULL: f32 = 2.0;
/// No more than this many walk abreast; a larger group is a loose knot.
const ABREAST: f32 = 4.0;
/// The radius of a knot over the square root of its size, in metres.
const KNOT: f32 = 0.4;
/// The most that a member speeds up or slows down to draw level, as a share of the group's speed.
const LEVELLING: f32 = 0.25;
/// The further share given up to wait for others. Nobody stops altogether, so no wait lasts for ever.
const WAITING: f32 = 0.6;
/// The lead at which waiting begins, and at which it is complete, in metres. A file through a door is shorter.
const WAITING_LEAD: (f32, f32) = (1.8, 3.5);
/// The steepest that the way to one's place leads off the route, as a tangent; a lean may add as much again.
const STEEPEST: f32 = 0.5;
const LEAN: MemoryKey<f32> = MemoryKey::new("groups lean");
/// For how long someone has been beyond the distance that their cohesion allows.
const STRAYED_FOR: MemoryKey<f32> = MemoryKey::new("groups strayed");
const LEAVES_AFTER: f32 = 5.0;

/// The others of an agent's group who are still walking.
pub(crate) struct Company {
    /// Their number, counting the agent.
    pub(crate) size: f32,
    /// The offset of their centre, not counting the agent.
    pub(crate) centre: Vec2,
    /// The mean of their headings.
    pub(crate) heading: Vec2,
    /// How far the agent is behind them along the way; negative if it leads.
    pub(crate) lag: f32,
    /// The speed that the agent wants, with the group's usual speed in place of its own.
    pub(crate) speed: f32,
}

impl Company {
    #[inline]
    pub(crate) fn members<'a>(situation: &Situation<'a>) -> impl Iterator<Item = &'a Body> + use<'a> {
        situation.companions().filter(|body| body.status.is_underway() && body.preferred_speed > 0.0)
    }

    #[inline]
    pub(crate) fn of(situation: &Situation) -> Option<Self> {
        situation.agent.group()?;
        let own = Body::from(situation.agent);
        let (mut others, mut centre, mut heading, mut lag) = (0.0, Vec2::ZERO, Vec2::ZERO, 0.0);
        let (mut slowest, mut speeds) = (own.preferred_speed, own.preferred_speed);
        for body in Self::members(situation) {
            let offset = body.position - own.position;
            (others, centre, heading) = (others + 1.0, centre + offset, heading + body.heading);
            // Measured along both routes, one's lead is the other's lag even round a corner: two never wait for each other.
            lag += offset.dot(own.course + body.course) / 2.0;
            (slowest, speeds) = (slowest.min(body.preferred_speed), speeds + body.preferred_speed);
        }
        if others == 0.0 {
            return None;
        }
        let (size, lag) = (others + 1.0, lag / others);
        let slack = if size > ABREAST { knot_radius(situation.agent, size) } else { 0.0 };
        Some(Self {
            size,
            centre: centre / others,
            heading: heading / others,
            lag: lag - lag.clamp(-slack, slack),
            speed: situation.speed / own.preferred_speed.max(1e-3) * (speeds / size).min(1.25 * slowest),
        })
    }

    /// Whether the group is small enough to walk in one row.
    pub(crate) fn is_abreast(&self) -> bool {
        self.size <= ABREAST
    }

    /// The offset of the centre of the whole group.
    pub(crate) fn middle(&self) -> Vec2 {
        self.centre * (self.size - 1.0) / self.size
    }

    /// The group's speed changed by as much of `change` as is considerate.
    ///
    /// Where the others can only follow in file, slowing down for them would slow them too.
    pub(crate) fn speed_changed_by(&self, situation: &Situation, change: f32) -> f32 {
        let (room, spread) = (room_to_wait(situation), looseness(situation.agent));
        let waiting = WAITING * ramp(-self.lag / spread, WAITING_LEAD.0, WAITING_LEAD.1) * (0.5 + 0.5 * room);
        self.speed + change.clamp(-(LEVELLING * room + waiting) * self.speed, LEVELLING * self.speed)
    }
}

/// How much wider than usual an agent's group spreads: 1 at full cohesion, 2 at none.
pub(crate) fn looseness(agent: &Agent) -> f32 {
    agent.cohesion().map_or(1.0, |cohesion| 2.0 - cohesion / 3.0)
}

/// From 0 to 1: how full of strangers the agent sees the street to be.
pub(crate) fn fullness(situation: &Situation) -> f32 {
    let is_stranger = |other: &&Sighting| situation.body(other).is_some_and(|it| it.group != situation.agent.group());
    // The farther count for less, so that a row does not twitch as each passer comes and goes.
    let nearness = |other: &Sighting| (1.0 - other.offset.length_squared() / (STREET * STREET)).max(0.0);
    let squared = people(situation).filter(is_stranger).map(nearness).sum::<f32>().powi(2);
    squared / (squared + HALF_FULL * HALF_FULL)
}

fn knot_radius(agent: &Agent, size: f32) -> f32 {
    KNOT * looseness(agent) * size.sqrt()
}

/// 1 in the open, and 0 in a press or between walls where two cannot walk abreast.
fn room_to_wait(situation: &Situation) -> f32 {
    if situation.touching.iter().any(|other| other.subject == Subject::Agent) {
        return 0.0;
    }
    ramp(Flanks::of(situation).width() - 4.0 * situation.agent.radius(), 0.5, 1.0)
}

/// 1 if there is room for a step to the left (`side` above 0) or to the right, and 0 beside a wall.
pub(crate) fn room_to_step(situation: &Situation, side: f32) -> f32 {
    let wall = flanking_walls(situation).find(|wall| situation.course.perp_dot(*wall) * side > 0.0);
    wall.map_or(1.0, |wall| {
        let (towards, distance) = wall.normalize_and_length();
        // A wall ahead counts from farther off, so that a row closes up in good time for a door.
        let ahead = towards.dot(situation.course).max(0.0);
        ramp((distance - situation.agent.radius()) * (1.0 - 0.85 * ahead), 0.1, 0.6)
    })
}

impl Groups {
    /// For the social model with [`Attention::everyday`](super::Attention::everyday): its own rules keep a group in
    /// formation, at a pace that is slower than that of someone on the phone.
    pub fn everyday() -> Self {
        Self { formation: false, pace: 0.87, ..Self::default() }
    }

    /// Bends the course and the speed towards the agent's place in its group. Returns whether it leaves the group.
    #[inline]
    pub(super) fn keep_together(&self, situation: &mut Situation, memory: &mut Memory) -> bool {
        if situation.agent.group().is_none() || situation.speed == 0.0 {
            return false;
        }
        let Some(mut company) = Company::of(situation) else { return false };
        if situation.agent.cohesion().is_none() {
            situation.speed *= self.pace;
            company.speed *= self.pace;
        }
        if self.formation {
            let bend = self.bend_to_place(situation, &company, memory);
            situation.speed = company.speed_changed_by(situation, company.lag / (2.0 * self.regroup_time));
            situation.course = (situation.course + situation.course.perp() * bend).normalize_or(situation.course);
        }
        let Some(cohesion) = situation.agent.cohesion() else { return false };
        let strays = company.middle().length() > 3.6 - 0.8 * cohesion + knot_radius(situation.agent, company.size);
        let strayed_for = if strays { memory.get(STRAYED_FOR).unwrap_or(0.0) + situation.dt } else { 0.0 };
        memory.set(STRAYED_FOR, strayed_for);
        strayed_for > LEAVES_AFTER
    }

    /// The tangent of the turn to the left that takes the agent to its place.
    ///
    /// Some models push companions apart, so an error that lasts builds up a lean against it.
    fn bend_to_place(&self, situation: &Situation, company: &Company, memory: &mut Memory) -> f32 {
        let leftward = self.way_to_place(situation, company);
        let bend = (leftward / (self.regroup_time * company.speed)).clamp(-STEEPEST, STEEPEST);
        let mut lean = memory.get(LEAN).unwrap_or(0.0);
        // Close to the goal, getting there comes first.
        let freedom = room_to_step(situation, bend + lean) * ramp(situation.distance, 1.0, 3.0);
        let is_settling = freedom > 0.5 && leftward != 0.0 && bend.abs() < STEEPEST;
        lean += if is_settling { bend / 2.0 } else { -lean } * situation.dt / self.regroup_time;
        lean = lean.clamp(-STEEPEST, STEEPEST);
        memory.set(LEAN, lean);
        (bend + lean) * freedom
    }

    /// How far to the left the agent's place lies.
    fn way_to_place(&self, situation: &Situation, company: &Company) -> f32 {
        let (agent, to_middle) = (situation.agent, company.middle());
        // Companions who are round a corner, or bound elsewhere, give no line to dress by.
        let alike = ramp(company.heading.dot(situation.course), 0.3, 0.8);
        if !company.is_abreast() {
            let outside = to_middle - to_middle.clamp_length_max(knot_radius(agent, company.size));
            return alike * situation.course.perp_dot(outside);
        }
        // Places go by who is where now, so nobody crosses before a companion to reach theirs.
        let is_on_right = |body: &&Body| {
            ((body.heading + agent.heading()).perp_dot(body.position - agent.position()), body.number)
                < (0.0, agent.number())
        };
        let rank = Company::members(situation).filter(is_on_right).count() as f32 - (company.size - 1.0) / 2.0;
        let spacing = self.spacing * looseness(agent) * (1.0 - self.closing * fullness(situation));
        let spacing = spacing.max(2.0 * agent.radius() + 0.15);
        alike * (situation.course.perp_dot(to_middle) + rank * spacing)
    }
}
