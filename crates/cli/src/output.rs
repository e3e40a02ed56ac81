//! What the analysis commands print and save.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use passerby_files::{AtomicFile, Error, extension_of};
use serde::Serialize;

use crate::terminal;

pub(crate) const PICTURES: &[&str] = &["png", "svg"];
pub(crate) const SIDE_BY_SIDE: &[&str] = &["html", "png", "svg"];
pub(crate) const TRAJECTORIES: &[&str] =
    &["html", "gif", "png", "svg", "txt", "csv", "sqlite", "db", "eth", "ucy", "tsv"];

/// Refuses, before any work is done, a file that is of the wrong kind, cannot be written, or would replace an input.
pub(crate) fn check<'a>(
    outputs: &'a [PathBuf],
    extensions: &[&str],
    inputs: impl IntoIterator<Item = &'a PathBuf>,
) -> Result<()> {
    let mut used: Vec<_> = inputs.into_iter().map(PathBuf::as_path).collect();
    for path in outputs {
        claim(path, &mut used)?;
        if !extensions.contains(&extension_of(path).as_str()) {
            bail!("{}: the name must end in one of .{}", path.display(), extensions.join(", ."));
        }
        AtomicFile::create(path)?;
    }
    Ok(())
}

/// Adds `path` to the files that a command uses, unless it is one of them already.
pub(crate) fn claim<'a>(path: &'a Path, used: &mut Vec<&'a Path>) -> Result<()> {
    let place = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
    if used.iter().any(|other| place(other) == place(path)) {
        bail!("{}: this file is named twice, and one use would destroy the other", path.display());
    }
    used.push(path);
    Ok(())
}

pub(crate) fn print(report: &(impl Serialize + Display), as_json: bool) -> Result<()> {
    Ok(terminal::print(&if as_json { serde_json::to_string(report)? } else { report.to_string() })?)
}

pub(crate) fn save(outputs: &[PathBuf], save: impl Fn(&Path) -> Result<(), Error>) -> Result<()> {
    for path in outputs {
        save(path)?;
        terminal::note(&format!("wrote {}", path.display()));
    }
    Ok(())
}
