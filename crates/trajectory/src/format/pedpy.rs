//! PedPy text: `id frame x y` under a header of `#` lines.

use std::io::Write;
use std::path::Path;

use super::plausibility::several_storeys;
use super::stream::TextStream;
use super::{check_level_count, check_version, decimal, numeric, version_for};
use crate::format::content::{Content, Property};
use crate::{Error, Header, Level, Plan, ReadOptions, Sample, Unit};

const SIGNATURE: &str = "passerby format";
/// Begins a comment with the elevation and the name of a level.
const LEVEL: &str = "level at";

/// PedPy searches the header for a unit and takes the last match, so the title stays out and the unit comes last.
pub(crate) fn create(path: &Path, header: &Header) -> Result<TextStream, Error> {
    let mut elevations: Vec<f64> = header.levels.iter().map(|level| level.elevation).collect();
    elevations.sort_by(f64::total_cmp);
    // The level is written only where z cannot tell the levels apart.
    let (has_z, has_level) = (!elevations.is_empty(), elevations.windows(2).any(|pair| pair[1] - pair[0] < 0.01));
    let mut comments = format!("# {SIGNATURE} {}\n# framerate: {} fps\n", version_for(header), header.frame_rate);
    for Level { name, elevation, .. } in &header.levels {
        comments += &format!("# {LEVEL} {elevation} {}\n", encode(name));
    }
    comments += ["# id frame x/m y/m\n", "# id frame x/m y/m z/m\n", "# id frame x/m y/m z/m level\n"]
        [usize::from(has_z) + usize::from(has_level)];
    let rows = move |frame: u64, samples: &[Sample], out: &mut Vec<u8>| {
        samples.iter().try_for_each(|Sample { id, position: [x, y], z, level, .. }| match (has_z, has_level) {
            (false, _) => writeln!(out, "{id} {frame} {x:.4} {y:.4}"),
            (true, false) => writeln!(out, "{id} {frame} {x:.4} {y:.4} {z:.4}"),
            (true, true) => writeln!(out, "{id} {frame} {x:.4} {y:.4} {z:.4} {level}"),
        })
    };
    TextStream::create(path, comments, Box::new(rows))
}

/// As in a URL, so that a name is one word in which no reader finds a unit or the end of a line.
fn encode(name: &str) -> String {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte);
    name.bytes().map(|byte| if is_plain(byte) { char::from(byte).into() } else { format!("%{byte:02X}") }).collect()
}

fn decode(word: &str) -> Option<String> {
    let mut parts = word.split('%');
    let mut bytes = parts.next()?.as_bytes().to_vec();
    for part in parts {
        let (digits, rest) = part.split_at_checked(2)?;
        bytes.push(u8::from_str_radix(digits, 16).ok()?);
        bytes.extend(rest.bytes());
    }
    String::from_utf8(bytes).ok()
}

fn level_in(comment: &str) -> Option<Level> {
    let mut words = comment.split_whitespace().skip(2);
    let elevation = decimal(words.next()?)?;
    Some(Level::new(decode(words.next().unwrap_or_default())?, elevation, Plan::default()))
}

/// What the comments at the top of a file state.
#[derive(Default)]
pub(crate) struct Comments {
    pub(crate) frame_rate: Option<f64>,
    pub(crate) unit: Option<Unit>,
    is_ours: bool,
    levels: Vec<Level>,
}

pub(crate) fn read_header(text: &str) -> Result<Comments, Error> {
    let mut found = Comments::default();
    let lines = (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty());
    for (line, source) in lines.map_while(|(line, source)| Some((line, source.strip_prefix('#')?))) {
        let comment = source.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase();
        if let Some(version) = comment.trim().strip_prefix(SIGNATURE) {
            check_version(version.trim()).map_err(|error| error.on_line(line))?;
            found.is_ours = true;
        }
        if found.is_ours && comment.trim().starts_with(LEVEL) {
            let unclear = || Error::about(source.trim(), "is not a level's elevation and name").on_line(line);
            found.levels.push(level_in(source).ok_or_else(unclear)?);
            check_level_count(found.levels.len())?;
            continue;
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

pub(crate) fn read(rows: &[numeric::Row], comments: Comments, options: &ReadOptions) -> Result<Content, Error> {
    let mut content = Content::default();
    content.frame_rate = comments.frame_rate.map_or(Property::Unknown, Property::Stated);
    content.unit = comments.unit.map_or(Property::Unknown, Property::Stated);
    let mut elevations: Vec<(f64, u32)> = comments.levels.iter().map(|level| level.elevation).zip(0..).collect();
    elevations.sort_by(|a, b| a.0.total_cmp(&b.0));
    for row @ &numeric::Row { keys: [id, frame], position, line, .. } in rows {
        let (z, level) = height_of(row, &elevations).map_err(|error| error.on_line(line))?;
        content.push(frame, Sample { z, level, ..Sample::new(id, position) }, Some(line))?;
    }
    // In other people's files the fifth column is the height of the head, if it is one at all.
    if let (Some(unit), true) = (comments.unit.or(options.unit), elevations.is_empty()) {
        let heights = rows.iter().map(|row| row.further[0] / unit.per_metre());
        content.warnings.extend(several_storeys(heights.filter(|z| z.is_finite())));
    }
    (content.is_ours, content.levels) = (comments.is_ours, comments.levels);
    Ok(content)
}

/// The height, and the level that the row names or else the nearest.
fn height_of(row: &numeric::Row, elevations: &[(f64, u32)]) -> Result<(f64, u32), Error> {
    match row.further {
        _ if elevations.is_empty() => Ok((0.0, 0)),
        [z, _] if z.is_nan() => Err(Error::new("the header lists levels, so the fifth number must be z")),
        [z, _] if row.columns == 5 => {
            let above = elevations.partition_point(|level| level.0 < z).min(elevations.len() - 1);
            let (below, above) = (elevations[above.saturating_sub(1)], elevations[above]);
            Ok((z, if z - below.0 <= above.0 - z { below.1 } else { above.1 }))
        }
        [z, level] if level.fract() == 0.0 && (0.0..elevations.len() as f64).contains(&level) => Ok((z, level as u32)),
        _ => Err(Error::new("the sixth number is not that of a level in the header, counted from 0")),
    }
}
