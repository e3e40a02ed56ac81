use passerby_core::{Agent, Random};

use crate::Ocean;

/// How someone alone, or a group, walks.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Temper {
    /// The preferred speed, in metres a second.
    pub speed: f32,
    /// How closely the members keep together, from 0 to 3.
    pub cohesion: f32,
    /// The leader's place among the members, if there is one.
    pub leader: Option<usize>,
}

impl Temper {
    /// Only someone whose leadership is above this can lead.
    pub const LEADERSHIP_NEEDED: f32 = 0.9;
    /// No group is slower than this, in metres a second. The published rule has introverts stand for ever.
    pub const SLOWEST: f32 = 0.2;

    /// The temper of someone who walks alone.
    pub fn alone(person: Ocean) -> Self {
        Self { speed: person.walking_speed(), cohesion: 3.0 * (1.0 - person.impatience()), leader: None }
    }

    /// The temper of people who walk together: their leader's, or else their mean. `random` chooses between several
    /// who could lead. One member walks [alone](Self::alone), and none count as one average person.
    ///
    /// The speed is the published one, at which an average pair is 60% slower than its members alone. For speeds as in
    /// a street, use [`Self::of_group_at_pace`].
    pub fn of_group(members: &[Ocean], random: &mut Random) -> Self {
        Self::together(members, random, |alone| (1.2 * (alone - 1.0)).clamp(Self::SLOWEST, 1.2))
    }

    /// As [`Self::of_group`], but the group keeps the share `pace` of the speed of its leader or its members alone.
    pub fn of_group_at_pace(members: &[Ocean], pace: f32, random: &mut Random) -> Self {
        Self::together(members, random, |alone| (pace * alone).max(Self::SLOWEST))
    }

    fn together(members: &[Ocean], random: &mut Random, speed: impl Fn(f32) -> f32) -> Self {
        if members.len() < 2 {
            return Self::alone(members.first().copied().unwrap_or_default());
        }
        let able: Vec<usize> =
            (0..members.len()).filter(|&at| members[at].leadership() > Self::LEADERSHIP_NEEDED).collect();
        let leader = (!able.is_empty()).then(|| able[(random.bits() % able.len() as u64) as usize]);
        let deciding = leader.map_or(members, |leader| &members[leader..=leader]);
        let mean = |value: fn(Ocean) -> f32| deciding.iter().copied().map(value).sum::<f32>() / deciding.len() as f32;
        Self {
            speed: speed(mean(Ocean::walking_speed)),
            cohesion: (3.0 * (1.0 - mean(Ocean::impatience))).clamp(0.0, 3.0),
            leader,
        }
    }

    /// `agent` with this speed and cohesion, which act under every steering model, in jumps and under fog.
    #[must_use]
    pub fn apply(self, agent: Agent) -> Agent {
        agent.with_speed(self.speed).with_cohesion(self.cohesion)
    }
}
