use std::fmt::Write;
use std::ops::Range;
use std::path::PathBuf;

use anyhow::{Result, bail};
use passerby_files::AtomicFile;
use passerby_scenario::{Outcome, OutcomeKind, Recorder, Simulation, Summary};

use crate::earlier_output::set_aside;
use crate::scenario_args::{ScenarioArgs, build, positive};
use crate::{output, signals, terminal};

#[derive(Debug, clap::Args)]
pub(crate) struct Run {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// A file to write: .txt (PedPy), .csv, .sqlite (JuPedSim), .eth, .svg, .png, .gif, .html or .glb (glTF)
    #[arg(long, value_name = "FILE")]
    out: Vec<PathBuf>,
    /// Print the summary as one JSON object
    #[arg(long)]
    json: bool,
    /// Jump from one time to another, in seconds, without stepping (method: --set params.jump.method=flow|path|straight)
    #[arg(long, value_name = "FROM:TO", value_parser = jump, allow_hyphen_values = true)]
    jump: Vec<Range<f64>>,
    /// Write a checkpoint at the end of the run, or when it is interrupted
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Also write the checkpoint every so many simulated seconds
    #[arg(long, value_name = "SECONDS", requires = "save", value_parser = positive)]
    save_every: Option<f64>,
    /// Go on from a checkpoint of the same scenario
    #[arg(long, value_name = "FILE")]
    resume: Option<PathBuf>,
}

impl Run {
    pub(crate) fn run(self) -> Result<()> {
        let mut used = vec![self.scenario.scenario.as_path()];
        self.out.iter().chain(&self.save).try_for_each(|path| output::claim(path, &mut used))?;
        let has_jumps = !self.jump.is_empty();
        let mut scenario = self.scenario.open_except(has_jumps.then_some(("jump", "--jump")).as_slice())?;
        if has_jumps {
            let entry = |jump: &Range<f64>| format!("{{ from = {}, to = {} }}", jump.start, jump.end);
            scenario =
                scenario.set("jump", format!("[{}]", self.jump.iter().map(entry).collect::<Vec<_>>().join(", ")))?;
        }
        let mut simulation = build(&scenario)?;
        if let Some(checkpoint) = &self.resume {
            simulation.resume(checkpoint)?;
            if simulation.is_over() {
                terminal::warn(&format!("the run is over already at the checkpoint's {:.1} s", simulation.time()));
            }
        }
        self.warn_of_missed_jumps(simulation.time());
        // A long run should not end in finding that it cannot be saved.
        self.save.as_ref().map(AtomicFile::create).transpose()?;
        let mut recorder = Recorder::create(&self.out, &simulation)?;
        if self.resume.is_some() {
            self.out.iter().try_for_each(|path| set_aside(path, simulation.frame()))?;
        }
        signals::catch_interrupts();
        let stepped = self.step_to_the_end(&mut simulation, &mut recorder);
        recorder.warnings().iter().for_each(|warning| terminal::warn(warning));
        let written = recorder.finish();
        stepped?;
        self.save.as_ref().map(|path| simulation.save(path)).transpose()?;
        written?;

        let summary = simulation.summary();
        for Range { start, end } in self.jump.iter().filter(|jump| simulation.is_over() && jump.start >= summary.time) {
            terminal::warn(&format!("--jump {start}:{end} is ignored, since the run ends at {} s", summary.time));
        }
        summary.notes.iter().for_each(|note| terminal::note(note));
        terminal::print(&if self.json { serde_json::to_string(&summary)? } else { self.in_words(&summary)? })?;
        if !simulation.is_over() {
            bail!("interrupted at {} s; the files are complete up to there", summary.time);
        }
        Ok(())
    }

    /// `now` is the time at which the run begins.
    fn warn_of_missed_jumps(&self, now: f64) {
        for Range { start, end } in &self.jump {
            let fate = if start == end {
                "is ignored, since it takes no time".to_owned()
            } else if *end <= now + 1e-6 {
                format!("is ignored, since the checkpoint is at {now:.1} s already")
            } else if *start < now - 1e-6 {
                format!("begins only at the checkpoint's {now:.1} s")
            } else {
                continue;
            };
            terminal::warn(&format!("--jump {start}:{end} {fate}"));
        }
    }

