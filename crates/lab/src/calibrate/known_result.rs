//! Scenarios whose results are known, such as drills and the standard scenes.

use std::path::Path;

use passerby_files::Row;
use passerby_scenario::{ExitUse, Scenario};

use super::target::{Evidence, Reading, Subject, Target, read_table};
use crate::Error;
use passerby_report::seeds::mean;

const COLUMNS: [&str; 6] = ["name", "scenario", "set", "figure", "measured", "at_most"];
const FIGURES: [&str; 4] = ["flow", "last_arrival", "mean_travel_time", "speed"];

/// A scenario, and one figure that it should give or stay below. It keeps a fit true to more than the recordings.
#[derive(Clone, Debug)]
pub struct KnownResult {
    name: String,
    scenario: Scenario,
    known: Reading,
}

impl KnownResult {
    /// Reads a table with the columns `name`, `scenario`, `set`, `figure`, and `measured` or `at_most`.
    /// `docs/analysis.md` explains them.
    pub fn open_table(path: impl AsRef<Path>) -> Result<Vec<Self>, Error> {
        let folder = path.as_ref().parent().unwrap_or(Path::new(""));
        read_table(path.as_ref(), &["name", "scenario", "figure"], &COLUMNS, |row| Self::read(row, folder))
    }

    fn read(row: &Row, folder: &Path) -> Result<Self, Error> {
        let text = |column| row.text(column).ok_or_else(|| Error::about(column, "is empty"));
        let figure = FIGURES.into_iter().find(|&known| row.text("figure") == Some(known));
        let figure = figure.ok_or_else(|| Error::about("figure", &format!("must be one of {}", FIGURES.join(", "))))?;
        let known = match (row.optional_number("measured")?, row.optional_number("at_most")?) {
            (Some(real), None) if real > 0.0 => Reading::new(figure, real, None),
            (None, Some(most)) if most > 0.0 => Reading { is_limit: true, ..Reading::new(figure, most, None) },
            _ => return Err(Error::new("a row needs a number above 0 in either `measured` or `at_most`")),
        };
        let file = text("scenario")?;
        let mut scenario = Scenario::open(if file.contains('.') { folder.join(file) } else { file.into() })?;
        for setting in row.text("set").unwrap_or_default().split_whitespace() {
            let (key, value) = setting.split_once('=').ok_or_else(|| Error::about("set", "must be KEY=VALUE pairs"))?;
            scenario = scenario.set(key, value)?;
        }
        Ok(Self { name: text("name")?.to_owned(), scenario, known })
    }
}

/// From the first person to the last.
fn flow(exit: &ExitUse) -> Option<f64> {
    if exit.count < 2 { Some(0.0) } else { Some((exit.count - 1) as f64 / (exit.last? - exit.first?).max(0.1)) }
}

impl Target for KnownResult {
    fn subject(&self) -> Subject<'_> {
        Subject { name: &self.name, evidence: Evidence::KnownResult, scenario: &self.scenario }
    }

    fn read(&self, scenario: &Scenario) -> Result<Vec<Reading>, Error> {
        let (mut simulation, mut speeds) = (scenario.build()?, Vec::new());
        while !simulation.is_over() {
            simulation.step()?;
            speeds.extend(mean(simulation.world().agents().map(|agent| f64::from(agent.velocity().length()))));
        }
        let summary = Some(simulation.summary()).filter(|summary| summary.arrived == summary.agents);
        let simulated = match self.known.name {
            "flow" => summary.and_then(|summary| summary.exits.iter().map(flow).sum()),
            "last_arrival" => summary.and_then(|summary| summary.last_arrival),
            "mean_travel_time" => summary.and_then(|summary| summary.mean_travel_time),
            _ => mean(speeds[speeds.len() / 2..].iter().copied()),
        };
        Ok(vec![Reading { simulated, ..self.known }])
    }
}
