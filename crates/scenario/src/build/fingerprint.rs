//! Telling whether a checkpoint belongs to a scenario. Checkpoints store these sums, so how they are made is fixed.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use toml::{Table, Value};

use super::{Assembled, Site};

/// Keys that may change between saving and resuming, or are summed apart from the table.
const LEFT_OUT: [&str; 7] = ["version", "title", "description", "duration", "jump", "world", "agent"];

/// A checksum for each top-level key. Comments, layout and the order of keys do not count.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Fingerprint(BTreeMap<String, u32>);

impl Fingerprint {
    pub(super) fn new(table: &Table, site: &Site, model: &Assembled) -> Self {
        let mut table = table.clone();
        table.retain(|key, _| !LEFT_OUT.contains(&key));
        table.entry("seed").or_insert(1.into());
        table.entry("dt").or_insert(0.1.into());
        if let Value::Table(choice) = table.entry("model").or_insert(Table::new().into()) {
            choice.insert("steering".to_owned(), model.steering.into());
            choice.insert("perception".to_owned(), model.perception.into());
        }
        let mut fingerprint = Self::default();
        table.iter().for_each(|(key, value)| fingerprint.add_value(key, value));
        let areas = site.levels.iter().flat_map(|level| &level.plan.walkable);
        for coordinate in areas.flat_map(|area| area.rings()).flatten().flatten() {
            fingerprint.add(if site.has_levels { "level" } else { "world" }, &coordinate.to_le_bytes());
        }
        fingerprint
    }

    pub(super) fn add_value(&mut self, key: &str, value: &Value) {
        match value {
            Value::Integer(number) => self.add(key, &(*number as f64).to_le_bytes()),
            Value::Float(number) => self.add(key, &number.to_le_bytes()),
            Value::Boolean(truth) => self.add(key, &[u8::from(*truth)]),
            Value::String(text) => self.add_text(key, text),
            Value::Datetime(_) => {}
            Value::Array(items) => items.iter().for_each(|item| self.add_value(key, item)),
            Value::Table(table) => {
                // A file counts by what it holds, so that a run can move to another folder.
                for (name, item) in table.iter().filter(|item| item.0 != "file").collect::<BTreeMap<_, _>>() {
                    self.add_text(key, name);
                    self.add_value(key, item);
                }
            }
        }
        self.add(key, b";");
    }

    pub(super) fn add_text(&mut self, key: &str, text: &str) {
        self.add(key, text.as_bytes());
    }

    fn add(&mut self, key: &str, bytes: &[u8]) {
        if !self.0.contains_key(key) {
            self.0.insert(key.to_owned(), 0);
        }
        if let Some(sum) = self.0.get_mut(key) {
            let mut hasher = crc32fast::Hasher::new_with_initial(*sum);
            hasher.update(bytes);
            *sum = hasher.finalize();
        }
    }

    /// The first key in which the two differ.
    pub(crate) fn difference<'a>(&'a self, other: &'a Self) -> Option<&'a str> {
        self.0.keys().chain(other.0.keys()).find(|key| self.0.get(*key) != other.0.get(*key)).map(String::as_str)
    }
}
