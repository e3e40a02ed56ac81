//! Rows of numbers split by white space, which PedPy and ETH/UCY text have in common.

use super::{decimal, median, whole_number};
use crate::measure::distance;
use crate::recording::check_sample_count;
use crate::{Error, Layout, Point};

pub(crate) struct Row {
    /// The id and the frame, in either order.
    pub(super) keys: [u64; 2],
    pub(super) position: Point,
    pub(super) line: usize,
    /// The fifth and sixth numbers, or NaN.
    pub(super) further: [f64; 2],
    pub(super) columns: usize,
}

fn data_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let uncommented = text.lines().map(|line| line.split('#').next().unwrap_or(line).trim());
    (1..).zip(uncommented).filter(|(_, line)| !line.is_empty())
}

/// Whether the text starts with rows of numbers, not with a table's title or header.
pub(crate) fn is_numeric(text: &str) -> bool {
    let starts_with_numbers = |line: &str| line.split_whitespace().take(2).filter_map(decimal).count() == 2;
    data_lines(text).next().is_none_or(|(_, line)| starts_with_numbers(line))
}

pub(crate) fn rows(text: &str) -> Result<Vec<Row>, Error> {
    let mut rows = Vec::new();
    for (line, source) in data_lines(text) {
        rows.push(parse_row(source, line).map_err(|error| error.on_line(line))?);
        check_sample_count(rows.len())?;
    }
    if rows.is_empty() { Err(Error::new("the file holds no positions")) } else { Ok(rows) }
}

fn parse_row(source: &str, line: usize) -> Result<Row, Error> {
    let mut words = source.split_whitespace();
    let [Some(first), Some(second), Some(x), Some(y)] = std::array::from_fn(|_| words.next()) else {
        return Err(Error::about(source, "has fewer than the four numbers id, frame, x and y"));
    };
    let coordinate = |word| decimal(word).ok_or_else(|| Error::about(word, "is not a finite number"));
    let keys = [whole_number(first)?, whole_number(second)?];
    let columns = 4 + words.clone().count();
    let further = std::array::from_fn(|_| words.next().and_then(decimal).unwrap_or(f64::NAN));
    Ok(Row { keys, position: [coordinate(x)?, coordinate(y)?], line, further, columns })
}

/// Tells ids from frames: rows with one id lie a step apart, and rows with one frame lie a person apart.
pub(crate) fn likely_layout(rows: &[Row]) -> Option<Layout> {
    match [0, 1].map(|id_column| median_step(rows, id_column)) {
        [Some(_), None] => Some(Layout::PedPy),
        [None, Some(_)] => Some(Layout::Eth),
        [Some(id_first), Some(frame_first)] if 2.0 * id_first < frame_first => Some(Layout::PedPy),
        [Some(id_first), Some(frame_first)] if 2.0 * frame_first < id_first => Some(Layout::Eth),
        // The Jülich archive adds the height.
        _ => rows.iter().all(|row| row.columns == 5).then_some(Layout::PedPy),
    }
}

fn median_step(rows: &[Row], id_column: usize) -> Option<f64> {
    median(successive(rows, id_column).map(|[a, b]| distance(a.position, b.position)).collect())
}

/// Each row with the next of the same person.
pub(super) fn successive(rows: &[Row], id_column: usize) -> impl Iterator<Item = [&Row; 2]> {
    let mut sorted: Vec<&Row> = rows.iter().collect();
    sorted.sort_unstable_by_key(|row| (row.keys[id_column], row.keys[1 - id_column]));
    (1..sorted.len())
        .map(move |index| [sorted[index - 1], sorted[index]])
        .filter(move |[a, b]| a.keys[id_column] == b.keys[id_column])
}
