//! The runs, put together.

use std::collections::BTreeSet;
use std::fmt;

use passerby_scenario::OutcomeKind;
use passerby_trajectory::Header;
use serde::Serialize;

use crate::Spread;
use crate::density::{Cell, Totals};
use crate::figures::{
    BY_SIGHT, BY_SIGN, LEARNT_FROM, SEEN_CROWDED, SEEN_EMPTY, Subject, TIME_TO_95, TIME_TO_EMPTY, WAITING,
};
use crate::figures::{COUNT, FIRST, FLOW, LAST, LONGEST_QUEUE, MEAN_WAIT, NOT_LEFT, PEOPLE, Quantity, SERVED, STUCK};
use crate::observer::{Run, Settings};
use crate::series::Curve;
use crate::signs::Signs;
use crate::spread::tidy;
use passerby_files::TextTable;

/// Of the JSON and the CSV. Adding a figure does not change it.
const VERSION: u32 = 1;

/// What a [`Reporter`](crate::Reporter) found, as `docs/report.md` describes it. It displays as a few tables.
#[derive(Clone, Debug, Serialize)]
pub struct Report {
    pub(crate) version: u32,
    pub(crate) release: &'static str,
    pub(crate) title: String,
    pub(crate) checksum: String,
    pub(crate) changes: Vec<String>,
    pub(crate) steering: &'static str,
    pub(crate) perception: &'static str,
    pub(crate) preset: &'static str,
    pub(crate) dt: f64,
    pub(crate) seeds: Vec<u64>,
    pub(crate) square: f64,
    pub(crate) window: f64,
    /// Whether everybody was seen in every frame.
    pub(crate) complete: bool,
    pub(crate) warnings: Vec<String>,
    pub(crate) overall: Entry,
    pub(crate) levels: Vec<Entry>,
    pub(crate) exits: Vec<Entry>,
    pub(crate) doors: Vec<Entry>,
    pub(crate) flights: Vec<Entry>,
    pub(crate) lifts: Vec<Entry>,
    pub(crate) services: Vec<Entry>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) sight: Option<Signs>,
    #[serde(skip)]
    pub(crate) header: Header,
}

/// A subject with its people against time if it has any, and its map if it is a level.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Entry {
    #[serde(flatten)]
    pub(crate) subject: Subject<Spread>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) curve: Option<Curve>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) map: Option<Vec<Cell>>,
}

impl Report {
    /// There must be a run.
    pub(crate) fn new(Settings { header, scale, .. }: &Settings, runs: &[Run], maps: &Totals) -> Self {
        let entry = |at: usize| {
            let subject = runs[0].subjects[at].0.over(runs.iter().map(|run| &run.subjects[at].0));
            let series: Option<Vec<_>> = runs.iter().map(|run| run.subjects[at].1.as_ref()).collect();
            Entry { subject, curve: series.map(|series| Curve::of(&series, header.frame_rate)), map: None }
        };
        let of_kinds = |kinds: &[&str]| -> Vec<Entry> {
            (0..runs[0].subjects.len()).filter(|&at| kinds.contains(&runs[0].subjects[at].0.kind)).map(entry).collect()
        };
        let with_map = |(entry, level)| Entry { map: Some(maps.cells(level, *scale, runs.len())), ..entry };
        let (summary, overall) = (&runs[0].summary, entry(0));
        Self {
            version: VERSION,
            release: env!("CARGO_PKG_VERSION"),
            title: header.title.rsplit_once(": ").map_or(&*header.title, |parts| parts.0).to_owned(),
            checksum: String::new(),
            changes: Vec::new(),
            steering: summary.steering,
            perception: summary.perception,
            preset: summary.preset,
            dt: tidy(header.time_of(1)),
            seeds: runs.iter().map(|run| run.summary.seed).collect(),
            square: scale.side,
            window: scale.window(),
            complete: runs.iter().all(|run| run.jumped + run.fogged == 0.0),
            warnings: warnings(&overall.subject, runs),
            overall,
            levels: of_kinds(&["level"]).into_iter().zip(0..).map(with_map).collect(),
            exits: of_kinds(&["exit"]),
            doors: of_kinds(&["door"]),
            flights: of_kinds(&["stair", "ramp", "escalator"]),
            lifts: of_kinds(&["lift"]),
            services: of_kinds(&["service"]),
            sight: None,
            header: header.clone(),
        }
    }

    /// One figure, by the `kind`, `name` and `figure` of its row in the CSV, such as `("exit", "main", "count")` or
    /// `("overall", "", "time_to_empty")`.
    pub fn figure(&self, kind: &str, name: &str, figure: &str) -> Option<&Spread> {
        self.subjects().filter(|it| it.kind == kind && it.name == name).find_map(|it| it.figure(figure))
    }

    pub(crate) fn subjects(&self) -> impl Iterator<Item = &Subject<Spread>> {
        let seen = self.sight.iter().flat_map(Signs::all).map(|seen| &seen.subject);
        self.entries().map(|entry| &entry.subject).chain(seen)
    }

