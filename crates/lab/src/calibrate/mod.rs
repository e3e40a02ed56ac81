//! Fitting parameters to measurements of real crowds.

mod bottleneck;
mod encounters;
mod known_result;
mod report;
mod search;
mod street;
mod target;
mod variable;

use std::ops::RangeInclusive;

use passerby_scenario::Scenario;

pub use self::bottleneck::Bottleneck;
pub use self::known_result::KnownResult;
pub use self::report::{Fit, Fitted, Score};
pub use self::street::Street;
pub use self::target::{Evidence, Reading};
use self::target::{Settings, Subject, Target};
use self::variable::Variable;
use crate::replay::PreparedReplay;
use crate::{Error, Replay};
use passerby_report::seeds::{self, mean};

/// Sets up a [`Fit`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Calibration<'a> {
    replay: Replay<'a>,
    others: Vec<&'a dyn Target>,
    ranges: Vec<(String, RangeInclusive<f64>)>,
    left_out: Vec<String>,
    trials: usize,
    flow_errors: RangeInclusive<f64>,
}

impl<'a> Calibration<'a> {
    /// Seeks the least mean error of `replay`, whose settings and seeds hold throughout.
    pub fn new(replay: Replay<'a>) -> Self {
        Self {
            replay,
            others: Vec::new(),
            ranges: Vec::new(),
            left_out: Vec::new(),
            trials: 40,
            flow_errors: -1.0..=1.0,
        }
    }

    /// Adds a street to fit to.
    pub fn street(mut self, street: &'a Street) -> Self {
        self.others.push(street);
        self
    }

    /// Adds a measured flow to fit to.
    pub fn bottleneck(mut self, bottleneck: &'a Bottleneck) -> Self {
        self.others.push(bottleneck);
        self
    }

    /// Adds a scenario with a known result to fit to.
    pub fn known_result(mut self, result: &'a KnownResult) -> Self {
        self.others.push(result);
        self
    }

    /// Adds a key to fit, within a range. With none, the settings are only scored as they are.
    pub fn fit(mut self, key: impl Into<String>, range: RangeInclusive<f64>) -> Self {
        self.ranges.push((key.into(), range));
        self
    }

    /// Keeps the experiment of this name out of the fit, to test it. If none is named, every third of each kind is,
    /// from the second.
    pub fn leave_out(mut self, name: impl Into<String>) -> Self {
        self.left_out.push(name.into());
        self
    }

    /// Sets how many sets of values are tried. The default is 40, which suits one or two keys; give twenty or more for each.
    pub fn trials(self, trials: usize) -> Self {
        Self { trials, ..self }
    }

    /// Sets the relative errors within which every flow must lie, such as `-0.2..=0.1`. That comes before the mean error.
    pub fn flow_errors(self, flow_errors: RangeInclusive<f64>) -> Self {
        Self { flow_errors, ..self }
    }

    /// Does the runs on all threads. `progress` is told how many are done, and of how many.
    pub fn run(&self, progress: impl Fn(usize, usize) + Sync) -> Result<Fit, Error> {
        if !self.flow_errors.contains(&0.0) {
            return Err(Error::about("flow errors", "need a range from below 0 to above it, such as -0.2 to 0.1"));
        }
        let replays = self.replay.prepare()?;
        let targets: Vec<&dyn Target> =
            replays.iter().map(|prepared| prepared as _).chain(self.others.iter().copied()).collect();
        let [used, unused] = self.split(&targets)?;
        let variables = self.variables(&target::variant(used[0], &self.replay.settings, 0)?)?;
        let (seeds, trials) = (self.replay.seeds, if variables.is_empty() { 0 } else { self.trials });
        let total = seeds::count_runs([self.trials, used.len(), seeds])?.min(trials * used.len() * seeds)
            + (targets.len() + unused.len() * trials.min(1)) * seeds;
        let mut runner = Runner { replay: &self.replay, done: 0, progress: &|done| progress(done, total) };

        // What was there before is the first trial, so a fit never makes things worse where it can see.
        let mut tried = runner.run(vec![Vec::new()], &used)?;
        let (weights, mut best) = (tried[0].weights(&used), 0);
        let cost = |trial: &Trial| trial.cost(&weights, &self.flow_errors);
        if trials > 0 {
            best = 1 + search::explore(variables.len(), trials, |point| {
                let settings = variables.iter().zip(point).map(|(it, &at)| it.setting(at)).collect();
                tried.extend(runner.run(vec![settings], &used)?);
                Ok(cost(&tried[tried.len() - 1]))
            })?;
        }
        let best = &tried[if cost(&tried[best]) < cost(&tried[0]) { best } else { 0 }];
        let mut candidates = vec![Vec::new(), best.settings.clone()];
        candidates.truncate(1 + trials.min(1));
        let tested = runner.run(candidates, &unused)?;

        let fitted = (0..used.len()).map(|at| score(used[at], false, &tried[0].runs[at], &best.runs[at]));
        let after = &tested[tested.len() - 1];
        let left_out = (0..unused.len()).map(|at| score(unused[at], true, &tested[0].runs[at], &after.runs[at]));
        let report = |(at, Variable { key, low, high, .. }): (usize, &Variable)| {
            let value = |trial: &Trial| trial.settings.get(at)?.1.parse().ok();
            let tried = tried.iter().filter_map(|trial| Some([value(trial)?, trial.mean_error()])).collect();
            Fitted { key: key.clone(), value: value(best), range: [*low, *high], tried }
        };
        Ok(Fit::new(variables.iter().enumerate().map(report).collect(), fitted.chain(left_out).collect()))
    }

