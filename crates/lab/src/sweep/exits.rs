//! The columns of a sweep's CSV that tell how each exit was used.
//!
//! They go by number, with the name in a cell, since a varied key can change the exits from run to run.

use passerby_files::{Row, escape_cell};
use passerby_scenario::Summary;

use crate::Error;

/// Four columns for each of more would not fit in a spreadsheet.
const MOST_EXITS: usize = 4000;
const FIGURES: [&str; 3] = ["count", "first", "last"];

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Exit {
    name: String,
    figures: [Option<f64>; 3],
}

pub(super) fn of_run(summary: &Summary) -> Vec<Exit> {
    let exits = summary.exits.iter().take(MOST_EXITS).map(|exit| {
        let name = exit.name.replace(char::is_control, " ").trim().to_owned();
        Exit { name, figures: [Some(exit.count as f64), exit.first, exit.last] }
    });
    exits.collect()
}

/// The columns of so many exits.
pub(super) fn columns(exits: usize) -> impl Iterator<Item = String> {
    (1..=exits).flat_map(|number| [format!("exit_{number}")].into_iter().chain(figure_columns(number)))
}

fn figure_columns(number: usize) -> [String; 3] {
    FIGURES.map(|figure| format!("exit_{number}_{figure}"))
}

/// How many exits a file with these columns has room for.
pub(super) fn room_in(columns: &[&str]) -> usize {
    (1..).take_while(|number| columns.contains(&format!("exit_{number}_count").as_str())).count()
}

pub(super) fn read(row: &Row, room: usize) -> Result<Vec<Exit>, Error> {
    let mut exits = Vec::new();
    for number in 1..=room {
        let [count, first, last] = figure_columns(number).map(|column| row.optional_number(&column));
        let name = row.text(&format!("exit_{number}")).unwrap_or_default().to_owned();
        exits.push(Exit { name, figures: [count?, first?, last?] });
    }
    while exits.pop_if(|exit| exit.name.is_empty() && exit.figures == [None; 3]).is_some() {}
    Ok(exits)
}

pub(super) fn cells(exits: &[Exit], room: usize) -> impl Iterator<Item = String> {
    let cells = exits.iter().flat_map(|exit| {
        let figures = exit.figures.map(|figure| figure.map(|number| number.to_string()).unwrap_or_default());
        [escape_cell(&exit.name).into_owned()].into_iter().chain(figures)
    });
    cells.chain(std::iter::repeat(String::new())).take(4 * room)
}

/// The number in a column such as `exit_2_count`.
pub(super) fn figure(exits: &[Exit], column: &str) -> Option<f64> {
    let (number, figure) = column.strip_prefix("exit_")?.split_once('_')?;
    exits.get(number.parse::<usize>().ok()?.checked_sub(1)?)?.figures[FIGURES.iter().position(|it| *it == figure)?]
}
