//! One neighbour index for each chart of a building.

use rayon::prelude::*;

use crate::spatial::strips::Index;
use crate::{Agent, Building, Status};

#[derive(Debug)]
pub(crate) struct Indexes {
    by_chart: Vec<Index>,
    /// Everybody's keys in order, if there are several surfaces.
    all: Index,
    is_split: bool,
}

impl Default for Indexes {
    fn default() -> Self {
        Self { by_chart: vec![Index::default()], all: Index::default(), is_split: false }
    }
}

impl Indexes {
    pub(crate) fn rebuild(&mut self, agents: &[Agent], building: &Building) {
        self.by_chart.resize_with(building.chart_count(), Index::default);
        self.is_split = !building.is_one_surface();
        if !self.is_split {
            self.by_chart[0].sort(agents);
            return self.by_chart[0].fill(agents);
        }
        // Sorted once, and dealt out in order.
        self.all.sort(agents);
        self.by_chart.iter_mut().for_each(|index| index.keys.clear());
        for &key in &self.all.keys {
            let agent = &agents[key as u32 as usize];
            if agent.status == Status::Riding {
                continue;
            }
            for chart in building.charts_showing(agent.footing.surface, agent.position) {
                let keys = &mut self.by_chart[chart as usize].keys;
                if keys.last() != Some(&key) {
                    keys.push(key);
                }
            }
        }
        self.by_chart.par_iter_mut().with_min_len(8).for_each(|index| index.fill(agents));
    }

    /// An index that is older than the building's charts stands in for any that it lacks.
    #[inline]
    pub(crate) fn of(&self, chart: u32) -> &Index {
        self.by_chart.get(chart as usize).unwrap_or(&self.all)
    }

    /// Where the agents are in the list that this was built from, in the order of their places in plan.
    pub(crate) fn sources(&self) -> impl Iterator<Item = usize> {
        if self.is_split { &self.all } else { &self.by_chart[0] }.sources()
    }
}
