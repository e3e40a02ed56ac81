//! What is to happen during the run, in order of time.

use passerby_core::{Agent, LevelId, Polygon};

use super::site::height_of;
use super::{Builder, GoalRule};
use crate::format::{EventEntry, File, ObstacleEntry, Quantity, Traits};
use crate::problem::{Problem, Under, entry, seconds, within};

#[derive(Debug)]
pub(crate) struct TimedChange {
    pub(crate) time: f64,
    pub(crate) change: Change,
}

#[derive(Debug)]
pub(crate) enum Change {
    /// Obstacles go by their index in the file, and may have a height.
    AddObstacle(usize, LevelId, Polygon, Option<f32>),
    RemoveObstacle(usize, LevelId),
    Goal(Recipients, GoalRule),
    Speed(Recipients, Quantity),
}

/// Whom a change is for.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Recipients {
    Everybody,
    Crowd(u32),
    Agent(u32),
}

impl Recipients {
    pub(crate) fn includes(self, agent: &Agent) -> bool {
        match self {
            Self::Everybody => true,
            Self::Crowd(crowd) => agent.tag() == crowd,
            Self::Agent(number) => agent.number() == number,
        }
    }
}

impl Builder<'_> {
    pub(super) fn timeline(&self, file: &File) -> Result<Vec<TimedChange>, Problem> {
        let mut timeline = Vec::new();
        for (index, obstacle) in file.obstacle.iter().enumerate() {
            timeline.extend(self.coming_and_going(obstacle, index).under(entry("obstacle", index))?);
        }
        for (index, event) in file.event.iter().enumerate() {
            let changes = self.changes(event, file).under(entry("event", index))?;
            timeline.extend(changes.into_iter().map(|change| TimedChange { time: event.at, change }));
        }
        timeline.sort_by(|a, b| a.time.total_cmp(&b.time));
        Ok(timeline)
    }

    fn coming_and_going(&self, obstacle: &ObstacleEntry, index: usize) -> Result<Vec<TimedChange>, Problem> {
        if obstacle.from.is_none() && obstacle.until.is_none() {
            return Ok(Vec::new());
        }
        let from = seconds("from", obstacle.from.unwrap_or(0.0))?;
        let level = self.site.level(obstacle.level.as_deref())?;
        let change = Change::AddObstacle(index, level, self.site.area(&obstacle.area)?, height_of(obstacle)?);
        let until = obstacle.until.map(|until| within("until", until, from..=1e8)).transpose()?;
        let going = until.map(|time| TimedChange { time, change: Change::RemoveObstacle(index, level) });
        Ok([TimedChange { time: from, change }].into_iter().chain(going).collect())
    }

    fn changes(&self, event: &EventEntry, file: &File) -> Result<Vec<Change>, Problem> {
        seconds("at", event.at)?;
        let (recipients, mut changes) = (self.recipients(event, file)?, Vec::new());
        let EventEntry { goal_radius, stay, .. } = *event;
        if event.goal.is_some() || event.exit.is_some() {
            let (goal, goal_level, exit) = (event.goal.clone(), event.goal_level.clone(), event.exit.clone());
            let traits = Traits { goal, goal_level, exit, goal_radius, stay, ..Traits::default() };
            let goal_rule = GoalRule::new(&traits, &self.site, LevelId::default(), Default::default())?;
            goal_rule.check()?;
            changes.push(Change::Goal(recipients, goal_rule));
        } else if goal_radius.is_some() || event.goal_level.is_some() || stay.is_some() || event.speed.is_none() {
            return Err(Problem::at("", "needs a `goal` or an `exit`, or else only a `speed`"));
        }
        if let Some(speed) = event.speed {
            changes.push(Change::Speed(recipients, speed.between("speed", 0.0, 100.0)?));
        }
        Ok(changes)
    }

    fn recipients(&self, event: &EventEntry, file: &File) -> Result<Recipients, Problem> {
        match (event.agent, &event.crowd) {
            (Some(_), Some(_)) => Err(Problem::at("crowd", "cannot be given together with `agent`")),
            (Some(number), None) => {
                let highest = if file.source.is_empty() { self.world.tally().spawned as f64 } else { u32::MAX.into() };
                within("agent", number.into(), 1.0..=highest).map(|_| Recipients::Agent(number))
            }
            (None, Some(name)) => self.census.crowds.known(name).map(Recipients::Crowd).under("crowd"),
            (None, None) => Ok(Recipients::Everybody),
        }
    }
}