    /// What a reader must know before trusting the figures.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub(crate) fn entries(&self) -> impl Iterator<Item = &Entry> {
        let others = [&self.levels, &self.exits, &self.doors, &self.flights, &self.lifts, &self.services];
        std::iter::once(&self.overall).chain(others.into_iter().flatten())
    }

    pub(crate) fn seeds_in_words(&self) -> String {
        match &self.seeds[..] {
            [first, .., last] => format!("{} runs, with seeds {first} to {last}", self.seeds.len()),
            seeds => format!("one run, with seed {}", seeds[0]),
        }
    }
}

fn warnings(overall: &Subject<Spread>, runs: &[Run]) -> Vec<String> {
    let mut warnings = Vec::new();
    let affected = |quantity: Quantity| {
        let spread = overall.figure(quantity.key)?;
        let count = spread.values.iter().filter(|&&value| value > Some(0.0)).count();
        (count > 0).then(|| (format!("In {count} of {} runs", runs.len()), spread.max.unwrap_or(0.0)))
    };
    if let Some((runs, most)) = affected(NOT_LEFT) {
        warnings.push(format!(
            "{runs}, up to {most} people had not left by the end, because they passed no exit, stay, are stuck or ran out of time. \
             Such a run has no time to empty, and is left out of that figure, which may therefore be too low."
        ));
    }
    if let Some((runs, most)) = affected(STUCK) {
        warnings.push(format!("{runs}, up to {most} people were stuck at the end. `passerby run` says where."));
    }
    let awaited = runs.iter().flat_map(|run| &run.summary.outcomes).filter(|it| it.kind == OutcomeKind::Waiting);
    let awaited = BTreeSet::from_iter(awaited.filter_map(|outcome| outcome.detail.as_deref()));
    if let Some((runs, most)) = affected(WAITING) {
        warnings.push(format!(
            "{runs}, up to {most} people were waiting at the end, for {}.",
            Vec::from_iter(awaited).join("; ")
        ));
    }
    let longest = |seconds: fn(&Run) -> f64| Some(runs.iter().map(seconds).fold(0.0, f64::max)).filter(|it| *it > 0.0);
    let jumped = longest(|run| run.jumped).map(|seconds| format!("Up to {seconds:.1} s of a run are jumped"));
    let fogged = longest(|run| run.fogged).map(|seconds| format!("Fog hides people for up to {seconds:.1} s of a run"));
    warnings.extend(jumped.into_iter().chain(fogged).map(|cause| {
        format!(
            "{cause}, and nobody's path is known then. Doors, flights, lifts, levels and maps show only what was seen, so \
             their counts and densities are lower bounds and they have no flows. Departures and visits are all \
             counted, at estimated times; queue lengths are those of the frames that exist."
        )
    }));
    warnings
}

impl fmt::Display for Report {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        fn of(entries: &[Entry]) -> Vec<&Subject<Spread>> {
            entries.iter().map(|entry| &entry.subject).collect()
        }
        let signs = self.sight.iter().flat_map(|sight| &sight.signs).map(|seen| &seen.subject);
        let exits = self.sight.iter().flat_map(|sight| &sight.exits).map(|seen| &seen.subject);
        let tables: [(Vec<_>, &[Quantity]); 8] = [
            (vec![&self.overall.subject], &[PEOPLE, TIME_TO_95, TIME_TO_EMPTY]),
            (of(&self.exits), &[COUNT, FIRST, LAST, FLOW]),
            (of(&self.doors), &[COUNT, FIRST, LAST, FLOW]),
            (of(&self.flights), &[COUNT, FIRST, LAST, FLOW]),
            (of(&self.lifts), &[COUNT, FIRST, LAST, MEAN_WAIT]),
            (of(&self.services), &[SERVED, MEAN_WAIT, LONGEST_QUEUE]),
            (signs.collect(), &[SEEN_EMPTY, SEEN_CROWDED, LEARNT_FROM]),
            (exits.collect(), &[SEEN_EMPTY, SEEN_CROWDED, BY_SIGN, BY_SIGHT]),
        ];
        let headings = ["scenario", "exit", "door", "flight", "lift", "service", "sign", "exit"];
        for ((subjects, quantities), heading) in tables.into_iter().zip(headings).filter(|it| !it.0.0.is_empty()) {
            let label = |it: &Quantity| it.heading().to_lowercase();
            let mut table = TextTable::new([heading.to_owned()].into_iter().chain(quantities.iter().map(label)));
            for subject in subjects {
                let name = if subject.kind == "overall" { &self.title } else { &subject.name };
                let cell = |quantity: &Quantity| in_words(*quantity, subject.figure(quantity.key));
                table.row([name.clone()].into_iter().chain(quantities.iter().map(cell)));
            }
            writeln!(formatter, "{table}")?;
        }
        writeln!(formatter, "Mean (least to greatest) of {}, under {}.", self.seeds_in_words(), self.steering)
    }
}

fn in_words(quantity: Quantity, spread: Option<&Spread>) -> String {
    let Some(Spread { mean: Some(mean), min: Some(min), max: Some(max), runs, values, .. }) = spread else {
        return "-".to_owned();
    };
    let [mean, min, max] = [mean, min, max].map(|&value| quantity.show(value));
    let range = if min == max { String::new() } else { format!(" ({min} to {max})") };
    let share = if *runs < values.len() { format!(" in {runs} of {} runs", values.len()) } else { String::new() };
    format!("{mean}{range}{share}")
}
