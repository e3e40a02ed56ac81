//! Grid maps of the Moving AI benchmarks.

use super::Plan;
use crate::polygon::overlay::subtract_uncrossed;
use crate::polygon::validity::check_vertex_count;
use crate::{Error, Polygon};

const MAX_SIDE: usize = 8192;

pub(super) fn read(text: &str) -> Result<Plan, Error> {
    let mut lines = (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty());
    let [width, height] = read_header(&mut lines)?;
    let mut strips = Vec::new();
    for row in 0..height {
        let ended = || Error::new(format!("the map ends after {row} of its {height} rows"));
        let (line, cells) = lines.next().ok_or_else(ended)?;
        let top = (height - row) as f64;
        for [left, right] in free_runs(cells, width).map_err(|error| error.on_line(line))? {
            strips.push(Polygon::rectangle([left as f64, top - 1.0], [right as f64, top]));
        }
        check_vertex_count(2 * strips.len())?;
    }
    if let Some((line, _)) = lines.next() {
        return Err(Error::new(format!("the map has more rows than its height of {height}")).on_line(line));
    }
    let walkable = subtract_uncrossed(&strips, &[]);
    check_vertex_count(walkable.iter().flat_map(Polygon::rings).map(<[_]>::len).sum())?;
    Ok(Plan::new(walkable))
}

fn read_header<'a>(lines: &mut impl Iterator<Item = (usize, &'a str)>) -> Result<[usize; 2], Error> {
    let (mut width, mut height) = (None, None);
    for (line, text) in lines {
        let (key, value) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        let side = || {
            let side = value.trim().parse().ok().filter(|side| (1..=MAX_SIDE).contains(side));
            side.ok_or_else(|| Error::about(value, &format!("is not a size from 1 to {MAX_SIDE}")).on_line(line))
        };
        match (key.to_lowercase().as_str(), width, height) {
            ("type", ..) => {}
            ("width", ..) => width = Some(side()?),
            ("height", ..) => height = Some(side()?),
            ("map", Some(width), Some(height)) => return Ok([width, height]),
            _ => return Err(Error::about(text, "stands where type, height, width and map should be").on_line(line)),
        }
    }
    Err(Error::new("the header of type, height, width and map is missing or incomplete"))
}

/// The stretches of a row that can be walked on, as first and one-past-last column.
fn free_runs(cells: &str, width: usize) -> Result<Vec<[usize; 2]>, Error> {
    let mut runs: Vec<[usize; 2]> = Vec::new();
    let count = cells.chars().count();
    if count != width {
        return Err(Error::new(format!("the row has {count} cells, but the width is {width}")));
    }
    for (column, cell) in cells.chars().enumerate() {
        match (cell.to_ascii_uppercase(), runs.last_mut()) {
            ('.' | 'G' | 'S', Some([_, end])) if *end == column => *end += 1,
            ('.' | 'G' | 'S', _) => runs.push([column, column + 1]),
            ('@' | 'O' | 'T' | 'W', _) => {}
            _ => {
                let cause = format!("{cell:?} is not a terrain; expected one of . G S @ O T W");
                return Err(Error::new(cause).at(format!("character {}", column + 1)));
            }
        }
    }
    Ok(runs)
}
