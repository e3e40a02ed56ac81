//! The command, run as its users run it.

mod analysis;
mod files;
mod mistakes;
mod run;
mod support;
mod sweep;
