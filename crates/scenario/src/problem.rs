//! Errors that know their key, before the document has found their line.

use std::fmt::Display;
use std::ops::RangeInclusive;

use passerby_core::Error as CoreError;

use crate::Error;

/// What is wrong with a scenario.
#[derive(Clone, Debug)]
pub(crate) enum Problem {
    /// `key` is dotted, as for `--set`, and entries of a list count from 1.
    At { key: String, cause: String },
    /// In another file, which the error names.
    Elsewhere(Error),
}

impl Problem {
    pub(crate) fn at(key: impl Into<String>, cause: impl Display) -> Self {
        Self::At { key: key.into(), cause: cause.to_string() }
    }

    /// The same problem, seen from the table that holds `parent`.
    pub(crate) fn under(self, parent: impl Display) -> Self {
        match self {
            Self::At { key, cause } if key.is_empty() => Self::At { key: parent.to_string(), cause },
            Self::At { key, cause } => Self::At { key: format!("{parent}.{key}"), cause },
            elsewhere => elsewhere,
        }
    }

    /// Whether bodies did not fit where they were to be placed.
    pub(crate) fn is_lack_of_room(&self) -> bool {
        matches!(self, Self::At { cause, .. } if cause.starts_with("has room for") || cause.starts_with("has no room"))
    }

    /// For a `word` that is none of `known`, with a hint.
    pub(crate) fn unknown<'a>(what: &str, word: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let known: Vec<&str> = known.into_iter().collect();
        let likeness = |other: &str| strsim::normalized_damerau_levenshtein(&word.to_lowercase(), other);
        let hint = match known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
            None => "there are none".to_owned(),
            Some(closest) if likeness(closest) >= 0.6 => format!("did you mean `{closest}`?"),
            Some(_) => format!("choose from {}", known.join(", ")),
        };
        Self::at("", format!("{}; {hint}", Error::about(word, &format!("is not a known {what}")).cause()))
    }
}

impl From<CoreError> for Problem {
    fn from(error: CoreError) -> Self {
        match error {
            CoreError::Invalid { name, problem, .. } => Self::at(name, problem),
            // The point is left out: it is relative to the local origin, and the line shows it anyway.
            CoreError::OffFloor { name, .. } => Self::at(name, "is outside the floor"),
            CoreError::System(error) => error.downcast().map_or_else(|other| Self::at("", other), |problem| *problem),
            other => Self::at("", other),
        }
    }
}

/// Adds the enclosing key to the problem in a result.
pub(crate) trait Under<T> {
    fn under(self, parent: impl Display) -> Result<T, Problem>;
}

impl<T, E: Into<Problem>> Under<T> for Result<T, E> {
    fn under(self, parent: impl Display) -> Result<T, Problem> {
        self.map_err(|error| error.into().under(parent))
    }
}

/// The key of the entry with this index in a list of tables.
pub(crate) fn entry(list: &str, index: usize) -> impl Display {
    std::fmt::from_fn(move |formatter| write!(formatter, "{list}.{}", index + 1))
}

pub(crate) fn within(key: &str, value: f64, range: RangeInclusive<f64>) -> Result<f64, Problem> {
    if range.contains(&value) {
        return Ok(value);
    }
    Err(Problem::at(key, format!("must be between {} and {}, not {value}", range.start(), range.end())))
}

/// Refuses a time that is negative or beyond any run.
pub(crate) fn seconds(key: &str, value: f64) -> Result<f64, Problem> {
    within(key, value, 0.0..=1e8)
}

/// For a problem that arose outside any document.
impl From<Problem> for Error {
    fn from(problem: Problem) -> Self {
        match problem {
            Problem::At { key, cause } if key.is_empty() => Self::new(cause),
            Problem::At { key, cause } => Self::new(cause).at(format!("`{key}`")),
            Problem::Elsewhere(error) => error,
        }
    }
}

/// A problem passes through the run loop, and comes back out with its key.
impl From<Problem> for CoreError {
    fn from(problem: Problem) -> Self {
        Self::System(Box::new(problem))
    }
}

impl Display for Problem {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        Error::from(self.clone()).fmt(formatter)
    }
}

impl std::error::Error for Problem {}

/// The error of the core, as a scenario's user should read it.
pub(crate) fn explain(error: CoreError) -> Error {
    Problem::from(error).into()
}
