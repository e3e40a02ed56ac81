//! From TOML values to the format's types, with errors in the user's terms.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_path_to_error::Segment;
use toml::{Table, Value};

use crate::problem::{Problem, Under};

/// The top-level keys that are lists of tables.
const LISTS: &[&str] = &[
    "level",
    "stair",
    "lift",
    "door",
    "zone",
    "service",
    "waiting_area",
    "signal",
    "journey",
    "crowd",
    "source",
    "exit",
    "obstacle",
    "event",
    "jump",
    "spray",
    "erase",
];

pub(crate) fn read<T: DeserializeOwned>(value: Value) -> Result<T, Problem> {
    refuse_non_finite(&value)?;
    serde_path_to_error::deserialize(value).map_err(|error| {
        let steps = error.path().iter().filter_map(|segment| match segment {
            Segment::Seq { index } => Some((index + 1).to_string()),
            Segment::Map { key } => Some(key.escape_debug().to_string()),
            _ => None,
        });
        let (key, message) = (steps.collect::<Vec<_>>().join("."), error.inner().message());
        if LISTS.contains(&key.as_str()) && message.starts_with("invalid type: map") {
            return Problem::at(&key, format!("is a list: each entry of it begins with [[{key}]] in the file"));
        }
        explain(message).under(key)
    })
}

pub(crate) fn table_of(keys: impl Serialize) -> Result<Table, Problem> {
    Table::try_from(keys).map_err(|error| Problem::at("", format!("this is not a table of keys: {error}")))
}

fn refuse_non_finite(value: &Value) -> Result<(), Problem> {
    match value {
        Value::Float(number) if !number.is_finite() => {
            Err(Problem::at("", format!("must be a finite number, not {number}")))
        }
        Value::Array(items) => items.iter().zip(1..).try_for_each(|(item, at)| refuse_non_finite(item).under(at)),
        Value::Table(table) => table.iter().try_for_each(|(key, item)| refuse_non_finite(item).under(key)),
        _ => Ok(()),
    }
}

fn explain(message: &str) -> Problem {
    let mut quoted = message.split('`').skip(1).step_by(2);
    for (start, what) in [("unknown field", "key"), ("unknown variant", "choice")] {
        if message.starts_with(start) {
            return Problem::unknown(what, quoted.next().unwrap_or_default(), quoted);
        }
    }
    let plain = [
        ("missing field", "needs the key"),
        ("invalid type: ", "cannot be the "),
        ("invalid value: ", "cannot be the "),
        ("floating point", "number"),
        ("f64", "a number"),
        ("f32", "a number"),
        ("u64", "a whole number from 0"),
        ("u32", "a whole number from 0"),
        ("a sequence", "a list"),
        ("the sequence", "a list"),
        ("the map", "a table"),
        ("a map", "a table"),
    ];
    Problem::at("", plain.iter().fold(message.trim().to_owned(), |text, (from, to)| text.replace(from, to)))
}
