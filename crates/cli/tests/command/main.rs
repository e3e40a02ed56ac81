//! The command, run as its users run it.

mod analysis;
mod files;
mod ignored;
#[cfg(unix)]
mod manual;
mod mistakes;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod portable;
mod report;
mod report_signs;
mod run;
#[cfg(unix)]
mod signals;
#[cfg(unix)]
mod slurm;
mod support;
mod sweep;
