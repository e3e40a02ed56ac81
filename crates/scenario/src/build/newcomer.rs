//! People and goals that a host brings during a run. They are read by the rules of the file.

use glam::Vec2;
use passerby_core::{Agent, GroupId, Random, World};
use serde::Deserialize;

use super::site::ON_THE_WALL;
use super::{GoalRule, Party, Setup, Template};
use crate::format::{AgentEntry, Names, Quantity, Target, Traits, Waypoint};
use crate::problem::{Problem, Under};

/// The crowd of those whose entry names none.
pub(super) const LISTED_CROWD: &str = "agents";
/// Groups that the file does not name are numbered from here, clear of its own and of those that it draws.
const FIRST_NEW_GROUP: u32 = 1 << 31;

/// An `[[agent]]` entry that has been checked.
pub(crate) struct Newcomer {
    template: Template,
    position: Vec2,
}

impl Newcomer {
    pub(crate) fn new(entry: &AgentEntry, setup: &Setup, world: &World) -> Result<Self, Problem> {
        let (traits, site) = (entry.traits(), &setup.site);
        // A checkpoint holds no behaviours and no names, so a newcomer can bring none.
        let behaviour = setup.behaviours.iter().find(|behaviour| behaviour.is_for(&traits)).ok_or_else(|| {
            let key = if traits.model.is_some() { "model" } else { "params" };
            Problem::at(key, "must be as in one of the scenario's own entries, once the run has begun")
        })?;
        let crowd = entry.crowd.as_deref().unwrap_or(LISTED_CROWD);
        let tag = setup.crowds.iter().position(|name| name == crowd);
        let tag = tag.or((crowd == LISTED_CROWD).then_some(setup.crowds.len())).ok_or_else(|| {
            Problem::unknown("crowd or source", crowd, setup.crowds.iter().map(String::as_str)).under("crowd")
        })?;
        let group = traits.group.as_deref().map(|name| {
            let new = || FIRST_NEW_GROUP | crc32fast::hash(name.as_bytes());
            GroupId(setup.groups.0.get(name).map_or_else(new, |number| number + 1))
        });
        let level = site.level(traits.level.as_deref())?;
        let via = setup.itineraries.read(traits.via.as_deref().unwrap_or_default(), site, level)?;
        let blank = super::blank(&traits, site, level, (crowd, tag as u32), group);
        let template = Template::new(blank, &traits, GoalRule::new(&traits, site, level, via)?, behaviour)?;
        let mut template = template.starting(entry.start.or(Some(Quantity::Fixed(world.time()))))?;
        template.personality.iter_mut().try_for_each(|personality| personality.pace_by(behaviour))?;
        template.read_knows(&traits, site, behaviour)?;
        template.goal_rule.check()?;
        let position = site.on_floor(level, entry.position.0).under("position")?;
        let floor = world.building().floor(level);
        if !floor.contains(position) && floor.clearance(position, 1.0) >= ON_THE_WALL {
            return Err(Problem::at("position", "is in an obstacle"));
        }
        Ok(Self { template, position })
    }

    pub(crate) fn spawn(&self, world: &mut World) -> Result<Party, Problem> {
        let mut random = Random::new(world.seed(), world.tally().spawned, "listed agent");
        let body = self.template.body(&mut random).with_position(self.position);
        self.template.spawn(world, vec![body], None, &mut random)
    }
}

/// The keys of an `[[agent]]` entry that can be given again.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub(crate) struct Redirection {
    goal: Option<Target>,
    goal_level: Option<String>,
    goal_radius: Option<f64>,
    exit: Option<Names>,
    via: Option<Vec<Waypoint>>,
    stay: Option<bool>,
    speed: Option<Quantity>,
}

impl Redirection {
    pub(crate) fn speed(&self) -> Result<Option<Quantity>, Problem> {
        self.speed.map(|speed| speed.between("speed", 0.0, 100.0)).transpose()
    }

    /// `None` if the agent keeps its goal.
    pub(crate) fn goal_rule(&self, agent: &Agent, setup: &Setup) -> Result<Option<GoalRule>, Problem> {
        let Self { goal, goal_level, goal_radius, exit, via, stay, .. } = self;
        if goal.is_none() && exit.is_none() && via.is_none() {
            let needs_one = goal_level.is_some() || goal_radius.is_some() || stay.is_some();
            return if needs_one { Err(Problem::at("", "needs a `goal`, an `exit` or a `via`")) } else { Ok(None) };
        }
        let (goal, goal_level, exit) = (goal.clone(), goal_level.clone(), exit.clone());
        let traits = Traits { goal, goal_level, exit, goal_radius: *goal_radius, stay: *stay, ..Traits::default() };
        let level = agent.level();
        let via = setup.itineraries.read(via.as_deref().unwrap_or_default(), &setup.site, level)?;
        GoalRule::new(&traits, &setup.site, level, via).map(Some)
    }
}
