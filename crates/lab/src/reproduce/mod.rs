//! The papers' experiments.

mod fastforward;
mod social;
mod triangle;
mod vision;

use std::path::{Path, PathBuf};

use passerby_files::write_atomically;
use passerby_trajectory::figure::Figure;

use crate::Error;
use crate::table::Table;

/// The experiments of one paper.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Study {
    /// Panoramic vision: slices, field of view, tilt and cost.
    Vision,
    /// Social gaze: each feature on and off.
    Social,
    /// Triangle perception: fixed against speed-dependent.
    Triangle,
    /// Jumps in time: three methods against the continuous run.
    FastForward,
}

impl Study {
    /// Sets up a repeat of the study, with its pictures and `report.md` going to `folder`.
    pub fn reproduction(self, folder: impl AsRef<Path>) -> Reproduction {
        let report = Report { folder: folder.as_ref().to_owned(), quick: false, progress: |_| {}, text: String::new() };
        Reproduction { study: self, report }
    }
}

/// A [`Study`] that is ready to run.
#[derive(Debug)]
#[must_use]
pub struct Reproduction {
    study: Study,
    report: Report,
}

impl Reproduction {
    /// Whether to use fewer seeds and smaller crowds, for a first look.
    pub fn quick(mut self, quick: bool) -> Self {
        self.report.quick = quick;
        self
    }

    /// Sets what is told the title of each experiment as it begins.
    pub fn on_progress(mut self, progress: fn(&str)) -> Self {
        self.report.progress = progress;
        self
    }

    /// Runs the experiments, and returns the text of `report.md`.
    pub fn run(self) -> Result<String, Error> {
        let mut report = self.report;
        std::fs::create_dir_all(&report.folder).map_err(|error| Error::from(error).in_file(&report.folder))?;
        match self.study {
            Study::Vision => vision::run(&mut report)?,
            Study::Social => social::run(&mut report)?,
            Study::Triangle => triangle::run(&mut report)?,
            Study::FastForward => fastforward::run(&mut report)?,
        }
        write_atomically(report.folder.join("report.md"), &report.text)?;
        Ok(report.text)
    }
}

/// What a study writes to.
#[derive(Debug)]
struct Report {
    folder: PathBuf,
    quick: bool,
    progress: fn(&str),
    text: String,
}

impl Report {
    /// Begins an experiment.
    fn section(&mut self, title: &str) {
        (self.progress)(title);
        self.paragraph(&format!("## {title}"));
    }

    fn paragraph(&mut self, text: &str) {
        self.text += text.trim_end();
        self.text += "\n\n";
    }

    fn table(&mut self, table: &Table) {
        self.paragraph(&table.to_string());
    }

    /// Saves `name.png` and links to it.
    fn figure(&mut self, name: &str, figure: &Figure) -> Result<(), Error> {
        figure.save(self.folder.join(format!("{name}.png")))?;
        self.paragraph(&format!("![{name}]({name}.png)"));
        Ok(())
    }
}

/// Not a number if there are no values, which a table then shows.
fn mean(values: impl IntoIterator<Item = impl Into<f64>>) -> f64 {
    crate::estimate::mean(values.into_iter().map(Into::into)).unwrap_or(f64::NAN)
}
