//! What can be told about a scenario without running it.

mod changes;
mod exits;
mod gaps;
mod survey;
mod trips;

use std::collections::HashMap;
use std::path::Path;

use glam::Vec2;
use passerby_core::{Agent, LevelId, Place, Status, World};
use passerby_files::Point;
use passerby_journeys::Journeys;
use passerby_trajectory::figure::{Colour, Figure, level_maps};
use serde::Serialize;

use self::changes::{Period, after_doors_shut, building_with, periods};
use self::survey::{MOST_ROUTES, Maps, Survey, empty_world};
use self::trips::{Route, Traveller};
use crate::build::{Change, Setup, Site};
use crate::problem::Problem;
use crate::systems::Sources;
use crate::{Error, Simulation};

/// How many parties of each source are tried.
const SAMPLES: u64 = 20;
const MOST_BODIES: usize = 20_000;
/// After how many moments at which doors shut for good the trips are planned again.
const MOST_SHUTTINGS: usize = 8;

/// How much work a check may do.
struct Effort {
    /// How many people's trips are planned.
    people: usize,
    /// How many are planned again, over all the changes of the floor.
    replans: usize,
    /// How many walls are looked over, counted again for each change of the floor.
    walls: usize,
}

const THOROUGH: Effort = Effort { people: usize::MAX, replans: 200_000, walls: usize::MAX };
const QUICK: Effort = Effort { people: 500, replans: 5000, walls: 2000 };

/// What is doubtful about a scenario that is otherwise valid.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Check {
    /// How many people it lists or places.
    pub agents: u64,
    /// How many sources it has.
    pub sources: usize,
    /// The warnings. Those with a position come first, and are numbered from 1 in the picture.
    pub findings: Vec<Finding>,
    #[serde(skip)]
    figure: Figure,
}

/// One warning of a [`Check`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// For scripts: `unreachable`, `narrow`, `too_far`, `held`, `covered`, `wide_exit`, `endless`, `idle` or `plan`. Later
    /// releases may add others.
    pub kind: &'static str,
    /// For people.
    pub message: String,
    /// Where to look.
    pub position: Option<Point>,
    /// On which level, if the scenario has levels.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub level: Option<String>,
}

impl Finding {
    fn at(site: &Site, level: LevelId, point: Vec2, kind: &'static str, message: String) -> Self {
        let level = site.has_levels.then(|| site.levels[level.index()].name.clone());
        Self { kind, message, position: Some(site.to_map(point)), level }
    }

    fn plain(kind: &'static str, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), position: None, level: None }
    }
}

impl Check {
    /// Draws the plan with the people, their routes and the findings, as `.svg` or `.png`.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.figure.save(path)
    }
}

impl Simulation {
    /// How many people the sources have made.
    fn sent(&self) -> u64 {
        self.system::<Sources>().made.iter().sum()
    }

    /// Plans everybody's route and looks over the floor, as it is at first and after each change, in place of running.
    /// Each source is judged by its first few people.
    pub fn check(self) -> Result<Check, Error> {
        let mut maps = Maps(level_maps(&self.header()));
        let site = &self.setup.site;
        let (survey, findings) = self.survey(&THOROUGH, |agent, route| {
            let colour = Colour::nth(agent.tag() as usize);
            match route {
                Some(route) => route.tracks.iter().for_each(|(level, points)| {
                    maps.draw(level.index(), |map| {
                        map.track(points.iter().map(|&point| site.to_map(point)), colour.opacity(0.6))
                    });
                }),
                None => maps.draw(agent.level().index(), |map| {
                    map.disc(site.to_map(agent.position()), agent.radius().into(), colour)
                }),
            }
        })?;
        let agents = self.world().tally().spawned - self.sent();
        Ok(Check { agents, sources: self.setup.sources.len(), figure: survey.figure(maps, &findings), findings })
    }

    /// What [`Self::check`] would find, the [warnings](Self::warnings) included, at a cost that suits any run: it plans
    /// for a few hundred of the people, and on a large plan it only tells of those who have set off without a route.
    pub fn findings(&self) -> Result<Vec<Finding>, Error> {
        Ok(self.survey(&QUICK, |_, _| {})?.1)
    }

