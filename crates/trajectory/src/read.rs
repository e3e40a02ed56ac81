//! From a file of unknown kind to a [`Recording`].

use std::fs::File;
use std::io::Read;
use std::path::Path;

use passerby_files::{extension_of, read_text_up_to};

use crate::format::{self, csv, eth, numeric, pedpy, sqlite};
use crate::{Error, Layout, ReadOptions, Recording};

const MAX_FILE_BYTES: u64 = 1 << 30;

impl Recording {
    /// Reads PedPy text, ETH/UCY text, CSV or JuPedSim SQLite, telling them apart by their content.
    ///
    /// Velocity and heading are worked out from the positions where the file has none. The title is the file's name.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, Error> {
        let path = path.as_ref();
        let recording = read_file(path, options).map_err(|error| error.in_file(path))?;
        Ok(recording.with_title(path.file_stem().unwrap_or_default().to_string_lossy()))
    }

    /// Like [`Recording::open`], for the text formats in memory.
    pub fn from_text(text: &str, options: &ReadOptions) -> Result<Self, Error> {
        read_text(text.to_owned(), options, None)
    }
}

fn read_file(path: &Path, options: &ReadOptions) -> Result<Recording, Error> {
    if is_database(path) {
        return sqlite::read(path)?.into_recording(options);
    }
    let by_name = format::ETH_EXTENSIONS.contains(&extension_of(path).as_str()).then_some(Layout::Eth);
    read_text(read_text_up_to(path, MAX_FILE_BYTES)?, options, by_name)
}

fn read_text(text: String, options: &ReadOptions, by_name: Option<Layout>) -> Result<Recording, Error> {
    if !numeric::is_numeric(&text) {
        return csv::read(text)?.into_recording(options);
    }
    let rows = numeric::rows(&text)?;
    let header = pedpy::read_header(&text)?;
    let declared = (header.frame_rate.is_some() || header.unit.is_some()).then_some(Layout::PedPy);
    let layout = options.layout.or(declared).or_else(|| numeric::likely_layout(&rows)).or(by_name);
    let content = match layout {
        Some(Layout::PedPy) => pedpy::read(&rows, &header)?,
        Some(Layout::Eth) => eth::read(&rows)?,
        None => {
            return Err(Error::new("the rows could start with the id or the frame; give the layout (pedpy or eth)"));
        }
    };
    content.into_recording(options)
}

fn is_database(path: &Path) -> bool {
    const MAGIC: &[u8; 16] = b"SQLite format 3\0";
    let mut start = [0; MAGIC.len()];
    // Looking into a pipe would use up its start.
    path.is_file() && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok() && start == *MAGIC
}
