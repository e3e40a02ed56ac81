mod number;
#[cfg_attr(not(feature = "archives"), path = "workbook_disabled.rs")]
mod workbook;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use csv::{ReaderBuilder, StringRecord};

use crate::bytes::is_zip;
use crate::{Error, MAX_TEXT_BYTES, decode_text, read_bytes_up_to, unescape_cell};
use number::DecimalMarks;

const DELIMITERS: [u8; 3] = [b',', b';', b'\t'];
const MAX_LINES_ABOVE_HEADER: usize = 100;
const MAX_COLUMNS: usize = 16_384;
/// What shows a row to be one of units.
const UNITS: [&str; 14] =
    ["m", "cm", "mm", "km", "ft", "in", "px", "s", "ms", "min", "m/s", "km/h", "metres", "meters"];

/// A CSV file as a spreadsheet saves it: with commas, semicolons or tabs, decimal points or commas, empty rows, and
/// perhaps a title above the header.
///
/// Column names are matched in lower case, with spaces and hyphens as underscores: `Goal X` is `goal_x`.
#[derive(Debug)]
pub struct Table {
    text: String,
    path: Option<PathBuf>,
    header: Header,
    marks: DecimalMarks,
    units: Vec<String>,
    units_line: Option<usize>,
    /// Whether a unit may follow the name of a column. Whoever finds the header by a rule of their own parts them.
    parts_names: bool,
    warnings: Vec<String>,
}

#[derive(Debug)]
struct Header {
    columns: Vec<String>,
    delimiter: u8,
    line: usize,
    end: usize,
}

impl Table {
    /// Reads a CSV file or an `.xlsx` workbook, whose header is the first row that has all the `required` columns.
    ///
    /// Of a workbook, the first visible sheet with such a row is read, and its rows count as lines.
    pub fn open(path: impl AsRef<Path>, required: &[&str]) -> Result<Self, Error> {
        let path = path.as_ref();
        let bytes = read_bytes_up_to(path, MAX_TEXT_BYTES)?;
        let table = if is_zip(&bytes) {
            Self::from_workbook(&bytes, required)
        } else {
            decode_text(bytes).and_then(|text| Self::parse(text, required))
        };
        Ok(Self { path: Some(path.to_owned()), ..table.map_err(|error| error.in_file(path))? })
    }

    fn from_workbook(bytes: &[u8], required: &[&str]) -> Result<Self, Error> {
        let parse = |(name, text): (String, String)| {
            Self::parse(text, required).map_err(|error| error.at(format!("sheet {name:?}"))).map(|table| (name, table))
        };
        let (fit, unfit): (Vec<_>, Vec<_>) = workbook::sheets(bytes)?.into_iter().map(parse).partition(Result::is_ok);
        let mut sheets = fit.into_iter().chain(unfit);
        let (name, first) = sheets.next().ok_or_else(|| Error::new("the workbook is empty"))??;
        let mut table = Self::parse(workbook::table(bytes, &name, &first.header)?, required)?;
        let others: Vec<String> = sheets.flatten().map(|sheet| sheet.0).collect();
        if !others.is_empty() {
            table.warnings.push(format!("only the sheet {name:?} is read, though {others:?} have such columns too"));
        }
        Ok(table)
    }

    /// Like [`Table::open`], for CSV that is already decoded.
    pub fn parse(text: impl Into<String>, required: &[&str]) -> Result<Self, Error> {
        let is_missing = |name: &str, columns: &[String]| !columns.iter().any(|column| split_unit(column).0 == name);
        let table = Self::parse_with(text, |columns| {
            required.iter().filter(|name| is_missing(name, columns)).map(|&name| name.to_owned()).collect()
        });
        Ok(Self { parts_names: true, ..table? })
    }

    /// Like [`Table::parse`], where the header is the first row in whose names `lacks` finds nothing missing.
    pub fn parse_with(text: impl Into<String>, lacks: impl Fn(&[String]) -> Vec<String>) -> Result<Self, Error> {
        let text = text.into();
        find_header(&text, lacks).map(|header| Self::new(text, header))
    }

    /// Reads CSV that has no header. Its columns are named `1`, `2` and so on.
    pub fn parse_without_header(text: impl Into<String>) -> Result<Self, Error> {
        let text = text.into();
        let first = text.lines().find(|line| !line.trim().is_empty() && !line.starts_with('#')).unwrap_or_default();
        let delimiter = DELIMITERS.into_iter().rfind(|&mark| first.contains(char::from(mark))).unwrap_or(b',');
        let count = first.split(char::from(delimiter)).count().min(MAX_COLUMNS);
        let columns = (1..=count).map(|number| number.to_string()).collect();
        Ok(Self::new(text, Header { columns, delimiter, line: 0, end: 0 }))
    }

