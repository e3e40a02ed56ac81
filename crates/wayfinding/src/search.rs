//! What someone does who knows no way out: follow another, or go to the nearest floor that they have not seen.

use passerby_core::{Agent, Body, Connector, Horizon, Nearby, Passage, Place, Status, Surface, Trip, World};

use crate::look::Look;
use crate::person::{Aim, Search};

/// Each round of a search looks from nearer than the last, by this factor and down to this many metres.
const CLOSER: f32 = 3.0;
const CLOSEST: f32 = 1.0;
/// Turning round counts as a walk of so many metres, so that a search keeps its direction.
const TURNING: f32 = 6.0;
/// In smoke, floor away from the walls counts as this many metres farther off, so that people go along the walls.
const OFF_THE_WALL: f32 = 15.0;
/// In metres: how far off a leader may be, how much nearer the present one counts as, and how far anybody follows in all.
const LEADER_RANGE: f32 = 12.0;
const LOYALTY: f32 = 4.0;
const LONGEST_FOLLOWING: f32 = 200.0;
/// A follower makes for the place where its leader will be after this many seconds.
const AHEAD: f32 = 1.5;

pub(crate) struct Searcher<'a> {
    pub(crate) look: &'a Look<'a>,
    pub(crate) world: &'a World,
    /// The agent itself, for which the look's body may stand in.
    pub(crate) agent: &'a Agent,
}

