//! PedPy text: `id frame x y` under a header of `#` lines.

use std::io::{self, Write};

use super::stream::Encode;
use super::{VERSION, check_version, decimal, numeric};
use crate::format::content::{Content, Property};
use crate::{Error, Header, Sample, Unit};

const SIGNATURE: &str = "passerby format";

pub(crate) struct Encoder {
    frame_rate: f64,
}

impl Encoder {
    pub(crate) fn new(header: &Header) -> Self {
        Self { frame_rate: header.frame_rate }
    }
}

impl Encode for Encoder {
    /// PedPy searches the header for a unit and takes the last match, so the title stays out and the unit comes last.
    fn header(&self) -> String {
        format!("# {SIGNATURE} {VERSION}\n# framerate: {} fps\n# id frame x/m y/m\n", self.frame_rate)
    }

    fn frame(&mut self, frame: u64, samples: &[Sample], out: &mut Vec<u8>) -> io::Result<()> {
        samples.iter().try_for_each(|Sample { id, position: [x, y], .. }| writeln!(out, "{id} {frame} {x:.4} {y:.4}"))
    }
}

/// What the comments at the top of a file state.
#[derive(Default)]
pub(crate) struct Comments {
    pub(crate) frame_rate: Option<f64>,
    pub(crate) unit: Option<Unit>,
}

pub(crate) fn read_header(text: &str) -> Result<Comments, Error> {
    let mut found = Comments::default();
    let lines = (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty());
    for (line, comment) in lines.map_while(|(line, source)| Some((line, source.strip_prefix('#')?.to_lowercase()))) {
        if let Some(version) = comment.trim().strip_prefix(SIGNATURE) {
            check_version(version.trim()).map_err(|error| error.on_line(line))?;
        }
        let words: Vec<&str> = comment.split(|c: char| c.is_whitespace() || ":=()[]".contains(c)).collect();
        if comment.contains("framerate") && found.frame_rate.is_none() {
            found.frame_rate = words.iter().find_map(|word| decimal(word.trim_end_matches("fps")));
        }
        found.unit = unit_in(&words).or(found.unit);
    }
    Ok(found)
}

/// The last `x/cm` or `in cm`. Whole words only: PedPy would take `in mm` for metres.
fn unit_in(words: &[&str]) -> Option<Unit> {
    words.iter().enumerate().rev().find_map(|(index, word)| {
        let after_in = index > 0 && words[index - 1] == "in";
        word.strip_prefix("x/").or(after_in.then_some(word))?.trim_end_matches([',', ';', '.']).parse().ok()
    })
}

pub(crate) fn read(rows: &[numeric::Row], comments: &Comments) -> Result<Content, Error> {
    let mut content = Content::default();
    content.frame_rate = comments.frame_rate.map_or(Property::Unknown, Property::Stated);
    content.unit = comments.unit.map_or(Property::Unknown, Property::Stated);
    for &numeric::Row { keys: [id, frame], position, line, .. } in rows {
        content.push(frame, Sample::new(id, position), Some(line))?;
    }
    Ok(content)
}
