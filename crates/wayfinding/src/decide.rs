//! From what someone knows to the goal that they are given.

use passerby_core::{Agent, Error, Goal, Place, Status, Trip, World};

use crate::closures::{Beliefs, Shut};
use crate::person::{Aim, Person};
use crate::search::Searcher;

/// A follower's goal is moved when its leader's place has moved this many metres.
const MOVED: f32 = 1.0;

/// For an agent that is on a level, or whose `body` stands in for it there.
pub(crate) struct Decision<'a> {
    pub(crate) world: &'a World,
    pub(crate) exits: &'a [Place],
    pub(crate) shut: &'a [Shut],
    pub(crate) agent: &'a Agent,
    pub(crate) body: &'a Agent,
}

impl Decision<'_> {
    /// Makes for the exits that it knows, if it believes that it can get to one.
    pub(crate) fn choose(&self, person: &mut Person, beliefs: &mut Beliefs) -> Result<Option<Goal>, Error> {
        let waypoints = self.agent.goal().waypoints();
        if person.aim == Aim::Waypoints && self.agent.waiting_since().is_none() {
            return Ok(None);
        }
        // A hidden agent may have passed some of its waypoints, and must not be sent back to them.
        if self.agent.status() == Status::Suspended
            && !waypoints.is_empty()
            && person.known.is_superset(&self.exits_in_goal())
        {
            return Ok(None);
        }
        person.decided_on = Some(self.body.level());
        let known = person.wanted.iter().filter(|exit| person.known.contains(exit));
        let known: Vec<Place> = known.map(|&exit| self.exits[exit].clone()).collect();
        if let Some((last, rest)) = waypoints.split_last() {
            if !known.is_empty() {
                return Ok(Some(leave(person, known).after(waypoints.to_vec())));
            }
            person.aim = Aim::Waypoints;
            return Ok(Some(Goal::new(last.clone()).after(rest.to_vec()).and_wait()));
        }
        let unknown: Vec<&Shut> = self.shut.iter().filter(|it| !person.seen_shut.contains(&it.closure)).collect();
        if !known.is_empty()
            && !unknown.is_empty()
            && let Some(spot) = beliefs.dead_end(self.world, self.body, &unknown, &known)?
        {
            person.aim = Aim::Closure;
            return Ok(Some(Goal::new(spot).and_wait()));
        }
        if known.iter().any(|exit| self.world.can_make_trip(&Trip::from(self.body), exit)) {
            person.search = Default::default();
            return Ok(Some(leave(person, known)));
        }
        if person.is_lost() {
            return Ok(None);
        }
        (person.aim, person.search) = (Aim::Lost, Default::default());
        Ok(Some(Goal::default().and_wait()))
    }

    fn exits_in_goal(&self) -> std::collections::BTreeSet<usize> {
        (0..self.exits.len()).filter(|&exit| self.agent.goal().destinations().contains(&self.exits[exit])).collect()
    }
}

fn leave(person: &mut Person, exits: Vec<Place>) -> Goal {
    person.aim = Aim::Goal;
    if person.stays { Goal::any_of(exits).and_stay() } else { Goal::any_of(exits) }
}

/// The next move of someone who is lost and has just looked round, if it is a new one.
pub(crate) fn search_on(searcher: &Searcher, person: &mut Person, lead: Option<(Aim, Place)>) -> Option<Goal> {
    let Searcher { look, agent, .. } = searcher;
    let is_stopped = agent.waiting_since().is_some() || matches!(agent.status(), Status::NoRoute | Status::Blocked);
    if let Some((aim, place)) = lead {
        let is_near = |last: &Place| last.level() == place.level() && last.centre().distance(place.centre()) < MOVED;
        person.aim = aim;
        return (!person.goal.0.iter().any(is_near)).then(|| Goal::new(place).and_wait());
    }
    match person.aim {
        // It goes on to where it last saw its leader.
        Aim::Leader(_) if !is_stopped => return None,
        Aim::Viewpoint(at) if is_stopped => person.search.see(at),
        Aim::Viewpoint(at) if !person.search.has_seen(at) => return None,
        _ => {}
    }
    if let Some(at) = searcher.next_viewpoint(&mut person.search) {
        person.aim = Aim::Viewpoint(at);
        return Some(Goal::new(look.plan.viewpoints().place(at)).and_wait());
    }
    let wanted: Vec<Place> = person.wanted.iter().map(|&exit| look.plan.exits[exit].clone()).collect();
    if wanted.iter().any(|exit| searcher.world.can_make_trip(&Trip::from(look.body), exit)) {
        (person.aim, person.search) = (Aim::Lost, Default::default());
        return None;
    }
    // With no route to its goal it stands, and is counted as stuck.
    person.aim = Aim::GivenUp;
    Some(Goal::any_of(wanted))
}
