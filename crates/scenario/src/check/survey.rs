//! Planning people's trips on the floors that a scenario has.

use std::collections::BTreeMap;

use glam::Vec2;
use passerby_core::{Agent, Floor, Goal, Place, Status, World};
use passerby_routes::AStar;
use passerby_trajectory::figure::{Colour, Figure, Map};

use super::Finding;
use super::changes::Period;
use super::gaps::{THINNEST, crosses, gaps};
use crate::build::Setup;
use crate::{Error, Registry};

const MOST_GAPS: usize = 20;
pub(super) const MOST_ROUTES: usize = 200;

pub(super) struct Trip<'a> {
    pub(super) agent: &'a Agent,
    pub(super) goal: Goal,
    pub(super) time: f64,
    /// By a source, whose people may well be on their way at the end.
    pub(super) is_sent: bool,
    /// The time by which it is over even if everybody queues; `None` once something is known to be wrong with it.
    pub(super) over_by: Option<f64>,
    /// The end of the last period in which it had no route.
    pub(super) held_until: f64,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Trouble {
    WalledOff,
    TooWide,
    TooFar,
    CutOff,
    Covered,
    Held,
}

/// How many of one crowd have one trouble, and the first of them.
struct Affected {
    count: usize,
    first: Agent,
    goal: Vec2,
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
    squeezes: Vec<Vec<Vec2>>,
    gaps: Vec<[Vec2; 2]>,
}

/// A world to plan in, with nobody on its floor.
pub(super) fn empty_world(setup: &Setup, floor: Floor, seed: u64) -> Result<World, Error> {
    let (registry, mut others) = (Registry::default(), setup.behaviours.iter().skip(1));
    let mut world =
        World::builder(registry.behaviour("orca")?).floor(floor).router(AStar::default()).seed(seed).build();
    others.try_for_each(|_| registry.behaviour("orca").map(|any| _ = world.add_behaviour(any)))?;
    Ok(world)
}

fn route(world: &mut World, trip: &Trip, radius: f32) -> Option<Vec<Vec2>> {
    let (floor, start) = (world.floor(), trip.agent.position());
    let start = if floor.contains(start) { start } else { floor.nearest_free(start, radius)? };
    let legs = trip.goal.waypoints().iter().map(std::slice::from_ref).chain([trip.goal.destinations()]);
    legs.into_iter().try_fold(vec![start], |mut points, places: &[Place]| {
        points.extend(world.plan(*points.last()?, radius, places)?.points);
        Some(points)
    })
}

impl<'a> Survey<'a> {
    pub(super) fn new(setup: &'a Setup, end: f64, widest: f32) -> Self {
        Self { setup, end, widest, troubled: BTreeMap::new(), squeezes: Vec::new(), gaps: Vec::new() }
    }

    /// Plans a trip on the floor that is there throughout, and returns its route. There are `people` in all.
    pub(super) fn walk(&mut self, lasting: &mut World, trip: &mut Trip, people: u64) -> Option<Vec<Vec2>> {
        let agent = trip.agent;
        if agent.status() == Status::Waiting && !lasting.floor().contains(agent.position()) {
            self.note(Trouble::Covered, trip, [0.0; 2]);
            return None;
        }
        let Some(points) = route(lasting, trip, agent.radius()) else {
            let squeeze = route(lasting, trip, THINNEST);
            self.note(if squeeze.is_some() { Trouble::TooWide } else { Trouble::WalledOff }, trip, [0.0; 2]);
            self.squeezes.extend(squeeze.filter(|_| self.squeezes.len() < MOST_ROUTES));
            return None;
        };
        let length: f32 = points.windows(2).map(|leg| leg[0].distance(leg[1])).sum();
        let walk = f64::from((length - Place::DEFAULT_RADIUS).max(0.0) / agent.preferred_speed());
        if trip.is_sent || agent.preferred_speed() == 0.0 || trip.time + walk <= self.end {
            trip.over_by = Some(trip.time + 1.5 * walk + people as f64);
        } else {
            self.note(Trouble::TooFar, trip, [0.0; 2]);
        }
        Some(points)
    }

