//! Sources, whose people are made only when they are due, so that a long run does not fill memory.

use glam::Vec2;
use passerby_core::{Floor, Random, World};

use super::placement::{Occupancy, Region, Scatter};
use super::{Builder, GoalRule, Template};
use crate::format::SourceEntry;
use crate::problem::{Problem, Under, entry, seconds, within};

#[derive(Debug)]
pub(crate) struct Source {
    template: Template,
    crowd: u32,
    region: Region,
    random: Random,
    rate: f64,
    start: f64,
    until: f64,
    count: u64,
}

impl Builder<'_> {
    pub(super) fn sources(&mut self, sources: &[SourceEntry]) -> Result<Vec<Source>, Problem> {
        sources.iter().enumerate().map(|(index, it)| self.source(it, index).under(entry("source", index))).collect()
    }

    fn source(&mut self, source: &SourceEntry, index: usize) -> Result<Source, Problem> {
        let name = source.name.clone().unwrap_or_else(|| format!("source {}", index + 1));
        let template = self.template(&source.traits(), &name)?.in_groups(source.groups.as_ref())?;
        template.goal_rule.check()?;
        let region = Region::new(vec![self.site.area(&source.area)?]);
        let random = Random::new(self.world.seed(), index as u64, "source");
        region.draw(&self.site.floor, template.radius.bounds().1 as f32, &mut random.clone())?;
        let start = seconds("start", source.start.unwrap_or(0.0))?;
        Ok(Source {
            template,
            crowd: self.crowds.number(&name),
            region,
            random,
            rate: within("rate", source.rate, 1e-6..=1e4)?,
            start,
            until: source.until.map_or(Ok(f64::INFINITY), |until| within("until", until, start..=1e8))?,
            count: source.count.map_or(u64::MAX, u64::from),
        })
    }
}

impl Source {
    /// When the next person is due after `made` have been, if any is.
    pub(crate) fn next_time(&self, made: u64) -> Option<f64> {
        Some(self.start + made as f64 / self.rate).filter(|&time| made < self.count && time < self.until)
    }

    /// How many people are due by `time` after `made` have been.
    pub(crate) fn overdue(&self, made: u64, time: f64) -> u64 {
        let due = ((time - self.start) * self.rate + 1.0).min(((self.until - self.start) * self.rate).ceil());
        (due as u64).min(self.count).saturating_sub(made)
    }

    /// A time after which nobody is due.
    pub(crate) fn last_time(&self) -> f64 {
        self.until.min(self.start + self.count as f64 / self.rate)
    }

    /// The crowd that its people count in.
    pub(crate) fn crowd(&self) -> u32 {
        self.crowd
    }

    pub(crate) fn goal_rule(&self) -> &GoalRule {
        &self.template.goal_rule
    }

    pub(crate) fn middle(&self) -> Vec2 {
        self.region.middle()
    }

    /// Whether `floor` leaves room in its area for the largest of its people.
    pub(crate) fn has_room(&self, floor: &Floor) -> bool {
        self.region.draw(floor, self.template.radius.bounds().1 as f32, &mut self.random.clone()).is_ok()
    }

    /// Adds the next party after `made` people, to enter at `time`, and returns its size.
    pub(crate) fn emit(&self, world: &mut World, made: u64, time: f64) -> Result<u64, Problem> {
        let mut random = self.random.fork(made);
        let size = (self.template.party_size(&mut random) as u64).min(self.count - made);
        let party = (0..size).map(|_| self.template.body(&mut random)).collect();
        let mut taken = Occupancy::new(self.template.radius.bounds().1 as f32);
        let party = Scatter::loose(&self.region).place(party, world.floor(), &mut taken, &mut random)?;
        self.template.spawn(world, party, Some(time), &mut random)?;
        Ok(size)
    }
}
