use std::path::PathBuf;

use anyhow::{Result, bail};
use passerby_lab::{Shard, SweepResults};

use crate::recording_args::{MeasuringArgs, with_flags};
use crate::scenario_args::{ScenarioArgs, count, key_and_value};
use crate::{output, signals, slurm, terminal};

/// How many failures are printed. The CSV has them all.
const MOST_FAILURES: usize = 10;

#[derive(Debug, clap::Args)]
pub(crate) struct Sweep {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// A key and its values, such as model.steering=gbm,osv or crowd.count=20:100:20
    #[arg(long, value_name = "KEY=VALUES", value_parser = key_and_value)]
    vary: Vec<(String, String)>,
    /// How many seeds each combination runs under, from the scenario's upwards
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = count)]
    seeds: usize,
    #[command(flatten)]
    measuring: MeasuringArgs,
    /// The CSV, with a row for each run. Runs that it already has are not done again
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Do the runs that failed again
    #[arg(long)]
    retry: bool,
    /// Print the counts as one JSON object
    #[arg(long)]
    json: bool,
    /// Submit a Slurm job array of this many shards, and a job that merges them
    #[arg(long, value_name = "SHARDS", value_parser = count, help_heading = "Clusters")]
    slurm: Option<usize>,
    /// An option for sbatch, such as --sbatch=--time=2:00:00
    #[arg(long, value_name = "OPTION", requires = "slurm", allow_hyphen_values = true, help_heading = "Clusters")]
    sbatch: Vec<String>,
    /// Do only this part of the runs, into the folder FILE.shards
    #[arg(long, value_name = "I/N", conflicts_with = "merge", help_heading = "Clusters")]
    shard: Option<Shard>,
    /// Move the shards' runs into FILE, and do none
    #[arg(long, help_heading = "Clusters")]
    merge: bool,
}

impl Sweep {
    pub(crate) fn run(self) -> Result<()> {
        output::check(std::slice::from_ref(&self.out), &["csv"], [&self.scenario.scenario])?;
        if self.retry && self.merge && self.slurm.is_none() {
            terminal::warn("--retry is ignored, since --merge does no runs");
        }
        let varied: Vec<_> = self.vary.iter().map(|(key, _)| (key.as_str(), "--vary")).collect();
        let sweep = passerby_lab::Sweep::new(self.scenario.open_except(&varied)?)
            .seeds(self.seeds)
            .measuring(self.measuring.measuring());
        let sweep = self.vary.iter().try_fold(sweep, |sweep, (key, values)| sweep.vary(key, values))?;
        let (size, sweep) = (sweep.size()?, sweep.retry(self.retry).stop_when(signals::is_interrupted));
        signals::catch_interrupts();
        // Slurm's jobs get this same command line, with `--shard` or `--merge` added.
        let results = match (self.shard, self.merge, self.slurm) {
            (Some(shard), ..) => sweep.run_shard(&self.out, shard, terminal::counter("runs"))?,
            (_, true, _) => sweep.merge(&self.out)?,
            (.., Some(shards)) => {
                sweep.done(&self.out)?;
                return slurm::submit(&self.out, shards, size, &self.sbatch, self.json);
            }
            _ => sweep.run(&self.out, terminal::counter("runs")).map_err(with_flags)?,
        };
        self.report(&results, size)
    }

    fn report(&self, results: &SweepResults, size: usize) -> Result<()> {
        let failures = || results.runs().filter_map(|run| Some((run.number, run.error.as_ref()?)));
        for (number, error) in failures().take(MOST_FAILURES) {
            terminal::warn(&format!("run {number} failed: {error}"));
        }
        let (done, failed) = (results.runs().len(), failures().count());
        let file = self.shard.map_or_else(|| self.out.clone(), |shard| shard.file(&self.out));
        terminal::print(&match self.json {
            true => serde_json::json!({ "runs": size, "done": done, "failed": failed }).to_string(),
            false => format!("{} has {done} of {size} runs", file.display()),
        })?;
        if signals::is_interrupted() {
            bail!("interrupted; the same command goes on from here");
        }
        if self.shard.is_none() && done < size {
            bail!("{} runs are missing; without --merge, the same command does them", size - done);
        }
        if failed > 0 {
            bail!("{failed} of the runs failed, as their `error` cells say; --retry does them again");
        }
        Ok(())
    }
}