impl Searcher<'_> {
    fn range(&self, round: u32) -> f32 {
        (0..round.min(8)).fold(self.look.plan.looking.search_range, |range, _| range / CLOSER).max(CLOSEST)
    }

    /// Marks the viewpoints that are in sight.
    pub(crate) fn survey(&self, search: &mut Search) {
        let (Look { plan, scene, body }, mut horizon) = (self.look, Horizon::default());
        let (viewpoints, here, range) = (plan.viewpoints(), body.position(), self.range(search.round));
        scene.opaque().survey(body, range, &mut horizon);
        for at in viewpoints.near(body.level(), here, range) {
            let point = viewpoints.all[at].position;
            let is_clear = || here.distance(point) <= CLOSEST || scene.smoke_between(here, point) <= 1.0;
            if !search.has_seen(at) && !horizon.hides(point - here) && is_clear() {
                search.see(at);
            }
        }
    }

    /// Someone in sight to go after, and where that leads.
    pub(crate) fn leader(&self, aim: Aim, search: &Search) -> Option<(Aim, Place)> {
        let (Look { scene, body, .. }, mut nearby) = (self.look, Nearby::default());
        if search.followed > LONGEST_FOLLOWING {
            return None;
        }
        scene.bodies_round(body, LEADER_RANGE, &mut nearby);
        // Those who search, or go to wait somewhere, would only gather a mob round them.
        let is_leaving = |id| self.world.agent(id).is_some_and(|it| !it.goal().waits() && !it.goal().stays());
        let is_going =
            |other: &&Body| other.status == Status::Walking && other.id != self.agent.id() && is_leaving(other.id);
        let mut others: Vec<&Body> = nearby.iter().map(|(at, _)| &scene.bodies()[at]).filter(is_going).collect();
        let gap = |other: &Body| {
            other.position.distance(body.position()) + if aim == Aim::Leader(other.id) { 0.0 } else { LOYALTY }
        };
        others.sort_by_key(|other| (gap(other).to_bits(), other.number));
        let in_sight = others.into_iter().filter(|other| scene.is_in_sight(body.position(), other.position));
        let mut leads =
            in_sight.filter_map(|other| Some((Aim::Leader(other.id), self.ahead_of(self.world.agent(other.id)?))));
        leads.next().filter(|lead| self.can_reach(&lead.1))
    }

    fn ahead_of(&self, leader: &Agent) -> Place {
        let (building, here, ahead) =
            (self.world.building(), leader.position(), leader.position() + leader.velocity() * AHEAD);
        let (surface, point) = building
            .walk(leader.surface(), here, ahead, 0.5 * leader.radius())
            .map_or((leader.surface(), here), |it| (it, ahead));
        match surface {
            Surface::Level(level) => Place::from(point).on(level),
            Surface::Flight(flight) => {
                let viewpoints = self.look.plan.viewpoints();
                let ends = viewpoints.of_flights[flight as usize];
                let is_going_up =
                    (viewpoints.all[ends[1]].position - viewpoints.all[ends[0]].position).dot(leader.heading()) > 0.0;
                viewpoints.place(ends[usize::from(is_going_up)])
            }
        }
    }

    /// The viewpoint to go to next, unless even the closest search is over.
    pub(crate) fn next_viewpoint(&self, search: &mut Search) -> Option<usize> {
        loop {
            if let Some(at) = self
                .towards_the_ground(search)
                .or_else(|| self.nearest_unseen(search))
                .or_else(|| self.any_unseen(search))
            {
                return Some(at);
            }
            if self.range(search.round) <= CLOSEST {
                return None;
            }
            (search.round, search.seen) = (search.round + 1, Vec::new());
            self.survey(search);
        }
    }

    /// The far end of a flight that it has seen, and that leads nearer to the level of the street.
    pub(crate) fn towards_the_ground(&self, search: &mut Search) -> Option<usize> {
        let (viewpoints, body) = (self.look.plan.viewpoints(), self.look.body);
        let height = |at: usize| self.world.building().elevation(viewpoints.all[at].level).abs();
        let ways = viewpoints.of_flights.iter().flat_map(|&[foot, head]| [(foot, head), (head, foot)]);
        let ways = ways.filter(|&(near, far)| {
            viewpoints.all[near].level == body.level() && search.has_seen(near) && height(far) < height(near)
        });
        self.first_reachable(ways.map(|way| way.1).collect(), search)
    }

    fn nearest_unseen(&self, search: &mut Search) -> Option<usize> {
        let (Look { plan, scene, body }, mut best) = (self.look, None::<(usize, f32)>);
        let is_in_smoke = scene.building().visibility_at(body.level(), body.position()) < self.range(search.round);
        for (at, distance) in plan.viewpoints().outwards(scene.floor(), body, TURNING) {
            let cost =
                distance + if is_in_smoke && !plan.viewpoints().all[at].is_by_a_wall { OFF_THE_WALL } else { 0.0 };
            if best.is_some_and(|best| distance >= best.1) {
                break;
            } else if !search.has_seen(at) && best.is_none_or(|best| cost < best.1) && self.is_open(at, search) {
                best = Some((at, cost));
            }
        }
        best.map(|best| best.0)
    }

    /// For those on other levels, or beyond a gap that the viewpoints' own links miss.
    fn any_unseen(&self, search: &mut Search) -> Option<usize> {
        self.first_reachable((0..self.look.plan.viewpoints().all.len()).collect(), search)
    }

    fn first_reachable(&self, mut candidates: Vec<usize>, search: &mut Search) -> Option<usize> {
        let (viewpoints, body) = (self.look.plan.viewpoints(), self.look.body);
        let climb =
            |level| (self.world.building().elevation(level) - self.world.building().elevation(body.level())).abs();
        candidates.retain(|&at| !search.has_seen(at));
        candidates.sort_by_cached_key(|&at| {
            let point = &viewpoints.all[at];
            (climb(point.level).to_bits(), point.position.distance(body.position()).to_bits())
        });
        candidates.into_iter().find(|&at| self.is_open(at, search))
    }

    /// Whether there is a way to a viewpoint. If not, it counts as seen.
    fn is_open(&self, at: usize, search: &mut Search) -> bool {
        let is_open = self.can_reach(&self.look.plan.viewpoints().place(at));
        if !is_open {
            search.see(at);
        }
        is_open
    }

    fn can_reach(&self, place: &Place) -> bool {
        self.world.can_make_trip(&Trip::from(self.look.body), place) && !self.is_a_trap(place)
    }

    /// Whether a one-way door or an escalator leads to `place`, and no way leads out or back from there.
    fn is_a_trap(&self, place: &Place) -> bool {
        let (world, body) = (self.world, self.look.body);
        let is_one_way = |(_, passage): (_, &dyn Passage)| passage.time(0, 1).is_some() != passage.time(1, 0).is_some();
        let building = world.building();
        let has_one_way = building.flights().iter().any(|it| it.kind() == Connector::Escalator)
            || building.passages().any(is_one_way);
        let (there, back) = (
            Trip::from(body).starting_at(place.centre(), place.level()),
            Place::from(body.position()).on(body.level()),
        );
        has_one_way && ![back].iter().chain(&self.look.plan.exits).any(|way_on| world.can_make_trip(&there, way_on))
    }
}
