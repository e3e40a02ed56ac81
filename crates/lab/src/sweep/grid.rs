//! The values that a sweep tries.

use passerby_files::read_text;

use crate::Error;
use passerby_report::seeds::MAX_RUNS;

/// One key, and the values that it takes in turn.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Axis {
    pub(super) key: String,
    pub(super) values: Vec<String>,
    /// If the values name files, a checksum of what each held when the key was given.
    pub(super) contents: Vec<u32>,
}

impl Axis {
    /// `list` has values split by commas outside brackets and quotes. `FROM:TO:STEP` stands for a run of numbers.
    pub(super) fn parse(key: &str, list: &str) -> Result<Self, Error> {
        let key = key.trim();
        let is_plain = |c: char| c.is_ascii_alphanumeric() || "._-".contains(c);
        if !key.starts_with(|c: char| c.is_ascii_lowercase()) || !key.chars().all(is_plain) {
            return Err(Error::about(key, "is not a key: write it like params.vision.fov_x"));
        }
        if ["seed", "version"].contains(&key) {
            return Err(Error::about(key, "cannot be varied like other keys; give the number of seeds instead"));
        }
        let values = values_of(list).map_err(|error| error.at(format!("the values of `{key}`")))?;
        let files = values.iter().filter(|_| key.rsplit('.').next() == Some("file"));
        Ok(Self { key: key.to_owned(), contents: files.map(|value| checksum(value)).collect(), values })
    }
}

/// A file that cannot be read counts as empty: its runs will say what is wrong with it.
fn checksum(value: &str) -> u32 {
    let quoted = value.parse::<toml::Value>().ok();
    let text = read_text(quoted.as_ref().and_then(toml::Value::as_str).unwrap_or(value));
    crc32fast::hash(text.unwrap_or_default().as_bytes())
}

/// Which value each key has in a cell of the grid. The last key changes fastest.
pub(super) fn choices(axes: &[Axis], mut cell: usize) -> impl Iterator<Item = (&Axis, usize)> {
    let mut places = vec![0; axes.len()];
    for (place, axis) in places.iter_mut().zip(axes).rev() {
        (*place, cell) = (cell % axis.values.len(), cell / axis.values.len());
    }
    axes.iter().zip(places)
}

/// A checksum of the varied files that a cell reads; empty if none are varied.
pub(super) fn files_at(axes: &[Axis], cell: usize) -> String {
    let sums = choices(axes, cell).filter_map(|(axis, place)| axis.contents.get(place));
    sums.map(|sum| format!("f{sum:08x}")).collect()
}

fn values_of(list: &str) -> Result<Vec<String>, Error> {
    let mut values = Vec::new();
    for item in split(list)?.into_iter().map(str::trim) {
        if item.is_empty() || item.contains(char::is_control) {
            return Err(Error::new("a value is empty, or has a line break or a tab in it"));
        }
        match item.split(':').map(|part| Some(part.trim()).zip(part.trim().parse().ok())).collect::<Option<Vec<_>>>() {
            Some(numbers) if numbers.len() > 1 => values.extend(steps(item, &numbers)?),
            _ => values.push(item.to_owned()),
        }
        if values.len() > MAX_RUNS {
            return Err(Error::new(format!("there are more than the limit of {MAX_RUNS}")));
        }
    }
    Ok(values)
}

fn split(list: &str) -> Result<Vec<&str>, Error> {
    let (mut items, mut start, mut depth, mut quote) = (Vec::new(), 0, 0_isize, None);
    let mut is_escaped = false;
    for (at, c) in list.char_indices() {
        match (quote, c) {
            (Some(open), _) if c == open && !is_escaped => quote = None,
            (Some(_), _) => {}
            (None, '"' | '\'') => quote = Some(c),
            (None, '[' | '{' | '(') => depth += 1,
            (None, ']' | '}' | ')') => depth -= 1,
            (None, ',') if depth == 0 => items.push(&list[std::mem::replace(&mut start, at + 1)..at]),
            (None, _) => {}
        }
        is_escaped = quote == Some('"') && c == '\\' && !is_escaped;
    }
    if depth != 0 || quote.is_some() {
        return Err(Error::new("a bracket or a quotation mark has no partner"));
    }
    items.push(&list[start..]);
    Ok(items)
}

/// The numbers of a range, with as many decimals as it was written with, so that 0.1 + 0.2 is 0.3.
fn steps(item: &str, numbers: &[(&str, f64)]) -> Result<Vec<String>, Error> {
    let refusal = || Error::about(item, "is not a range: write FROM:TO:STEP in plain decimals, such as 0.5:2:0.25");
    let &[(_, from), (_, to), (_, step)] = numbers else { return Err(refusal()) };
    let count = ((to - from) / step + 1e-9).floor();
    let is_plain = |text: &str| text.len() <= 20 && !text.contains(|c: char| c.is_ascii_alphabetic());
    if !(count >= 0.0 && numbers.iter().all(|number| is_plain(number.0))) {
        return Err(refusal());
    }
    if count >= MAX_RUNS as f64 {
        return Err(Error::about(item, &format!("has more than the limit of {MAX_RUNS} steps")));
    }
    let decimals = numbers.iter().filter_map(|number| Some(number.0.split_once('.')?.1.len())).max().unwrap_or(0);
    let scale = 10_f64.powi(decimals as i32);
    // Adding zero turns a negative zero into a plain one.
    let value = |at: u32| format!("{:.decimals$}", ((from + f64::from(at) * step) * scale).round() / scale + 0.0);
    Ok((0..=count as u32).map(value).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_and_ranges_read_as_written() {
        for (list, expected) in [
            ("gbm, osv", "gbm|osv"),
            ("0.1:0.4:0.1", "0.1|0.2|0.3|0.4"),
            ("10:35:10,100", "10|20|30|100"),
            ("0.3:-0.1:-0.1", "0.3|0.2|0.1|0.0|-0.1"),
            ("[1, 2],{ mean = 1, sd = 0.1 }", "[1, 2]|{ mean = 1, sd = 0.1 }"),
            (r#""a,\"b",'c,\',C:\plans\a.wkt"#, r#""a,\"b"|'c,\'|C:\plans\a.wkt"#),
            ("POLYGON ((0 0, 1 0, 1 1))", "POLYGON ((0 0, 1 0, 1 1))"),
        ] {
            assert_eq!(values_of(list).unwrap().join("|"), expected);
        }
    }

    #[test]
    fn what_could_be_misread_is_refused() {
        for list in ["", "1,,2", "1:5", "1:5:0", "1:1:0", "5:1:1", "1:2:1e-1", "0:inf:1", "0:9999999:1", "[1,2", "a\nb"]
        {
            assert!(values_of(list).is_err(), "{list}");
        }
    }
}
