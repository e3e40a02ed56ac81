//! The phases of an update, each over everybody who is present.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use passerby_core::{Agent, AgentId, Building, Goal, GroupId, Random, Status, World};
use rayon::prelude::*;

use crate::closures::Shut;
use crate::decide::search_on;
use crate::look::Look;
use crate::person::{Aim, Person};
use crate::plan::Plan;
use crate::search::Searcher;
use crate::{Fact, Lesson, Source};

/// Companions tell each other what they know within this many metres.
const EARSHOT: f32 = 10.0;
/// Following a queue counts as walking at this many metres a second, so that it too comes to an end.
const QUEUEING: f32 = 0.3;
/// Times are met to within this many seconds, since a clock that adds up tenths drifts by rounding.
const PUNCTUALITY: f64 = 1e-6;

/// Someone who is on the floor, or reckoned to be.
pub(crate) struct Present<'a> {
    pub(crate) agent: &'a Agent,
    pub(crate) body: Cow<'a, Agent>,
    pub(crate) person: &'a mut Person,
    /// The time that its look stands for, if it has one in this update.
    pub(crate) looks: Option<f32>,
    pub(crate) goal: Option<Goal>,
}

impl<'a> Present<'a> {
    pub(crate) fn new(
        plan: &Plan,
        world: &World,
        agent: &'a Agent,
        person: &'a mut Person,
        stand_in: impl Fn(&Building, &Agent) -> Option<Agent>,
    ) -> Option<Self> {
        person.adopt_goal(agent, &plan.exits);
        let body = match agent.status() {
            Status::Suspended => Cow::Owned(stand_in(world.building(), agent)?),
            Status::Riding | Status::Arrived => return None,
            _ => Cow::Borrowed(agent),
        };
        let (now, interval) = (world.time(), plan.looking.interval);
        let looks = (agent.status() != Status::Waiting && now + PUNCTUALITY >= person.next_look).then(|| {
            let last = person.last_look.replace(now);
            // The first wait is a share of the interval, so that not everybody looks in the same step.
            let share = if last.is_some() {
                1.0
            } else {
                Random::new(world.seed(), agent.number().into(), "first look").unit()
            };
            (person.next_look, person.looks) = (now + f64::from(share * interval), person.looks.wrapping_add(1));
            last.map_or(interval, |last| (now - last) as f32)
        });
        Some(Self { agent, body, person, looks, goal: None })
    }

    pub(crate) fn must_decide(&self) -> bool {
        let is_there = matches!(self.person.aim, Aim::Waypoints | Aim::Closure) && self.agent.waiting_since().is_some();
        let is_cut_off = self.person.aim == Aim::Goal && self.agent.status() == Status::NoRoute;
        !self.person.wanted.is_empty()
            && (self.person.decided_on != Some(self.body.level()) || ((is_there || is_cut_off) && self.looks.is_some()))
            && (self.agent.transfer().is_none() || self.person.decided_on.is_none())
    }
}

pub(crate) fn learn(
    person: &mut Person,
    agent: &Agent,
    (fact, source): (Fact, Source),
    time: f64,
    lessons: &mut Vec<Lesson>,
) {
    let is_new = match fact {
        Fact::Exit(exit) => person.known.insert(exit),
        Fact::Shut(closure) => person.seen_shut.insert(closure),
    };
    if is_new {
        person.decided_on = None;
        lessons.push(Lesson { agent: agent.number(), time, fact, source });
    }
}

pub(crate) fn look_round(
    plan: &Plan,
    world: &World,
    shut: &[Shut],
    present: &mut [Present],
    lessons: &mut Vec<Lesson>,
) {
    let look = |Present { agent, body, person, looks, .. }: &mut Present| {
        let (mut lessons, Some(seconds)) = (Vec::new(), *looks) else { return Vec::new() };
        let mut random = Random::new(world.seed(), agent.number().into(), "noticing").fork(person.looks.into());
        for noticed in (Look { plan, scene: &world.scene_of(body), body }).notice(person, shut, seconds, &mut random) {
            learn(person, agent, noticed, world.time(), &mut lessons);
        }
        lessons
    };
    lessons.par_extend(present.par_iter_mut().with_min_len(8).flat_map_iter(look));
}

