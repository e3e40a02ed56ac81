//! What can be told about a scenario without running it.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use glam::{IVec2, Vec2};
use passerby_core::{Agent, Floor, Goal, Place, Random, Wall, World};
use passerby_fastforward::AStar;
use passerby_files::Point;
use passerby_trajectory::figure::{Colour, Figure, Map};
use serde::Serialize;

use crate::build::Change;
use crate::simulation::Script;
use crate::{Error, Registry, Simulation};

/// How many parties of each source are tried.
const SAMPLES: u64 = 20;
/// A body so thin that only a closed wall stops it, in metres.
const THINNEST: f32 = 0.01;
/// A gap counts if there is room for a body within this many metres on both sides.
const GAP_REACH: f32 = 10.0;
const MOST_GAPS: usize = 20;
const MOST_ROUTES: usize = 200;
const MOST_BODIES: usize = 20_000;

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
    /// For scripts: `unreachable`, `narrow`, `too_far`, `idle` or `plan`. Later releases may add others.
    pub kind: &'static str,
    /// For people.
    pub message: String,
    /// Where to look.
    pub position: Option<Point>,
}

impl Check {
    /// Draws the plan with the people, their routes and the findings, as `.svg` or `.png`.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.figure.save(path)
    }
}

impl Simulation {
    /// Plans everybody's route and looks over the floor, in place of running. Obstacles that are there only for a
    /// time are left out, and each source is judged by its first few people.
    pub fn check(self) -> Result<Check, Error> {
        let (map, end) = (Map::new("").plan(&self.plan()), self.last_frame() as f64 * self.script.dt);
        let plain = |kind, message: &str| Finding { kind, message: message.to_owned(), position: None };
        let mut others: Vec<Finding> = self.warnings().map(|warning| plain("plan", warning)).collect();
        let Self { mut world, script, .. } = self;
        let sent = sample_sources(&mut world, &script)?;
        let mut people: Vec<Agent> = world.agents().chain(world.absent()).cloned().collect();
        people.sort_by_key(Agent::number);

        let mut survey = Survey::new(&script, map, end)?;
        for (at, agent) in people.iter().enumerate() {
            let is_shown = |most: usize| at % people.len().div_ceil(most) == 0;
            let is_sent = sent.contains(&agent.tag());
            for (time, goal) in goals_of(agent, &script, &mut world)? {
                survey.walk(&Trip { agent, goal, time, is_sent }, is_shown(MOST_ROUTES));
            }
            if is_shown(MOST_BODIES) {
                let (centre, colour) = (script.site.to_map(agent.position()), Colour::nth(agent.tag() as usize));
                survey.draw(|map| map.disc(centre, agent.radius().into(), colour));
            }
        }
        if survey.trips == 0 {
            others.push(plain("idle", "nobody has a goal or an exit to make for"));
        }
        let widest = people.iter().map(Agent::radius).reduce(f32::max).unwrap_or(Agent::DEFAULT_RADIUS);
        let findings = [survey.troubles(), survey.narrow_gaps(widest), others].concat();
        let agents = people.iter().filter(|agent| !sent.contains(&agent.tag())).count() as u64;
        Ok(Check { agents, sources: script.sources.len(), figure: survey.figure(&findings), findings })
    }

    /// A number that changes with anything in the scenario or its files that can change a run, and not with comments
    /// or layout. It holds within one release.
    #[doc(hidden)]
    pub fn checksum(&self) -> u32 {
        let Script { fingerprint, duration, fast_forward, site, .. } = &self.script;
        let areas: Vec<String> = site.plan.exits.iter().chain(&site.plan.start_areas).map(|it| it.to_wkt()).collect();
        crc32fast::hash(&postcard::to_stdvec(&(fingerprint, duration, &fast_forward.jumps, areas)).unwrap_or_default())
    }
}

/// Adds each source's first people to the world, and returns their crowds.
fn sample_sources(world: &mut World, script: &Script) -> Result<Vec<u32>, Error> {
    let placed = world.tally().spawned;
    for source in &script.sources {
        let mut made = 0;
        while let Some(time) = source.next_time(made).filter(|_| made < SAMPLES) {
            made += source.emit(world, &script.site, made, time)?;
        }
    }
    let mut crowds: Vec<u32> = world.absent().filter(|it| u64::from(it.number()) > placed).map(Agent::tag).collect();
    crowds.sort_unstable();
    crowds.dedup();
    Ok(crowds)
}

