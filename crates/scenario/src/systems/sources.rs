//! Sources, which spawn people during a run.

use std::sync::Arc;

use passerby_core::Error;
use passerby_journeys::Journeys;
use passerby_run::{Run, System};
use passerby_wayfinding::Wayfinding;

use super::Timeline;
use crate::build::{Party, Setup};
use crate::problem::{Problem, entry};
use crate::{MAX_AGENTS, PUNCTUALITY};

/// While strangers may come, a jump stops this often for them to look round, in seconds.
const LOOKS_IN_A_JUMP: f64 = 2.0;

pub(crate) struct Sources {
    setup: Arc<Setup>,
    /// How many people each has made.
    pub(crate) made: Vec<u64>,
    /// For each, the revision of the floor on which it last found no room, so that it does not look again.
    covered: Vec<Option<u64>>,
}

impl Sources {
    pub(super) fn new(setup: Arc<Setup>) -> Self {
        Self { made: vec![0; setup.sources.len()], covered: vec![None; setup.sources.len()], setup }
    }

    /// How many are due from sources that obstacles cover.
    pub(crate) fn held_back(&self, run: &Run) -> u64 {
        let covered = (0..self.made.len()).filter(|&index| self.is_covered(index, run));
        covered.map(|index| self.setup.sources[index].overdue(self.made[index], run.time() + PUNCTUALITY)).sum()
    }

    fn is_covered(&self, source: usize, run: &Run) -> bool {
        self.covered[source] == Some(run.world().building().revision())
    }

    /// The source that is due first, and when, leaving out those that obstacles cover.
    fn next(&self, run: &Run) -> Option<(usize, f64)> {
        let free = (0..self.made.len()).filter(|&index| !self.is_covered(index, run));
        let due = free.filter_map(|index| Some((index, self.setup.sources[index].next_time(self.made[index])?)));
        due.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// Makes the people who are due at or before `time`. Each waits in the world for its own moment.
    fn send(&mut self, run: &mut Run, time: f64) -> Result<(), Error> {
        let before = run.world().tally().spawned;
        while let Some((index, due)) = self.next(run).filter(|next| next.1 <= time + PUNCTUALITY) {
            let (source, world) = (&self.setup.sources[index], run.world_mut());
            if world.tally().spawned - world.tally().left >= MAX_AGENTS as u64 {
                let cause = format!("has made more than the {MAX_AGENTS} people that a world may hold");
                return Err(Problem::at("", cause).under(entry("source", index)).into());
            }
            let has_changed = world.building().revision() != self.setup.site.building.revision();
            match source.emit(world, self.made[index], due) {
                Ok((size, party)) => {
                    self.made[index] += size;
                    Self::set_off(&party, run)?;
                }
                // An obstacle has come since the source was checked.
                Err(Problem::At { key, .. }) if key == "area" && has_changed => {
                    self.covered[index] = Some(run.world().building().revision());
                }
                Err(problem) => return Err(problem.under(entry("source", index)).into()),
            }
        }
        if run.world().tally().spawned > before {
            run.with_system(|timeline: &mut Timeline, run| timeline.tell_newcomers(run, before as u32))?;
        }
        Ok(())
    }

    /// Starts the journey and the wayfinding of people who have just been added.
    pub(crate) fn set_off(party: &Party, run: &mut Run) -> Result<(), Error> {
        if let Some(journey) = party.journey {
            run.with_system(|journeys: &mut Journeys, run| journeys.start(run.world_mut(), &party.members, journey))?;
        }
        run.with_system(|wayfinding: &mut Wayfinding, run| Ok(party.find_way(run.world_mut(), wayfinding)?))
    }
}

impl System for Sources {
    const NAME: &'static str = "sources";
    type Saved = Vec<u64>;

    fn update(&mut self, run: &mut Run) -> Result<(), Error> {
        self.send(run, run.time())?;
        // An obstacle that goes now may have held some back.
        run.with_system(Timeline::update)?;
        self.send(run, run.time())
    }

    fn next_change(&self, run: &Run) -> Option<f64> {
        self.next(run).filter(|_| self.setup.has_strangers).map(|_| run.time() + LOOKS_IN_A_JUMP)
    }

    fn is_at_rest(&self, run: &Run) -> bool {
        let may_be_uncovered = run.system::<Timeline>().is_some_and(|timeline| timeline.next_change(run).is_some());
        self.next(run).is_none() && !(may_be_uncovered && self.held_back(run) > 0)
    }

    fn save(&self) -> Vec<u64> {
        self.made.clone()
    }

    fn restore(&mut self, made: Vec<u64>) -> Result<(), Error> {
        if made.len() != self.made.len() {
            return Err(Error::invalid("source", "was saved from another scenario"));
        }
        self.made = made;
        Ok(())
    }

    fn begin_jump(&mut self, run: &mut Run, until: f64) -> Result<bool, Error> {
        self.send(run, until).map(|()| false)
    }
}
