//! What an agent-step costs on this machine.

use std::fmt::{self, Write};

use passerby_core::Random;
use passerby_scenario::{MAX_AGENTS, Scenario};
use serde::Serialize;

use crate::Error;
use crate::outcome::with_settings;
use passerby_files::TextTable;

/// The lattice on which people start, in metres: 0.44 people a square metre.
const SPACING: f32 = 1.5;
/// How far each is sent, east or west, in metres.
const WALK: f32 = 30.0;

/// Sets up [`Timings`] on a square crowd of 0.44 people a square metre, in which half walk each way.
#[derive(Clone, Debug)]
#[must_use]
pub struct Bench {
    models: Vec<String>,
    agents: usize,
    seconds: f64,
    repeats: usize,
    software_gpu: bool,
    settings: Vec<(String, String)>,
}

impl Bench {
    /// Times each steering model with 10,000 people, as the best of three runs of three simulated seconds.
    pub fn new(models: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let models = models.into_iter().map(Into::into).collect();
        Self { models, agents: 10_000, seconds: 3.0, repeats: 3, software_gpu: false, settings: Vec::new() }
    }

    /// Sets the size of the crowd.
    pub fn agents(self, agents: usize) -> Self {
        Self { agents, ..self }
    }

    /// Sets the simulated time of a run.
    pub fn seconds(self, seconds: f64) -> Self {
        Self { seconds, ..self }
    }

    /// Sets how many runs the best is taken from.
    pub fn repeats(self, repeats: usize) -> Self {
        Self { repeats, ..self }
    }

    /// Whether to time the GPU back end even on an adapter that is a program on the CPU.
    pub fn software_gpu(self, software_gpu: bool) -> Self {
        Self { software_gpu, ..self }
    }

    /// Sets a key of the scenario, as [`Scenario::set`] does.
    pub fn set(mut self, key: impl Into<String>, value: impl ToString) -> Self {
        self.settings.push((key.into(), value.to_string()));
        self
    }

    /// Does the runs one after another, each on all threads. A model that sees is timed on the CPU and, if there is
    /// one, on the GPU. `progress` is told how many models are done, and of how many.
    pub fn run(&self, progress: impl Fn(usize, usize)) -> Result<Timings, Error> {
        if !(1..=MAX_AGENTS).contains(&self.agents) || self.repeats == 0 {
            return Err(Error::new(format!("a benchmark needs from 1 to {MAX_AGENTS} people, and at least one run")));
        }
        let steered = |count, model| {
            let scenario = Scenario::from_text(counterflow(count))?.set("duration", self.seconds)?;
            with_settings(scenario, &self.settings)?.set("model.steering", model)
        };
        self.models.iter().try_for_each(|model| steered(1, model)?.build().map(drop))?;
        let (gpu, mut models) = (find_gpu(self.software_gpu), Vec::new());
        for (done, model) in self.models.iter().enumerate() {
            progress(done, self.models.len());
            let scenario = steered(self.agents, model)?;
            let on_cpu = self.time(&scenario, "cpu")?;
            let on_gpu = (on_cpu.perception == "vision" && gpu.is_ok()).then(|| self.time_on_gpu(&scenario));
            models.extend([on_cpu].into_iter().chain(on_gpu.transpose()?));
        }
        let (threads, why_no_gpu) = (rayon::current_num_threads(), gpu.clone().err());
        Ok(Timings { agents: self.agents, threads, cpu: cpu_name(), gpu: gpu.ok(), why_no_gpu, models })
    }

    fn time_on_gpu(&self, scenario: &Scenario) -> Result<Timing, Error> {
        Ok(Timing { device_microseconds: device_time(scenario, self.repeats)?, ..self.time(scenario, "gpu")? })
    }

    fn time(&self, scenario: &Scenario, backend: &'static str) -> Result<Timing, Error> {
        let scenario = scenario.clone().set("params.vision.backend", backend)?;
        let once = || {
            let mut simulation = scenario.build()?;
            let (summary, frame_rate) = (simulation.finish()?, simulation.header().frame_rate);
            if summary.agent_steps == 0 {
                return Err(Error::new("a benchmark must last at least one frame"));
            }
            let seconds = summary.step_seconds / summary.agent_steps as f64;
            let (model, perception) = (summary.steering, summary.perception);
            let real_time_agents = (1.0 / (seconds * frame_rate)) as u64;
            Ok(Timing {
                model,
                perception,
                backend,
                microseconds: 1e6 * seconds,
                real_time_agents,
                device_microseconds: None,
            })
        };
        let faster = |best: Timing, next: Timing| if next.microseconds < best.microseconds { next } else { best };
        (1..self.repeats).try_fold(once()?, |best, _| Ok(faster(best, once()?)))
    }
}

