use std::collections::BTreeSet;

use passerby_core::{Agent, AgentId, Building, Error, Goal, Place, World};
use passerby_eye::{Eye, Sign};

use crate::closures::{Beliefs, Shut};
use crate::decide::Decision;
use crate::person::{Aim, Person, State, Versioned};
use crate::plan::Plan;
use crate::update::{Present, learn, look_round, search, share_in_groups};
use crate::{ExitSign, Fact, HiddenBy, Lesson, Looking, SavedWayfinding, Sight, Source, Target, hearsay, lines};

/// Gathers the exits and signs of a [`Wayfinding`].
#[derive(Clone, Debug)]
#[must_use]
pub struct WayfindingBuilder {
    building: Building,
    looking: Looking,
    exits: Vec<Place>,
    signs: Vec<ExitSign>,
}

impl WayfindingBuilder {
    /// Adds an exit, as agents have it in their goals. Exits count from 0.
    pub fn exit(mut self, exit: Place) -> Self {
        self.exits.push(exit);
        self
    }

    /// Adds a sign. Signs count from 0.
    pub fn sign(mut self, sign: ExitSign) -> Self {
        self.signs.push(sign);
        self
    }

    /// Sets how people look for them.
    pub fn looking(self, looking: Looking) -> Self {
        Self { looking, ..self }
    }

    /// The wayfinding, with nobody in it yet.
    pub fn build(self) -> Result<Wayfinding, Error> {
        let plan = Plan::new(self.building, self.looking, self.exits, &self.signs)?;
        Ok(Wayfinding { plan, state: State::default(), beliefs: Beliefs::default(), lessons: Vec::new() })
    }
}

/// Who knows which exits. Call [`Self::update`] after every step, and save it beside the world's snapshot.
///
/// It takes over whenever someone who has been [added](Self::add) has a goal whose destinations are all exits.
///
/// Use it for people who do not know the building. In a game, add it to the run loop as a system.
///
/// ```
/// use passerby_wayfinding::Wayfinding;
/// use passerby_wayfinding::passerby_core::{Building, Floor, Place, Polygon};
///
/// let building = Building::from(Floor::new([Polygon::rectangle([0.0, 0.0], [30.0, 3.0])?]));
/// let exit = Place::area(Polygon::rectangle([29.0, 0.0], [30.0, 3.0])?);
/// assert!(Wayfinding::builder(&building).exit(exit).build()?.is_empty());
/// # Ok::<(), passerby_wayfinding::passerby_core::Error>(())
/// ```
#[derive(Debug)]
pub struct Wayfinding {
    plan: Plan,
    state: State,
    beliefs: Beliefs,
    lessons: Vec<Lesson>,
}

impl Wayfinding {
    /// Starts on one for `building`, which people take to stay as it is now.
    pub fn builder(building: &Building) -> WayfindingBuilder {
        WayfindingBuilder {
            building: building.clone(),
            looking: Looking::default(),
            exits: Vec::new(),
            signs: Vec::new(),
        }
    }

    /// Has an agent know only these exits from now on. Everybody else knows all of them, and all that is shut.
    pub fn add(
        &mut self,
        world: &mut World,
        id: AgentId,
        known: impl IntoIterator<Item = usize>,
        sight: Sight,
    ) -> Result<(), Error> {
        let (agent, mut person) = (world.agent(id).ok_or(Error::NoSuchAgent(id))?, Person::new(sight));
        for exit in known {
            self.plan.exits.get(exit).ok_or_else(|| Error::invalid("knows", "has a number that no exit has"))?;
            learn(
                &mut person,
                agent,
                (Fact::Exit(exit), Source::Start),
                world.time().max(agent.start()),
                &mut self.lessons,
            );
        }
        person.adopt_goal(agent, &self.plan.exits);
        if !person.wanted.is_empty() {
            let decision = Decision { world, exits: &self.plan.exits, shut: &[], agent, body: agent };
            if let Some(goal) = decision.choose(&mut person, &mut self.beliefs)? {
                person.remember(&goal);
                world.set_goal(id, goal)?;
            }
        }
        person.decided_on = None;
        self.state.people.insert(id, person);
        Ok(())
    }

    /// Tells an agent of the exits in the goal that it has just been given, as an announcement does.
    pub fn tell(&mut self, world: &World, id: AgentId) {
        let (Some(agent), Some(person)) = (world.agent(id), self.state.people.get_mut(&id)) else { return };
        person.remember(&Goal::default());
        person.adopt_goal(agent, &self.plan.exits);
        for exit in person.wanted.clone() {
            learn(person, agent, (Fact::Exit(exit), Source::Told), world.time(), &mut self.lessons);
        }
    }

    /// Has those look round whose turn it is, and gives new goals to those who need them.
    pub fn update(&mut self, world: &mut World) -> Result<(), Error> {
        self.update_with_hidden(world, |_, _| None)
    }

