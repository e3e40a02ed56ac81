//! How a run went.

use passerby_core::Status;
use passerby_files::Point;
use serde::Serialize;

use super::outcomes::Fate;
use super::{ExitUse, Outcome, OutcomeKind, Simulation};
use crate::systems::Sources;

/// A summary names at most this many people.
const MOST_STRAGGLERS: usize = 10;

/// How a run has gone so far. Times are in seconds.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The scenario's steering model.
    pub steering: &'static str,
    /// The scenario's perception.
    pub perception: &'static str,
    /// The preset of the model, which says how much the manners may do.
    pub preset: &'static str,
    /// The seed.
    pub seed: u64,
    /// The time reached.
    pub time: f64,
    /// Everyone listed, placed or sent by a source.
    pub agents: u64,
    /// Those who have reached their goal, and have not been given a new one since.
    pub arrived: u64,
    /// Those of them who have passed an exit.
    pub evacuated: u64,
    /// What has become of everybody.
    pub outcomes: Vec<Outcome>,
    /// When the last arrival was.
    pub last_arrival: Option<f64>,
    /// The mean time from entering to arriving.
    pub mean_travel_time: Option<f64>,
    /// The longest.
    pub longest_travel_time: Option<f64>,
    /// How many have left by each exit and when, in the order of the plan and then of the file.
    pub exits: Vec<ExitUse>,
    /// Bumps, each counted once.
    pub bumps: u64,
    /// Times that a model returned something that is not a number.
    pub faults: u64,
    /// People who have not entered yet.
    pub waiting: u64,
    /// People who are still on their way and getting on, or waiting for something on it that will come.
    pub walking: u64,
    /// People who are blocked other than at a door, have no route, or whose model has failed.
    pub stuck: u64,
    /// The first few of those.
    pub stragglers: Vec<Straggler>,
    /// Of the steps of people under way, the share in which manners turned the
    /// velocity that the model asked for by more than 10 degrees, or raised its speed by more than a tenth.
    pub overruled: f64,
    /// The share in which they cut its speed by more than a tenth.
    pub slowed: f64,
    /// The people on the floor, summed over the frames stepped since the start or the checkpoint.
    pub agent_steps: u64,
    /// The wall time that those steps took.
    pub step_seconds: f64,
    /// What the perceptions decided by themselves, such as which back end `"auto"` took.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
}

/// Someone who is stuck.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Straggler {
    /// The agent's number.
    pub id: u32,
    /// Where it is.
    pub position: Point,
    /// The name of its level, if the scenario has levels.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub level: Option<String>,
    /// Why, in words.
    pub reason: &'static str,
}

fn why_stuck(fate: &Fate) -> Option<&'static str> {
    match (fate.kind, fate.agent.status()) {
        (OutcomeKind::Trapped, _) => Some("has no route: its goal is walled off, or every gap is too narrow"),
        (OutcomeKind::Stuck, Status::Faulted) => Some("has a model that returns something that is not a number"),
        (OutcomeKind::Stuck, _) => Some("has made no headway for ten seconds"),
        _ => None,
    }
}

impl Simulation {
    /// How the run has gone so far.
    pub fn summary(&self) -> Summary {
        let (world, arrivals, model) = (self.world(), &self.arrivals, &self.setup.behaviours[0]);
        let straggler = |fate: &Fate| {
            let (agent, reason, site) = (fate.agent, why_stuck(fate)?, &self.setup.site);
            let level = site.has_levels.then(|| site.levels[agent.level().index()].name.clone());
            Some(Straggler { id: agent.number(), position: self.to_map(agent.position()), level, reason })
        };
        let fates = self.fates();
        let mut stragglers: Vec<Straggler> = fates.iter().filter_map(straggler).collect();
        let stuck = stragglers.len() as u64;
        stragglers.sort_by_key(|straggler| straggler.id);
        stragglers.truncate(MOST_STRAGGLERS);
        let count = |is_counted: fn(&Fate) -> bool| fates.iter().filter(|fate| is_counted(fate)).count() as u64;
        // A clock that adds up tenths shows its rounding.
        let tidy = |seconds: f64| (seconds * 1e6).round() / 1e6;
        let if_any = |seconds: f64| (arrivals.count > 0).then(|| tidy(seconds));
        let exit_use = |(index, (name, _)): (usize, &(String, _))| {
            let (count, first, last) = arrivals.exits.get(index).copied().unwrap_or_default();
            let [first, last] = [first, last].map(|time| (count > 0).then(|| tidy(time)));
            ExitUse { name: name.clone(), count, first, last }
        };
        let held_back = self.system::<Sources>().held_back(&self.run);
        let revisions = self.revisions();
        let share = |steps: u64| tidy(steps as f64 / revisions.steps.max(1) as f64);
        Summary {
            steering: model.steering,
            perception: model.perception,
            preset: model.preset,
            seed: world.seed(),
            time: tidy(self.time()),
            agents: world.tally().spawned + held_back,
            arrived: world.tally().arrived,
            evacuated: arrivals.evacuated(),
            outcomes: self.outcomes(&fates),
            last_arrival: if_any(arrivals.last),
            mean_travel_time: if_any(arrivals.total_time / arrivals.count as f64),
            longest_travel_time: if_any(arrivals.longest_time),
            exits: self.setup.site.exits.iter().enumerate().map(exit_use).collect(),
            bumps: world.tally().bumps,
            faults: world.tally().faults,
            waiting: count(|fate| fate.agent.status() == Status::Waiting) + held_back,
            walking: count(|fate| fate.kind == OutcomeKind::Walking || fate.has_prospects),
            stuck,
            stragglers,
            overruled: share(revisions.overruled),
            slowed: share(revisions.slowed),
            agent_steps: self.agent_steps,
            step_seconds: self.stepping.as_secs_f64(),
            notes: world.notes(),
        }
    }
}
