//! The bytes of a file, unpacked if need be, and never more than a limit.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use flate2::read::MultiGzDecoder;

use crate::Error;

/// Real plans and tracks shrink to a thirtieth at best.
const MAX_RATIO: u64 = 200;
/// A file may unpack to this many bytes whatever its ratio.
const ANY_RATIO: u64 = 16 << 20;

/// Reads a file of up to `max_bytes`, and unpacks it if it is gzip, whatever its name.
pub fn read_bytes_up_to(path: impl AsRef<Path>, max_bytes: u64) -> Result<Vec<u8>, Error> {
    let read = || {
        let bytes = read_plain(path.as_ref(), max_bytes)?;
        if !bytes.starts_with(&[0x1f, 0x8b]) {
            return Ok(bytes);
        }
        unpack(MultiGzDecoder::new(&bytes[..]), &mut allowance(bytes.len(), max_bytes))
    };
    read().map_err(|error| error.in_file(&path))
}

fn read_plain(path: &Path, max_bytes: u64) -> Result<Vec<u8>, Error> {
    let too_large = || Error::new(format!("the file is larger than the limit of {} MiB", max_bytes >> 20));
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    if size > max_bytes {
        return Err(too_large());
    }
    // Pipes report no size, so the limit is enforced while reading as well.
    let mut bytes = Vec::with_capacity(size as usize);
    file.take(max_bytes.saturating_add(1)).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > max_bytes { Err(too_large()) } else { Ok(bytes) }
}

/// How many bytes an archive of this size may unpack to.
fn allowance(packed: usize, max_bytes: u64) -> u64 {
    (packed as u64 * MAX_RATIO).max(ANY_RATIO).min(max_bytes)
}

/// Counts what really comes out, since the sizes that an archive states may be false.
fn unpack(packed: impl Read, allowance: &mut u64) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    packed.take(*allowance + 1).read_to_end(&mut bytes).map_err(damaged)?;
    *allowance = allowance.checked_sub(bytes.len() as u64).ok_or_else(|| {
        Error::new(format!("the archive unpacks to more than its limit, which left {} MiB", *allowance >> 20))
    })?;
    Ok(bytes)
}

fn damaged(error: impl std::fmt::Display) -> Error {
    Error::new(format!("the archive is damaged or cut short: {error}"))
}

/// The name and content of each file in a zip archive.
#[cfg(feature = "archives")]
pub(crate) fn unzip(bytes: &[u8]) -> Result<Vec<(String, Vec<u8>)>, Error> {
    const MAX_UNZIPPED: u64 = 256 << 20;
    let mut archive = zip::ZipArchive::new(std::io::Cursor::new(bytes)).map_err(damaged)?;
    let mut left = allowance(bytes.len(), MAX_UNZIPPED);
    let count = archive.len();
    let entry = |index| {
        let file = archive.by_index(index).map_err(damaged)?;
        Ok((String::from_utf8_lossy(file.name_raw()).into_owned(), unpack(file, &mut left)?))
    };
    (0..count).map(entry).collect()
}

#[cfg(not(feature = "archives"))]
pub(crate) fn unzip(_: &[u8]) -> Result<Vec<(String, Vec<u8>)>, Error> {
    Err(Error::without_feature("workbooks and zip archives", "archives"))
}

pub(crate) fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}
