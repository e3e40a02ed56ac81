//! The command, run as its users run it.

mod analysis;
mod files;
mod ignored;
mod mistakes;
mod run;
#[cfg(unix)]
mod signals;
#[cfg(unix)]
mod slurm;
mod support;
mod sweep;
