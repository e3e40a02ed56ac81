//! Fitting parameters to recordings.

mod report;
mod search;

use std::ops::RangeInclusive;

use passerby_scenario::Scenario;

pub use self::report::{Fit, Fitted, Score};
use crate::estimate::mean;
use crate::replay::Stage;
use crate::{Error, Replay, parallel};

type Settings = Vec<(String, String)>;

/// Sets up a [`Fit`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Calibration<'a> {
    replay: Replay<'a>,
    ranges: Vec<(String, RangeInclusive<f64>)>,
    left_out: Vec<String>,
    trials: usize,
}

impl<'a> Calibration<'a> {
    /// Seeks the least mean error of `replay`, whose settings and seeds hold throughout.
    pub fn new(replay: Replay<'a>) -> Self {
        Self { replay, ranges: Vec::new(), left_out: Vec::new(), trials: 40 }
    }

    /// Adds a key to fit, within a range.
    pub fn fit(mut self, key: impl Into<String>, range: RangeInclusive<f64>) -> Self {
        self.ranges.push((key.into(), range));
        self
    }

    /// Keeps the experiment of this name out of the fit, to test it. If none is named, every third is, from the second.
    pub fn leave_out(mut self, name: impl Into<String>) -> Self {
        self.left_out.push(name.into());
        self
    }

    /// Sets how many sets of values are tried. The default is 40.
    pub fn trials(self, trials: usize) -> Self {
        Self { trials, ..self }
    }

    /// Does the runs on all threads. `progress` is told how many are done, and of how many.
    pub fn run(&self, progress: impl Fn(usize, usize) + Sync) -> Result<Fit, Error> {
        let (is_left_out, stages) = (self.split()?, self.replay.stages()?);
        let knobs = self.knobs(&stages[0].scenario)?;
        let side = |out: bool| stages.iter().zip(&is_left_out).filter(move |it| *it.1 == out).map(|it| it.0);
        let (used, unused): (Vec<&Stage>, Vec<&Stage>) = (side(false).collect(), side(true).collect());
        let seeds = self.replay.seeds;
        let total = parallel::count_runs([self.trials, used.len(), seeds])? + (stages.len() + unused.len()) * seeds;
        let mut judge = Judge { seeds, done: 0, progress: &|done| progress(done, total) };

        // What was there before is the first trial, so a fit never makes things worse where it can see.
        let mut trials = vec![Trial { settings: Vec::new(), errors: judge.errors(&[Vec::new()], &used)?.concat() }];
        search::explore(knobs.len(), self.trials, |points| {
            let settings = |point: &Vec<f64>| knobs.iter().zip(point).map(|(knob, &at)| knob.setting(at)).collect();
            let candidates: Vec<Settings> = points.iter().map(settings).collect();
            let (errors, known) = (judge.errors(&candidates, &used)?, trials.len());
            trials.extend(candidates.into_iter().zip(errors).map(|(settings, errors)| Trial { settings, errors }));
            Ok(trials[known..].iter().map(Trial::cost).collect())
        })?;
        let best = trials.iter().min_by(|a, b| a.cost().total_cmp(&b.cost())).unwrap_or(&trials[0]);
        let tested = judge.errors(&[Vec::new(), best.settings.clone()], &unused)?;

        let scores = |stages: &[&Stage], before: &[f64], after: &[f64], left_out| {
            let score =
                |at: usize| Score { name: stages[at].name().into(), left_out, before: before[at], after: after[at] };
            (0..stages.len()).map(score).collect::<Vec<_>>()
        };
        let fitted = scores(&used, &trials[0].errors, &best.errors, false);
        let parameters = knobs.iter().enumerate().map(|(at, knob)| knob.report(at, best, &trials[1..]));
        Ok(Fit::new(parameters.collect(), [fitted, scores(&unused, &tested[0], &tested[1], true)].concat()))
    }