    /// Calls `draw` with some of the people, and with some of their routes.
    fn survey(
        &self,
        effort: &Effort,
        mut draw: impl FnMut(&Agent, Option<&Route>),
    ) -> Result<(Survey<'_>, Vec<Finding>), Error> {
        let (setup, seed, end) = (&self.setup, self.world().seed(), self.last_frame() as f64 * self.setup.dt);
        let periods = periods(setup, end);
        let is_lasting = |index: &usize| periods.iter().all(|period| period.obstacles.contains_key(index));
        let lasting = Vec::from_iter(periods[0].obstacles.iter().filter(|it| is_lasting(it.0)).map(|it| *it.1));
        let floors_afforded = effort.walls
            / setup.site.building.levels().map(|level| setup.site.floor(level).walls().len()).sum::<usize>().max(1);
        if floors_afforded == 0 {
            return Ok((Survey::new(setup, end, 0.0), self.at_a_glance()));
        }
        let mut ground = empty_world(setup, building_with(setup, lasting.iter().copied())?, seed)?;
        let (people, is_partial) = self.people_to_try(effort.people, &mut ground)?;
        let widest = people.iter().map(|one| one.agent.radius()).reduce(f32::max).unwrap_or(Agent::DEFAULT_RADIUS);
        let (mut survey, mut trips) = (Survey::new(setup, end, widest), Vec::new());
        for (at, traveller @ Traveller { agent, .. }) in people.iter().enumerate() {
            let is_shown = |most: usize| at % people.len().div_ceil(most) == 0;
            for mut trip in traveller.trips(setup, &ground)? {
                let route = survey.walk(&ground, &mut trip, self.world().tally().spawned);
                route.iter().filter(|_| is_shown(MOST_ROUTES)).for_each(|route| draw(agent, Some(route)));
                trips.push(trip);
            }
            if is_shown(MOST_BODIES) {
                draw(agent, None);
            }
        }
        survey.find_gaps(ground.building());

        let mut others = Vec::new();
        let changed = Vec::from_iter(periods.iter().filter(|period| period.obstacles.len() > lasting.len()));
        // The last floors matter most, since nothing mends them.
        let changed = &changed[changed.len().saturating_sub(floors_afforded)..];
        let stride = (trips.len() * changed.len()).div_ceil(effort.replans).max(1);
        for period in changed {
            let world = empty_world(setup, building_with(setup, period.obstacles.values().copied())?, seed)?;
            survey.walk_again(&world, period, &mut trips, stride);
            survey.find_gaps(world.building());
            others.extend(covered_sources(setup, &world, period));
        }
        for period in after_doors_shut(setup, end).into_iter().take(floors_afforded.min(MOST_SHUTTINGS)) {
            let mut world = empty_world(setup, ground.building().clone(), seed)?;
            period.shut.iter().try_for_each(|&door| world.hold_door(door, Some(false))).map_err(Problem::from)?;
            survey.walk_again(&world, &period, &mut trips, stride);
        }
        others.extend(covered_sources(setup, &ground, &Period { during: 0.0..end, ..Period::default() }));
        let in_use = |exit: &Place| trips.iter().any(|it| !it.goal.stays() && it.goal.destinations().contains(exit));
        others.extend(exits::open_at_the_sides(&setup.site, ground.building(), in_use));
        let mut findings =
            [survey.troubles(is_partial || stride > 1), survey.narrow_gaps(), others, self.dead_ends()].concat();
        findings.sort_by_key(|finding| finding.position.is_none());
        findings.extend(self.plain_findings());
        Ok((survey, findings))
    }

    /// Up to `most` people spread over all, as many of those who have no route, and the first of each source; and
    /// whether any were left out.
    fn people_to_try(&self, most: usize, ground: &mut World) -> Result<(Vec<Traveller<'_>>, bool), Error> {
        let placed = self.world().tally().spawned - self.sent();
        let stride = (placed as usize).div_ceil(most).max(1);
        let everyone =
            || self.world().agents().chain(self.world().absent()).filter(|it| u64::from(it.number()) <= placed);
        let is_picked = |agent: &&Agent| (agent.number() as usize).is_multiple_of(stride);
        let stranded = everyone().filter(|agent| agent.status() == Status::NoRoute && !is_picked(agent)).take(most);
        let (itineraries, after): (_, HashMap<_, _>) =
            (&self.setup.itineraries, self.system::<Journeys>().travellers().collect());
        let places_of = |journey: Option<passerby_journeys::JourneyId>| {
            journey.map(|journey| &itineraries.places[journey.index()][..])
        };
        let traveller = |agent: &Agent| match after.get(&agent.id()) {
            Some(&goal) => Traveller {
                agent: agent.clone().with_goal(goal.clone()),
                journey: places_of(itineraries.of_agent.get(&agent.id()).copied()),
            },
            None => Traveller {
                agent: self.wayfinding().own_goal(agent).into_iter().fold(agent.clone(), Agent::with_goal),
                journey: None,
            },
        };
        let mut people: Vec<Traveller> = everyone().filter(is_picked).chain(stranded).map(traveller).collect();
        let mut sent_on = HashMap::new();
        for source in &self.setup.sources {
            let mut made = 0;
            while let Some(time) = source.next_time(made).filter(|_| made < SAMPLES) {
                let Ok((size, party)) = source.emit(ground, made, time) else { break };
                sent_on.extend(party.members.iter().filter_map(|&id| Some((id, party.journey?))));
                made += size;
            }
        }
        people.extend(ground.absent().map(|agent| Traveller {
            agent: agent.clone().with_number(agent.number() + placed as u32),
            journey: places_of(sent_on.get(&agent.id()).copied()),
        }));
        people.sort_by_key(|one| one.agent.number());
        Ok((people, stride > 1))
    }

