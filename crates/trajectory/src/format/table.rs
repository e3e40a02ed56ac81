//! Tables with a row for each person and instant: our CSV, and those of Vadere, Pathfinder, crowd:it and anyone else.

use std::collections::HashMap;

use passerby_files::{Row, Table};

use super::columns::{Found, seconds_in, split_unit, stem};
use super::content::{Content, Property};
use super::dates::Origin;
use super::timed::{Sampling, Timed, add_waits, into_frames};
use super::{csv, decimal};
use crate::{Error, Level, Plan, ReadOptions, Sample, Unit};

const DELIMITERS: [char; 3] = [',', ';', '\t'];

/// Columns of other programs that follow from the positions, or have no bearing on them.
const HARMLESS: &[&str] = &[
    "name",
    "active",
    "v",
    "vx",
    "vy",
    "speed",
    "distance",
    "location",
    "terraintype",
    "lastgoalstarted",
    "endtime",
    "endx",
    "endy",
    "targetid",
];

pub(crate) fn read(text: String, options: &ReadOptions) -> Result<Content, Error> {
    let is_numbered = options.columns.are_numbers();
    let text = with_delimiters(text);
    let lacks = |header: &[String]| Found::among(header, &options.columns).err().unwrap_or_default();
    let table = if is_numbered { Table::parse_without_header(text) } else { Table::parse_with(text, lacks) };
    let table = table.map_err(ask_for_columns)?.with_units_row();
    let header: Vec<String> = table.columns().map(str::to_owned).collect();
    let found = Found::among(&header, &options.columns);
    let mut found = found.map_err(|lacking| Error::new(format!("there is no column {}", lacking.join(", "))))?;
    if found.frame.is_some() && options.columns.get("time").is_none() {
        // Beside frames, a column that only looks like the time may be a date, or in any unit.
        let is_number = |name: &str| table.rows().next().is_some_and(|row| row.and_then(|it| it.number(name)).is_ok());
        found.time.take_if(|name| name != "time" && (options.frame_rate.is_some() || !is_number(name)));
    }

    let mut content = Content::default();
    content.unit = unit_of(&table, &found)?;
    let seconds = found.time.as_deref().and_then(|column| unit_in(&table, column)).map_or(Ok(1.0), seconds_in)?;
    let origin = found.time.as_deref().and_then(|column| Origin::of(seen_rows(&table, &found), column));
    let time_in = |row: &Row, column: &str| match &origin {
        Some(origin) => origin.time_in(row, column),
        None => row.number(column).map(|time| time * seconds),
    };
    let mut fields = found.are_ours().then(|| csv::Fields::new(&table, &mut content));
    let is_used = |name: &&String| found.contains(name) || (found.are_ours() && csv::is_column(name));
    let unused: Vec<_> = header.iter().filter(|name| !is_used(name) && !HARMLESS.contains(&&*stem(name))).collect();
    if !unused.is_empty() && !is_numbered {
        content.warnings.push(format!("the columns {unused:?} are not used"));
    }

    let (mut ids, mut levels, mut ticks) = (Ids::of(&table, &found, content.is_ours), Levels::default(), Vec::new());
    let sampling = if stem(&found.position[0]) == "startx" { Sampling::Footsteps } else { Sampling::Clock };
    let end_time = header.iter().find(|name| sampling == Sampling::Footsteps && stem(name) == "endtime");
    let (mut timed, mut unseen, mut ends) = (Vec::new(), Vec::new(), Vec::new());
    for row in table.rows() {
        let row = row?;
        if !content.is_ours && (is_remark(&row, &header[0]) || is_unseen(&row, &found)) {
            unseen.extend((!is_remark(&row, &header[0])).then_some(row.line()));
            continue;
        }
        let known = fields.as_mut().map(|fields| fields.read(&row, &mut content)).transpose()?.unwrap_or_default();
        let z = found.z.as_deref().map(|column| row.optional_number(column)).transpose()?.flatten().unwrap_or(0.0);
        let level = found.level.as_deref().map_or(Ok(0), |column| levels.number_of(&row, column, z))?;
        let position = [row.number(&found.position[0])?, row.number(&found.position[1])?];
        let (sample, line) = (Sample { id: ids.read(&row, &found.id)?, position, z, level, ..known }, row.line());
        match (found.frame.as_deref(), found.time.as_deref()) {
            (Some(column), time) => {
                let frame = csv::required(&row, column)?;
                if let Some(column) = time.filter(|column| row.text(column).is_some()) {
                    ticks.push(csv::Tick { frame, time: time_in(&row, column)?, line });
                }
                content.push(frame, sample, Some(line))?;
            }
            (None, time) => {
                timed.push(Timed { time: time_in(&row, time.unwrap_or_default())?, sample, line: Some(line) });
                ends.extend(end_time.map(|column| row.optional_number(column)).transpose()?);
                crate::recording::check_sample_count(timed.len())?;
            }
        }
    }
    if let Some(first) = unseen.first() {
        content
            .warnings
            .push(format!("left out {} row(s) without a position, the first on line {first}", unseen.len()));
    }
    if let Some(line) = ids.first_name {
        content
            .warnings
            .push(format!("the id on line {line} is a name, so people were numbered from 1 as they appear"));
    }
    content.frame_rate = csv::frame_rate(&ticks)?.map_or(Property::Unknown, Property::Stated);
    content.levels = levels.list;
    if !timed.is_empty() {
        content.warnings.extend(origin.map(|it| format!("times are counted from the first, which is {}", it.text)));
        add_waits(&mut timed, ends.into_iter().map(|end| end.map(|end| end * seconds)));
        into_frames(timed, sampling, options.frame_rate, &mut content)?;
    }
    content.sort_levels();
    Ok(content)
}

