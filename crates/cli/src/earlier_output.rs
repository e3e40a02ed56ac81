//! A resumed run writes only the frames from its checkpoint on, so a file in its way may hold the ones before.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::terminal;

/// Renames `run.txt`, if it holds anything, to `run.before-200.txt` for a run that goes on from frame 200.
pub(crate) fn set_aside(path: &Path, frame: u64) -> Result<()> {
    let about = match path.metadata() {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(()),
        about => about.with_context(|| path.display().to_string())?,
    };
    if !about.is_file() || about.len() == 0 {
        return Ok(());
    }
    // Output goes to where a link leads, so that is the file at risk.
    let path = &if path.is_symlink() { path.canonicalize()? } else { path.to_owned() };
    let (mut kept, mut copies) = (with_note(path, &format!("before-{frame}")), 1);
    while kept.symlink_metadata().is_ok() {
        copies += 1;
        kept = with_note(path, &format!("before-{frame}-{copies}"));
    }
    // A database that was being written when its program was killed is whole only together with its journal.
    let journals = Some((journal_of(path), journal_of(&kept))).filter(|(journal, _)| journal.exists());
    for (from, to) in [(path.to_owned(), kept.clone())].into_iter().chain(journals) {
        fs::rename(&from, &to).with_context(|| format!("{}: cannot be kept as {}", from.display(), to.display()))?;
    }
    terminal::warn(&format!("{} now begins at frame {frame}; what it held is in {}", path.display(), kept.display()));
    Ok(())
}

fn with_note(path: &Path, note: &str) -> PathBuf {
    path.with_extension(note).with_added_extension(path.extension().unwrap_or_default())
}

fn journal_of(path: &Path) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push("-journal");
    name.into()
}
