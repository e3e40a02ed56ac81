//! What the people of one entry have in common, and drawing them from it.

use std::f32::consts::TAU;
use std::sync::Arc;

use passerby_core::{Agent, AgentId, Connector, GroupId, LevelId, Mobility, Random, World, math};
use passerby_journeys::JourneyId;
use passerby_wayfinding::{Sight, Wayfinding};

use super::population::Population;
use super::{Assembled, GoalRule, Personality, Site};
use crate::format::{ConnectorName, Grouping, Knows, Quantity, Traits};
use crate::problem::{Problem, Under, within};

/// How common groups of two, three and four are in the street recordings, roughly.
const USUAL_SIZES: [f64; 3] = [7.0, 2.0, 1.0];
const LARGEST_GROUP: usize = 100;
/// In metres. A parameter of this value is an `f32`, and so a hair less.
const SMALLEST_RADIUS: f64 = 0.01;
/// Half the width of a wheelchair with hands on its wheels, in metres.
const WHEELCHAIR_RADIUS: f64 = 0.38;
const SEATED_HEIGHT: f32 = 1.3;

/// Each exit that people may know with the share who do, and how they look for more.
type Familiarity = (Arc<[(usize, f32)]>, Sight);

/// People who have just been added together, and what is still to be done for them.
#[derive(Debug)]
pub(crate) struct Party {
    pub(crate) members: Vec<AgentId>,
    pub(crate) journey: Option<JourneyId>,
    knows: Option<Familiarity>,
}

impl Party {
    /// Once any journey has started, since that keeps their own goal for its end.
    pub(crate) fn find_way(&self, world: &mut World, wayfinding: &mut Wayfinding) -> Result<(), Problem> {
        let Some((known, sight)) = &self.knows else { return Ok(()) };
        for &id in &self.members {
            let chance = Random::new(world.seed(), world.agent(id).map_or(0, Agent::number).into(), "knows");
            let known = known.iter().filter(|&&(exit, share)| chance.fork(exit as u64).unit() < share);
            wayfinding.add(world, id, known.map(|known| known.0), *sight)?;
        }
        Ok(())
    }

    pub(crate) fn must_find_way(&self) -> bool {
        self.knows.is_some()
    }
}

#[derive(Clone, Debug)]
pub(super) struct Template {
    blank: Agent,
    pub(super) goal_rule: GoalRule,
    speed: Quantity,
    population: Option<Population>,
    spacing: Option<Quantity>,
    /// With whether they face any way meanwhile.
    delay: Option<(Quantity, bool)>,
    pub(super) personality: Option<Personality>,
    pub(super) radius: Quantity,
    height: Quantity,
    /// `None` if they know every exit.
    knows: Option<Familiarity>,
    start: Quantity,
    /// How common it is to walk alone, in twos, in threes and so on.
    party_sizes: Vec<f64>,
}

impl Template {
    pub(super) fn new(
        blank: Agent,
        traits: &Traits,
        goal_rule: GoalRule,
        behaviour: &Assembled,
    ) -> Result<Self, Problem> {
        if traits.population.is_some() && (traits.speed.is_some() || traits.personality.is_some()) {
            let cause = "sets the speed, and cannot be given together with `speed` or `personality`";
            return Err(Problem::at("population", cause));
        }
        let mut blank = blank.with_behaviour(behaviour.id);
        blank = traits.activity.map(Into::into).into_iter().fold(blank, Agent::with_activity);
        if let Some(heading) = traits.heading {
            let heading = within("heading", heading, -360.0..=360.0)? as f32;
            blank = blank.with_heading(math::direction(heading.to_radians()));
        }
        let speed = traits.speed.unwrap_or(Quantity::Fixed(Agent::DEFAULT_SPEED.into()));
        let is_seated = traits.wheelchair == Some(true);
        let usual = if is_seated { WHEELCHAIR_RADIUS } else { f64::from(behaviour.radius).max(SMALLEST_RADIUS) };
        let usual_height = if is_seated { SEATED_HEIGHT } else { Agent::DEFAULT_HEIGHT };
        let radius = traits.radius.unwrap_or(Quantity::Fixed(usual));
        let delay = traits.delay.map(|delay| delay.between("delay", 0.0, 1e8));
        Ok(Self {
            blank,
            goal_rule,
            population: traits.population.as_deref().map(Population::named).transpose().under("population")?,
            spacing: traits.spacing.map(|spacing| spacing.between("spacing", 0.5, 4.0)).transpose()?,
            delay: delay.transpose()?.map(|delay| (delay, traits.heading.is_none())),
            speed: speed.between("speed", 0.0, 100.0)?,
            personality: Personality::new(traits)?,
            radius: radius.between("radius", SMALLEST_RADIUS, 10.0)?,
            height: traits.height.unwrap_or(Quantity::Fixed(usual_height.into())).between("height", 0.3, 2.9)?,
            knows: None,
            start: Quantity::Fixed(0.0),
            party_sizes: Vec::new(),
        })
    }