    fn new(text: String, header: Header) -> Self {
        let body = &text[header.end..];
        let mut marks = DecimalMarks::new(header.delimiter);
        // Between bare commas no cell can hold a comma, so there is nothing to find out.
        if header.delimiter != b',' || body.contains('"') {
            for record in records(body, header.delimiter).into_records().flatten() {
                record.iter().for_each(|cell| marks.learn_from(cell.trim()));
            }
        }
        Self {
            text,
            path: None,
            header,
            marks,
            units: Vec::new(),
            units_line: None,
            parts_names: false,
            warnings: Vec::new(),
        }
    }

    /// Takes a first row such as `s, m, m` for the [units](Table::unit) of the columns, which the caller must heed.
    ///
    /// In a table from [`Table::open`] or [`Table::parse`], a column `x (m)` also becomes `x`, with that unit.
    #[must_use]
    pub fn with_units_row(self) -> Self {
        let mut table = self.without_units_row();
        if table.parts_names {
            table.part_names();
        }
        table
    }

    /// A name stays whole if the rest is another column's too, or if the row of units contradicts it.
    fn part_names(&mut self) {
        let mut uses: HashMap<String, usize> = HashMap::new();
        self.columns().for_each(|column| *uses.entry(split_unit(column).0.to_owned()).or_default() += 1);
        self.units.resize(self.header.columns.len(), String::new());
        for (column, stated) in self.header.columns.iter_mut().zip(&mut self.units) {
            if let (name, Some(unit)) = split_unit(column)
                && uses[name] == 1
                && (stated.is_empty() || stated == unit)
            {
                (*stated, *column) = (unit.to_owned(), name.to_owned());
            }
        }
    }

    fn without_units_row(self) -> Self {
        let Some(Ok(row)) = self.rows().next() else { return self };
        let bare = |cell: &str| cell.trim().trim_matches(['(', ')', '[', ']', '-']).to_lowercase();
        let (units, line): (Vec<String>, _) = (row.record.iter().map(bare).collect(), row.line);
        let has_number =
            units.iter().any(|unit| unit.starts_with(|first: char| first.is_ascii_digit()) && !unit.contains('/'));
        let is_units = !has_number && units.iter().any(|unit| UNITS.contains(&unit.as_str()));
        if is_units { Self { units, units_line: Some(line), ..self } } else { self }
    }

    /// What the [row of units](Table::with_units_row) says of a column, in lower case and without brackets.
    pub fn unit(&self, column: &str) -> Option<&str> {
        let index = self.header.columns.iter().position(|name| name == column)?;
        self.units.get(index).map(String::as_str).filter(|unit| !unit.is_empty())
    }

    /// What was left out of the file, to be shown to the user.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The names of the columns, left to right, without those that have none.
    pub fn columns(&self) -> impl Iterator<Item = &str> {
        self.header.columns.iter().map(String::as_str).filter(|name| !name.is_empty())
    }

    /// Refuses a column that is not among `known`, so that a misspelt one is not silently ignored.
    pub fn refuse_other_columns(&self, known: &[&str]) -> Result<(), Error> {
        match self.columns().find(|name| !known.contains(name)) {
            Some(name) => {
                let complaint = format!("is not a known column; the columns are {}", known.join(", "));
                Err(self.locate(Error::about(name, &complaint), self.header.line))
            }
            None => Ok(()),
        }
    }

    /// The rows below the header, without the empty ones.
    pub fn rows(&self) -> impl Iterator<Item = Result<Row<'_>, Error>> {
        let body = &self.text[self.header.end..];
        let mut reader = records(body, self.header.delimiter);
        let mut record = StringRecord::new();
        std::iter::from_fn(move || {
            loop {
                let start = reader.position().clone();
                let outcome = reader.read_record(&mut record);
                let source = &body.as_bytes()[start.byte() as usize..reader.position().byte() as usize];
                let blank_lines = source.iter().take_while(|&&byte| byte == b'\n').count();
                let line = self.header.line + start.line() as usize + blank_lines;
                match outcome {
                    Ok(false) => return None,
                    Ok(true) if Some(line) == self.units_line => {}
                    Ok(true) if record.iter().all(|cell| cell.trim().is_empty()) => {}
                    Ok(true) => return Some(self.check(&record, source, line)),
                    Err(error) => return Some(Err(self.locate(Error::new(error.to_string()), line))),
                }
            }
        })
    }

    fn check(&self, record: &StringRecord, source: &[u8], line: usize) -> Result<Row<'_>, Error> {
        let quotes = || source.iter().filter(|&&byte| byte == b'"').count();
        if record.as_slice().contains('\n') && quotes() % 2 == 1 {
            return Err(self.locate(Error::new("a quotation mark is never closed"), line));
        }
        let columns = self.header.columns.len();
        if record.iter().skip(columns).any(|cell| !cell.trim().is_empty()) {
            let cause = format!("the row has {} cells, but the header has {columns}", record.len());
            return Err(self.locate(Error::new(cause), line));
        }
        Ok(Row { table: self, record: record.clone(), line })
    }

    fn locate(&self, error: Error, line: usize) -> Error {
        match &self.path {
            Some(path) => error.on_line(line).in_file(path),
            None => error.on_line(line),
        }
    }
}

