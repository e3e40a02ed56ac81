//! JuPedSim's SQLite recordings.

mod read;
mod write;

pub(crate) use read::read;
pub(crate) use write::create;

use rusqlite::ErrorCode;

use crate::Error;

/// The key under which the metadata holds [our own version](super::VERSION).
const OUR_VERSION_KEY: &str = "passerby_format";

fn explain(error: rusqlite::Error) -> Error {
    match error.sqlite_error_code() {
        Some(ErrorCode::DiskFull) => Error::new("the disk is full"),
        Some(ErrorCode::DatabaseBusy) => Error::new("another program is using the database"),
        _ => Error::new(error.to_string()),
    }
}
