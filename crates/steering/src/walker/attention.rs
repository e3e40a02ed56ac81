use bytemuck::{Pod, Zeroable};
use glam::Vec2;
use passerby_core::{
    Activity, AgentId, Body, Focus, Gaze, Intent, Memory, MemoryKey, Random, Situation, Subject, math, parameters,
};

use crate::encounter::{closest_approach, people};
use crate::perceptions::EARSHOT;

parameters! {
    /// Activities and gaze, after Itatani and Pelechano. An activity that a scenario pins acts under every model.
    pub struct Attention {
        /// Whether people take up and drop activities by themselves: talk in a group, the phone when alone.
        activities: bool = false;
        /// Whether the gaze goes to people: one bumped, one coordinated with, one avoided.
        glances: bool = false;
        /// Whether activities and gazes are drawn at random instead, as in the paper's control condition.
        random: bool = false;
        /// Whether a glance ends when it is returned.
        avert: bool = true;
        /// Whether people put the phone away when they see others near by, are jostled, or are held up.
        put_phone_away: bool = true;
        /// The chance of an activity at each draw.
        activity_chance: f32 = 0.5, "", 0.0 => 1.0;
        /// The shortest time between draws; the longest is twice this.
        activity_time: f32 = 5.0, "s", 0.1 => 3600.0;
        /// The chance that a bump starts a talk.
        bump_talk_chance: f32 = 0.05, "", 0.0 => 1.0;
        /// The least share of their speed that someone keeps on the phone. Each has their own, between this and 1.
        phone_pace: f32 = 0.63, "", 0.0 => 1.0;
        /// How far the head drops to look at a phone.
        phone_pitch: f32 = 30.0, "degrees", 0.0 => 90.0;
        /// How far the head turns from the heading.
        neck_limit: f32 = 40.0, "degrees", 0.0 => 180.0;
        /// The fastest that anyone's gaze turns. Each has their own rate, down to a third of this.
        turn_rate: f32 = 60.0, "degrees/s", 1.0 => 1000.0;
        /// The time between choices of what to look at.
        glance_time: f32 = 1.5, "s", 0.1 => 100.0;
        /// For how long a bump or a coordination holds the gaze.
        hold_time: f32 = 2.0, "s", 0.0 => 100.0;
        /// The distance from which a glance at someone avoided is certain: R in the paper's eq. 10.
        glance_range: f32 = 7.0, "m", 0.1 => 100.0;
    }
}

/// Gazes within about 10 degrees of each other's eyes are mutual.
const MUTUAL: f32 = 0.985;
/// The head nods this much faster than it turns.
const NOD: f32 = 2.0;
/// The phone is put away for one person seen within the first of these distances, or two within the second, in metres.
const CROWD: (f32, f32) = (2.0, 3.6);

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
struct AttentionState {
    until_draw: f32,
    until_glance: f32,
    /// The angle of the head from the heading, and the angle that it is turning to, in radians.
    neck: f32,
    aim: f32,
}

const STATE: MemoryKey<AttentionState> = MemoryKey::new("attention");

impl Attention {
    /// Activities and glances on, as the social model has them.
    pub fn social() -> Self {
        Self { activities: true, glances: true, ..Self::default() }
    }

    /// As [`Self::social`], with phones that slow less. At the published pace, people alone would be as slow as pairs.
    pub fn everyday() -> Self {
        Self { phone_pace: 0.88, ..Self::social() }
    }

    /// The share of its speed that the agent keeps.
    #[inline]
    pub(super) fn pace(&self, situation: &Situation) -> f32 {
        let distracted = situation.agent.activity() == Activity::Phone && !self.random;
        if distracted { situation.lasting_random("phone pace").between(self.phone_pace, 1.0) } else { 1.0 }
    }

