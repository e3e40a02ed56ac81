//! Keys set from outside the file.

use toml::{Table, Value};

const MAX_DEPTH: usize = 16;
/// Keys whose values are text even when they look like a number, a date or a truth value.
const TEXT_KEYS: [&str; 6] = ["title", "description", "name", "group", "file", "exit"];

#[derive(Clone, Debug)]
pub(super) struct Override {
    path: Vec<String>,
    value: Value,
}

impl Override {
    /// `value` is TOML, or else a string without its quotes.
    pub(super) fn new(key: &str, value: &str) -> Self {
        let path: Vec<String> = key.trim().split('.').map(str::to_owned).collect();
        let is_text = path.last().is_some_and(|last| TEXT_KEYS.contains(&last.as_str()));
        // TOML has no `.5` or `5.`, and people type them.
        let parsed = value.trim().parse::<Value>().ok().or_else(|| value.trim().parse::<f64>().ok().map(Value::from));
        let parsed = parsed.filter(|parsed| !is_text || parsed.is_str() || parsed.is_array());
        Self { path, value: parsed.unwrap_or_else(|| value.into()) }
    }

    pub(super) fn is_of_agents(&self) -> bool {
        self.path[0] == "agent"
    }

    /// A file named outside the scenario is meant from the working folder, not from the scenario's.
    pub(super) fn anchor_file(&mut self) {
        if let Value::String(file) = &mut self.value
            && self.path.last().is_some_and(|last| last == "file")
            && let Some(absolute) = std::path::absolute(&*file).ok().as_deref().and_then(|path| path.to_str())
        {
            *file = absolute.to_owned();
        }
    }

    pub(super) fn place(&self) -> String {
        format!("setting `{}`", self.path.join(".").escape_debug())
    }

    /// Whether a problem at `key` is with what this override set.
    pub(super) fn covers(&self, key: &str) -> bool {
        let is_number = |step: &str| step.parse::<usize>().is_ok();
        let mut own = self.path.iter().peekable();
        for step in key.split('.') {
            match own.peek() {
                None => return true,
                Some(next) if *next == step => drop(own.next()),
                Some(next) if is_number(step) && !is_number(next) => {}
                Some(_) => return false,
            }
        }
        // A problem with a whole table belongs here only if the table's name is what is wrong.
        own.peek().is_none() || !key.rsplit('.').next().is_some_and(is_number)
    }

    pub(super) fn apply(&self, table: &mut Table) -> Result<(), String> {
        if self.path.len() > MAX_DEPTH || self.path.iter().any(String::is_empty) {
            return Err("is not a key: write it like params.vision.fov_x".to_owned());
        }
        self.set_in_table(table, &self.path)
    }

    fn set_in_table(&self, table: &mut Table, path: &[String]) -> Result<(), String> {
        // A plan is given one way or the other, so setting one replaces both.
        match path {
            [key] if self.path[0] == "world" && (key == "file" || key == "walkable") => table.clear(),
            _ => {}
        }
        self.set_in(table.entry(&path[0]).or_insert_with(|| Table::new().into()), &path[1..])
    }

    fn set_in(&self, value: &mut Value, path: &[String]) -> Result<(), String> {
        match (value, path) {
            (value, []) => *value = self.value.clone(),
            (Value::Table(table), path) => self.set_in_table(table, path)?,
            (Value::Array(entries), [step, rest @ ..]) => match step.parse::<usize>() {
                Ok(number @ 1..) if number <= entries.len() => self.set_in(&mut entries[number - 1], rest)?,
                Ok(number) => return Err(format!("there is no entry {number}: they are 1 to {}", entries.len())),
                Err(_) => entries.iter_mut().try_for_each(|entry| self.set_in(entry, path))?,
            },
            (value, [step, ..]) => return Err(format!("`{step}` cannot be set in a {}", value.type_str())),
        }
        Ok(())
    }
}