    /// As [`Self::update`], with a body for each suspended agent at the place where it is reckoned to be.
    pub fn update_with_hidden(
        &mut self,
        world: &mut World,
        stand_in: impl Fn(&Building, &Agent) -> Option<Agent>,
    ) -> Result<(), Error> {
        self.state.people.retain(|&id, _| world.agent(id).is_some());
        if self.state.people.is_empty() {
            return Ok(());
        }
        if world.building().levels().len() != self.plan.building.levels().len()
            || world.building().flights().len() != self.plan.building.flights().len()
        {
            return Err(Error::invalid("wayfinding", "belongs to another building"));
        }
        let shut = self.follow_closures(world);
        let enrolled: BTreeSet<AgentId> = self.state.people.keys().copied().collect();
        let Self { plan, state, beliefs, lessons } = self;
        let mut present: Vec<Present> = state
            .people
            .iter_mut()
            .filter_map(|(&id, person)| Present::new(plan, world, world.agent(id)?, person, &stand_in))
            .collect();
        look_round(plan, world, &shut, &mut present, lessons);
        hearsay::spread(world, &shut, &mut present, lessons);
        share_in_groups(plan, world, &enrolled, &mut present, lessons);
        for Present { agent, body, person, goal, .. } in present.iter_mut().filter(|it| it.must_decide()) {
            let was_misled = person.aim == Aim::Closure;
            *goal = Decision { world, exits: &plan.exits, shut: &shut, agent, body }.choose(person, beliefs)?;
            if was_misled && person.is_lost() {
                hearsay::rule_out_route(plan, world, agent, &mut person.search);
            }
        }
        search(plan, world, &mut present);
        let new_goal = |it: Present| {
            let goal = it.goal.filter(|goal| goal != it.agent.goal())?;
            it.person.remember(&goal);
            Some((it.agent.id(), goal))
        };
        let goals: Vec<(AgentId, Goal)> = present.into_iter().filter_map(new_goal).collect();
        goals.into_iter().try_for_each(|(id, goal)| world.set_goal(id, goal))
    }

    /// What has been learnt since this was last called, in order.
    pub fn take_lessons(&mut self) -> Vec<Lesson> {
        std::mem::take(&mut self.lessons)
    }

    /// The exits that an agent knows, if it has been added.
    pub fn known_exits(&self, id: AgentId) -> Option<impl Iterator<Item = usize>> {
        Some(self.state.people.get(&id)?.known.iter().copied())
    }

    /// The exits that an agent would take if it knew them, unless it has another errand.
    pub fn own_goal(&self, agent: &Agent) -> Option<Goal> {
        let person = self.state.people.get(&agent.id()).filter(|person| !person.wanted.is_empty())?;
        let goal = Goal::any_of(person.wanted.iter().map(|&exit| self.plan.exits[exit].clone()));
        Some(if person.stays { goal.and_stay() } else { goal }.after(agent.goal().waypoints().to_vec()))
    }

    /// Whether none of its people is left in the world.
    pub fn is_empty(&self) -> bool {
        self.state.people.is_empty()
    }

    /// Whether nobody is searching, or about to be given another goal.
    pub fn is_at_rest(&self) -> bool {
        self.state.people.values().all(|person| matches!(person.aim, Aim::Goal | Aim::GivenUp))
    }

    /// The eye that people look round with, and all that it can notice: the signs, and then the sides of the exits.
    pub fn eye_and_signs(&self) -> (&Eye, &[Sign]) {
        (&self.plan.eye, &self.plan.signs)
    }

    /// What shows of a target: a sign, or each side of an exit.
    pub fn faces_of(&self, target: Target) -> impl Iterator<Item = &Sign> {
        self.plan.faces_of(target).map(|(sign, _)| sign)
    }

    /// Whether a line of sight leads to `target` from the place and height of `viewer`, whichever way it faces. The
    /// viewer need not be in the world, and anybody on whose spot it stands hides nothing from it.
    pub fn can_be_seen(&self, world: &World, target: Target, viewer: &Agent, hidden_by: HiddenBy) -> bool {
        world.building().levels().any(|known| known == viewer.level()) && {
            let (scene, here) = (world.scene_of(viewer), viewer.position());
            self.plan.faces_of(target).any(|(sign, cue)| {
                let (eye, with_people) = ((here, viewer.height()), hidden_by == HiddenBy::Everything);
                (hidden_by == HiddenBy::Building || scene.smoke_between(here, sign.position()) <= cue.shows_through)
                    && lines::shown(&self.plan.eye, &scene, eye, sign, |_| true, with_people) > 0.0
            })
        }
    }

    /// A copy of its state.
    pub fn save(&self) -> SavedWayfinding {
        SavedWayfinding(Versioned::V1(self.state.clone()))
    }

    /// Goes back, or on, to a state that was saved from one with the same exits.
    pub fn restore(&mut self, SavedWayfinding(Versioned::V1(state)): SavedWayfinding) -> Result<(), Error> {
        let fits = |person: &Person| {
            person.known.iter().chain(&person.wanted).all(|&exit| exit < self.plan.exits.len())
                && !matches!(person.aim, Aim::Viewpoint(at) if at >= self.plan.viewpoints().all.len())
        };
        if !state.people.values().all(fits) {
            return Err(Error::invalid("wayfinding", "is damaged, or was saved with other exits"));
        }
        (self.state, self.beliefs, self.lessons) = (state, Beliefs::default(), Vec::new());
        Ok(())
    }

    /// When something shuts or opens, everybody decides again, by what they know of it.
    fn follow_closures(&mut self, world: &World) -> Vec<Shut> {
        let shut = Shut::all(world, &self.plan.building);
        if !shut.iter().map(|it| &it.closure).eq(&self.state.shut) {
            self.state.shut = shut.iter().map(|it| it.closure).collect();
            self.beliefs.forget();
            for person in self.state.people.values_mut() {
                person.seen_shut.retain(|closure| self.state.shut.contains(closure));
                person.decided_on = None;
            }
        }
        shut
    }
}
