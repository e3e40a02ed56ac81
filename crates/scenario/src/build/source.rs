//! Sources, whose people are made only when they are due, so that a long run does not fill memory.

use passerby_core::{Random, World};

use super::placement::{Occupancy, Region, Scatter};
use super::{Builder, Site, Template};
use crate::format::SourceEntry;
use crate::problem::{Problem, Under, entry, seconds, within};

#[derive(Debug)]
pub(crate) struct Source {
    template: Template,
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
        template.errand.check()?;
        let region = Region::new(vec![self.site.area(&source.area)?]);
        let random = Random::new(self.world.seed(), index as u64, "source");
        region.draw(&self.site.floor, template.radius.bounds().1 as f32, &mut random.clone())?;
        let start = seconds("start", source.start.unwrap_or(0.0))?;
        Ok(Source {
            template,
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

    /// Adds the next party after `made` people, to enter at `time`, and returns its size.
    pub(crate) fn emit(&self, world: &mut World, site: &Site, made: u64, time: f64) -> Result<u64, Problem> {
        let mut random = self.random.fork(made);
        let size = (self.template.party_size(&mut random) as u64).min(self.count - made);
        let party = (0..size).map(|_| self.template.body(&mut random)).collect();
        let mut taken = Occupancy::new(self.template.radius.bounds().1 as f32);
        let party = Scatter::loose(&self.region).place(party, &site.floor, &mut taken, &mut random)?;
        self.template.spawn(world, party, Some(time), &mut random)?;
        Ok(size)
    }
}
