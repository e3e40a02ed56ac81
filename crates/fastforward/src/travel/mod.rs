//! Travel without steps, which jumps and fog share: foresee the way, reckon the progress, and find room to land.

mod ground;
mod itinerary;
mod landing;
mod party;

use std::collections::BTreeMap;

use glam::Vec2;
use passerby_core::{Activity, Agent, AgentId, GroupId, Place, Planner, Status, parameters};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

pub(crate) use self::itinerary::{Itinerary, Stop};
pub(crate) use self::landing::land;
pub(crate) use self::party::parties;

parameters! {
    /// What share of their preferred speed people keep when nobody is in their way. Jumps and fog cannot ask the
    /// steering model, so keep these in step with it.
    pub struct Paces {
        /// The share for a group without a personality.
        group: f32 = 0.9, "", 0.1 => 1.0;
        /// The share for someone who is on the phone throughout.
        phone: f32 = 0.815, "", 0.0 => 1.0;
    }
}

/// A group goes no faster than this many times the preferred speed of its slowest member.
const HURRY: f32 = 1.25;

/// An agent and the way before it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Traveller {
    pub(crate) id: AgentId,
    pub(crate) number: u32,
    pub(crate) group: Option<GroupId>,
    pub(crate) radius: f32,
    /// Its speed when nobody is in the way.
    pub(crate) speed: f32,
    /// When it sets off.
    pub(crate) since: f64,
    pub(crate) itinerary: Itinerary,
}

/// How far a traveller has got.
#[derive(Clone, Debug, Default)]
pub(crate) struct Progress {
    /// Metres along the itinerary.
    pub(crate) distance: f32,
    /// Metres to the left of it.
    pub(crate) aside: f32,
    pub(crate) speed: f32,
    /// When it got to each stop so far.
    pub(crate) times: Vec<f64>,
    /// Whether it is in a queue, where groups lose their formation.
    pub(crate) queued: bool,
    /// Whether it is in a narrow corridor, where it must keep its place in the order.
    pub(crate) in_file: bool,
}

impl Traveller {
    /// Plans for `agents`, who set off at `now` or when they are due, as far as `reach` says for each.
    pub(crate) fn plan_all<'a>(
        planner: Planner<'a>,
        agents: &[&'a Agent],
        paces: &Paces,
        now: f64,
        reach: impl Fn(&Agent) -> f32 + Sync,
    ) -> Vec<Self> {
        let choices = group_destinations(planner, agents);
        let destinations = |agent: &'a Agent| {
            let all = agent.goal().destinations();
            let shared = agent.group().and_then(|group| all.iter().find(|&place| choices.get(&group) == Some(place)));
            let is_reachable = |place: &&[Place]| planner.world().plan_trip(&agent.into(), place).is_some();
            shared.map(std::slice::from_ref).filter(is_reachable).unwrap_or(all)
        };
        let legs = |agent: &'a Agent| planner.legs_to(agent, destinations(agent));
        let plan = |(&agent, speed): (&&'a Agent, f32)| Self {
            id: agent.id(),
            number: agent.number(),
            group: agent.group(),
            radius: agent.radius(),
            speed,
            since: sets_off(agent, now),
            itinerary: Itinerary::new(planner.world().building(), agent, legs(agent), HURRY * reach(agent)),
        };
        agents.par_iter().zip(speeds(agents, paces)).with_min_len(16).map(plan).collect()
    }

    /// Its progress by `time` at a steady `speed`.
    pub(crate) fn progress_at(&self, time: f64, speed: f32) -> Progress {
        let mut progress = Progress::default();
        let span = (time - self.since).max(0.0) as f32;
        self.advance(&mut progress, speed * span, self.since, span);
        progress
    }

    /// Adds `stride` metres that were walked evenly in the `span` seconds after `time`.
    #[inline]
    pub(crate) fn advance(&self, progress: &mut Progress, stride: f32, time: f64, span: f32) {
        let target = progress.distance + stride;
        let passed = self.itinerary.stops()[progress.times.len()..].iter().take_while(|stop| stop.distance <= target);
        for stop in passed {
            progress.times.push(time + f64::from(span * (stop.distance - progress.distance) / stride.max(1e-9)));
        }
        let length = self.itinerary.length();
        progress.speed = if target < length { stride / span.max(1e-9) } else { 0.0 };
        progress.distance = target.min(length);
    }

    /// Where it is, and the way it goes.
    #[inline]
    pub(crate) fn place(&self, progress: &Progress) -> (Vec2, Vec2) {
        let (point, course) = self.itinerary.at(progress.distance);
        (point + course.perp() * progress.aside, course)
    }

    pub(crate) fn start(&self) -> Vec2 {
        self.itinerary.at(0.0).0
    }
}

fn sets_off(agent: &Agent, now: f64) -> f64 {
    let entry = if agent.status() == Status::Waiting { agent.start().max(now) } else { agent.start() };
    (entry + f64::from(agent.delay())).max(now)
}

/// Each agent's unhindered speed. The members of a group share one.
fn speeds(agents: &[&Agent], paces: &Paces) -> Vec<f32> {
    let walks = |agent: &Agent| agent.status() != Status::Arrived && agent.preferred_speed() > 0.0;
    let group_of = |agent: &Agent| agent.group().filter(|_| walks(agent));
    let mut groups = BTreeMap::new();
    for (group, speed) in agents.iter().filter_map(|agent| Some((group_of(agent)?, agent.preferred_speed()))) {
        let (count, sum, slowest) = groups.entry(group).or_insert((0.0_f32, 0.0, speed));
        (*count, *sum, *slowest) = (*count + 1.0, *sum + speed, slowest.min(speed));
    }
    let speed = |agent: &&Agent| {
        let attention = if agent.pinned_activity() == Some(Activity::Phone) { paces.phone } else { 1.0 };
        let company = group_of(agent).map(|group| groups[&group]).filter(|company| company.0 > 1.0);
        let pace = if agent.cohesion().is_none() { paces.group } else { 1.0 };
        let shared = |(count, sum, slowest): (f32, f32, f32)| pace * (sum / count).min(HURRY * slowest);
        attention * company.map_or(agent.preferred_speed(), shared)
    };
    agents.iter().map(speed).collect()
}

/// Where each group goes that has a choice: where a member is going already, or else where the first would go.
fn group_destinations<'a>(planner: Planner<'a>, agents: &[&'a Agent]) -> BTreeMap<GroupId, Place> {
    let has_choice = |agent: &&Agent| agent.group().is_some() && agent.goal().destinations().len() > 1;
    let mut members: Vec<&Agent> = agents.iter().copied().filter(has_choice).collect();
    members.sort_by_key(|agent| (agent.group(), agent.route().next().is_none(), agent.number()));
    members.dedup_by_key(|agent| agent.group());
    members.into_iter().filter_map(|first| Some((first.group()?, planner.legs(first).last()?.place))).collect()
}