    #[inline]
    pub(super) fn attend(&self, situation: &Situation, memory: &mut Memory, intent: &mut Intent) {
        if !(self.activities || self.glances || self.random || situation.agent.activity() != Activity::Walk)
            || intent.gaze.is_some()
        {
            return;
        }
        let mut state = memory.get(STATE).unwrap_or_default();
        if self.activities || self.random {
            intent.activity = intent.activity.or_else(|| self.choose_activity(situation, &mut state));
        }
        let focus = if self.random {
            self.wander(situation, &mut state)
        } else {
            self.choose_focus(situation, intent, &mut state)
        };
        intent.gaze = Some(self.turn_head(situation, focus, &mut state));
        memory.set(STATE, state);
    }

    fn choose_activity(&self, situation: &Situation, state: &mut AttentionState) -> Option<Activity> {
        state.until_draw -= situation.dt;
        if situation.bumped.is_some() && !self.random && situation.random("bump talk").chance(self.bump_talk_chance) {
            state.until_draw = self.hold_time;
            return Some(Activity::Talk);
        }
        let must_look_up = || self.put_phone_away && !self.random && is_in_a_crowd(situation);
        if state.until_draw > 0.0 {
            return (situation.agent.activity() == Activity::Phone && must_look_up()).then_some(Activity::Walk);
        }
        let (mut random, left) = self.spell(situation);
        state.until_draw = left;
        let (busy, heads) = (random.chance(self.activity_chance), random.chance(0.5));
        let has_company = || situation.companions().next().is_some();
        Some(match busy {
            true if self.random => [Activity::Phone, Activity::Talk][usize::from(heads)],
            true if listeners(situation).is_some() => Activity::Talk,
            true if !has_company() && !must_look_up() => Activity::Phone,
            _ => Activity::Walk,
        })
    }

    /// The random numbers of the present spell of activity, and how many seconds of it are left.
    ///
    /// Spells follow from the clock and the group alone, so companions begin and end a talk together whenever each came.
    fn spell(&self, situation: &Situation) -> (Random, f32) {
        let mut stream = situation.group_random("activity");
        let period = 1.5 * f64::from(self.activity_time);
        let now = (situation.time() + 1e-4) / period + f64::from(stream.unit());
        // Each whole period has one boundary in its first third, which makes spells of 1 to 2 times `activity_time`.
        let boundary = |number: f64| number + f64::from(stream.fork(number.to_bits()).unit()) / 3.0;
        let next = if now < boundary(now.floor()) { now.floor() } else { now.floor() + 1.0 };
        (stream.fork(!next.to_bits()), ((boundary(next) - now) * period) as f32)
    }

    fn wander(&self, situation: &Situation, state: &mut AttentionState) -> Focus {
        state.until_glance -= situation.dt;
        if state.until_glance <= 0.0 {
            (state.until_glance, state.aim) =
                (self.glance_time, situation.random("gaze").between(-1.0, 1.0) * self.neck_limit.to_radians());
        }
        Focus::Ahead
    }

    /// In order of priority: someone bumped, a partner in coordination, someone avoided, the group, the way ahead.
    fn choose_focus(&self, situation: &Situation, intent: &Intent, state: &mut AttentionState) -> Focus {
        let agent = situation.agent;
        let mut focus = agent.gaze().focus;
        state.until_glance -= situation.dt;
        let is_held_by_bump = matches!(focus, Focus::Bumped(_)) && state.until_glance > 0.0;
        let partner = intent.coordinating.filter(|_| !is_held_by_bump).map(Focus::Coordinating);
        if let Some(pressing) = situation.bumped.map(Focus::Bumped).or(partner).filter(|_| self.glances) {
            (focus, state.until_glance) = (pressing, self.hold_time);
        } else if state.until_glance <= 0.0 {
            (focus, state.until_glance) =
                (self.glance(situation, intent).map_or(Focus::Ahead, Focus::Avoiding), self.glance_time);
        }
        let target = focus.agent().and_then(|id| find(situation, id));
        if matches!(focus, Focus::Avoiding(_)) && target.is_none_or(|body| self.avert && is_mutual(situation, body)) {
            focus = Focus::Ahead;
        }
        if focus.agent().is_some() {
            // Someone out of sight is looked for where they last were.
            state.aim = target.map_or(state.aim, |body| agent.heading().angle_to(body.position - agent.position()));
            return focus;
        }
        let centre = (agent.activity() == Activity::Talk).then(|| listeners(situation)).flatten();
        // Whoever walks in the middle talks to both sides.
        state.aim =
            centre.filter(|centre| centre.length() > 0.3).map_or(0.0, |centre| agent.heading().angle_to(centre));
        centre.map_or(Focus::Ahead, |_| Focus::Group)
    }

