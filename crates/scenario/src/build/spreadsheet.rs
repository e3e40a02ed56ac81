//! A crowd from a CSV file or a workbook, with a row for each person.

use std::path::Path;

use passerby_files::{Point, Row, Table};

use super::Builder;
use crate::Error;
use crate::document::read;
use crate::format::{CrowdEntry, Names, Quantity, Spot, Target, Traits};
use crate::problem::Problem;

const COLUMNS: [&str; 11] =
    ["x", "y", "goal_x", "goal_y", "goal_radius", "exit", "speed", "radius", "start", "group", "activity"];

/// Columns only in a building. On one floor they are the user's own.
const LEVEL_COLUMNS: [&str; 2] = ["level", "goal_level"];

pub(super) fn first_point(path: &Path) -> Option<Point> {
    let table = Table::open(path, &COLUMNS[..2]).ok()?.with_units_row();
    let row = table.rows().next()?.ok()?;
    Some([row.number("x").ok()?, row.number("y").ok()?])
}

impl Builder<'_> {
    pub(super) fn add_spreadsheet(&mut self, crowd: &CrowdEntry, name: &str, path: &Path) -> Result<(), Problem> {
        if crowd.count.is_some() || crowd.density.is_some() || crowd.groups.is_some() {
            return Err(Problem::at("file", "lists the people, so `count`, `density` and `groups` cannot be given"));
        }
        let table = Table::open(path, &COLUMNS[..2]).map_err(|error| Problem::at("file", error))?.with_units_row();
        let in_file = |error: Error| Problem::Elsewhere(error.in_file(path));
        check_units(&table).map_err(in_file)?;
        self.warnings.extend(table.warnings().iter().map(|warning| format!("{}: {warning}", path.display())));
        let known = [&COLUMNS[..], self.level_columns()].concat();
        let notes: Vec<&str> =
            table.columns().filter(|name| !known.contains(name) && !resembles_a_column(name)).collect();
        table.refuse_other_columns(&[&known[..], &notes].concat()).map_err(in_file)?;
        if !notes.is_empty() {
            self.warnings.push(format!("{}: the columns {notes:?} are not used", path.display()));
        }
        table.rows().try_for_each(|row| self.add_row(crowd, name, &row?)).map_err(in_file)
    }

    fn level_columns(&self) -> &'static [&'static str] {
        if self.site.levels.len() > 1 { &LEVEL_COLUMNS } else { &[] }
    }

    fn add_row(&mut self, crowd: &CrowdEntry, name: &str, row: &Row) -> Result<(), Error> {
        let (position, mut traits) = ([row.number("x")?, row.number("y")?], traits_of(row, crowd.traits())?);
        for (column, key) in self.level_columns().iter().zip([&mut traits.level, &mut traits.goal_level]) {
            *key = row.text(column).map(str::to_owned).or(key.take());
        }
        let start = row.optional_number("start")?.map(Quantity::Fixed).or(crowd.start);
        let cells: Vec<_> =
            COLUMNS.iter().chain(self.level_columns()).map(|column| row.text(column).unwrap_or_default()).collect();
        self.fingerprint.add_text("crowd", &cells.join("\t"));
        let template = self.template(&traits, name).and_then(|template| template.starting(start));
        template.and_then(|template| self.add_one(&template, position)).map_err(|problem| in_row(row, problem))
    }
}

/// Units, in the header or a row of their own, are allowed if they say what is so anyway.
fn check_units(table: &Table) -> Result<(), Error> {
    let lengths = ["x", "y", "goal_x", "goal_y", "goal_radius", "radius"].map(|column| (column, "m"));
    for (column, expected) in lengths.into_iter().chain([("speed", "m/s"), ("start", "s")]) {
        let is_right = |unit: &&str| *unit == expected || (expected == "m" && ["metres", "meters"].contains(unit));
        if let Some(unit) = table.unit(column).filter(|unit| !is_right(unit)) {
            let error = Error::about(unit, &format!("is not its unit, which is {expected}"));
            return Err(error.at(format!("column {column:?}")));
        }
    }
    Ok(())
}

/// Whether `name` is one of ours, or likely meant to be. Any other column is the user's own business.
fn resembles_a_column(name: &str) -> bool {
    let has_word = |column: &str| name.split(|letter: char| !letter.is_alphabetic()).any(|word| word == column);
    COLUMNS.iter().any(|column| strsim::normalized_damerau_levenshtein(name, column) >= 0.6 || has_word(column))
}

/// The row's cells on top of the crowd's keys.
fn traits_of(row: &Row, mut traits: Traits) -> Result<Traits, Error> {
    let exit = row.text("exit").map(|name| Names::One(name.to_owned()));
    if row.text("goal_x").is_some() || row.text("goal_y").is_some() {
        let goal = Spot([row.number("goal_x")?, row.number("goal_y")?]);
        (traits.goal, traits.exit) = (Some(Target::Point(goal)), exit);
    } else if exit.is_some() {
        (traits.goal, traits.exit) = (None, exit);
    }
    traits.goal_radius = row.optional_number("goal_radius")?.or(traits.goal_radius);
    traits.speed = row.optional_number("speed")?.map(Quantity::Fixed).or(traits.speed);
    traits.radius = row.optional_number("radius")?.map(Quantity::Fixed).or(traits.radius);
    traits.group = row.text("group").map(str::to_owned).or(traits.group);
    if let Some(activity) = row.text("activity") {
        let named = read(activity.to_lowercase().into());
        traits.activity = Some(named.map_err(|problem| in_row(row, problem.under("activity")))?);
    }
    Ok(traits)
}

fn in_row(row: &Row, problem: Problem) -> Error {
    match problem {
        Problem::At { key, cause } => match key.as_str() {
            "position" | "" => row.error("x", cause),
            "goal" => row.error("goal_x", cause),
            column => row.error(column, cause),
        },
        Problem::Elsewhere(error) => error,
    }
}
