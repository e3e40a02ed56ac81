//! The CSV of a sweep, which is also its memory.

use std::collections::{BTreeMap, HashSet};
use std::io::Read;
use std::path::Path;

use passerby_files::{Row, Table, decode_text, escape_cell};

use super::exits::{self, Exit};
use crate::Error;
use crate::outcome::{FIGURES, Figures, figure};

/// The newest version of the format. It is the last cell of a row, which shows that the row is whole. Version 1
/// lacks `overruled`, `slowed` and the exits, so its rows read as having those cells empty.
const VERSION: u64 = 2;
const MAX_BYTES: u64 = 1 << 30;
const REQUIRED: [&str; 5] = ["run", "seed", "status", "sweep", "version"];

/// One row of a sweep's CSV.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SweepRun {
    /// Its place in the grid, from 1. The seed changes fastest, and then the last key.
    pub number: usize,
    /// The value of each of [`SweepResults::keys`].
    pub values: Vec<String>,
    /// Its seed.
    pub seed: u64,
    /// Why it failed, if it did.
    pub error: Option<String>,
    pub(super) figures: Figures,
    pub(super) exits: Vec<Exit>,
    /// A checksum of the varied files that it read.
    pub(super) files: String,
    /// The release of Passerby that ran it.
    pub(super) release: String,
}

impl SweepRun {
    /// The number in a column such as `mean_travel_time`; `None` if the cell is empty or there is no such figure.
    pub fn figure(&self, column: &str) -> Option<f64> {
        figure(&self.figures, column).or_else(|| exits::figure(&self.exits, column))
    }

    fn read(row: &Row, keys: &[String], room: usize) -> Result<Self, Error> {
        match whole(row, "version")? {
            1..=VERSION => {}
            other => return Err(row.error("version", format!("is {other}, and this release reads 1 to {VERSION}"))),
        }
        let text = |column: &str| row.text(column).unwrap_or_default().to_owned();
        let error = match text("status").to_lowercase().as_str() {
            "ok" => None,
            "failed" => Some(text("error")),
            _ => return Err(row.error("status", "must be ok or failed")),
        };
        let mut figures = Figures::default();
        for (figure, column) in figures.iter_mut().zip(FIGURES) {
            *figure = row.optional_number(column)?;
        }
        let (number, seed) = (whole(row, "run")? as usize, whole(row, "seed")?);
        let values = keys.iter().map(|key| text(key)).collect();
        let exits = exits::read(row, room)?;
        Ok(Self { number, values, seed, error, figures, exits, files: text("files"), release: text("release") })
    }

    fn to_csv(&self, sweep: &str, room: usize) -> Vec<u8> {
        let as_text = |text: &str| escape_cell(text).into_owned();
        let value = |text: &String| if text.parse().is_ok_and(f64::is_finite) { text.clone() } else { as_text(text) };
        let mut cells = vec![self.number.to_string()];
        cells.extend(self.values.iter().map(value));
        cells.extend([self.seed.to_string(), if self.error.is_some() { "failed" } else { "ok" }.to_owned()]);
        cells.extend(self.figures.map(|figure| figure.map_or_else(String::new, |number| number.to_string())));
        cells.extend(exits::cells(&self.exits, room));
        cells.extend([self.error.as_deref().unwrap_or_default(), sweep, &self.files, &self.release].map(as_text));
        cells.push(VERSION.to_string());
        csv_line(&cells)
    }
}

fn whole(row: &Row, column: &str) -> Result<u64, Error> {
    row.text(column).and_then(|cell| cell.parse().ok()).ok_or_else(|| row.error(column, "must be a whole number"))
}

fn csv_line(cells: &[impl AsRef<[u8]>]) -> Vec<u8> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    // Writing to memory cannot fail.
    let _ = writer.write_record(cells);
    writer.into_inner().unwrap_or_default()
}

/// The runs of a [`Sweep`](crate::Sweep) that have been done.
#[derive(Clone, Debug, PartialEq)]
pub struct SweepResults {
    pub(super) keys: Vec<String>,
    /// What tells the sweep from any other; unknown while there are no runs.
    pub(super) sweep: Option<String>,
    /// A column of the file that no sweep writes.
    pub(super) added: Option<String>,
    pub(super) runs: BTreeMap<usize, SweepRun>,
}

impl SweepResults {
    /// Reads a sweep's CSV or one of its shards, finished or not. A last row that a kill cut short is left out.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let read = || {
            let mut bytes = Vec::new();
            if std::fs::File::open(&path)?.take(MAX_BYTES + 1).read_to_end(&mut bytes)? as u64 > MAX_BYTES {
                return Err(Error::new("the file is larger than the limit of 1 GiB"));
            }
            Self::parse(&bytes).or_else(|error| match bytes.iter().rposition(|&byte| byte == b'\n') {
                Some(end) if end + 1 < bytes.len() => Self::parse(&bytes[..=end]).map_err(|_| error),
                _ => Err(error),
            })
        };
        read().map_err(|error| error.in_file(&path))
    }

    fn parse(bytes: &[u8]) -> Result<Self, Error> {
        let table = Table::parse(decode_text(bytes.to_vec())?, &REQUIRED);
        let table = table.map_err(|error| Error::new(format!("this is not the CSV of a sweep: {}", error.cause())))?;
        let keys = table.columns().skip_while(|&column| column != "run").skip(1).take_while(|&column| column != "seed");
        let mut results =
            Self { keys: keys.map(str::to_owned).collect(), sweep: None, added: None, runs: BTreeMap::new() };
        let room = exits::room_in(&table.columns().collect::<Vec<_>>());
        let own: HashSet<String> = results.columns(room).collect();
        results.added = table.columns().find(|&column| !own.contains(column)).map(str::to_owned);
        for row in table.rows() {
            let row = row?;
            let (run, sweep) = (SweepRun::read(&row, &results.keys, room)?, row.text("sweep").unwrap_or_default());
            if results.sweep.get_or_insert_with(|| sweep.to_owned()) != sweep {
                return Err(row.error("sweep", "differs from the rows above, so the file mixes two sweeps"));
            }
            if results.runs.insert(run.number, run).is_some() {
                return Err(row.error("run", "is in the file twice"));
            }
        }
        Ok(results)
    }

    /// The keys that were varied. Those read from a file are in lower case, with underscores for hyphens.
    pub fn keys(&self) -> &[String] {
        &self.keys
    }

    /// The runs, in order of number.
    pub fn runs(&self) -> impl ExactSizeIterator<Item = &SweepRun> {
        self.runs.values()
    }

    pub(super) fn most_exits(&self) -> usize {
        self.runs().map(|run| run.exits.len()).max().unwrap_or(0)
    }

    /// With room for so many exits.
    fn columns(&self, room: usize) -> impl Iterator<Item = String> {
        let keys = self.keys.iter().map(String::as_str);
        let columns = ["run"].into_iter().chain(keys).chain(["seed", "status"]).chain(FIGURES).map(str::to_owned);
        columns.chain(exits::columns(room)).chain(["error", "sweep", "files", "release", "version"].map(str::to_owned))
    }

    pub(super) fn row(&self, run: &SweepRun, room: usize) -> Vec<u8> {
        run.to_csv(self.sweep.as_deref().unwrap_or_default(), room)
    }

    pub(super) fn to_csv(&self) -> Vec<u8> {
        let room = self.most_exits();
        let header = csv_line(&self.columns(room).collect::<Vec<_>>());
        header.into_iter().chain(self.runs().flat_map(|run| self.row(run, room))).collect()
    }
}