fn counterflow(count: usize) -> String {
    let side = (count as f64).sqrt().ceil() as usize;
    let (near, far) = (-WALK - 5.0, SPACING * side as f32 + WALK + 5.0);
    let corners = format!("{near} {near}, {far} {near}, {far} {far}, {near} {far}");
    let mut text = format!("[world]\nwalkable = \"POLYGON (({corners}))\"\n");
    let mut random = Random::new(1, 0, "bench");
    for index in 0..count {
        let [x, y] = [index / side, index % side].map(|cell| SPACING * cell as f32 + random.between(-0.3, 0.3));
        let goal = if random.chance(0.5) { x + WALK } else { x - WALK };
        let _ = writeln!(text, "[[agent]]\nposition = [{x}, {y}]\ngoal = [{goal}, {y}]\nspeed = 1.3\nradius = 0.2");
    }
    text
}

/// The adapter's name, or why there is none.
#[cfg(feature = "gpu")]
pub(crate) fn find_gpu(software_too: bool) -> Result<String, String> {
    use passerby_vision_gpu::Gpu;
    let gpu = if software_too { Gpu::find() } else { Gpu::find_hardware() }.map_err(|error| error.to_string())?;
    let caveat = if gpu.is_software() { ": its times say nothing about a graphics card" } else { "" };
    Ok(format!("{gpu}{caveat}"))
}

#[cfg(not(feature = "gpu"))]
pub(crate) fn find_gpu(_: bool) -> Result<String, String> {
    Err("this program was built without the `gpu` feature".to_owned())
}

/// The microseconds that the device spends on one image of the crowd after its first frame, if it has timestamps.
#[cfg(feature = "gpu")]
fn device_time(scenario: &Scenario, repeats: usize) -> Result<Option<f64>, Error> {
    use passerby_core::Perception;
    use passerby_vision_gpu::{Gpu, GpuVision};

    let mut simulation = scenario.clone().set("params.vision.backend", "cpu")?.build()?;
    simulation.step()?;
    let (scene, agents) = simulation.world().scene();
    let Some(eye) = agents.first().and_then(|agent| simulation.eye_of(agent)) else { return Ok(None) };
    let vision = Gpu::find().and_then(|gpu| GpuVision::new(&gpu, eye.clone()));
    let mut vision = vision.map_err(|error| Error::new(error.to_string()))?.with_timestamps();
    let mut times = Vec::new();
    // One more, since the first run warms the device up and finds out how long the lists must be.
    for _ in 0..=repeats {
        let before = vision.traffic().device_time.unwrap_or_default();
        vision.prepare(&scene, &mut agents.iter()).map_err(|error| Error::new(error.to_string()))?;
        times.extend(vision.traffic().device_time.map(|total| total - before));
    }
    Ok(times.iter().min().map(|best| 1e6 * best.as_secs_f64() / agents.len() as f64))
}

#[cfg(not(feature = "gpu"))]
fn device_time(_: &Scenario, _: usize) -> Result<Option<f64>, Error> {
    Ok(None)
}

fn cpu_name() -> String {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let name = info.lines().find_map(|line| Some(line.strip_prefix("model name")?.split_once(':')?.1.trim()));
    name.unwrap_or(std::env::consts::ARCH).to_owned()
}

/// What a [`Bench`] measured, and on what. It displays as a table.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Timings {
    /// The size of the crowd.
    pub agents: usize,
    /// How many threads stepped it.
    pub threads: usize,
    /// The processor's name on Linux, and elsewhere its architecture.
    pub cpu: String,
    /// The GPU's name, if one was found.
    pub gpu: Option<String>,
    /// Otherwise, why not.
    pub why_no_gpu: Option<String>,
    /// Each model on each back end.
    pub models: Vec<Timing>,
}

/// The cost of one model on one back end.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Timing {
    /// The steering model.
    pub model: &'static str,
    /// Its perception.
    pub perception: &'static str,
    /// `cpu` or `gpu`.
    pub backend: &'static str,
    /// Wall time for one agent and one frame, every phase included.
    pub microseconds: f64,
    /// How many people could be stepped as fast as the clock runs, at that cost.
    pub real_time_agents: u64,
    /// On a GPU with timestamp queries: the time in the shaders for one image, by the device's own clock.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub device_microseconds: Option<f64>,
}

impl fmt::Display for Timings {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut table = TextTable::new(["model", "perception", "on", "µs an agent-step", "people in real time"]);
        for &Timing { model, perception, backend, microseconds, real_time_agents, .. } in &self.models {
            table.row([model, perception, backend, &format!("{microseconds:.2}"), &real_time_agents.to_string()]);
        }
        writeln!(formatter, "{table}\n{} people on {} thread(s) of {}", self.agents, self.threads, self.cpu)?;
        self.gpu.iter().try_for_each(|name| writeln!(formatter, "GPU: {name}"))?;
        for timing in self.models.iter().filter(|timing| timing.backend == "gpu") {
            let time = timing.device_microseconds.map(|time| format!("{time:.2} µs an image, by its timestamps"));
            let time = time.as_deref().unwrap_or("unknown, since it has no timestamp queries");
            writeln!(formatter, "Device time under {}: {time}", timing.model)?;
        }
        self.why_no_gpu.iter().try_for_each(|why| writeln!(formatter, "No GPU was timed: {why}"))
    }
}
