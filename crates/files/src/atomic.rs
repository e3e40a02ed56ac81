use std::fs::{self, File, Permissions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::Error;
use crate::sync::{is_unsupported, sync_if_supported};

/// A file that takes the place of its destination only when committed. Dropping it leaves the destination as it was.
///
/// Writes are not buffered. A symbolic link is followed, and a pipe or a device is written directly.
#[derive(Debug)]
pub struct AtomicFile {
    file: File,
    path: PathBuf,
    rename: Option<(TempPath, PathBuf)>,
}

impl AtomicFile {
    /// Checks that `path` can be written and starts a temporary file beside it.
    pub fn create(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::start(path).map_err(|error| error.in_file(path))
    }

    fn start(path: &Path) -> Result<Self, Error> {
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let existing = match fs::metadata(&target) {
            Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => None,
            found => Some(found?),
        };
        if let Some(existing) = &existing {
            if !existing.is_file() {
                return Ok(Self { file: File::options().write(true).open(path)?, path: path.to_owned(), rename: None });
            }
            if existing.permissions().readonly() {
                return Err(Error::new("the file is read-only"));
            }
        }
        let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        if !folder.is_dir() {
            return Err(Error::new(format!("the folder {} does not exist", folder.display())));
        }
        let (file, temporary) = temporary_in(folder, existing.map(|existing| existing.permissions()))?;
        Ok(Self { file, path: path.to_owned(), rename: Some((temporary, target)) })
    }

    /// Puts the file in place.
    pub fn commit(self) -> Result<(), Error> {
        self.commit_and_keep_open().map(drop)
    }

    /// Puts the file in place and returns it, so that a stream can go on growing under its final name.
    pub fn commit_and_keep_open(self) -> Result<File, Error> {
        if let Some((temporary, target)) = self.rename {
            // Without the sync, a crash could leave an empty file in place of the old one.
            sync_if_supported(&self.file)
                .and_then(|_| temporary.persist(target).map_err(|failure| failure.error))
                .map_err(|error| Error::from(error).in_file(&self.path))?;
        }
        Ok(self.file)
    }
}

fn temporary_in(folder: &Path, permissions: Option<Permissions>) -> io::Result<(File, TempPath)> {
    // Opened here, since `tempfile` would make the result private to its owner.
    let open = |path: &Path| File::options().write(true).create_new(true).open(path);
    let (file, path) = tempfile::Builder::new().prefix(".passerby-").make_in(folder, open)?.into_parts();
    match permissions.map(|permissions| file.set_permissions(permissions)) {
        Some(Err(error)) if !is_unsupported(&error) => Err(error),
        _ => Ok((file, path)),
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

/// Writes a whole file, or leaves what was there untouched.
pub fn write_atomically(path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> Result<(), Error> {
    let mut file = AtomicFile::create(&path)?;
    file.write_all(bytes.as_ref()).map_err(|error| Error::from(error).in_file(&path))?;
    file.commit()
}
