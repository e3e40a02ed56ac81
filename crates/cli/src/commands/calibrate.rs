use std::ops::RangeInclusive;
use std::path::PathBuf;

use anyhow::Result;
use passerby_lab::{Bottleneck, Calibration, KnownResult, Street};

use super::replay::ReplayArgs;
use crate::scenario_args::count;
use crate::{output, terminal};

#[derive(Debug, clap::Args)]
#[command(mut_arg("level", |level| level.hide(true)))]
pub(crate) struct Calibrate {
    /// A key to fit and its range, such as agent.radius=0.15:0.22 [default: none, which only scores the settings]
    #[arg(long, value_name = "KEY=LOW:HIGH", value_parser = key_and_range)]
    fit: Vec<(String, RangeInclusive<f64>)>,
    /// A recording of a street to fit to as well, with its groups in NAME.groups.txt beside it
    #[arg(long, value_name = "FILE")]
    street: Vec<PathBuf>,
    /// A table of measured flows through gaps to fit to as well: width_m, length_m, flow_persons_per_s
    #[arg(long, value_name = "FILE")]
    flows: Option<PathBuf>,
    /// A table of scenarios with known results to fit to as well: name, scenario, set, figure, measured, at_most
    #[arg(long, value_name = "FILE")]
    results: Option<PathBuf>,
    /// A recording to keep out of the fit and test it on [default: every third of each kind, from the second]
    #[arg(long, value_name = "NAME")]
    leave_out: Vec<String>,
    /// The relative errors within which every flow must lie, such as -0.2:0.1. That comes before the mean error
    #[arg(long, value_name = "LOW:HIGH", value_parser = range, allow_hyphen_values = true)]
    flow_errors: Option<RangeInclusive<f64>>,
    /// How many sets of values to try
    #[arg(long, value_name = "N", default_value_t = 40, value_parser = count)]
    trials: usize,
    #[command(flatten)]
    replay: ReplayArgs,
    /// Plots of the error to write: .png or .svg
    #[arg(long, value_name = "FILE")]
    out: Vec<PathBuf>,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
}

impl Calibrate {
    pub(crate) fn run(self) -> Result<()> {
        output::check(
            &self.out,
            output::PICTURES,
            self.replay.recordings.files().chain(&self.street).chain(&self.flows).chain(&self.results),
        )?;
        let fitted: Vec<_> = self.fit.iter().map(|(key, _)| (key.as_str(), "--fit")).collect();
        let experiments = self.replay.experiments(&fitted)?;
        let options = self.replay.recordings.options();
        let streets: Vec<Street> =
            self.street.iter().map(|path| Street::open(path, &options)).collect::<Result<_, _>>()?;
        let gaps = self.flows.map(Bottleneck::open_table).transpose()?.unwrap_or_default();
        let results = self.results.map(KnownResult::open_table).transpose()?.unwrap_or_default();
        let calibration = Calibration::new(self.replay.of(&experiments)).trials(self.trials);
        let calibration =
            gaps.iter().fold(streets.iter().fold(calibration, Calibration::street), Calibration::bottleneck);
        let calibration = results.iter().fold(calibration, Calibration::known_result);
        let calibration = self.flow_errors.into_iter().fold(calibration, Calibration::flow_errors);
        let calibration = self.fit.into_iter().fold(calibration, |all, (key, range)| all.fit(key, range));
        let fit =
            self.leave_out.into_iter().fold(calibration, Calibration::leave_out).run(terminal::counter("runs"))?;
        output::print(&fit, self.json)?;
        output::save(&self.out, |path| fit.save(path))
    }
}

fn key_and_range(text: &str) -> Result<(String, RangeInclusive<f64>), &'static str> {
    let parse = |(key, ends): (&str, &str)| Some((key.trim().to_owned(), range(ends).ok()?));
    text.split_once('=').and_then(parse).ok_or("write it as KEY=LOW:HIGH")
}

fn range(text: &str) -> Result<RangeInclusive<f64>, &'static str> {
    let parse = |(low, high): (&str, &str)| Some(low.trim().parse().ok()?..=high.trim().parse().ok()?);
    text.split_once(':').and_then(parse).ok_or("write it as LOW:HIGH")
}
