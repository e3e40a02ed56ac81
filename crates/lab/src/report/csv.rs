//! A report as one long table: the figures, then the curves, then the maps.

use passerby_files::escape_cell;

use super::Report;
use super::figures::{PEAK_DENSITY, PRESENT, QUEUE, Quantity, SUSTAINED_DENSITY, TIME_ABOVE};
use super::result::Entry;

const COLUMNS: [&str; 18] = [
    "version",
    "kind",
    "name",
    "level",
    "figure",
    "unit",
    "time",
    "x",
    "y",
    "runs",
    "mean",
    "margin",
    "deviation",
    "min",
    "p95",
    "max",
    "level_of_service",
    "complete",
];

/// One figure of one subject, at a time or a place if it has one.
#[derive(Default)]
struct Row<'a> {
    /// Time, x and y.
    at: [Option<f64>; 3],
    runs: usize,
    /// As in [`COLUMNS`], from `mean` to `max`.
    numbers: [Option<f64>; 6],
    level_of_service: &'a str,
    by_seed: &'a [Option<f64>],
}

impl Report {
    pub(super) fn to_csv(&self) -> Result<Vec<u8>, ::csv::Error> {
        let mut writer = ::csv::Writer::from_writer(Vec::new());
        let seeds = self.seeds.iter().map(|seed| format!("seed_{seed}"));
        writer.write_record(COLUMNS.map(str::to_owned).into_iter().chain(seeds))?;
        let mut write =
            |entry: &Entry, quantity: Quantity, row: Row| writer.write_record(self.cells(entry, quantity, &row));
        let runs = self.seeds.len();
        for entry in self.entries() {
            for (quantity, it) in &entry.subject.figures {
                let numbers = [it.mean, it.margin, it.deviation, it.min, it.p95, it.max];
                write(entry, *quantity, Row { runs: it.runs, numbers, by_seed: &it.values, ..Row::default() })?;
            }
        }
        for (entry, curve) in self.entries().filter_map(|entry| Some((entry, entry.curve.as_ref()?))) {
            for (at, &time) in curve.time.iter().enumerate() {
                let [min, max] = [curve.min[at], curve.max[at]].map(|people| people.map(f64::from));
                let (numbers, runs) = ([curve.mean[at], None, None, min, None, max], min.map_or(0, |_| runs));
                let quantity = if entry.subject.kind == "service" { QUEUE } else { PRESENT };
                write(entry, quantity, Row { at: [Some(time), None, None], runs, numbers, ..Row::default() })?;
            }
        }
        for (entry, cell) in self.levels.iter().flat_map(|entry| entry.map.iter().flatten().map(move |it| (entry, it)))
        {
            for (quantity, it, level_of_service) in [
                (Quantity { key: "map_peak_density", ..PEAK_DENSITY }, cell.peak_density, ""),
                (Quantity { key: "map_time_above_4", ..TIME_ABOVE }, cell.time_above_4, ""),
                (
                    Quantity { key: "map_sustained_density", ..SUSTAINED_DENSITY },
                    cell.sustained_density,
                    cell.level_of_service,
                ),
            ] {
                let (at, numbers) =
                    ([None, Some(cell.x), Some(cell.y)], [Some(it.mean), None, None, None, None, Some(it.max)]);
                write(entry, quantity, Row { at, runs, numbers, level_of_service, by_seed: &[] })?;
            }
        }
        writer.into_inner().map_err(|error| error.into_error().into())
    }

    fn cells(&self, Entry { subject, .. }: &Entry, quantity: Quantity, row: &Row) -> Vec<String> {
        let number = |value: Option<f64>| value.map(|value| value.to_string()).unwrap_or_default();
        let words = [subject.kind, &subject.name, subject.level.as_deref().unwrap_or(""), quantity.key, quantity.unit];
        let mut cells = vec![self.version.to_string()];
        cells.extend(words.map(|text| escape_cell(text).into_owned()));
        cells.extend(row.at.map(number));
        cells.push(row.runs.to_string());
        cells.extend(row.numbers.map(number));
        cells.extend([row.level_of_service.to_owned(), u8::from(self.complete).to_string()]);
        cells.extend((0..self.seeds.len()).map(|run| number(row.by_seed.get(run).copied().flatten())));
        cells
    }
}
