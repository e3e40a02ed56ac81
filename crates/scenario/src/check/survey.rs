//! Planning people's trips on the floors that a scenario has.

use std::collections::BTreeMap;

use glam::Vec2;
use passerby_core::{Agent, Building, Door, LevelId, Place, Status, World};
use passerby_routes::AStar;
use passerby_trajectory::figure::{Colour, Figure, Map};

use super::Finding;
use super::changes::Period;
use super::gaps::{THINNEST, crosses, gaps};
use super::trips::{Route, Trip};
use crate::build::Setup;
use crate::{Error, Registry};

const MOST_GAPS: usize = 20;
pub(super) const MOST_ROUTES: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Trouble {
    WalledOff,
    Barred,
    TooWide,
    TooFar,
    CutOff,
    ShutIn,
    Covered,
    Held,
}

/// How many of one crowd have one trouble, and the first of them.
struct Affected {
    count: usize,
    first: Agent,
    goal: Place,
    /// When it begins and ends for the first.
    during: [f64; 2],
}

pub(super) struct Survey<'a> {
    setup: &'a Setup,
    end: f64,
    /// The radius of the largest body.
    widest: f32,
    troubled: BTreeMap<(Trouble, u32), Affected>,
    /// A few of the ways that only a thinner body could take.
    squeezes: Vec<(LevelId, Vec<Vec2>)>,
    gaps: Vec<(LevelId, [Vec2; 2])>,
}

/// A world to plan in, with nobody on its floor.
pub(super) fn empty_world(setup: &Setup, building: Building, seed: u64) -> Result<World, Error> {
    let (registry, mut others) = (Registry::default(), setup.behaviours.iter().skip(1));
    let mut world =
        World::builder(registry.behaviour("orca")?).building(building).router(AStar::default()).seed(seed).build();
    others.try_for_each(|_| registry.behaviour("orca").map(|any| _ = world.add_behaviour(any)))?;
    Ok(world)
}

fn is_covered(world: &World, agent: &Agent) -> bool {
    !world.building().floor_at(agent.surface(), agent.position()).contains(agent.position())
}

impl<'a> Survey<'a> {
    pub(super) fn new(setup: &'a Setup, end: f64, widest: f32) -> Self {
        Self { setup, end, widest, troubled: BTreeMap::new(), squeezes: Vec::new(), gaps: Vec::new() }
    }

    /// Plans a trip on the floor that is there throughout, and returns its route. There are `people` in all.
    pub(super) fn walk(&mut self, lasting: &World, trip: &mut Trip, people: u64) -> Option<Route> {
        let agent = trip.agent;
        if agent.status() == Status::Waiting && is_covered(lasting, agent) {
            self.note(Trouble::Covered, trip, [0.0; 2]);
            return None;
        }
        let route = match trip.route(lasting, agent.radius()) {
            Ok(route) => route,
            Err(place) => {
                let (squeeze, walker) =
                    (trip.route(lasting, THINNEST).ok(), agent.clone().with_mobility(Default::default()));
                let is_barred =
                    Trip { agent: &walker, goal: trip.goal.clone(), ..*trip }.route(lasting, agent.radius()).is_ok();
                let trouble = if squeeze.is_some() {
                    Trouble::TooWide
                } else if is_barred {
                    Trouble::Barred
                } else {
                    Trouble::WalledOff
                };
                self.note_at(trouble, trip, place, [0.0; 2]);
                let shown = squeeze.filter(|_| self.squeezes.len() < MOST_ROUTES);
                self.squeezes.extend(shown.into_iter().flat_map(|route| route.tracks));
                return None;
            }
        };
        let walk = f64::from(route.duration - Place::DEFAULT_RADIUS / agent.preferred_speed().max(0.05)).max(0.0);
        // A route counts the whole wait for a door to open, though people walk there meanwhile.
        let delays = lasting.building().doors().iter().map(Door::delay).filter(|delay| delay.is_finite());
        let not_walking = route.duration - route.length() / agent.preferred_speed().max(0.05);
        let wait = f64::from(delays.fold(0.0, f32::max).min(not_walking));
        let earliest = (trip.time + walk - wait.max(0.0)).max(wait);
        if trip.is_sent || trip.is_journey || agent.preferred_speed() == 0.0 || earliest <= self.end {
            trip.over_by = Some(trip.time + 1.5 * walk + people as f64);
        } else {
            self.note(Trouble::TooFar, trip, [0.0; 2]);
        }
        Some(route)
    }

