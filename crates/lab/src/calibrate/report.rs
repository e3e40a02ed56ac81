//! The result of a calibration, as numbers, tables and plots.

use std::fmt;
use std::path::Path;

use passerby_trajectory::figure::{Chart, Colour, Figure};
use serde::Serialize;

use super::{Evidence, Reading};
use crate::Error;
use crate::cells::{cell, percent};
use passerby_files::TextTable;
use passerby_report::seeds::mean;

/// A best value within this share of its range from an end may well lie beyond it.
const EDGE: f64 = 0.05;

/// What a [`Calibration`](crate::Calibration) found. It displays as tables.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Fit {
    /// Each key that was fitted.
    pub parameters: Vec<Fitted>,
    /// The mean over the recordings in the fit. It flatters the result.
    pub fitted: Score,
    /// The mean over the recordings left out: what to expect on new ones.
    pub left_out: Score,
    /// The same two means for each kind of evidence, if there are several.
    pub kinds: Vec<Score>,
    /// Each recording, those in the fit first.
    pub recordings: Vec<Score>,
}

/// One key of a [`Fit`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Fitted {
    /// Its dotted name.
    pub key: String,
    /// Its best value; `None` if nothing that was tried beat the settings as they were.
    pub value: Option<f64>,
    /// Where that was looked for.
    pub range: [f64; 2],
    /// Its value in each trial, with the trial's mean error.
    pub tried: Vec<[f64; 2]>,
}

/// An [error](crate::Replayed::error) without and with the fitted values.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Score {
    /// The recording, or the recordings that it is the mean of.
    pub name: String,
    /// Its kind; `None` for a mean over all kinds.
    pub evidence: Option<Evidence>,
    /// Whether the fit was made without it.
    pub left_out: bool,
    /// With the settings as they were.
    pub before: f64,
    /// With the fitted values.
    pub after: f64,
    /// The figures behind that, as means over the seeds.
    pub readings: Vec<Reading>,
}

impl Fit {
    pub(super) fn new(parameters: Vec<Fitted>, recordings: Vec<Score>) -> Self {
        let mean_of = |name: &str, evidence: Option<Evidence>, left_out: bool| {
            let is_included = |it: &&Score| it.left_out == left_out && (evidence.is_none() || it.evidence == evidence);
            let over =
                |error: fn(&Score) -> f64| mean(recordings.iter().filter(is_included).map(error)).unwrap_or(f64::NAN);
            let (before, after) = (over(|it| it.before), over(|it| it.after));
            Score { name: name.to_owned(), evidence, left_out, before, after, readings: Vec::new() }
        };
        let kinds = [
            ("recordings", Evidence::Recording),
            ("streets", Evidence::Street),
            ("gaps", Evidence::Bottleneck),
            ("known results", Evidence::KnownResult),
        ];
        let kinds = kinds.iter().flat_map(|&(name, kind)| [false, true].map(|out| mean_of(name, Some(kind), out)));
        let is_mixed = recordings.iter().any(|score| score.evidence != recordings[0].evidence);
        let kinds = kinds.filter(|score| is_mixed && !score.after.is_nan()).collect();
        Self {
            parameters,
            fitted: mean_of("mean", None, false),
            left_out: mean_of("mean", None, true),
            kinds,
            recordings,
        }
    }

    /// Plots the error against each key, and before and after the fit, as `.svg` or `.png`.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let profile = |Fitted { key, value, range, tried }: &Fitted| {
            let chart = Chart::new(key).axes("value", "error in the fit (%)");
            let chart = chart.scatter("trials", tried.iter().map(|&[value, error]| [value, 100.0 * error]));
            let chart = chart.scatter("best", value.map(|value| [value, 100.0 * self.fitted.after]));
            chart.dashed_line("before", range.map(|end| [end, 100.0 * self.fitted.before])).colour(Colour::GREY)
        };
        let means = [&self.fitted, &self.left_out];
        let bars = Chart::new("Mean error").axes("", "error (%)").categories(["in the fit", "left out"]);
        let bars = bars.bars("before", means.map(|score| 100.0 * score.before)).colour(Colour::GREY);
        let bars = bars.bars("after", means.map(|score| 100.0 * score.after));
        self.parameters.iter().map(profile).fold(Figure::new("Calibration"), Figure::panel).panel(bars).save(path)
    }
}

impl fmt::Display for Fit {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut table = TextTable::new(["recording", "role", "error before", "error after", "simulated (real)"]);
        let beside = |&Reading { name, real, simulated, is_limit }: &Reading| {
            format!("{name} {} ({}{real:.2})", cell(simulated, 2), if is_limit { "at most " } else { "" })
        };
        let scores = self.recordings.iter().chain(&self.kinds).chain([&self.fitted, &self.left_out]);
        for Score { name, left_out, before, after, readings, .. } in scores {
            table.row([
                name.as_str(),
                if *left_out { "left out" } else { "in the fit" },
                &percent(*before),
                &percent(*after),
                &readings.iter().map(beside).collect::<Vec<_>>().join(", "),
            ]);
        }
        writeln!(formatter, "{table}")?;
        if self.parameters.is_empty() {
            return Ok(());
        }
        let found = || self.parameters.iter().filter_map(|fitted| Some((fitted, fitted.value?)));
        if found().next().is_none() {
            return writeln!(formatter, "Nothing that was tried beats the settings as they are.");
        }
        let flags: Vec<String> = found().map(|(fitted, value)| format!("--set {}={value}", fitted.key)).collect();
        writeln!(formatter, "Best fit: {}", flags.join(" "))?;
        for (Fitted { key, range: [low, high], .. }, value) in found() {
            if (value - low).min(high - value) < EDGE * (high - low) {
                writeln!(formatter, "{key} is at an end of its range, so a wider one may do better.")?;
            }
        }
        if self.left_out.after >= self.left_out.before {
            writeln!(formatter, "The fit does not help on the recordings left out: try more of them, or more seeds.")?;
        }
        Ok(())
    }
}