/// One row of a [`Table`].
#[derive(Debug)]
pub struct Row<'a> {
    table: &'a Table,
    record: StringRecord,
    line: usize,
}

impl Row<'_> {
    /// The line of the file on which the row starts, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The trimmed and [unescaped](unescape_cell) text of a cell; `None` if it is empty or there is no such column.
    pub fn text(&self, column: &str) -> Option<&str> {
        let index = self.table.header.columns.iter().position(|name| name == column)?;
        self.record.get(index).map(str::trim).filter(|cell| !cell.is_empty()).map(unescape_cell)
    }

    /// The finite number in a cell that must be filled.
    pub fn number(&self, column: &str) -> Result<f64, Error> {
        self.optional_number(column)?.ok_or_else(|| self.error(column, "the cell is empty; it needs a number"))
    }

    /// The finite number in a cell; `None` if it is empty or there is no such column.
    pub fn optional_number(&self, column: &str) -> Result<Option<f64>, Error> {
        let parse = |cell| self.table.marks.parse(cell).map_err(|error| self.error(column, error.cause()));
        self.text(column).map(parse).transpose()
    }

    /// An error that names the file, this line and a column.
    pub fn error(&self, column: &str, cause: impl Into<String>) -> Error {
        self.table.locate(Error::new(cause).at(format!("column {column:?}")), self.line)
    }
}

fn records(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes())
}

fn find_header(text: &str, lacks: impl Fn(&[String]) -> Vec<String>) -> Result<Header, Error> {
    let mut closest = (lacks(&[]), None);
    let mut end = 0;
    for (line, source) in (1..).zip(text.split_inclusive('\n')).take(MAX_LINES_ABOVE_HEADER + 1) {
        end += source.len();
        for delimiter in DELIMITERS {
            let Some(Ok(record)) = records(source, delimiter).into_records().next() else { continue };
            if record.len() > MAX_COLUMNS {
                return Err(Error::new(format!("there are more than {MAX_COLUMNS} columns")).on_line(line));
            }
            let columns: Vec<String> = record.iter().map(column_name).collect();
            let missing = lacks(&columns);
            if missing.is_empty() {
                refuse_twins(&columns).map_err(|error| error.on_line(line))?;
                return Ok(Header { columns, delimiter, line, end });
            }
            if missing.len() < closest.0.len() {
                closest = (missing, Some(line));
            }
        }
    }
    Err(match closest {
        (missing, Some(line)) => Error::new(format!("the header lacks {}", missing.join(", "))).on_line(line),
        (all, None) => Error::new(format!("there is no header row with the columns {}", all.join(", "))),
    })
}

fn column_name(cell: &str) -> String {
    cell.trim().to_lowercase().replace([' ', '-', '\u{a0}'], "_")
}

/// The name and the unit in `x_(m)`, `x[m]` or `x/m`.
fn split_unit(column: &str) -> (&str, Option<&str>) {
    let bracketed = column.strip_suffix([')', ']']).and_then(|rest| rest.rsplit_once(['(', '[']));
    let parts = bracketed.or_else(|| column.split_once('/'));
    let parts = parts.map(|(name, unit)| (name.trim_end_matches('_'), unit.trim_matches('_')));
    parts.filter(|it| !it.0.is_empty() && UNITS.contains(&it.1)).map_or((column, None), |it| (it.0, Some(it.1)))
}

fn refuse_twins(columns: &[String]) -> Result<(), Error> {
    let mut seen = std::collections::HashSet::new();
    match columns.iter().find(|name| !name.is_empty() && !seen.insert(*name)) {
        Some(name) => Err(Error::about(name, "names two columns")),
        None => Ok(()),
    }
}
