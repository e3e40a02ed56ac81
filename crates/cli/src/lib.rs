//! The `passerby` command: arguments, progress and printing. It is a library so that the Python package can hold it.

mod commands;
mod earlier_output;
mod output;
mod recording_args;
mod scenario_args;
mod signals;
mod slurm;
mod terminal;

use std::ffi::OsString;

use clap::Parser;

/// A crowd simulator whose people steer by what they see.
#[derive(Debug, Parser)]
#[command(name = "passerby", version, after_help = "Start with: passerby run circle --out circle.html")]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
    /// How many threads to use. Results are the same on any number [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl Cli {
    fn run(self) -> anyhow::Result<()> {
        // This thread is one of the pool's, so that no step waits for work to be handed over.
        let threads = self.threads.map_or(0, usize::from);
        rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread().build_global()?;
        self.command.run()
    }
}

/// Runs the command, and returns its exit status. `start` is the words by which a shell can start it again.
///
/// It takes over the process: its signals, its global thread pool and, on a mistake in the arguments, its exit.
pub fn main(start: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
    #[cfg(unix)]
    signals::respect_nohup();
    slurm::WORDS.get_or_init(|| [start, arguments.clone()].concat());
    Cli::parse_from(std::iter::once("passerby".into()).chain(arguments))
        .run()
        .map_or_else(|error| report(&error), |()| 0)
}

fn report(error: &anyhow::Error) -> u8 {
    terminal::note(&format!("error: {error:#}"));
    if signals::is_interrupted() { signals::INTERRUPTED_STATUS } else { 1 }
}
