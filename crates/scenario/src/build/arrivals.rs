//! When a source's people are due: evenly, at random, or in loads by a timetable.

use std::sync::{Mutex, PoisonError};

use passerby_core::{Random, math};

use crate::format::{SourceEntry, Spacing};
use crate::problem::{Problem, seconds, within};

#[derive(Debug)]
pub(super) enum Arrivals {
    Even {
        start: f64,
        rate: f64,
    },
    /// With the last person asked for and their time, from which the next follows.
    Random {
        start: f64,
        rate: f64,
        random: Random,
        last: Mutex<(u64, f64)>,
    },
    /// Loads of `size` at `times`, and at each `period` after the last of them. Each comes in at `rate`.
    Loads {
        times: Vec<f64>,
        period: Option<f64>,
        size: u64,
        rate: f64,
    },
}

impl Arrivals {
    pub(super) fn new(source: &SourceEntry, start: f64, random: Random) -> Result<Self, Problem> {
        let rate = source.rate.map(|rate| within("rate", rate, 1e-6..=1e4)).transpose()?;
        if source.times.is_none() && source.every.is_none() {
            if source.size.is_some() {
                return Err(Problem::at("size", "needs `times` or `every`"));
            }
            let rate = rate.ok_or_else(|| Problem::at("", "needs a `rate`, `times` or `every`"))?;
            return Ok(match source.arrivals {
                Some(Spacing::Random) => Self::Random { start, rate, random, last: Mutex::new((0, start)) },
                _ => Self::Even { start, rate },
            });
        }
        if source.arrivals.is_some() || (source.times.is_some() && source.start.is_some()) {
            let key = if source.arrivals.is_some() { "arrivals" } else { "start" };
            return Err(Problem::at(key, "cannot be given together with a timetable"));
        }
        let mut times = source.times.clone().unwrap_or(vec![start]);
        times.iter().try_for_each(|&time| seconds("times", time).map(drop))?;
        times.sort_by(f64::total_cmp);
        if times.is_empty() {
            return Err(Problem::at("times", "must have at least one time"));
        }
        let period = source.every.map(|every| within("every", every, 1e-3..=1e8)).transpose()?;
        let (size, rate) = (within("size", source.size.unwrap_or(1).into(), 1.0..=1e7)?, rate.unwrap_or(f64::INFINITY));
        let shortest = times.windows(2).map(|pair| pair[1] - pair[0]).chain(period).fold(f64::INFINITY, f64::min);
        if (size - 1.0) / rate > shortest {
            let cause = format!("is too low to let {size} people in before the next load, {shortest} s later");
            return Err(Problem::at("rate", cause));
        }
        Ok(Self::Loads { times, period, size: size as u64, rate })
    }

    /// When the person is due who comes after `made` others. It never falls as `made` rises.
    pub(super) fn time_of(&self, made: u64) -> f64 {
        match self {
            Self::Even { start, rate } => start + made as f64 / rate,
            Self::Random { start, rate, random, last } => {
                let gap = |person: u64| f64::from(-math::ln(1.0 - random.fork(person).unit())) / rate;
                let mut last = last.lock().unwrap_or_else(PoisonError::into_inner);
                // The sum is of the gaps before all earlier people.
                let (known, sum) = if last.0 <= made { *last } else { (0, *start) };
                *last = (made, (known..made).fold(sum, |sum, person| sum + gap(person)));
                last.1 + gap(made)
            }
            Self::Loads { times, period, size, rate } => {
                let load = made / size;
                let repeated = || {
                    times[times.len() - 1] + period.unwrap_or(f64::INFINITY) * (load + 1 - times.len() as u64) as f64
                };
                times.get(load as usize).copied().unwrap_or_else(repeated) + (made % size) as f64 / rate
            }
        }
    }

    /// About how many are due by `time`.
    pub(super) fn count_by(&self, time: f64) -> u64 {
        match self {
            Self::Even { start, rate } => ((time - start) * rate + 1.0) as u64,
            Self::Random { start, rate, .. } => ((time - start) * rate) as u64,
            Self::Loads { times, period, size, .. } => {
                let repeats = period.map_or(0, |period| ((time - times[times.len() - 1]) / period) as u64);
                (times.partition_point(|&load| load <= time) as u64 + repeats).saturating_mul(*size)
            }
        }
    }

    /// About when `count` people have come.
    pub(super) fn time_for(&self, count: u64) -> f64 {
        match self {
            Self::Even { start, rate } | Self::Random { start, rate, .. } => start + count as f64 / rate,
            Self::Loads { times, period: None, size, .. } => {
                self.time_of(count.min(times.len() as u64 * size).saturating_sub(1))
            }
            Self::Loads { .. } => self.time_of(count.saturating_sub(1).min(u64::MAX / 2)),
        }
    }

    /// How many of the load that the next person is in are still to come.
    pub(super) fn left_in_load(&self, made: u64) -> u64 {
        if let Self::Loads { size, .. } = self { size - made % size } else { u64::MAX }
    }
}
