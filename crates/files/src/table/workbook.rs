//! The sheets of an `.xlsx` workbook, each as the CSV that it would be saved as.

use std::collections::{BTreeMap, HashMap};
use std::io::Cursor;
use std::rc::Rc;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::{Header, MAX_COLUMNS};
use crate::bytes::unzip;
use crate::{Error, MAX_TEXT_BYTES};

const MAX_ROWS: u32 = 1 << 20;

/// The name and text of each visible sheet that has cells. A row of the sheet is a line of the text.
pub(super) fn sheets(bytes: &[u8]) -> Result<Vec<(String, String)>, Error> {
    // Calamine would unpack any amount.
    unzip(bytes)?;
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(explain)?;
    let shown = book.sheets_metadata().iter().filter(|it| it.visible == SheetVisible::Visible);
    let names: Vec<String> = shown.filter(|it| it.typ == SheetType::WorkSheet).map(|it| it.name.clone()).collect();
    let (mut sheets, mut room) = (Vec::new(), MAX_TEXT_BYTES as usize);
    for name in names {
        let text = text_of(&mut book, &name, room, None)?;
        room = room.saturating_sub(text.len());
        sheets.extend((!text.is_empty()).then_some((name, text)));
    }
    Ok(sheets)
}

/// The text of a sheet whose header is known, with the value of a merged cell in each cell that it covers.
///
/// Refuses a formula that was never worked out. Above the header, neither matters.
pub(super) fn table(bytes: &[u8], name: &str, header: &Header) -> Result<String, Error> {
    const UNCALCULATED: &str = r#"fullCalcOnLoad="1""#;
    let is_uncalculated = unzip(bytes)?
        .iter()
        .any(|(name, xml)| name.ends_with("workbook.xml") && String::from_utf8_lossy(xml).contains(UNCALCULATED));
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(explain)?;
    let (header_row, last_column) = (header.line as u32 - 1, header.columns.len() as u32 - 1);
    let merged = book.merge_cells_by_sheet_name(name).map_err(explain)?.into_iter();
    let merged =
        merged.filter(|it| it.start.0 > header_row).map(|it| (it.start, (it.end.0, it.end.1.min(last_column))));
    let body = Body { header_row, merged: merged.collect(), is_uncalculated };
    text_of(&mut book, name, MAX_TEXT_BYTES as usize, Some(&body))
}

/// The row and the column, from 0.
type Place = (u32, u32);

struct Body {
    header_row: u32,
    /// The last cell of each merged range, by its first.
    merged: HashMap<Place, Place>,
    /// Whether the workbook asks to be calculated on opening. XlsxWriter then saves 0 for each formula.
    is_uncalculated: bool,
}

impl Body {
    fn check_formula(&self, sheet: &str, (row, column): Place, value: &DataRef) -> Result<(), Error> {
        let is_stand_in = self.is_uncalculated && matches!(content_of(value).as_deref(), Some("0" | "\"\""));
        if row < self.header_row || !(is_stand_in || *value == DataRef::Empty) {
            return Ok(());
        }
        let cause = "the formula has no saved value; recalculate and save the workbook in a spreadsheet program, or \
                     write values";
        Err(Error::new(cause).at(format!("sheet {sheet:?}, cell {}{}", letters(column), row + 1)))
    }
}

fn letters(column: u32) -> String {
    let before = (column / 26).checked_sub(1).map(letters).unwrap_or_default();
    format!("{before}{}", char::from(b'A' + (column % 26) as u8))
}

/// Cell by cell, since a range would be as large as the box round the farthest two.
fn text_of(book: &mut Xlsx<Cursor<&[u8]>>, name: &str, room: usize, body: Option<&Body>) -> Result<String, Error> {
    let mut cells = book.worksheet_cells_reader(name).map_err(explain)?;
    let (mut writer, mut last) = (Writer { room, ..Writer::default() }, None);
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(explain)? {
        let (content, (row, column)) = (content_of(&cell.value), cell.pos);
        if content.is_none() && cell.formula.is_none() {
            continue;
        }
        if last.replace(cell.pos) >= Some(cell.pos) || row >= MAX_ROWS || column as usize >= MAX_COLUMNS {
            return Err(Error::new("the workbook is damaged: its cells are out of order"));
        }
        if let Some(body) = body.filter(|_| cell.formula.is_some()) {
            body.check_formula(name, cell.pos, &cell.value)?;
        }
        if let Some(content) = content {
            let end = body.and_then(|body| body.merged.get(&cell.pos));
            writer.add(cell.pos, end.copied().unwrap_or(cell.pos), content.into())?;
        }
    }
    writer.end_row()?;
    Ok(writer.text)
}

/// Writes only the rows that have a cell of their own, so that merging makes up no row.
#[derive(Default)]
struct Writer {
    text: String,
    room: usize,
    row: u32,
    /// For each filled column of this row, its content and the last row that has it.
    cells: BTreeMap<u32, (Rc<str>, u32)>,
    /// Of the contents that begin in this row.
    pending: usize,
}

impl Writer {
    fn add(&mut self, (row, column): Place, end: Place, content: Rc<str>) -> Result<(), Error> {
        if row > self.row {
            self.end_row()?;
            self.text += &"\n".repeat((row - self.row) as usize);
            self.cells.retain(|_, cell| cell.1 >= row);
            self.row = row;
        }
        // A merged cell hides what it covers.
        if !self.cells.contains_key(&column) {
            self.pending += content.len();
            self.cells.extend((column..=end.1.max(column)).map(|covered| (covered, (content.clone(), end.0))));
        }
        check_room(self.text.len() + self.pending, self.room)
    }

    fn end_row(&mut self) -> Result<(), Error> {
        let mut last = 0;
        for (&column, (content, _)) in &self.cells {
            self.text += &",".repeat((column - last) as usize);
            self.text += content;
            last = column;
            check_room(self.text.len(), self.room)?;
        }
        self.pending = 0;
        Ok(())
    }
}

fn check_room(size: usize, room: usize) -> Result<(), Error> {
    if size > room {
        return Err(Error::new(format!("the sheets hold more than the limit of {} MiB", MAX_TEXT_BYTES >> 20)));
    }
    Ok(())
}

fn content_of(value: &DataRef) -> Option<String> {
    let quoted = |text: &str| format!("\"{}\"", text.replace('"', "\"\"").replace(['\n', '\r'], " "));
    Some(match value {
        DataRef::Empty => return None,
        DataRef::Int(number) => number.to_string(),
        // A fourth decimal keeps 1.234 from being taken for thousands, where cells of text have decimal commas.
        DataRef::Float(number) if format!("{number}").split('.').nth(1).is_some_and(|it| it.len() == 3) => {
            format!("{number}0")
        }
        DataRef::Float(number) => number.to_string(),
        DataRef::Bool(flag) => flag.to_string(),
        DataRef::SharedString(text) => quoted(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => quoted(text),
        // A count of days must not pass for seconds or metres.
        DataRef::DateTime(_) => "a date or time".to_owned(),
        DataRef::Error(error) => error.to_string(),
    })
}

fn explain(error: calamine::XlsxError) -> Error {
    Error::new(format!("this is not a workbook that can be read ({error}); save it as .xlsx or CSV"))
}
