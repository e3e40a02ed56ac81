//! The result of a calibration, as numbers, tables and plots.

use std::fmt;
use std::path::Path;

use passerby_trajectory::figure::{Chart, Colour, Figure};
use serde::Serialize;

use crate::Error;
use crate::estimate::{mean, percent};
use crate::table::Table;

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
    /// Whether the fit was made without it.
    pub left_out: bool,
    /// With the settings as they were.
    pub before: f64,
    /// With the fitted values.
    pub after: f64,
}

impl Fit {
    pub(super) fn new(parameters: Vec<Fitted>, recordings: Vec<Score>) -> Self {
        let overall = |left_out: bool| {
            let scores = || recordings.iter().filter(|score| score.left_out == left_out);
            let [before, after] = [mean(scores().map(|it| it.before)), mean(scores().map(|it| it.after))];
            Score { name: "mean".to_owned(), left_out, before: before.unwrap_or(1.0), after: after.unwrap_or(1.0) }
        };
        Self { parameters, fitted: overall(false), left_out: overall(true), recordings }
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
        let mut table = Table::new(["recording", "role", "error before", "error after"]);
        for Score { name, left_out, before, after } in self.recordings.iter().chain([&self.fitted, &self.left_out]) {
            table.row([
                name.as_str(),
                if *left_out { "left out" } else { "in the fit" },
                &percent(*before),
                &percent(*after),
            ]);
        }
        writeln!(formatter, "{table}")?;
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
