use std::path::{Path, PathBuf};
use std::{fmt, io};

/// What went wrong and where, shown as `agents.csv, line 4, column "x": "abc" is not a number`.
///
/// Each layer adds the part of the place that it knows; the first to name a part wins.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    path: Option<PathBuf>,
    line: Option<usize>,
    place: Option<String>,
    cause: String,
}

impl Error {
    /// An error with a cause and no place yet.
    pub fn new(cause: impl Into<String>) -> Self {
        Self { path: None, line: None, place: None, cause: cause.into() }
    }

    /// An error for a piece of input, which is quoted and cut short: `"abc" is not a number`.
    pub fn about(input: &str, complaint: &str) -> Self {
        const SHOWN: usize = 40;
        let start: String = input.chars().take(SHOWN).collect();
        let ellipsis = if start.len() < input.len() { "..." } else { "" };
        Self::new(format!("{start:?}{ellipsis} {complaint}"))
    }

    #[cfg(not(all(feature = "archives", feature = "images")))]
    pub(crate) fn without_feature(formats: &str, feature: &str) -> Self {
        Self::new(format!("this program cannot read {formats}: it was built without the Cargo feature `{feature}`"))
    }

    /// Names the file.
    #[must_use]
    pub fn in_file(mut self, path: impl AsRef<Path>) -> Self {
        self.path.get_or_insert_with(|| path.as_ref().to_owned());
        self
    }

    /// Names the line, counted from 1.
    #[must_use]
    pub fn on_line(mut self, line: usize) -> Self {
        self.line.get_or_insert(line);
        self
    }

    /// Names the column, key or entity.
    #[must_use]
    pub fn at(mut self, place: impl Into<String>) -> Self {
        self.place.get_or_insert_with(|| place.into());
        self
    }

    /// The file, if known.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// The line, counted from 1, if known.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// The cause without its place.
    pub fn cause(&self) -> &str {
        &self.cause
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let path = self.path.as_ref().map(|path| path.display().to_string());
        let line = self.line.map(|line| format!("line {line}"));
        let place: Vec<String> = [path, line, self.place.clone()].into_iter().flatten().collect();
        if !place.is_empty() {
            write!(f, "{}: ", place.join(", "))?;
        }
        f.write_str(&self.cause)
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::new(match error.kind() {
            io::ErrorKind::NotFound => "there is no such file".to_owned(),
            io::ErrorKind::PermissionDenied => "permission is denied".to_owned(),
            io::ErrorKind::IsADirectory => "this is a folder, not a file".to_owned(),
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => "the disk is full".to_owned(),
            _ => error.to_string(),
        })
    }
}