/// The places among those present of each group's members.
fn groups(present: &[Present]) -> impl Iterator<Item = Vec<usize>> + use<> {
    let mut groups: BTreeMap<GroupId, Vec<usize>> = BTreeMap::new();
    for (at, one) in present.iter().enumerate().filter(|(_, one)| one.agent.status() != Status::Waiting) {
        one.agent.group().into_iter().for_each(|group| groups.entry(group).or_default().push(at));
    }
    groups.into_values()
}

fn is_in_earshot(world: &World, one: &Agent, other: &Agent) -> bool {
    let place =
        |body: &Agent| body.position().extend(2.0 * world.building().elevation_at(body.surface(), body.position()));
    place(one).distance(place(other)) <= EARSHOT
}

pub(crate) fn share_in_groups(
    plan: &Plan,
    world: &World,
    enrolled: &BTreeSet<AgentId>,
    present: &mut [Present],
    lessons: &mut Vec<Lesson>,
) {
    for members in groups(present) {
        for &listener in &members {
            let Present { agent, body, looks: Some(_), .. } = &present[listener] else { continue };
            let near = members.iter().map(|&at| &present[at]).filter(|other| is_in_earshot(world, body, &other.body));
            let mut facts: Vec<Fact> = near
                .flat_map(|other| {
                    other
                        .person
                        .known
                        .iter()
                        .map(|&it| Fact::Exit(it))
                        .chain(other.person.seen_shut.iter().map(|&it| Fact::Shut(it)))
                })
                .collect();
            let knows_all = |id: AgentId| {
                !enrolled.contains(&id) && world.agent(id).is_some_and(|it| is_in_earshot(world, body, it))
            };
            if world.scene_of(body).companions(agent).any(|companion| knows_all(companion.id)) {
                facts.extend((0..plan.exits.len()).map(Fact::Exit));
            }
            let Present { agent, person, .. } = &mut present[listener];
            facts.into_iter().for_each(|fact| learn(person, agent, (fact, Source::Group), world.time(), lessons));
        }
    }
}

/// Moves the lost on. In a group they go where the first of them does.
pub(crate) fn search(plan: &Plan, world: &World, present: &mut [Present]) {
    let mut led_by = BTreeMap::new();
    for mut members in groups(present) {
        members.retain(|&at| present[at].person.is_lost());
        let is_near = |at: &&usize| is_in_earshot(world, &present[**at].body, &present[members[0]].body);
        led_by.extend(members.iter().skip(1).filter(is_near).map(|&at| (at, members[0])));
    }
    if !present.iter().any(|one| one.person.is_lost() && one.looks.is_some()) {
        return;
    }
    present.par_iter_mut().enumerate().with_min_len(8).for_each(
        |(at, Present { agent, body, person, looks, goal })| {
            let Some(seconds) = looks.filter(|_| person.is_lost()) else { return };
            let look = Look { plan, scene: &world.scene_of(body), body };
            let searcher = Searcher { look: &look, world, agent };
            searcher.survey(&mut person.search);
            if led_by.contains_key(&at) || agent.transfer().is_some() {
                return;
            }
            let follows = Random::new(world.seed(), agent.number().into(), "follower").chance(plan.looking.follow);
            let lead = follows.then(|| searcher.leader(person.aim, &person.search)).flatten();
            person.search.followed +=
                if lead.is_some() { seconds * agent.velocity().length().max(QUEUEING) } else { 0.0 };
            *goal = search_on(&searcher, person, lead).or(goal.take());
        },
    );
    for (member, first) in led_by {
        let Present { goal, person, .. } = &present[first];
        let places = goal.as_ref().map_or(&person.goal.0[..], Goal::destinations);
        if person.is_lost() && places != present[member].person.goal.0 && present[member].agent.transfer().is_none() {
            let (goal, aim) = (Goal::any_of(places.to_vec()).and_wait(), person.aim);
            (present[member].goal, present[member].person.aim) = (Some(goal), aim);
        }
    }
}