    /// The targets in the fit, and those left out.
    fn split<'t>(&self, targets: &[&'t dyn Target]) -> Result<[Vec<&'t dyn Target>; 2], Error> {
        let names: Vec<&str> = targets.iter().map(|target| target.subject().name).collect();
        if let Some(unknown) = self.left_out.iter().find(|name| !names.contains(&name.as_str())) {
            return Err(Error::about(unknown, &format!("is none of the recordings: {}", names.join(", "))));
        }
        let mut sides = [Vec::new(), Vec::new()];
        for (at, &target) in targets.iter().enumerate() {
            let is_left_out = match self.left_out[..] {
                [] => count_like(target, &targets[..at]) % 3 == 1,
                _ => self.left_out.iter().any(|name| name == target.subject().name),
            };
            sides[usize::from(is_left_out)].push(target);
        }
        if sides.iter().any(Vec::is_empty) {
            return Err(Error::new("a fit needs at least one recording to fit to, and one more to be tested on"));
        }
        Ok(sides)
    }

    fn variables(&self, scenario: &Scenario) -> Result<Vec<Variable>, Error> {
        let variable = |(at, (key, range)): (usize, &(String, RangeInclusive<f64>))| {
            if key == "seed" || self.ranges[..at].iter().any(|earlier| earlier.0 == *key) {
                return Err(Error::about(key, "cannot be fitted: it is the seed, or is named twice"));
            }
            Variable::new(key, *range.start(), *range.end(), scenario)
        };
        self.ranges.iter().enumerate().map(variable).collect()
    }
}

impl Target for PreparedReplay<'_> {
    fn subject(&self) -> Subject<'_> {
        Subject { name: self.name(), evidence: Evidence::Recording, scenario: &self.scenario }
    }

    fn read(&self, scenario: &Scenario) -> Result<Vec<Reading>, Error> {
        let pairs = self.scored(&self.simulate(scenario)?.0).map(|(name, real, ours)| Reading::new(name, real, ours));
        Ok(pairs.collect())
    }
}

fn count_like(target: &dyn Target, targets: &[&dyn Target]) -> usize {
    targets.iter().filter(|other| other.subject().evidence == target.subject().evidence).count()
}

/// The readings of one target, for each seed.
type Runs = Vec<Vec<Reading>>;

fn error(runs: &Runs) -> f64 {
    mean(runs.iter().map(|readings| target::error(readings))).unwrap_or(1.0)
}

fn score(target: &dyn Target, left_out: bool, before: &Runs, after: &Runs) -> Score {
    let over_seeds =
        |at: usize| Reading { simulated: mean(after.iter().filter_map(|run| run[at].simulated)), ..after[0][at] };
    let Subject { name, evidence, .. } = target.subject();
    let readings = (0..after[0].len()).map(over_seeds).collect();
    let (before, after) = (error(before), error(after));
    Score { name: name.to_owned(), evidence: Some(evidence), left_out, before, after, readings }
}

struct Trial {
    settings: Settings,
    /// For each target.
    runs: Vec<Runs>,
}

impl Trial {
    /// The weight of each reading. A kind of evidence weighs as the root of the number of its targets.
    fn weights(&self, targets: &[&dyn Target]) -> Vec<f64> {
        let of_target = |(runs, &target): (&Runs, &&dyn Target)| {
            let share = (count_like(target, targets) as f64).sqrt().recip();
            runs.iter().flat_map(|readings| target::weights(readings)).map(|weight| weight * share).collect::<Vec<_>>()
        };
        self.runs.iter().zip(targets).flat_map(of_target).collect()
    }

    fn cost(&self, weights: &[f64], flow_errors: &RangeInclusive<f64>) -> f64 {
        self.runs
            .iter()
            .flatten()
            .flatten()
            .zip(weights)
            .map(|(reading, weight)| weight * reading.cost(flow_errors))
            .sum()
    }

    fn mean_error(&self) -> f64 {
        mean(self.runs.iter().map(error)).unwrap_or(1.0)
    }
}

/// Runs candidates, and keeps count.
struct Runner<'a> {
    replay: &'a Replay<'a>,
    done: usize,
    progress: &'a (dyn Fn(usize) + Sync),
}

impl Runner<'_> {
    /// All candidates get the same seeds, so that none wins by an easier crowd.
    fn run(&mut self, candidates: Vec<Settings>, targets: &[&dyn Target]) -> Result<Vec<Trial>, Error> {
        let (seeds, each) = (self.replay.seeds, self.replay.seeds * targets.len());
        let read = |job: usize| {
            let (target, settings) =
                (targets[job % each / seeds], [&self.replay.settings[..], &candidates[job / each]].concat());
            target
                .read(&target::variant(target, &settings, job % seeds)?)
                .map_err(|error| error.at(target.subject().name))
        };
        let runs = seeds::side_by_side(candidates.len() * each, |done| (self.progress)(self.done + done), read)?;
        self.done += runs.len();
        let trial = |(settings, runs): (Settings, &[Vec<Reading>])| Trial {
            settings,
            runs: runs.chunks(seeds).map(Vec::from).collect(),
        };
        Ok(candidates.into_iter().zip(runs.chunks(each)).map(trial).collect())
    }
}
