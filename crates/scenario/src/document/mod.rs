//! A scenario's text, the keys set on top of it, and the way from a key back to its line.

mod bulk;
mod overrides;
mod typed;

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use toml::de::{DeTable, DeValue};
use toml::{Table, Value};

use self::bulk::Bulk;
use self::overrides::Override;
pub(crate) use self::typed::{read, table_of};
use crate::Error;
use crate::problem::Problem;

#[derive(Clone, Debug)]
pub(crate) struct Document {
    /// The file, or what stands for it in messages.
    name: PathBuf,
    folder: PathBuf,
    text: Arc<String>,
    /// A long run of `[[agent]]` entries, which is left out of `table` and read piece by piece.
    bulk: Bulk,
    table: Table,
    overrides: Vec<Override>,
}

impl Document {
    pub(crate) fn parse(text: String, name: &Path, folder: &Path) -> Result<Self, Error> {
        let (name, folder, bulk) = (name.to_owned(), folder.to_owned(), Bulk::find(&text));
        let mut document = Self { name, folder, text: Arc::new(text), bulk, table: Table::new(), overrides: vec![] };
        document.table = document.parse_parts(&document.rest())?;
        Ok(document)
    }

    /// A document that has no text, and so no lines.
    pub(crate) fn of_table(table: Table, name: &Path) -> Result<Self, Error> {
        Ok(Self { table, ..Self::parse(String::new(), name, Path::new(""))? })
    }

    /// Everything but the bulk of the agents, with the overrides applied.
    pub(crate) fn table(&self) -> &Table {
        &self.table
    }

    pub(crate) fn name(&self) -> &Path {
        &self.name
    }

    /// The place of a file that the scenario names.
    pub(crate) fn resolve(&self, file: &Path) -> PathBuf {
        self.folder.join(file)
    }

    pub(crate) fn set(&mut self, key: &str, value: &str) -> Result<(), Error> {
        let mut change = Override::new(key, value);
        if change.is_of_agents() && !self.bulk.pieces.is_empty() {
            let all = self.agents().collect::<Result<Vec<_>, _>>()?;
            self.table.insert("agent".to_owned(), Value::Array(all));
            self.bulk = Bulk::default();
        }
        change.anchor_file();
        let mut table = self.table.clone();
        change.apply(&mut table).map_err(|cause| Error::new(cause).at(change.place()))?;
        self.table = table;
        self.overrides.push(change);
        Ok(())
    }

    /// Every `[[agent]]` entry, in file order.
    pub(crate) fn agents(&self) -> impl Iterator<Item = Result<Value, Error>> {
        let entries = |list: Option<Value>| match list {
            Some(Value::Array(entries)) => entries,
            _ => Vec::new(),
        };
        let bulk = self.bulk.pieces.iter().flat_map(move |piece| match self.parse_parts(std::slice::from_ref(piece)) {
            Ok(mut table) => entries(table.remove("agent")).into_iter().map(Ok).collect(),
            Err(error) => vec![Err(error)],
        });
        bulk.chain(entries(self.table.get("agent").cloned()).into_iter().map(Ok))
    }

    /// The error for a problem, with the file and line of its key, or the override that set it.
    pub(crate) fn error(&self, problem: Problem) -> Error {
        let (key, cause) = match problem {
            Problem::At { key, cause } => (key, cause),
            Problem::Elsewhere(error) => return error,
        };
        let error = Error::new(cause).in_file(&self.name);
        if let Some(change) = self.overrides.iter().rev().find(|change| change.covers(&key)) {
            return error.at(change.place());
        }
        let error = self.line_of(&key).into_iter().fold(error, Error::on_line);
        if key.is_empty() { error } else { error.at(format!("`{key}`")) }
    }

    fn rest(&self) -> [Range<usize>; 2] {
        [0..self.bulk.span().start, self.bulk.span().end..self.text.len()]
    }

    fn joined(&self, parts: &[Range<usize>]) -> String {
        parts.iter().map(|part| &self.text[part.clone()]).collect()
    }

    fn parse_parts(&self, parts: &[Range<usize>]) -> Result<Table, Error> {
        self.joined(parts).parse().map_err(|error: toml::de::Error| {
            let line = error.span().map(|span| self.line_at(parts, span.start));
            let source = line.and_then(|line| self.text.lines().nth(line - 1));
            let cause = source.and_then(lookalike_in).unwrap_or_else(|| error.message().trim().to_owned());
            line.into_iter().fold(Error::new(cause).in_file(&self.name), Error::on_line)
        })
    }

    /// The line of the byte at `offset` in the joined parts.
    fn line_at(&self, parts: &[Range<usize>], mut offset: usize) -> usize {
        let mut end = self.text.len();
        for part in parts {
            if offset < part.len() {
                end = part.start + offset;
                break;
            }
            offset -= part.len();
        }
        1 + self.text.as_bytes()[..end].iter().filter(|&&byte| byte == b'\n').count()
    }

    /// The line of `key` or, if the file lacks it, of the nearest table above it.
    fn line_of(&self, key: &str) -> Option<usize> {
        let mut path: Vec<String> = key.split('.').map(str::to_owned).collect();
        let mut parts = self.rest().to_vec();
        if let [list, number, ..] = &mut path[..]
            && list == "agent"
        {
            let (piece, index) = self.bulk.locate(number.parse::<usize>().ok()?.checked_sub(1)?);
            *number = (index + 1).to_string();
            parts = piece.map_or(parts, |piece| vec![piece]);
        }
        let text = self.joined(&parts);
        let root = DeValue::Table(DeTable::parse(&text).ok()?.into_inner());
        let (mut value, mut start) = (&root, None);
        for step in &path {
            let by_number = || value.get(step.parse::<usize>().ok()?.checked_sub(1)?);
            let Some(inner) = value.get(step.as_str()).or_else(by_number) else { break };
            (value, start) = (inner.get_ref(), Some(inner.span().start));
        }
        Some(self.line_at(&parts, start?))
    }
}

/// Word processors and web pages put in signs that look like TOML's and are not.
fn lookalike_in(line: &str) -> Option<String> {
    let mut outside_text = line.split('#').next()?.split(['"', '\'']).step_by(2).flat_map(str::chars);
    outside_text.find_map(|sign| {
        let (name, plain) = match sign {
            '\u{a0}' | '\u{202f}' => ("a no-break space", "an ordinary space"),
            '\u{2000}'..='\u{200b}' | '\u{3000}' => ("an unusual space", "an ordinary space"),
            '“' | '”' | '„' | '‘' | '’' => ("a curly quotation mark", "a straight one"),
            '−' | '–' | '—' => ("a dash", "a plain minus"),
            _ => return None,
        };
        Some(format!("this line has {name} (U+{:04X}), where TOML needs {plain}", u32::from(sign)))
    })
}
