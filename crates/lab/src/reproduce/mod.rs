//! The papers' experiments.

mod biocrowds;
mod fastforward;
mod social;
mod triangle;
mod verdict;
mod vision;

use std::path::{Path, PathBuf};

use passerby_files::write_atomically;
use passerby_trajectory::figure::Figure;

use self::verdict::Verdicts;
use crate::Error;
use passerby_files::TextTable;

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
    /// BioCrowds, on which the jumps' paper builds: speeds in a corridor, and spraying.
    BioCrowds,
}

impl Study {
    /// Sets up a repeat of the study, with its pictures and `report.md` going to `folder`.
    pub fn reproduction(self, folder: impl AsRef<Path>) -> Reproduction {
        let (text, verdicts) = Default::default();
        let report = Report { folder: folder.as_ref().to_owned(), quick: false, progress: |_| {}, text, verdicts };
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
            Study::BioCrowds => biocrowds::run(&mut report)?,
        }
        report.paragraph("## Verdicts");
        report.paragraph(
            "A figure or table holds if all of its claims do, and in part if some do. What a paper shows in one run must \
             happen in most of ours, and what it shows not to happen in a tenth at most.",
        );
        report.table(&report.verdicts.table());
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
    verdicts: Verdicts,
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

    fn table(&mut self, table: &TextTable) {
        self.paragraph(&table.to_string());
    }

    fn figure(&mut self, name: &str, figure: &Figure) -> Result<(), Error> {
        self.picture(name, |path| figure.save(path))
    }

    /// Has `save` write `name.png`, and links to it.
    fn picture(&mut self, name: &str, save: impl FnOnce(PathBuf) -> Result<(), Error>) -> Result<(), Error> {
        save(self.folder.join(format!("{name}.png")))?;
        self.paragraph(&format!("![{name}]({name}.png)"));
        Ok(())
    }
}

/// Not a number if there are no values, which a table then shows.
fn mean(values: impl IntoIterator<Item = impl Into<f64>>) -> f64 {
    passerby_report::seeds::mean(values.into_iter().map(Into::into)).unwrap_or(f64::NAN)
}

/// The mean of each column.
fn means<const N: usize>(rows: impl Iterator<Item = [f64; N]> + Clone) -> [f64; N] {
    std::array::from_fn(|column| mean(rows.clone().map(|row| row[column])))
}

fn failure(error: passerby_core::Error) -> Error {
    Error::new(error.to_string())
}
