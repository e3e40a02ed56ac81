use std::path::PathBuf;

use anyhow::Result;
use passerby_lab::Reporter;
use passerby_scenario::Scenario;

use crate::scenario_args::{Changes, count, positive};
use crate::{output, terminal};

#[derive(Debug, clap::Args)]
pub(crate) struct Report {
    /// A scenario file, or the name of a built-in scene (see `passerby scenes`)
    scenario: PathBuf,
    #[command(flatten)]
    changes: Changes,
    /// How many seeds it runs under, from the scenario's upwards [default: 10]
    #[arg(long, value_name = "N", value_parser = count)]
    seeds: Option<usize>,
    /// The side of the squares in which density is measured [default: 2]
    #[arg(long, value_name = "METRES", value_parser = positive)]
    square: Option<f64>,
    /// The time over which peak flows and the level of service are taken [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = positive)]
    window: Option<f64>,
    /// The eye height for which signs and exits are mapped [default: 1.7, if there are signs or people with `knows`]
    #[arg(long, value_name = "METRES", value_parser = positive)]
    eye_height: Option<f64>,
    /// A file to write: the page as .html, or its figures as .json or .csv
    #[arg(long, value_name = "FILE")]
    out: Vec<PathBuf>,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
}

impl Report {
    pub(crate) fn run(self) -> Result<()> {
        output::check(&self.out, &["html", "json", "csv"], [&self.scenario])?;
        self.changes.warn_of_overridden(&[]);
        let reporter = self.seeds.into_iter().fold(Reporter::new(Scenario::open(&self.scenario)?), Reporter::seeds);
        let reporter = self.changes.keys().try_fold(reporter, |reporter, (key, value)| reporter.set(key, &value))?;
        let reporter = self.window.into_iter().fold(reporter, Reporter::window);
        let reporter = self.eye_height.into_iter().fold(reporter, Reporter::eye_height);
        let report = self.square.into_iter().fold(reporter, Reporter::square).run(terminal::counter("runs"))?;
        report.warnings().iter().for_each(|warning| terminal::warn(warning));
        output::print(&report, self.json)?;
        if self.out.is_empty() && !self.json {
            terminal::note("--out report.html writes the whole report, with its maps");
        }
        output::save(&self.out, |path| report.save(path))
    }
}