    /// Whether each experiment is left out of the fit.
    fn split(&self) -> Result<Vec<bool>, Error> {
        let names: Vec<&str> = self.replay.experiments.iter().map(|experiment| experiment.name()).collect();
        if let Some(unknown) = self.left_out.iter().find(|name| !names.contains(&name.as_str())) {
            return Err(Error::about(unknown, &format!("is none of the recordings: {}", names.join(", "))));
        }
        let is_left_out = |(at, name): (usize, &&str)| match self.left_out[..] {
            [] => at % 3 == 1,
            _ => self.left_out.iter().any(|other| other == name),
        };
        let split: Vec<bool> = names.iter().enumerate().map(is_left_out).collect();
        if !(split.contains(&true) && split.contains(&false)) {
            return Err(Error::new("a fit needs at least one recording to fit to, and one more to be tested on"));
        }
        Ok(split)
    }

    fn knobs(&self, scenario: &Scenario) -> Result<Vec<Knob>, Error> {
        if self.ranges.is_empty() {
            return Err(Error::new("there is no key to fit"));
        }
        let knob = |(at, (key, range)): (usize, &(String, RangeInclusive<f64>))| {
            if key == "seed" || self.ranges[..at].iter().any(|earlier| earlier.0 == *key) {
                return Err(Error::about(key, "cannot be fitted: it is the seed, or is named twice"));
            }
            Knob::new(key, *range.start(), *range.end(), scenario)
        };
        self.ranges.iter().enumerate().map(knob).collect()
    }
}

struct Trial {
    settings: Settings,
    /// For each experiment in the fit.
    errors: Vec<f64>,
}

impl Trial {
    fn cost(&self) -> f64 {
        mean(self.errors.iter().copied()).unwrap_or(1.0)
    }
}

/// Replays candidates, and keeps count.
struct Judge<'a> {
    seeds: usize,
    done: usize,
    progress: &'a (dyn Fn(usize) + Sync),
}

impl Judge<'_> {
    /// Each candidate's error on each stage. All get the same seeds, so that none wins by an easier crowd.
    fn errors(&mut self, candidates: &[Settings], stages: &[&Stage]) -> Result<Vec<Vec<f64>>, Error> {
        let (seeds, each) = (self.seeds, self.seeds * stages.len());
        let error = |job: usize| Ok(stages[job % each / seeds].perform(&candidates[job / each], job % seeds)?.0.error);
        let errors = parallel::map(candidates.len() * each, |done| (self.progress)(self.done + done), error)?;
        self.done += errors.len();
        let by_stage = |runs: &[f64]| runs.chunks(seeds).filter_map(|runs| mean(runs.iter().copied())).collect();
        Ok(errors.chunks(each).map(by_stage).collect())
    }
}

/// A key that is being fitted.
struct Knob {
    key: String,
    low: f64,
    high: f64,
    /// Enough to tell a few hundred places in the range apart; none for a key that takes whole numbers.
    decimals: usize,
}

impl Knob {
    fn new(key: &str, low: f64, high: f64, scenario: &Scenario) -> Result<Self, Error> {
        if !(low < high && (high - low).is_normal()) {
            return Err(Error::about(key, "needs a range from a lower to a higher number"));
        }
        let accepts = |knob: &Self| {
            let build = |(key, value): (String, String)| scenario.clone().set(&key, value)?.build().map(drop);
            [0.0, 1.0].into_iter().try_for_each(|end| build(knob.setting(end)))
        };
        let decimals = (2.3 - (high - low).log10()).ceil().clamp(1.0, 12.0) as usize;
        let [fine, whole] = [decimals, 0].map(|decimals| Self { key: key.to_owned(), low, high, decimals });
        match accepts(&fine) {
            Ok(()) => Ok(fine),
            Err(_) if low.fract() == 0.0 && high.fract() == 0.0 => accepts(&whole).map(|()| whole),
            Err(error) => Err(error),
        }
    }

    /// The key and its value, a `share` of the way through the range.
    fn setting(&self, share: f64) -> (String, String) {
        (self.key.clone(), format!("{:.*}", self.decimals, self.low + share * (self.high - self.low)))
    }

    fn report(&self, at: usize, best: &Trial, trials: &[Trial]) -> Fitted {
        let value = |trial: &Trial| trial.settings.get(at)?.1.parse().ok();
        let tried = trials.iter().filter_map(|trial| Some([value(trial)?, trial.cost()])).collect();
        Fitted { key: self.key.clone(), value: value(best), range: [self.low, self.high], tried }
    }
}
