//! A report as one long table: the figures, then the curves, then the maps, then the lessons.

use passerby_files::escape_cell;

use crate::figures::{PEAK_DENSITY, PRESENT, QUEUE, Quantity, SEEN_EMPTY, SUSTAINED_DENSITY, Subject, TIME_ABOVE};
use crate::lessons::Learnt;
use crate::{Report, Spread};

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

/// After those of the seeds, in a report with a part on signs.
const LESSON_COLUMNS: [&str; 4] = ["seed", "person", "source", "sign"];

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
    lesson: Option<&'a Learnt>,
}

impl Report {
    pub(crate) fn to_csv(&self) -> Result<Vec<u8>, ::csv::Error> {
        let mut writer = ::csv::Writer::from_writer(Vec::new());
        let seeds = self.seeds.iter().map(|seed| format!("seed_{seed}"));
        let last = self.sight.iter().flat_map(|_| LESSON_COLUMNS.map(str::to_owned));
        writer.write_record(COLUMNS.map(str::to_owned).into_iter().chain(seeds).chain(last))?;
        let mut write = |subject: &Subject<Spread>, quantity: Quantity, row: Row| {
            writer.write_record(self.cells(subject, quantity, &row))
        };
        let runs = self.seeds.len();
        for subject in self.subjects() {
            for (quantity, it) in &subject.figures {
                let numbers = [it.mean, it.margin, it.deviation, it.min, it.p95, it.max];
                write(subject, *quantity, Row { runs: it.runs, numbers, by_seed: &it.values, ..Row::default() })?;
            }
        }
        for (entry, curve) in self.entries().filter_map(|entry| Some((entry, entry.curve.as_ref()?))) {
            for (at, &time) in curve.time.iter().enumerate() {
                let [min, max] = [curve.min[at], curve.max[at]].map(|people| people.map(f64::from));
                let (numbers, runs) = ([curve.mean[at], None, None, min, None, max], min.map_or(0, |_| runs));
                let quantity = if entry.subject.kind == "service" { QUEUE } else { PRESENT };
                write(&entry.subject, quantity, Row { at: [Some(time), None, None], runs, numbers, ..Row::default() })?;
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
                write(&entry.subject, quantity, Row { at, runs, numbers, level_of_service, ..Row::default() })?;
            }
        }
        for seen in self.sight.iter().flat_map(|sight| sight.all()) {
            for place in &seen.map {
                let empty = Some(f64::from(u8::from(place.empty)));
                for (key, share) in [("map_visible", empty), ("map_visible_with_crowd", place.with_crowd)] {
                    let (at, numbers) = ([None, Some(place.x), Some(place.y)], [share, None, None, None, None, None]);
                    let row = Row { at, runs: share.map_or(0, |_| runs), numbers, ..Row::default() };
                    write(&seen.subject, Quantity { key, unit: "", ..SEEN_EMPTY }, row)?;
                }
            }
        }
        for lesson in self.sight.iter().flat_map(|sight| &sight.lessons) {
            let subject = Subject::new(lesson.kind, &lesson.name, None, Vec::new());
            let row = Row { at: [Some(lesson.time), None, None], runs: 1, lesson: Some(lesson), ..Row::default() };
            write(&subject, Quantity { key: "lesson", unit: "", ..SEEN_EMPTY }, row)?;
        }
        writer.into_inner().map_err(|error| error.into_error().into())
    }

    fn cells(&self, subject: &Subject<Spread>, quantity: Quantity, row: &Row) -> Vec<String> {
        let number = |value: Option<f64>| value.map(|value| value.to_string()).unwrap_or_default();
        let words = [subject.kind, &subject.name, subject.level.as_deref().unwrap_or(""), quantity.key, quantity.unit];
        let mut cells = vec![self.version.to_string()];
        cells.extend(words.map(|text| escape_cell(text).into_owned()));
        cells.extend(row.at.map(number));
        cells.push(row.runs.to_string());
        cells.extend(row.numbers.map(number));
        cells.extend([row.level_of_service.to_owned(), u8::from(self.complete).to_string()]);
        cells.extend((0..self.seeds.len()).map(|run| number(row.by_seed.get(run).copied().flatten())));
        if self.sight.is_some() {
            let last = |it: &Learnt| {
                let sign = escape_cell(it.sign.as_deref().unwrap_or("")).into_owned();
                [it.seed.to_string(), it.person.to_string(), it.source.to_owned(), sign]
            };
            cells.extend(row.lesson.map(last).unwrap_or_default());
        }
        cells
    }
}