/// An agent's own goal and those that events give it, each with its time.
fn goals_of(agent: &Agent, script: &Script, world: &mut World) -> Result<Vec<(f64, Goal)>, Error> {
    let mut goals = vec![(agent.start(), agent.goal().clone())];
    for happening in &script.timeline {
        if let Change::Goal(audience, errand) = &happening.change
            && audience.includes(agent)
        {
            let mut random = Random::new(world.seed(), agent.number().into(), "check");
            goals.push((happening.time, errand.goal_for(agent, world, &mut random)?));
        }
    }
    goals.retain(|(_, goal)| !goal.destinations().is_empty());
    Ok(goals)
}

struct Trip<'a> {
    agent: &'a Agent,
    goal: Goal,
    time: f64,
    /// By a source, whose people may well be on their way at the end.
    is_sent: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Trouble {
    WalledOff,
    TooWide,
    TooFar,
}

/// How many of one crowd have one trouble, and the first of them.
struct Troubled {
    count: usize,
    first: Agent,
    goal: Vec2,
}

struct Survey<'a> {
    script: &'a Script,
    /// Has the lasting floor, and nobody on it.
    ground: World,
    map: Map,
    end: f64,
    trips: usize,
    troubled: BTreeMap<(Trouble, u32), Troubled>,
    /// A few of the ways that only a thinner body could take.
    squeezes: Vec<Vec<Vec2>>,
}

impl<'a> Survey<'a> {
    fn new(script: &'a Script, map: Map, end: f64) -> Result<Self, Error> {
        let changes = || script.timeline.iter().map(|happening| (happening.time, &happening.change));
        let goes = |index| changes().any(|change| matches!(change.1, Change::RemoveObstacle(it) if it == index));
        let lasting = changes().filter_map(|(time, change)| match change {
            Change::AddObstacle(index, area) if time == 0.0 && !goes(index) => Some(area.clone()),
            _ => None,
        });
        let mut floor = script.site.floor.clone();
        floor.add_obstacles(lasting);
        let ground = World::builder(Registry::default().behaviour("orca")?).floor(floor).router(AStar::default());
        Ok(Self { script, ground: ground.build(), map, end, trips: 0, troubled: BTreeMap::new(), squeezes: Vec::new() })
    }

    fn draw(&mut self, add: impl FnOnce(Map) -> Map) {
        self.map = add(std::mem::take(&mut self.map));
    }

    fn route(&mut self, trip: &Trip, radius: f32) -> Option<Vec<Vec2>> {
        let legs = trip.goal.waypoints().iter().map(std::slice::from_ref).chain([trip.goal.destinations()]);
        legs.into_iter().try_fold(vec![trip.agent.position()], |mut points, places: &[Place]| {
            points.extend(self.ground.plan(*points.last()?, radius, places)?.points);
            Some(points)
        })
    }

    fn walk(&mut self, trip: &Trip, is_shown: bool) {
        let (agent, site) = (trip.agent, &self.script.site);
        self.trips += 1;
        let trouble = if let Some(route) = self.route(trip, agent.radius()) {
            if is_shown {
                let colour = Colour::nth(agent.tag() as usize).opacity(0.6);
                self.draw(|map| map.track(route.iter().map(|&point| site.to_map(point)), colour));
            }
            let length: f32 = route.windows(2).map(|leg| leg[0].distance(leg[1])).sum();
            let arrival = trip.time + f64::from((length - Place::DEFAULT_RADIUS) / agent.preferred_speed());
            if trip.is_sent || agent.preferred_speed() == 0.0 || arrival <= self.end {
                return;
            }
            Trouble::TooFar
        } else if let Some(squeeze) = self.route(trip, THINNEST) {
            self.squeezes.extend((self.squeezes.len() < MOST_ROUTES).then_some(squeeze));
            Trouble::TooWide
        } else {
            Trouble::WalledOff
        };
        let first = || Troubled { count: 0, first: agent.clone(), goal: trip.goal.destinations()[0].centre() };
        self.troubled.entry((trouble, agent.tag())).or_insert_with(first).count += 1;
    }