    /// The paper's eq. 10: the farther off the one to be avoided, the likelier a look at them.
    fn glance(&self, situation: &Situation, intent: &Intent) -> Option<AgentId> {
        if !self.glances || situation.agent.activity() == Activity::Phone {
            return None;
        }
        let body = intent.avoiding.and_then(|id| find(situation, id)).or_else(|| most_pressing(situation))?;
        let distance = body.position.distance(situation.agent.position());
        situation.random("glance").chance(distance / self.glance_range).then_some(body.id)
    }

    fn turn_head(&self, situation: &Situation, focus: Focus, state: &mut AttentionState) -> Gaze {
        let agent = situation.agent;
        let most = situation.lasting_random("gaze rate").between(1.0 / 3.0, 1.0) * self.turn_rate * situation.dt;
        let limit = self.neck_limit.to_radians();
        state.neck += (state.aim.clamp(-limit, limit) - state.neck).clamp(-most.to_radians(), most.to_radians());
        let pitch =
            if agent.activity() == Activity::Phone && focus.agent().is_none() { -self.phone_pitch } else { 0.0 };
        let turn = if state.neck == 0.0 { Vec2::X } else { math::direction(state.neck) };
        let mut gaze = Gaze::along(agent.heading().rotate(turn));
        gaze.pitch = agent.gaze().pitch + (pitch - agent.gaze().pitch).clamp(-NOD * most, NOD * most);
        gaze.focus = focus;
        gaze
    }
}

/// The offset of the centre of the companions within earshot.
fn listeners(situation: &Situation) -> Option<Vec2> {
    let offsets = situation.companions().map(|body| body.position - situation.agent.position());
    let near = offsets.filter(|offset| offset.length_squared() <= EARSHOT * EARSHOT);
    let (count, sum) = near.fold((0.0, Vec2::ZERO), |(count, sum), offset| (count + 1.0, sum + offset));
    (count > 0.0).then(|| sum / count)
}

fn is_in_a_crowd(situation: &Situation) -> bool {
    let seen_within = |range: f32| people(situation).filter(move |other| other.offset.length_squared() < range * range);
    situation.stalled > 1.0
        || situation.touching.iter().any(|other| other.subject == Subject::Agent)
        || seen_within(CROWD.0).next().is_some()
        || seen_within(CROWD.1).nth(1).is_some()
}

fn find<'a>(situation: &Situation<'a>, id: AgentId) -> Option<&'a Body> {
    let others = situation.sightings.iter().chain(situation.touching);
    others.filter_map(|other| situation.body(other)).find(|body| body.id == id)
}

fn is_mutual(situation: &Situation, other: &Body) -> bool {
    let towards = (other.position - situation.agent.position()).normalize_or_zero();
    situation.agent.gaze().direction.dot(towards) > MUTUAL && other.gaze.dot(towards) < -MUTUAL
}

/// For models that name nobody: the earliest approach to within a metre.
fn most_pressing<'a>(situation: &Situation<'a>) -> Option<&'a Body> {
    let approaches = people(situation)
        .map(|other| (closest_approach(other.offset, other.velocity - situation.agent.velocity()), other));
    let near_misses = approaches.filter(|((time, miss), _)| (0.01..5.0).contains(time) && miss.length() < 1.0);
    near_misses.min_by(|a, b| a.0.0.total_cmp(&b.0.0)).and_then(|(_, other)| situation.body(other))
}