/// Puts tabs between cells that only spaces divide, as Vadere's are.
fn with_delimiters(text: String) -> String {
    let rows = text.lines().filter(|line| !line.trim().is_empty() && !line.starts_with('#'));
    if rows.take(200).any(|line| line.contains(DELIMITERS)) {
        return text;
    }
    text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join("\t") + "\n").collect()
}

fn ask_for_columns(error: Error) -> Error {
    if !error.cause().contains("header") {
        return error;
    }
    let cause = format!("{}; give the columns, as in id=walker,time=clock,x=east,y=north", error.cause());
    error.line().into_iter().fold(Error::new(cause), Error::on_line)
}

fn unit_in<'a>(table: &'a Table, column: &'a str) -> Option<&'a str> {
    table.unit(column).or(split_unit(column).1)
}

fn unit_of(table: &Table, found: &Found) -> Result<Property<Unit>, Error> {
    let parse = |column: &String| {
        let unit = unit_in(table, column).map(str::parse::<Unit>).transpose();
        unit.map_err(|error| error.at(format!("column {column:?}")))
    };
    match [parse(&found.position[0])?, parse(&found.position[1])?] {
        [Some(x), Some(y)] if x != y => Err(Error::new("x and y are in different units")),
        [Some(unit), _] | [_, Some(unit)] => Ok(Property::Stated(unit)),
        _ => Ok(Property::Assumed(Unit::Metres)),
    }
}

fn is_remark(row: &Row, first_column: &str) -> bool {
    row.text(first_column).is_some_and(|cell| cell.starts_with(['#', '*']) && !cell[1..].starts_with(char::is_numeric))
}

/// Trackers leave both coordinates empty while they have lost someone.
fn is_unseen(row: &Row, found: &Found) -> bool {
    found.position.iter().all(|column| row.text(column).is_none_or(is_blank))
}

fn is_blank(cell: &str) -> bool {
    ["nan", "na", "null"].iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// The rows that have a position. A broken one is left for the reading proper to report.
fn seen_rows<'a>(table: &'a Table, found: &'a Found) -> impl Iterator<Item = Row<'a>> {
    let first_column = table.columns().next().unwrap_or_default();
    table.rows().map_while(Result::ok).filter(move |row| !is_remark(row, first_column) && !is_unseen(row, found))
}

struct Ids {
    /// The line of the first id that is no number. With one, all ids count as names.
    first_name: Option<usize>,
    numbers: HashMap<String, u64>,
}

impl Ids {
    fn of(table: &Table, found: &Found, is_ours: bool) -> Self {
        let is_name = |cell: &str| decimal(cell).is_none() && !is_blank(cell);
        let rows = seen_rows(table, found).take(if is_ours { 1 } else { usize::MAX }).enumerate();
        let mut names = rows.filter(|(_, row)| row.text(&found.id).is_some_and(is_name));
        // A single name among numbers is more likely a row of totals, which is then refused.
        let first_name = names.next().filter(|(at, _)| *at == 0 || names.next().is_some()).map(|(_, row)| row.line());
        Self { first_name, numbers: HashMap::new() }
    }

    fn read(&mut self, row: &Row, column: &str) -> Result<u64, Error> {
        let Some(name) = self.first_name.and(row.text(column)) else { return csv::required(row, column) };
        let next = self.numbers.len() as u64 + 1;
        Ok(*self.numbers.entry(name.to_owned()).or_insert(next))
    }
}

#[derive(Default)]
struct Levels {
    list: Vec<Level>,
    numbers: HashMap<String, u32>,
}

impl Levels {
    /// Without a column for it, a level's elevation is the height of the first person on it.
    fn number_of(&mut self, row: &Row, column: &str, z: f64) -> Result<u32, Error> {
        let name = row.text(column).unwrap_or_default();
        if let Some(&number) = self.numbers.get(name) {
            return Ok(number);
        }
        super::check_level_count(self.list.len() + 1).map_err(|error| row.error(column, error.cause()))?;
        self.list.push(Level::new(name, row.optional_number("elevation")?.unwrap_or(z), Plan::default()));
        Ok(*self.numbers.entry(name.to_owned()).or_insert(self.list.len() as u32 - 1))
    }
}
