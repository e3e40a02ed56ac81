use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Error, read_bytes_up_to};

/// The largest file that [`read_text`] reads: 64 MiB.
pub const MAX_TEXT_BYTES: u64 = 64 << 20;

/// Reads a text file of up to [`MAX_TEXT_BYTES`] however it was saved, gzip included; see [`decode_text`].
pub fn read_text(path: impl AsRef<Path>) -> Result<String, Error> {
    read_text_up_to(path, MAX_TEXT_BYTES)
}

/// Like [`read_text`], with another limit on the size of the file.
pub fn read_text_up_to(path: impl AsRef<Path>, max_bytes: u64) -> Result<String, Error> {
    let path = path.as_ref();
    read_bytes_up_to(path, max_bytes).and_then(decode_text).map_err(|error| error.in_file(path))
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252, and ends every line with `\n`.
///
/// Binary data is refused, and so is text that looks like another code page or a mixture.
pub fn decode_text(bytes: Vec<u8>) -> Result<String, Error> {
    let declared = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(&bytes));
    let mut text = match declared {
        Some(encoding) => decode_strictly(&bytes, encoding)?,
        None => String::from_utf8(bytes).or_else(|error| decode_legacy(error.as_bytes()))?,
    };
    if text.contains('\0') {
        return Err(Error::new(if text.starts_with("PK\u{3}\u{4}") {
            "this is a workbook or a zip archive, not text; save it as CSV"
        } else if text.starts_with("AutoCAD Binary DXF") {
            "this is a binary DXF; save it as ASCII DXF"
        } else {
            "this is not text in UTF-8, UTF-16 or Windows-1252"
        }));
    }
    // Some editors add a mark to a file that already has one.
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    if text.contains('\r') {
        // CR CR LF is what Python's csv module writes on Windows.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    Ok(text)
}

fn decode_strictly(bytes: &[u8], encoding: &'static Encoding) -> Result<String, Error> {
    let (text, malformed) = encoding.decode_without_bom_handling(bytes);
    if !malformed {
        return Ok(text.into_owned());
    }
    let line = 1 + text.chars().take_while(|&c| c != char::REPLACEMENT_CHARACTER).filter(|&c| c == '\n').count();
    let name = if encoding == UTF_8 { "UTF-8" } else { "UTF-16" };
    Err(Error::new(format!("the file starts as {name}, but this line is not")).on_line(line))
}

/// Windows-1252, unless the bytes look like something that it would garble.
fn decode_legacy(bytes: &[u8]) -> Result<String, Error> {
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        invalid += usize::from(!chunk.invalid().is_empty());
    }
    // Western words never have this many accented letters in a row, and words in other scripts do.
    let other_script = || bytes.windows(4).position(|run| run.iter().all(|byte| !byte.is_ascii()));
    let stray_byte = || bytes.utf8_chunks().next().map(|chunk| chunk.valid().len());
    let is_binary = bytes.contains(&0);
    match if valid >= invalid { stray_byte() } else { other_script() } {
        Some(place) if !is_binary => {
            let line = 1 + bytes[..place].iter().filter(|&&byte| byte == b'\n').count();
            Err(Error::new("the text is neither UTF-8 nor Windows-1252; save it as UTF-8").on_line(line))
        }
        _ => Ok(WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned()),
    }
}

/// Mostly-ASCII text in UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(4096)];
    let mostly = |pattern: [bool; 2]| {
        let matching = start.chunks_exact(2).filter(|pair| [pair[0] == 0, pair[1] == 0] == pattern).count();
        matching * 4 > start.len()
    };
    if mostly([false, true]) { Some(UTF_16LE) } else { mostly([true, false]).then_some(UTF_16BE) }
}

/// The extension of a file's name in lower case, or nothing: what picks a format.
pub fn extension_of(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
