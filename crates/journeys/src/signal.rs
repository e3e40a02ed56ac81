use passerby_core::Error;

/// What people wait for: a train, a green light, the end of a lesson. It is given by its timetable, or by
/// [`Journeys::signal`](crate::Journeys::signal).
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Signal {
    times: Vec<f64>,
    period: Option<f64>,
    pub(crate) lasts: f64,
    pub(crate) capacity: Option<u32>,
}

impl Signal {
    /// A signal that is given at these times, in seconds.
    pub fn at(times: impl IntoIterator<Item = f64>) -> Self {
        Self { times: times.into_iter().collect(), ..Self::default() }
    }

    /// Gives it again at this interval after the last of its times, for ever.
    pub fn every(self, period: f64) -> Self {
        Self { period: Some(period), ..self }
    }

    /// Keeps it on for so many seconds, in which newcomers need not wait.
    pub fn lasting(self, lasts: f64) -> Self {
        Self { lasts, ..self }
    }

    /// Lets at most so many people go each time, the longest waiting first. A party is split only if it is larger.
    pub fn with_capacity(self, capacity: u32) -> Self {
        Self { capacity: Some(capacity), ..self }
    }

    /// When its timetable gives it after it has been given `count` times.
    pub(crate) fn time_after(&self, count: u64) -> Option<f64> {
        let again = || Some(self.times.last()? + self.period? * (count + 1 - self.times.len() as u64) as f64);
        self.times.get(count as usize).copied().or_else(again)
    }

    pub(crate) fn checked(mut self) -> Result<Self, Error> {
        let check = |name, seconds: f64, least: f64| {
            let problem = || Error::invalid(name, format!("must be between {least} and 1e9 s, not {seconds}"));
            if (least..=1e9).contains(&seconds) { Ok(()) } else { Err(problem()) }
        };
        self.times.iter().try_for_each(|&time| check("at", time, 0.0))?;
        check("every", self.period.unwrap_or(1.0), 0.1).and(check("lasts", self.lasts, 0.0))?;
        if self.capacity == Some(0) {
            return Err(Error::invalid("capacity", "must be at least 1"));
        }
        if self.times.is_empty() {
            self.times.extend(self.period);
        }
        self.times.sort_by(f64::total_cmp);
        Ok(self)
    }
}
