//! Goals, as far as they can be settled before it is known who is sent.

use std::sync::Arc;

use glam::Vec2;
use passerby_core::{Agent, Floor, Goal, LevelId, Place, Random, Trip, World};
use passerby_journeys::JourneyId;

use super::Site;
use super::placement::Region;
use crate::format::{Target, TargetWord, Traits};
use crate::problem::{Problem, Under, within};

/// How many random goals are drawn in search of one that can be reached.
const TRIES: usize = 12;

/// What comes before a goal: plain waypoints, or else a journey.
pub(super) type Way = (Vec<Place>, Option<JourneyId>);

#[derive(Clone, Debug)]
enum Rule {
    Nowhere,
    AnyOf(Vec<Place>),
    /// Across this centre, once the crowd's circle has given it.
    Opposite(Option<Vec2>),
    Shift(Vec2),
    Within(Region),
}

#[derive(Clone, Debug)]
pub(crate) struct GoalRule {
    rule: Rule,
    radius: f32,
    level: LevelId,
    waypoints: Vec<Place>,
    /// Instead of waypoints.
    pub(crate) journey: Option<JourneyId>,
    stay: bool,
    /// The area that those who come to stay in it fill, in place of walking to a random point.
    filled: Option<Place>,
    /// Where random goals are drawn, if not on the floor as it is: an obstacle may cover all of them for a time.
    bare_floor: Option<Arc<Floor>>,
}

impl GoalRule {
    /// For people who start on `own_level`, and go by these waypoints or on this journey first.
    pub(super) fn new(traits: &Traits, site: &Site, own_level: LevelId, way: Way) -> Result<Self, Problem> {
        let level = match (&traits.goal_level, &traits.goal) {
            (Some(_), None) => {
                return Err(Problem::at("goal_level", "needs a `goal`; an exit has a `level` of its own"));
            }
            (Some(name), _) => site.named_level(Some(name)).under("goal_level")?,
            (None, _) => own_level,
        };
        let radius = traits.goal_radius.unwrap_or(Place::DEFAULT_RADIUS.into());
        let radius = within("goal_radius", radius, 0.0..=1e4)? as f32;
        let rule = match (&traits.goal, &traits.exit) {
            (Some(_), Some(_)) => return Err(Problem::at("exit", "cannot be given together with `goal`")),
            (Some(target), None) => rule_for(target, radius, site, level).under("goal")?,
            (None, Some(names)) => Rule::AnyOf(exits(names.as_slice(), site).under("exit")?),
            (None, None) if site.exits.is_empty() => Rule::Nowhere,
            (None, None) => Rule::AnyOf(site.exits.iter().map(|exit| exit.1.clone()).collect()),
        };
        if matches!(rule, Rule::Nowhere) && !way.0.is_empty() {
            return Err(Problem::at("via", "needs a `goal` or an `exit` to lead to"));
        }
        let stay = traits.stay.unwrap_or(false);
        let filled = match &traits.goal {
            Some(Target::Within { area }) if stay && traits.goal_radius.is_none() => {
                Some(Place::area(site.area(area)?).on(level))
            }
            _ => None,
        };
        let ((waypoints, journey), bare_floor) = (way, site.levels[level.index()].bare_floor.clone());
        Ok(Self { rule, radius, level, waypoints, journey, stay, filled, bare_floor })
    }

    pub(crate) fn leads_somewhere(&self) -> bool {
        !matches!(self.rule, Rule::Nowhere) || self.journey.is_some()
    }

    pub(super) fn set_centre(&mut self, centre: Vec2) {
        if let Rule::Opposite(slot) = &mut self.rule {
            *slot = Some(centre);
        }
    }

    /// Refuses a rule that needs a circle and has none.
    pub(super) fn check(&self) -> Result<(), Problem> {
        match self.rule {
            Rule::Opposite(None) => Err(Problem::at("goal", "can be \"opposite\" only for a crowd on a `circle`")),
            _ => Ok(()),
        }
    }

    /// Whether each member of a group has a goal of its own, beside the others'.
    pub(super) fn is_personal(&self) -> bool {
        matches!(self.rule, Rule::Opposite(_) | Rule::Shift(_))
    }

    pub(crate) fn goal_for(&self, agent: &Agent, world: &World, random: &mut Random) -> Result<Goal, Problem> {
        self.check()?;
        let disc = |centre: Vec2| Goal::new(Place::disc(centre, self.radius).on(self.level));
        let goal = match &self.rule {
            Rule::Nowhere | Rule::Opposite(None) => return Ok(Goal::default()),
            Rule::AnyOf(places) => Goal::any_of(places.iter().cloned()),
            Rule::Opposite(Some(centre)) => disc(2.0 * *centre - agent.position()),
            Rule::Shift(shift) => disc(agent.position() + *shift),
            Rule::Within(region) => {
                let point = self.reachable_point(region, agent, world, random).under("goal")?;
                let filled =
                    self.filled.clone().filter(|area| !area.contains(agent.position()) || agent.level() != self.level);
                filled.map_or_else(|| disc(point), Goal::new)
            }
        };
        let goal = self.waypoints.iter().cloned().fold(goal, Goal::via);
        Ok(if self.stay { goal.and_stay() } else { goal })
    }

    fn reachable_point(
        &self,
        region: &Region,
        agent: &Agent,
        world: &World,
        random: &mut Random,
    ) -> Result<Vec2, Problem> {
        let (mut point, from, radius) = (Vec2::ZERO, agent.position(), agent.radius());
        let (floor, trip) = (world.building().floor(self.level), Trip::from(agent));
        let is_reachable = |point| world.can_make_trip(&trip, &Place::disc(point, self.radius).on(self.level));
        for _ in 0..TRIES {
            point = region.draw(self.bare_floor.as_deref().unwrap_or(floor), radius, random)?;
            if is_reachable(point) {
                return Ok(point);
            }
        }
        // Someone in a closed yard is very unlikely to draw a point in it from the whole floor.
        for nearer in region.shrinking_round(from) {
            let Ok(drawn) = nearer.draw(floor, radius, random) else { continue };
            point = drawn;
            if is_reachable(point) {
                break;
            }
        }
        Ok(point)
    }
}

fn rule_for(target: &Target, radius: f32, site: &Site, level: LevelId) -> Result<Rule, Problem> {
    Ok(match target {
        Target::Point(point) => {
            Rule::AnyOf(vec![Place::disc(site.near_floor(level, point.0, radius)?, radius).on(level)])
        }
        Target::Word(TargetWord::None) => Rule::Nowhere,
        Target::Word(TargetWord::Opposite) => Rule::Opposite(None),
        Target::Word(TargetWord::Random) if site.floor(level).is_open() => {
            return Err(Problem::at("", "cannot be \"random\" on open ground: give { area = ... }"));
        }
        Target::Word(TargetWord::Random) => Rule::Within(Region::floor(&site.levels[level.index()])),
        Target::Within { area } => Rule::Within(Region::new(vec![site.area(area)?])),
        Target::Shift { shift } => Rule::Shift(Vec2::new(shift.0[0] as f32, shift.0[1] as f32)),
    })
}

pub(super) fn exits(names: &[String], site: &Site) -> Result<Vec<Place>, Problem> {
    if names.is_empty() {
        return Err(Problem::at("", "must name at least one exit"));
    }
    names.iter().map(|name| Ok(site.exits[site.exit_number(name)?].1.clone())).collect()
}