    fn step_to_the_end(&self, simulation: &mut Simulation, recorder: &mut Recorder) -> Result<()> {
        let bar = terminal::progress_bar(1000).with_finish(indicatif::ProgressFinish::AndClear);
        let mut saved_at = simulation.time();
        recorder.capture(simulation)?;
        while !simulation.is_over() && !signals::is_interrupted() {
            simulation.step()?;
            recorder.capture(simulation)?;
            if let Some((path, interval)) = self.save.as_ref().zip(self.save_every)
                && simulation.time() - saved_at >= interval - 1e-6
            {
                recorder.flush()?;
                simulation.save(path)?;
                saved_at = simulation.time();
            }
            if !bar.is_hidden() {
                let (tally, frames) = (simulation.world().tally(), simulation.last_frame().max(1));
                bar.set_position((1000 * simulation.frame() / frames).max(1000 * tally.left / tally.spawned.max(1)));
                bar.set_message(format!("{:.0} s, {} of {} arrived", simulation.time(), tally.arrived, tally.spawned));
            }
        }
        Ok(())
    }

    fn in_words(&self, summary: &Summary) -> Result<String> {
        let Summary { steering, perception, preset, agents, arrived, time, bumps, step_seconds, .. } = summary;
        let mut text = format!(
            "{arrived} of {agents} arrived in {time:.1} s, under {steering} with {perception} ({preset} preset)\n"
        );
        if let Some((mean, longest)) = summary.mean_travel_time.zip(summary.longest_travel_time) {
            writeln!(text, "travel time: {mean:.1} s on average, {longest:.1} s at most")?;
        }
        writeln!(text, "bumps: {bumps}")?;
        let [overruled, slowed] = [summary.overruled, summary.slowed].map(|share| 100.0 * share);
        writeln!(text, "manners overruled the model in {overruled:.0}% of steps, and slowed it in {slowed:.0}%")?;
        // They would only repeat the first line.
        let is_plain = summary.exits.is_empty() && arrived == agents;
        for Outcome { kind, detail, count, .. } in summary.outcomes.iter().filter(|_| !is_plain) {
            let detail = detail.as_deref().unwrap_or_default();
            match kind {
                OutcomeKind::Left => writeln!(text, "left by the exit {detail:?}: {count}"),
                OutcomeKind::Arrived => writeln!(text, "arrived without passing an exit: {count}"),
                OutcomeKind::Waiting => writeln!(text, "waiting for {detail}: {count}"),
                OutcomeKind::Trapped => writeln!(text, "trapped: {count}"),
                OutcomeKind::Stuck => writeln!(text, "stuck: {count}"),
                _ => writeln!(text, "still walking: {count}"),
            }?;
        }
        if summary.faults > 0 {
            writeln!(text, "faults of the model: {}", summary.faults)?;
        }
        for straggler in &summary.stragglers {
            let [x, y] = straggler.position;
            writeln!(text, "  agent {} at ({x:.1}, {y:.1}) {}", straggler.id, straggler.reason)?;
        }
        writeln!(text, "stepping took {step_seconds:.2} s")?;
        for path in self.out.iter().chain(&self.save) {
            writeln!(text, "wrote {}", path.display())?;
        }
        Ok(text)
    }
}

fn jump(text: &str) -> Result<Range<f64>, &'static str> {
    let time = |text: &str| text.trim().parse().ok().filter(|seconds: &f64| (0.0..=1e8).contains(seconds));
    match text.split_once(':').and_then(|(from, to)| time(from).zip(time(to))) {
        Some((from, to)) if from <= to => Ok(from..to),
        Some(_) => Err("this jump runs backwards, and a jump can only go forwards"),
        None => Err("write it as FROM:TO, in seconds from the start, such as 10:30"),
    }
}
