//! The data formats, each with its reader and its writer.

mod columns;
mod content;
pub(crate) mod csv;
mod dates;
pub(crate) mod eth;
#[cfg_attr(not(feature = "hdf5"), path = "hdf5_disabled.rs")]
pub(crate) mod hdf5;
pub(crate) mod numeric;
pub(crate) mod pathfinder;
pub(crate) mod pedpy;
mod plausibility;
#[cfg_attr(not(feature = "sqlite"), path = "sqlite_disabled.rs")]
pub(crate) mod sqlite;
pub(crate) mod stream;
pub(crate) mod table;
mod timed;

use crate::{Error, Header};

pub(crate) const ETH_EXTENSIONS: [&str; 3] = ["eth", "ucy", "tsv"];

/// The version of what we add to other people's formats, and of our own.
pub(crate) const VERSION: u64 = 1;
/// That of data files with levels.
const LEVELS_VERSION: u64 = 2;

const MAX_LEVELS: usize = 10_000;

fn version_for(header: &Header) -> u64 {
    if header.levels.is_empty() { VERSION } else { LEVELS_VERSION }
}

fn check_level_count(count: usize) -> Result<(), Error> {
    if count > MAX_LEVELS { Err(Error::new(format!("there are more than {MAX_LEVELS} levels"))) } else { Ok(()) }
}

fn median(mut values: Vec<f64>) -> Option<f64> {
    let middle = values.len() / 2;
    (!values.is_empty()).then(|| *values.select_nth_unstable_by(middle, f64::total_cmp).1)
}

fn check_version(version: &str) -> Result<(), Error> {
    if whole_number(version)? > LEVELS_VERSION {
        return Err(Error::new(format!(
            "the file has format {version}, and this Passerby reads up to {LEVELS_VERSION}"
        )));
    }
    Ok(())
}

/// An id or a frame, which files often write as `780.0` or `7.8e+02`.
fn whole_number(word: &str) -> Result<u64, Error> {
    const EXACT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
    let from_float = || decimal(word).filter(|value| value.fract() == 0.0 && (0.0..EXACT).contains(value));
    let number = word.parse().ok().or_else(|| from_float().map(|value| value as u64));
    number.ok_or_else(|| Error::about(word, "is not a whole number from 0 up"))
}

/// A finite number with a decimal point or comma.
fn decimal(word: &str) -> Option<f64> {
    word.parse().or_else(|_| word.replace(',', ".").parse::<f64>()).ok().filter(|value| value.is_finite())
}
