use anyhow::Result;

use crate::scenario_args::{count, key_and_value, models_or_all, positive, warn_of_overridden};
use crate::{output, terminal};

#[derive(Debug, clap::Args)]
pub(crate) struct Bench {
    /// The steering models, such as gbm,orca [default: all]
    #[arg(long, alias = "model", value_name = "LIST", value_delimiter = ',')]
    models: Vec<String>,
    /// The size of the crowd
    #[arg(long, value_name = "N", default_value_t = 10_000, value_parser = count)]
    agents: usize,
    /// The simulated time of a run [default: 3]
    #[arg(long, value_parser = positive)]
    seconds: Option<f64>,
    /// How many runs the best is taken from
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = count)]
    repeats: usize,
    /// Sets any dotted key, such as params.vision.width=512
    #[arg(long, value_name = "KEY=VALUE", value_parser = key_and_value)]
    set: Vec<(String, String)>,
    /// Time the GPU back end even on an adapter that is a program on the CPU
    #[arg(long)]
    software_gpu: bool,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
}

impl Bench {
    pub(crate) fn run(self) -> Result<()> {
        if cfg!(debug_assertions) {
            terminal::warn("this is a debug build, which is slower than a release");
        }
        warn_of_overridden(&self.set, &[("model.steering", "--models"), ("params.vision.backend", "the benchmark")]);
        if self.seconds.is_some() && self.set.iter().any(|(key, _)| key.trim() == "duration") {
            terminal::warn("--seconds is ignored, since --set duration decides that");
        }
        let bench = passerby_lab::Bench::new(models_or_all(&self.models)).software_gpu(self.software_gpu);
        let bench = self.seconds.into_iter().fold(bench, passerby_lab::Bench::seconds);
        let bench = bench.agents(self.agents).repeats(self.repeats);
        let bench = self.set.into_iter().fold(bench, |bench, (key, value)| bench.set(key, value));
        output::print(&bench.run(terminal::counter("models"))?, self.json)
    }
}
