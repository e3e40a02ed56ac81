//! The code pages of drawings from before AutoCAD 2007, and the escapes for letters outside them.

use encoding_rs::{Encoding, WINDOWS_1252};

use crate::{Error, decode_text};

/// Only names and labels can be garbled, so no byte is a reason to refuse a drawing.
pub(crate) fn decode(bytes: Vec<u8>) -> Result<String, Error> {
    if bytes.starts_with(b"AC10") {
        return Err(Error::new("this is a DWG drawing; save it as ASCII DXF"));
    }
    if bytes.contains(&0) {
        return decode_text(bytes);
    }
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(1 << 16)]);
    let lines = start.split(['\r', '\n']).map(str::trim).filter(|line| !line.is_empty());
    let page = lines.skip_while(|line| !line.eq_ignore_ascii_case("$DWGCODEPAGE")).nth(2);
    let encoding = page.and_then(encoding_of).unwrap_or(WINDOWS_1252);
    // A few Chinese letters can be valid UTF-8 by chance, but then not of Chinese letters, which take three bytes.
    let is_chance =
        |text: &str| !encoding.is_single_byte() && !text.is_ascii() && text.chars().all(|it| it.len_utf8() < 3);
    if std::str::from_utf8(&bytes).is_ok_and(|text| !is_chance(text)) {
        return decode_text(bytes);
    }
    decode_text(encoding.decode(&bytes).0.into_owned().into_bytes())
}

fn encoding_of(page: &str) -> Option<&'static Encoding> {
    let page = page.to_lowercase();
    let label = match page.trim_start_matches("ansi_").trim_start_matches("dos") {
        "932" => "shift_jis".to_owned(),
        "936" => "gbk".to_owned(),
        "949" => "euc-kr".to_owned(),
        "950" => "big5".to_owned(),
        "866" => "ibm866".to_owned(),
        number => format!("windows-{number}"),
    };
    Encoding::for_label(label.as_bytes()).or_else(|| Encoding::for_label(page.as_bytes()))
}

/// Turns `\U+00E4` into its letter.
pub(super) fn unescape(name: &str) -> String {
    let mut parts = name.split("\\U+");
    let start = parts.next().unwrap_or_default().to_owned();
    parts.fold(start, |text, part| {
        let letter = part.get(..4).and_then(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?));
        letter.map_or_else(|| format!("{text}\\U+{part}"), |letter| format!("{text}{letter}{}", &part[4..]))
    })
}
