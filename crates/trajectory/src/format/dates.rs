//! Times that are written as ISO 8601 dates, such as `2024-01-31 09:30:00.040` or `2024-01-31T09:30:00+01:00`.

use passerby_files::Row;

use crate::Error;

/// The earliest date in a column, from which the others are counted.
pub(super) struct Origin {
    instant: Instant,
    pub(super) text: String,
}

impl Origin {
    /// `None` unless the first row has a date.
    pub(super) fn of<'a>(rows: impl Iterator<Item = Row<'a>>, column: &str) -> Option<Self> {
        let dated = rows.map_while(|row| Some((Instant::parse(row.text(column)?)?, row)));
        let (instant, row) = dated.min_by(|a, b| a.0.since(b.0).total_cmp(&0.0))?;
        Some(Self { instant, text: row.text(column)?.to_owned() })
    }

    /// In seconds.
    pub(super) fn time_in(&self, row: &Row, column: &str) -> Result<f64, Error> {
        let cell = row.text(column).unwrap_or_default();
        let complaint = match Instant::parse(cell) {
            Some(instant) if instant.has_zone == self.instant.has_zone => return Ok(instant.since(self.instant)),
            Some(_) => "cannot be compared with the other dates, since only some have a time zone",
            None => "is not a date and time such as 2024-01-31 09:30:00",
        };
        Err(row.error(column, Error::about(cell, complaint).cause()))
    }
}

/// In two parts, since one float would round the fractions of a second.
#[derive(Clone, Copy)]
struct Instant {
    minutes: i64,
    seconds: f64,
    has_zone: bool,
}

impl Instant {
    fn parse(text: &str) -> Option<Self> {
        let (date, time) = text.split_once(['T', ' '])?;
        let (clock, zone) = time.split_at(time.find(['Z', '+', '-', ' ']).unwrap_or(time.len()));
        let (hours, rest) = clock.split_once(':')?;
        let (minutes, seconds) = rest.split_once(':').unwrap_or((rest, "0"));
        Some(Self {
            minutes: 1440 * day_number(date)? + minutes_in(hours, minutes)? - minutes_east(zone.trim_start())?,
            seconds: super::decimal(seconds).filter(|seconds| (0.0..61.0).contains(seconds))?,
            has_zone: !zone.is_empty(),
        })
    }

    fn since(self, other: Self) -> f64 {
        60.0 * (self.minutes - other.minutes) as f64 + (self.seconds - other.seconds)
    }
}

fn digits(text: &str, count: usize) -> Option<i64> {
    text.parse().ok().filter(|_| text.len() == count && text.bytes().all(|byte| byte.is_ascii_digit()))
}

fn minutes_in(hours: &str, minutes: &str) -> Option<i64> {
    Some(60 * digits(hours, 2).filter(|&it| it < 24)? + digits(minutes, 2).filter(|&it| it < 60)?)
}

fn minutes_east(zone: &str) -> Option<i64> {
    if ["", "Z", "UTC"].contains(&zone) {
        return Some(0);
    }
    let (hours, minutes) = zone.strip_prefix(['+', '-'])?.split_at_checked(2)?;
    let size = minutes_in(hours, if minutes.is_empty() { "00" } else { minutes.trim_start_matches(':') })?;
    Some(if zone.starts_with('-') { -size } else { size })
}

fn day_number(date: &str) -> Option<i64> {
    let mut parts = date.splitn(3, '-');
    let (year, month, day) = (digits(parts.next()?, 4)?, digits(parts.next()?, 2)?, digits(parts.next()?, 2)?);
    // Years begin in March, so that a leap day is their last.
    let first_of = |month: i64| {
        let (year, month) = if month < 3 { (year - 1, month + 9) } else { (year, month - 3) };
        365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5
    };
    let is_real = (1..=12).contains(&month) && (1..=first_of(month + 1) - first_of(month)).contains(&day);
    is_real.then(|| first_of(month) + day)
}