    /// Tries the trips again on the floor of a later or passing `period`.
    pub(super) fn walk_again(&mut self, world: &World, period: &Period, trips: &mut [Trip], stride: usize) {
        let (from, until) = (period.during.start, period.during.end);
        let is_last = until >= self.end;
        for trip in trips.iter_mut().step_by(stride) {
            let Some(over_by) = trip.over_by else { continue };
            let lasts_until =
                self.setup.sources.iter().filter(|source| trip.is_sent && source.crowd() == trip.agent.tag());
            let delay = lasts_until.map(|source| source.last_time() - trip.time).fold(0.0, f64::max);
            if from > over_by + delay || until <= trip.time {
                continue;
            }
            let has_entered = trip.is_sent || trip.agent.status() != Status::Waiting || trip.agent.start() < from;
            let is_covered = !has_entered && is_covered(world, trip.agent);
            if is_covered || trip.route(world, trip.agent.radius()).is_err() {
                // To wait for a door that is shut at first and opens later is the point of such a scene.
                match (is_last, is_covered) {
                    (true, true) => self.note(Trouble::Covered, trip, [from, until]),
                    (true, false) if !period.shut.is_empty() => self.note(Trouble::ShutIn, trip, [from, until]),
                    (true, false) => self.note(Trouble::CutOff, trip, [from, until]),
                    (false, false) if from > trip.time && from > trip.held_until => {
                        self.note(Trouble::Held, trip, [from, until]);
                    }
                    (false, _) => {}
                }
                if !is_last {
                    trip.over_by = Some(over_by + until - from.max(trip.time));
                    trip.held_until = until;
                }
            }
        }
    }

    fn note(&mut self, trouble: Trouble, trip: &Trip, during: [f64; 2]) {
        self.note_at(trouble, trip, &trip.goal.destinations()[0], during);
    }

    fn note_at(&mut self, trouble: Trouble, trip: &Trip, goal: &Place, during: [f64; 2]) {
        let first = || Affected { count: 0, first: trip.agent.clone(), goal: goal.clone(), during };
        let troubled = self.troubled.entry((trouble, trip.agent.tag())).or_insert_with(first);
        troubled.count += usize::from(troubled.during == during);
    }

    /// Adds the gaps of `building` that are not known yet.
    pub(super) fn find_gaps(&mut self, building: &Building) {
        let known = self.gaps.len();
        for level in building.levels() {
            for gap in gaps(building.floor(level), self.widest) {
                let mut on_level = self.gaps[..known].iter().filter(|other| other.0 == level);
                if on_level.all(|other| other.1[0].distance(gap[0]) > 2.0 * self.widest) {
                    self.gaps.push((level, gap));
                }
            }
        }
    }