    pub(super) fn read_knows(&mut self, traits: &Traits, site: &Site, behaviour: &Assembled) -> Result<(), Problem> {
        let shares: Vec<(&String, f64)> = match &traits.knows {
            None => return Ok(()),
            Some(Knows::Exits(names)) => names.iter().map(|name| (name, 1.0)).collect(),
            Some(Knows::Shares(shares)) => shares.iter().map(|(name, &share)| (name, share)).collect(),
        };
        let read =
            |(name, share): (&String, f64)| Ok((site.exit_number(name)?, within(name, share, 0.0..=1.0)? as f32));
        let known = shares.into_iter().map(read).collect::<Result<_, Problem>>().under("knows")?;
        self.knows = Some((known, if behaviour.eye.is_some() { Sight::Eye } else { Sight::Lines }));
        Ok(())
    }

    pub(super) fn level(&self) -> LevelId {
        self.blank.level()
    }

    pub(super) fn starting(self, start: Option<Quantity>) -> Result<Self, Problem> {
        Ok(Self { start: start.unwrap_or(self.start).between("start", 0.0, 1e8)?, ..self })
    }

    pub(super) fn in_groups(self, grouping: Option<&Grouping>) -> Result<Self, Problem> {
        let Some(grouping) = grouping else { return Ok(self) };
        if self.blank.group().is_some() {
            return Err(Problem::at("groups", "cannot be given together with `group`"));
        }
        let share = within("share", grouping.share, 0.0..=1.0).under("groups")?;
        let sizes = grouping.sizes.as_deref().unwrap_or(&USUAL_SIZES);
        let people: f64 = sizes.iter().zip(2..).map(|(weight, size)| weight * f64::from(size)).sum();
        if sizes.len() >= LARGEST_GROUP || sizes.iter().any(|&weight| weight < 0.0) || !people.is_normal() {
            let cause = format!("must be weights for groups of 2 up to {LARGEST_GROUP}, none negative and not all 0");
            return Err(Problem::at("groups.sizes", cause));
        }
        let party_sizes = std::iter::once(1.0 - share).chain(sizes.iter().map(|weight| weight * share / people));
        Ok(Self { party_sizes: party_sizes.collect(), ..self })
    }

    /// How many come together next.
    pub(super) fn party_size(&self, random: &mut Random) -> usize {
        let mut rest = f64::from(random.unit()) * self.party_sizes.iter().sum::<f64>();
        let reached = |weight: &f64| {
            rest -= weight;
            rest < 0.0
        };
        self.party_sizes.iter().position(reached).map_or(1, |index| index + 1)
    }

    /// Somebody with a size and a speed, and no place yet.
    pub(super) fn body(&self, random: &mut Random) -> Agent {
        let body = self.blank.clone().with_radius(self.radius.draw(random) as f32);
        let body = match self.population {
            Some(population) => population.draw(body, random),
            None => body.with_speed(self.speed.draw(random) as f32),
        };
        self.spacing.into_iter().fold(body, |body, spacing| body.with_spacing(spacing.draw(random) as f32))
    }

    /// Adds people who have their places and come together, at `time` or else at the entry's own start.
    pub(super) fn spawn(
        &self,
        world: &mut World,
        party: Vec<Agent>,
        time: Option<f64>,
        random: &mut Random,
    ) -> Result<Party, Problem> {
        let start = time.unwrap_or_else(|| self.start.draw(random));
        // Clear of the named groups, which count from 1.
        let group = (party.len() > 1).then(|| GroupId(1_000_000_000 + (world.tally().spawned % 1_000_000_000) as u32));
        let mut shared_goal = None;
        let (seed, first) = (world.seed(), world.tally().spawned + 1);
        let temper = self.personality.map(|personality| personality.temper(seed, first, party.len())).transpose()?;
        // Drawn apart, so that a delay changes nothing else about anybody.
        let (mut chance, mut members) = (Random::new(seed, first, "delay"), Vec::new());
        let delay = self.delay.map(|(delay, faces_any_way)| (delay.draw(&mut chance) as f32, faces_any_way));
        for mut member in party {
            if let Some((delay, faces_any_way)) = delay.filter(|delay| delay.0 > 0.0) {
                let heading = faces_any_way.then(|| math::direction(chance.between(0.0, TAU)));
                member = heading.into_iter().fold(member.with_delay(delay), Agent::with_heading);
            }
            let height = self.height.draw(&mut Random::new(seed, world.tally().spawned, "height")) as f32;
            member = member.with_height(height.clamp(0.3, 2.9));
            let member = temper.into_iter().fold(member, |member, temper| temper.apply(member));
            let goal = match shared_goal.take() {
                Some(goal) => goal,
                None => self.goal_rule.goal_for(&member, world, random)?,
            };
            shared_goal = (group.is_some() && !self.goal_rule.is_personal()).then(|| goal.clone());
            let id =
                world.spawn(group.into_iter().fold(member, Agent::with_group).with_goal(goal).with_start(start))?;
            members.push(id);
        }
        Ok(Party { members, journey: self.goal_rule.journey, knows: self.knows.clone() })
    }
}

pub(super) fn mobility(traits: &Traits) -> Mobility {
    let avoided = traits.avoid.iter().flatten().map(|name| match name {
        ConnectorName::Stair => Connector::Stair,
        ConnectorName::Ramp => Connector::Ramp,
        ConnectorName::Escalator => Connector::Escalator,
        ConnectorName::Lift => Connector::Lift,
    });
    let own = if traits.wheelchair == Some(true) { Mobility::wheelchair() } else { Mobility::default() };
    avoided.fold(own, Mobility::avoiding)
}
