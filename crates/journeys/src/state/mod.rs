//! Who is how far along which journey. The layout of these types is that of [`SavedJourneys`].

mod lines;
mod proceed;
mod saved;
mod waiting;

use std::collections::{BTreeMap, VecDeque};

use passerby_core::{AgentId, Error, Goal, Place, Random, Vec2, World};
use serde::{Deserialize, Serialize};

pub use self::saved::SavedJourneys;
use crate::plan::Plan;
use crate::{ServiceId, SignalId, Visit};

/// Times are met to within this many seconds, since a clock that adds up tenths drifts by rounding.
const PUNCTUALITY: f64 = 1e-6;
/// People join a line from this far off its end, in metres. When several come at once they fall in from farther off, by
/// a place for each, up to the second.
const JOINING: (f32, f32) = (1.0, 20.0);
/// Someone this near to the place that they are given is at it, in metres.
const NEAR_ENOUGH: f32 = 0.15;

/// What somebody on a journey waits for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Awaited {
    /// To be served, in the line or at a desk.
    Service(ServiceId),
    /// A signal that will come.
    Signal(SignalId),
    /// A signal that its timetable will not give again.
    MissedSignal(SignalId),
    /// The end of a pause.
    Time,
}

/// Parties are numbered in the order in which they start.
type PartyId = u64;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct State {
    parties: BTreeMap<PartyId, Party>,
    started: u64,
    counters: Vec<Counter>,
    signals: Vec<SignalState>,
    /// How many have taken each branch that goes in turn, by its place in the program.
    turns: BTreeMap<usize, u64>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Party {
    /// Each with the goal that follows the journey.
    members: Vec<(AgentId, Goal)>,
    /// The number of the first, and how many draws have been made, from which chance follows.
    number: u32,
    draws: u64,
    /// The instruction that follows this stage.
    next: usize,
    /// The rounds left of each loop that it is in; `None` for ever.
    loops: Vec<Option<u64>>,
    stage: Stage,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Stage {
    Walking,
    /// To the place where the line ended when they last looked.
    ToLine {
        service: usize,
        tail: Vec2,
    },
    InLine {
        service: usize,
        joined: f64,
        place: Option<usize>,
    },
    /// `serving` is from when to when, once they have stepped up.
    AtDesk {
        service: usize,
        joined: f64,
        called: f64,
        serving: Option<(f64, f64)>,
    },
    ToArea,
    Waiting {
        since: f64,
        ends: Ends,
        places: Option<(usize, Vec<usize>)>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
enum Ends {
    At(f64),
    On(SignalId),
}

/// One service.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct Counter {
    coming: Vec<PartyId>,
    line: VecDeque<PartyId>,
    /// Who is at each desk, and when the last left it.
    desks: Vec<(Option<PartyId>, f64)>,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
struct SignalState {
    /// How often its timetable has given it.
    given: u64,
    is_given_by_host: bool,
    /// While it is on: since when, and for how many more people.
    on: Option<(f64, u32)>,
}

impl State {
    pub(crate) fn new(plan: &Plan) -> Self {
        let counters = plan
            .services
            .iter()
            .map(|(service, _)| Counter { desks: vec![(None, 0.0); service.desks.len()], ..Counter::default() });
        Self {
            counters: counters.collect(),
            signals: vec![SignalState::default(); plan.signals.len()],
            ..Self::default()
        }
    }

    pub(crate) fn give(&mut self, signal: SignalId) -> Result<(), Error> {
        self.signals
            .get_mut(signal.0)
            .ok_or_else(|| Error::invalid("signal", "is not one of these journeys'"))?
            .is_given_by_host = true;
        Ok(())
    }

    pub(crate) fn queue_lengths(&self) -> Vec<usize> {
        self.counters.iter().map(|counter| counter.line.len()).collect()
    }

    pub(crate) fn travellers(&self) -> impl Iterator<Item = (AgentId, &Goal)> {
        self.parties.values().flat_map(|party| &party.members).map(|(id, goal)| (*id, goal))
    }

    pub(crate) fn is_at_rest(&self, plan: &Plan) -> bool {
        self.parties.values().all(|party| matches!(self.awaited_by(party, plan), Some(Awaited::MissedSignal(_))))
    }

    pub(crate) fn waiting<'a>(&'a self, plan: &'a Plan) -> impl Iterator<Item = (AgentId, Awaited)> {
        let parties = self.parties.values().filter_map(|party| Some((party, self.awaited_by(party, plan)?)));
        parties.flat_map(|(party, awaited)| party.members.iter().map(move |member| (member.0, awaited)))
    }

    fn awaited_by(&self, party: &Party, plan: &Plan) -> Option<Awaited> {
        match party.stage {
            Stage::InLine { service, .. } | Stage::AtDesk { service, .. } => Some(Awaited::Service(ServiceId(service))),
            Stage::Waiting { ends: Ends::At(_), .. } => Some(Awaited::Time),
            Stage::Waiting { ends: Ends::On(signal), .. } => {
                let SignalState { given, is_given_by_host, .. } = self.signals[signal.0];
                let will_come = is_given_by_host || plan.signals[signal.0].time_after(given).is_some();
                Some(if will_come { Awaited::Signal(signal) } else { Awaited::MissedSignal(signal) })
            }
            _ => None,
        }
    }
}

impl Party {
    fn random(&mut self, seed: u64) -> Random {
        self.draws += 1;
        Random::new(seed, self.number.into(), "journey").fork(self.draws)
    }

    /// When the last member got to where it was sent, if all have.
    fn is_there_since(&self, world: &World) -> Option<f64> {
        self.members.iter().try_fold(0.0, |last: f64, member| Some(last.max(world.agent(member.0)?.waiting_since()?)))
    }

    /// The same for the first member.
    fn is_led_there_since(&self, world: &World) -> Option<f64> {
        world.agent(self.members.first()?.0)?.waiting_since()
    }

    fn position(&self, world: &World) -> Vec2 {
        self.members.first().and_then(|first| world.agent(first.0)).map_or(Vec2::ZERO, |agent| agent.position())
    }

    /// Sends every member to wait at `place`, by these waypoints.
    fn send(&self, world: &mut World, via: &[Place], place: Option<Place>) -> Result<(), Error> {
        let goal = via.iter().cloned().fold(Goal::any_of(place).and_wait(), Goal::via);
        self.members.iter().try_for_each(|member| world.set_goal(member.0, goal.clone()))
    }
}

/// One update, or one start.
pub(crate) struct Update<'a> {
    pub(crate) plan: &'a Plan,
    pub(crate) state: &'a mut State,
    pub(crate) visits: &'a mut Vec<Visit>,
    pub(crate) world: &'a mut World,
}

impl Update<'_> {
    pub(crate) fn start(&mut self, ids: &[AgentId], next: usize) -> Result<(), Error> {
        let agents =
            ids.iter().map(|&id| self.world.agent(id).ok_or(Error::NoSuchAgent(id))).collect::<Result<Vec<_>, _>>()?;
        let Some(number) = agents.first().map(|first| first.number()) else { return Ok(()) };
        let mut members: Vec<_> = agents.iter().map(|agent| (agent.id(), agent.goal().clone())).collect();
        // Someone who is on a journey already leaves it, and keeps the goal that was to follow.
        for member in members.iter_mut().filter(|member| member.1.waits()) {
            let earlier = self
                .state
                .parties
                .values_mut()
                .find_map(|party| party.members.extract_if(.., |other| other.0 == member.0).next());
            member.1 = earlier.map_or_else(Goal::default, |earlier| earlier.1);
        }
        self.state.started += 1;
        self.state.parties.insert(
            self.state.started,
            Party { members, number, draws: 0, next, loops: Vec::new(), stage: Stage::Walking },
        );
        self.proceed(self.state.started, None)
    }

    pub(crate) fn run(&mut self) -> Result<(), Error> {
        self.drop_those_gone();
        let there = self.state.parties.iter().filter_map(|(&id, party)| match party.stage {
            Stage::Walking => Some((party.is_there_since(self.world)?, id)),
            Stage::ToArea => Some((party.is_led_there_since(self.world)?, id)),
            Stage::Waiting { ends: Ends::At(time), .. } => (time <= self.now()).then_some((time, id)),
            _ => None,
        });
        for (time, id) in in_order(there) {
            if self.state.parties[&id].stage == Stage::ToArea {
                self.enter_area(id, time)?
            } else {
                self.proceed(id, Some(time))?
            }
        }
        (0..self.plan.signals.len()).try_for_each(|signal| self.heed(SignalId(signal)))?;
        (0..self.plan.services.len()).try_for_each(|service| self.run_service(service))
    }

    /// The parties at a service or on their way to it, for each desk.
    fn load(&self, service: usize) -> f32 {
        let counter = &self.state.counters[service];
        let served = counter.desks.iter().filter(|desk| desk.0.is_some()).count();
        (counter.coming.len() + counter.line.len() + served) as f32 / counter.desks.len() as f32
    }

    /// Where the next joins the line.
    fn tail(&self, service: usize) -> Place {
        let (spec, places) = &self.plan.services[service];
        Place::disc(places[self.state.counters[service].line.len().min(places.len() - 1)], JOINING.0).on(spec.level)
    }

    fn now(&self) -> f64 {
        self.world.time() + PUNCTUALITY
    }

    fn drop_those_gone(&mut self) {
        let State { parties, counters, .. } = &mut *self.state;
        parties.retain(|_, party| {
            party.members.retain(|member| self.world.agent(member.0).is_some_and(|agent| agent.goal().waits()));
            !party.members.is_empty()
        });
        for Counter { coming, line, desks } in counters {
            coming.retain(|id| parties.contains_key(id));
            line.retain(|id| parties.contains_key(id));
            for desk in desks.iter_mut().filter(|desk| desk.0.is_some_and(|id| !parties.contains_key(&id))) {
                *desk = (None, self.world.time());
            }
        }
    }
}

fn in_order(parties: impl Iterator<Item = (f64, PartyId)>) -> Vec<(f64, PartyId)> {
    let mut parties: Vec<_> = parties.collect();
    parties.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    parties
}
