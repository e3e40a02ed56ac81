//! Sources, whose people are made only when they are due, so that a long run does not fill memory.

use glam::Vec2;
use passerby_core::{Building, LevelId, Random, World};

use super::arrivals::Arrivals;
use super::placement::{Occupancy, Region, Scatter};
use super::{Builder, GoalRule, Party, Template};
use crate::format::SourceEntry;
use crate::problem::{Problem, Under, entry, seconds, within};

#[derive(Debug)]
pub(crate) struct Source {
    template: Template,
    crowd: u32,
    region: Region,
    random: Random,
    arrivals: Arrivals,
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
        region.draw(self.site.floor(template.level()), template.radius.bounds().1 as f32, &mut random.clone())?;
        let start = seconds("start", source.start.unwrap_or(0.0))?;
        Ok(Source {
            template,
            crowd: self.census.crowds.number(&name),
            region,
            random,
            arrivals: Arrivals::new(source, start, Random::new(self.world.seed(), index as u64, "arrivals"))?,
            until: source.until.map_or(Ok(f64::INFINITY), |until| within("until", until, start..=1e8))?,
            count: source.count.map_or(u64::MAX, u64::from),
        })
    }
}

impl Source {
    /// When the next person is due after `made` have been, if any is.
    pub(crate) fn next_time(&self, made: u64) -> Option<f64> {
        Some(self.arrivals.time_of(made)).filter(|&time| made < self.count && time < self.until)
    }

    /// How many people are due by `time` after `made` have been.
    pub(crate) fn overdue(&self, made: u64, time: f64) -> u64 {
        self.arrivals.count_by(time.min(self.until - 1e-9)).min(self.count).saturating_sub(made)
    }

    /// A time after which nobody is due.
    pub(crate) fn last_time(&self) -> f64 {
        self.until.min(self.arrivals.time_for(self.count))
    }

    /// The crowd that its people count in.
    pub(crate) fn crowd(&self) -> u32 {
        self.crowd
    }

    pub(crate) fn goal_rule(&self) -> &GoalRule {
        &self.template.goal_rule
    }

    pub(crate) fn level(&self) -> LevelId {
        self.template.level()
    }

    pub(crate) fn middle(&self) -> Vec2 {
        self.region.middle()
    }

    /// Whether `building` leaves room in its area for the largest of its people.
    pub(crate) fn has_room(&self, building: &Building) -> bool {
        let radius = self.template.radius.bounds().1 as f32;
        self.region.draw(building.floor(self.level()), radius, &mut self.random.clone()).is_ok()
    }

    /// Adds the next party after `made` people, to enter at `time`, and returns it with its size.
    pub(crate) fn emit(&self, world: &mut World, made: u64, time: f64) -> Result<(u64, Party), Problem> {
        let mut random = self.random.fork(made);
        let size =
            (self.template.party_size(&mut random) as u64).min(self.count - made).min(self.arrivals.left_in_load(made));
        let party = (0..size).map(|_| self.template.body(&mut random)).collect();
        let mut taken = Occupancy::new(self.template.radius.bounds().1 as f32);
        let party =
            Scatter::loose(&self.region).place(party, world.building().floor(self.level()), &mut taken, &mut random)?;
        Ok((size, self.template.spawn(world, party, Some(time), &mut random)?))
    }
}