    /// Tries the trips again on the floor of a later or passing `period`.
    pub(super) fn walk_again(&mut self, world: &mut World, period: &Period, trips: &mut [Trip], stride: usize) {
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
            let is_covered = !has_entered && !world.floor().contains(trip.agent.position());
            if is_covered || route(world, trip, trip.agent.radius()).is_none() {
                // To wait for a door that is shut at first and opens later is the point of such a scene.
                match (is_last, is_covered) {
                    (true, true) => self.note(Trouble::Covered, trip, [from, until]),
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
        let goal = trip.goal.destinations()[0].centre();
        let first = || Affected { count: 0, first: trip.agent.clone(), goal, during };
        let troubled = self.troubled.entry((trouble, trip.agent.tag())).or_insert_with(first);
        troubled.count += usize::from(troubled.during == during);
    }

    /// Adds the gaps of `floor` that are not known yet.
    pub(super) fn find_gaps(&mut self, floor: &Floor) {
        let known = self.gaps.len();
        for gap in gaps(floor, self.widest) {
            if self.gaps[..known].iter().all(|other| other[0].distance(gap[0]) > 2.0 * self.widest) {
                self.gaps.push(gap);
            }
        }
    }

    /// `is_partial` if only some of the people were looked at.
    pub(super) fn troubles(&self, is_partial: bool) -> Vec<Finding> {
        let describe = |(&(trouble, crowd), troubled): (&(Trouble, u32), &Affected)| {
            let Affected { count, first, during: [from, until], .. } = troubled;
            let (kind, what) = match trouble {
                Trouble::WalledOff => ("unreachable", "no route, because the goal is walled off".to_owned()),
                Trouble::TooWide => {
                    ("unreachable", format!("no route wide enough for a body of {:.2} m", 2.0 * first.radius()))
                }
                Trouble::TooFar => ("too_far", format!("too far to walk before the run ends at {:.0} s", self.end)),
                Trouble::CutOff => {
                    ("unreachable", format!("no route from {from} s on, because an obstacle walls off the goal"))
                }
                Trouble::Covered => ("covered", "cannot enter, because an obstacle stands there to the end".to_owned()),
                Trouble::Held => {
                    ("held", format!("no route from {from} s to {until} s, while an obstacle is in the way"))
                }
            };
            let (crowd, [x, y]) = (&self.setup.crowds[crowd as usize], self.setup.site.to_map(first.position()));
            let at_least = if is_partial { "at least " } else { "" };
            let message = format!("{at_least}{count} of {crowd:?}, such as the one at ({x:.2}, {y:.2}): {what}");
            Finding { kind, message, position: Some([x, y]) }
        };
        self.troubled.iter().map(describe).collect()
    }

    /// The gaps that a body cannot pass, first those that stand in somebody's way.
    pub(super) fn narrow_gaps(&self) -> Vec<Finding> {
        let mut gaps = self.gaps.clone();
        let steps = || self.squeezes.iter().flat_map(|route| route.windows(2));
        gaps.sort_by_cached_key(|gap| !steps().any(|step| crosses(*gap, [step[0], step[1]])));
        let describe = |&[from, to]: &[Vec2; 2]| {
            let ([x, y], width, body) =
                (self.setup.site.to_map(from.midpoint(to)), from.distance(to), 2.0 * self.widest);
            let message =
                format!("the gap at ({x:.2}, {y:.2}) is {width:.2} m wide, and a body takes up to {body:.2} m");
            Finding { kind: "narrow", message, position: Some([x, y]) }
        };
        let mut findings: Vec<Finding> = gaps.iter().take(MOST_GAPS).map(describe).collect();
        if gaps.len() > MOST_GAPS {
            let message = format!("{} more gaps are too narrow", gaps.len() - MOST_GAPS);
            findings.push(Finding { kind: "narrow", message, position: None });
        }
        findings
    }

    pub(super) fn figure(self, mut map: Map, findings: &[Finding]) -> Figure {
        for (at, name) in self.setup.crowds.iter().enumerate() {
            map = map.legend(name, Colour::nth(at));
        }
        let site = &self.setup.site;
        for squeeze in &self.squeezes {
            map = map.track(squeeze.iter().map(|&point| site.to_map(point)), Colour::RED);
        }
        for goal in self.troubled.values().map(|troubled| troubled.goal) {
            map = map.mark(site.to_map(goal), "goal", Colour::GREY);
        }
        let mut notes = Vec::new();
        for (finding, number) in findings.iter().zip(1..) {
            map = finding.position.into_iter().fold(map, |map, at| map.mark(at, number.to_string(), Colour::RED));
            notes.push(format!("({number}) {}", finding.message));
        }
        notes.into_iter().take(2 * MOST_GAPS).fold(Figure::new(&self.setup.title).panel(map), Figure::note)
    }
}