    fn troubles(&self) -> Vec<Finding> {
        let describe = |(&(trouble, crowd), Troubled { count, first, .. }): (&(Trouble, u32), &Troubled)| {
            let (kind, what) = match trouble {
                Trouble::WalledOff => ("unreachable", "no route, because the goal is walled off".to_owned()),
                Trouble::TooWide => {
                    ("unreachable", format!("no route wide enough for a body of {:.2} m", 2.0 * first.radius()))
                }
                Trouble::TooFar => ("too_far", format!("too far to walk before the run ends at {:.0} s", self.end)),
            };
            let (crowd, [x, y]) = (&self.script.crowds[crowd as usize], self.script.site.to_map(first.position()));
            let message = format!("{count} of {crowd:?}, such as the one at ({x:.2}, {y:.2}): {what}");
            Finding { kind, message, position: Some([x, y]) }
        };
        self.troubled.iter().map(describe).collect()
    }

    /// The gaps that a body cannot pass, first those that stand in somebody's way.
    fn narrow_gaps(&self, radius: f32) -> Vec<Finding> {
        let mut gaps = gaps(self.ground.floor(), radius);
        let steps = || self.squeezes.iter().flat_map(|route| route.windows(2));
        gaps.sort_by_cached_key(|gap| !steps().any(|step| crosses(*gap, [step[0], step[1]])));
        let describe = |&[from, to]: &[Vec2; 2]| {
            let ([x, y], width, body) = (self.script.site.to_map(from.midpoint(to)), from.distance(to), 2.0 * radius);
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

    fn figure(self, findings: &[Finding]) -> Figure {
        let mut map = self.map;
        for (at, name) in self.script.crowds.iter().enumerate() {
            map = map.legend(name, Colour::nth(at));
        }
        let site = &self.script.site;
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
        notes.into_iter().take(2 * MOST_GAPS).fold(Figure::new(&self.script.title).panel(map), Figure::note)
    }
}

/// The places where a corner comes nearer to another wall than a body is wide, with room for one on either side. Each
/// is given by its two ends, and of those close together only the narrowest is kept.
fn gaps(floor: &Floor, radius: f32) -> Vec<[Vec2; 2]> {
    let across = |wall: &Wall| {
        let corner = wall.from;
        floor.walls_near(corner, 2.0 * radius).map(move |other| [corner, floor.walls()[other].nearest(corner)])
    };
    let is_gap = |&[from, to]: &[Vec2; 2]| {
        let (middle, through) = (from.midpoint(to), (to - from).perp().normalize_or_zero());
        (2.0 * THINNEST..2.0 * radius - 1e-4).contains(&from.distance(to))
            && floor.clearance(middle, radius) > 0.45 * from.distance(to)
            && floor.contains(middle)
            && [through, -through].iter().all(|&way| opens_out(floor, middle, way, radius))
    };
    let mut found: Vec<[Vec2; 2]> = floor.walls().iter().flat_map(across).filter(is_gap).collect();
    found.sort_by(|a, b| a[0].distance(a[1]).total_cmp(&b[0].distance(b[1])));
    let mut taken = HashSet::new();
    found.retain(|[from, to]| {
        let cell = (from.midpoint(*to) / (2.0 * radius)).floor().as_ivec2();
        (0..9).all(|at| !taken.contains(&(cell + IVec2::new(at % 3 - 1, at / 3 - 1)))) && taken.insert(cell)
    });
    found
}

/// Whether going straight on from `start` leads to room for a body, ahead or to one side, before it leads to a wall.
fn opens_out(floor: &Floor, start: Vec2, way: Vec2, radius: f32) -> bool {
    let mut point = start;
    while point.distance(start) < GAP_REACH {
        let is_roomy = |free: Vec2| floor.clearance(free, radius) >= 0.99 * radius && (free - start).dot(way) > 0.0;
        if floor.nearest_free(point, radius).is_some_and(is_roomy) {
            return true;
        }
        let next = point + way * radius / 2.0;
        if next == point || !floor.is_clear(point, next, 0.0) {
            break;
        }
        point = next;
    }
    false
}

fn crosses(a: [Vec2; 2], b: [Vec2; 2]) -> bool {
    let parts = |[from, to]: [Vec2; 2], ends: [Vec2; 2]| {
        ends.iter().map(|&end| (to - from).perp_dot(end - from)).product::<f32>() <= 0.0
    };
    parts(a, b) && parts(b, a)
}