    /// What is known without planning anything.
    fn at_a_glance(&self) -> Vec<Finding> {
        let stranded = || self.world().agents().filter(|agent| agent.status() == Status::NoRoute);
        let finding = stranded().min_by_key(|agent| agent.number()).map(|first| {
            let (count, [x, y]) = (stranded().count(), self.to_map(first.position()));
            let message = format!("{count} people, such as the one at ({x:.2}, {y:.2}): no route; `check` tells why");
            Finding::at(&self.setup.site, first.level(), first.position(), "unreachable", message)
        });
        let agents = || self.world().agents().take(QUICK.people);
        let in_use = |exit: &Place| agents().any(|it| !it.goal().stays() && it.goal().destinations().contains(exit));
        let exits = exits::open_at_the_sides(&self.setup.site, self.world().building(), in_use);
        finding.into_iter().chain(exits).chain(self.dead_ends()).chain(self.plain_findings()).collect()
    }

    fn dead_ends(&self) -> Vec<Finding> {
        let site = &self.setup.site;
        let describe = |end: &crate::build::DeadEnd| {
            let message = format!("the journey of {:?} can never end: `{}` {}", end.crowd, end.key, end.cause);
            let Some(place) = &end.place else { return Finding::plain("endless", message) };
            let [x, y] = site.to_map(place.centre());
            let message = format!("{message}, at ({x:.2}, {y:.2}){}", site.on(place.level()));
            Finding::at(site, place.level(), place.centre(), "endless", message)
        };
        self.setup.itineraries.dead_ends.iter().map(describe).collect()
    }

    /// Those that have no position.
    fn plain_findings(&self) -> impl Iterator<Item = Finding> {
        let Setup { sources, timeline, .. } = &*self.setup;
        let sends = |change: &Change| matches!(change, Change::Goal(_, goal_rule) if goal_rule.leads_somewhere());
        let anyone_goes =
            self.world().agents().chain(self.world().absent()).any(|it| !it.goal().destinations().is_empty())
                || self.system::<Journeys>().travellers().next().is_some()
                || !self.wayfinding().is_at_rest()
                || sources.iter().any(|source| source.goal_rule().leads_somewhere())
                || timeline.iter().any(|it| sends(&it.change));
        let idle = (!anyone_goes).then_some(("idle", "nobody has a goal or an exit to make for"));
        let plain = |(kind, message): (_, &str)| Finding::plain(kind, message);
        self.warnings().map(|warning| ("plan", warning)).chain(idle).map(plain)
    }

    /// A number that changes with anything in the scenario or its files that can change a run, and not with comments
    /// or layout. It holds within one release.
    pub fn checksum(&self) -> u32 {
        let Setup { fingerprint, duration, fast_forward, site, .. } = &*self.setup;
        let areas = site.levels.iter().flat_map(|level| level.plan.exits.iter().chain(&level.plan.start_areas));
        let areas: Vec<String> = areas.map(|it| it.to_wkt()).collect();
        crc32fast::hash(&postcard::to_stdvec(&(fingerprint, duration, &fast_forward.jumps, areas)).unwrap_or_default())
    }
}

/// The sources that are due to send people in `period`, and have no room for them on the floor of `world`.
fn covered_sources(setup: &Setup, world: &World, period: &Period) -> Vec<Finding> {
    let (from, until) = (period.during.start, period.during.end);
    let covered = setup.sources.iter().filter(|source| {
        source.next_time(0).is_some_and(|first| first < until)
            && source.last_time() >= from
            && !source.has_room(world.building())
    });
    let describe = |source: &crate::build::Source| {
        let name = &setup.crowds[source.crowd() as usize];
        let message =
            format!("obstacles cover the area of {name:?} from {from} s to {until:.0} s, so its people must wait");
        Finding::at(&setup.site, source.level(), source.middle(), "covered", message)
    };
    covered.map(describe).collect()
}