    /// `is_partial` if only some of the people were looked at.
    pub(super) fn troubles(&self, is_partial: bool) -> Vec<Finding> {
        let describe = |(&(trouble, crowd), troubled): (&(Trouble, u32), &Affected)| {
            let Affected { count, first, goal, during: [from, until] } = troubled;
            let site = &self.setup.site;
            let has_other_ways = !site.doors.is_empty() || !self.setup.itineraries.places.is_empty();
            let (kind, what) = match trouble {
                Trouble::WalledOff if goal.level() != first.level() || has_other_ways => {
                    let ([x, y], on) = (site.to_map(goal.centre()), site.on(goal.level()));
                    ("unreachable", format!("no route to ({x:.2}, {y:.2}){on}, because no open way leads there"))
                }
                Trouble::WalledOff => ("unreachable", "no route, because the goal is walled off".to_owned()),
                Trouble::Barred => {
                    ("unreachable", "no route but by a kind of stair or lift that they do not take".to_owned())
                }
                Trouble::TooWide => {
                    ("unreachable", format!("no route wide enough for a body of {:.2} m", 2.0 * first.radius()))
                }
                Trouble::TooFar => ("too_far", format!("too far to walk before the run ends at {:.0} s", self.end)),
                Trouble::CutOff => {
                    ("unreachable", format!("no route from {from} s on, because an obstacle walls off the goal"))
                }
                Trouble::ShutIn => (
                    "unreachable",
                    format!("no route for any who are not through by {from} s, when a door shuts for good"),
                ),
                Trouble::Covered => ("covered", "cannot enter, because an obstacle stands there to the end".to_owned()),
                Trouble::Held => {
                    ("held", format!("no route from {from} s to {until} s, while an obstacle is in the way"))
                }
            };
            let (crowd, [x, y]) = (&self.setup.crowds[crowd as usize], self.setup.site.to_map(first.position()));
            let at_least = if is_partial { "at least " } else { "" };
            let on = site.on(first.level());
            let message = format!("{at_least}{count} of {crowd:?}, such as the one at ({x:.2}, {y:.2}){on}: {what}");
            Finding::at(site, first.level(), first.position(), kind, message)
        };
        self.troubled.iter().map(describe).collect()
    }

    /// The gaps that a body cannot pass, first those that stand in somebody's way.
    pub(super) fn narrow_gaps(&self) -> Vec<Finding> {
        let mut gaps = self.gaps.clone();
        let steps = || self.squeezes.iter().flat_map(|route| route.1.windows(2));
        gaps.sort_by_cached_key(|gap| !steps().any(|step| crosses(gap.1, [step[0], step[1]])));
        let describe = |&(level, [from, to]): &(LevelId, [Vec2; 2])| {
            let on = self.setup.site.on(level);
            let ([x, y], width, body) =
                (self.setup.site.to_map(from.midpoint(to)), from.distance(to), 2.0 * self.widest);
            let message =
                format!("the gap at ({x:.2}, {y:.2}){on} is {width:.2} m wide, and a body takes up to {body:.2} m");
            Finding::at(&self.setup.site, level, from.midpoint(to), "narrow", message)
        };
        let mut findings: Vec<Finding> = gaps.iter().take(MOST_GAPS).map(describe).collect();
        if gaps.len() > MOST_GAPS {
            let message = format!("{} more gaps are too narrow", gaps.len() - MOST_GAPS);
            findings.push(Finding::plain("narrow", message));
        }
        findings
    }

    pub(super) fn figure(self, mut maps: Maps, findings: &[Finding]) -> Figure {
        let site = &self.setup.site;
        for (level, squeeze) in &self.squeezes {
            maps.draw(level.index(), |map| map.track(squeeze.iter().map(|&point| site.to_map(point)), Colour::RED));
        }
        for goal in self.troubled.values().map(|troubled| &troubled.goal) {
            maps.draw(goal.level().index(), |map| map.mark(site.to_map(goal.centre()), "goal", Colour::GREY));
        }
        let mut notes = Vec::new();
        for (finding, number) in findings.iter().zip(1..) {
            let level = site.levels.iter().position(|level| Some(&level.name) == finding.level.as_ref()).unwrap_or(0);
            if let Some(at) = finding.position {
                maps.draw(level, |map| map.mark(at, number.to_string(), Colour::RED));
            }
            notes.push(format!("({number}) {}", finding.message));
        }
        let figure = maps.0.into_iter().fold(Figure::new(&self.setup.title), Figure::panel);
        let crowds = self.setup.crowds.iter().enumerate();
        let figure = crowds.fold(figure, |figure, (at, name)| figure.legend(name, Colour::nth(at)));
        notes.into_iter().take(2 * MOST_GAPS).fold(figure, Figure::note)
    }
}

/// One for each level.
pub(super) struct Maps(pub(super) Vec<Map>);

impl Maps {
    pub(super) fn draw(&mut self, level: usize, draw: impl FnOnce(Map) -> Map) {
        self.0[level] = draw(std::mem::take(&mut self.0[level]));
    }
}
