//! From a file of unknown kind to a [`Recording`].

use std::fs::File;
use std::io::Read;
use std::path::Path;

use passerby_files::{decode_text, extension_of, read_bytes_up_to};

use crate::format::{self, eth, hdf5, numeric, pathfinder, pedpy, sqlite, table};
use crate::{Error, Layout, ReadOptions, Recording};

const MAX_FILE_BYTES: u64 = 1 << 30;
const SQLITE_MAGIC: &[u8; 16] = b"SQLite format 3\0";
const HDF5_MAGIC: &[u8] = b"\x89HDF\r\n\x1a\n";

impl Recording {
    /// Reads PedPy or ETH/UCY text, CSV, JuPedSim SQLite, the Jülich archive's HDF5, or the output of Vadere,
    /// Pathfinder or crowd:it, telling them apart by their content. All but SQLite may be packed with gzip.
    ///
    /// Velocity and heading are worked out from the positions where the file has none. The title is the file's name.
    /// Show the [warnings](Recording::warnings) to the user.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, Error> {
        let path = path.as_ref();
        let name = if extension_of(path) == "gz" { path.with_extension("") } else { path.to_owned() };
        let recording = read_file(path, &extension_of(&name), options).map_err(|error| error.in_file(path))?;
        Ok(recording.with_title(name.file_stem().unwrap_or_default().to_string_lossy()))
    }

    /// Like [`Recording::open`], for the text formats in memory.
    pub fn from_text(text: &str, options: &ReadOptions) -> Result<Self, Error> {
        read_text(text.to_owned(), options, None)
    }
}

fn read_file(path: &Path, extension: &str, options: &ReadOptions) -> Result<Recording, Error> {
    if is_database(path) {
        return sqlite::read(path)?.into_recording(options);
    }
    let bytes = read_bytes_up_to(path, MAX_FILE_BYTES)?;
    if bytes.starts_with(HDF5_MAGIC) {
        return hdf5::read(bytes)?.into_recording(options);
    }
    if bytes.starts_with(SQLITE_MAGIC) {
        return Err(Error::new("a database can be read only from an ordinary file; unpack it first"));
    }
    read_text(decode_text(bytes)?, options, format::ETH_EXTENSIONS.contains(&extension).then_some(Layout::Eth))
}

fn read_text(text: String, options: &ReadOptions, by_name: Option<Layout>) -> Result<Recording, Error> {
    if text.trim_start().starts_with('{') {
        return pathfinder::read(&text, options)?.into_recording(options);
    }
    if !numeric::is_numeric(&text) || options.columns != Default::default() {
        return table::read(text, options)?.into_recording(options);
    }
    let mut rows = numeric::rows(&text)?;
    let header = pedpy::read_header(&text)?;
    let declared = (header.frame_rate.is_some() || header.unit.is_some()).then_some(Layout::PedPy);
    let stated = options.layout.or(declared);
    let is_obsmat = stated != Some(Layout::PedPy) && eth::is_obsmat(&rows);
    if is_obsmat {
        eth::take_y_from_fifth_column(&mut rows);
    }
    let likely = || numeric::likely_layout(&rows);
    let content = match stated.or(is_obsmat.then_some(Layout::Eth)).or_else(likely).or(by_name) {
        Some(Layout::PedPy) => pedpy::read(&rows, header, options)?,
        Some(Layout::Eth) => return eth::read(&rows, options),
        None => {
            return Err(Error::new("the rows could start with the id or the frame; give the layout (pedpy or eth)"));
        }
    };
    content.into_recording(options)
}

fn is_database(path: &Path) -> bool {
    let mut start = [0; SQLITE_MAGIC.len()];
    // Looking into a pipe would use up its start.
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == *SQLITE_MAGIC
}
