//! The sheets of an `.xlsx` workbook, each as the CSV that it would be saved as.

use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::MAX_COLUMNS;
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
        let text = text_of(&mut book, &name, room)?;
        room = room.saturating_sub(text.len());
        sheets.extend((!text.is_empty()).then_some((name, text)));
    }
    Ok(sheets)
}

/// Cell by cell, since a range would be as large as the box round the farthest two.
fn text_of(book: &mut Xlsx<Cursor<&[u8]>>, name: &str, room: usize) -> Result<String, Error> {
    let mut cells = book.worksheet_cells_reader(name).map_err(explain)?;
    let (mut text, mut last) = (String::new(), (0, 0));
    while let Some(cell) = cells.next_cell().map_err(explain)? {
        let Some(content) = content_of(cell.get_value()) else { continue };
        let (row, column) = cell.get_position();
        let is_in_order = (row, column) > last || text.is_empty();
        if !is_in_order || row >= MAX_ROWS || column as usize >= MAX_COLUMNS {
            return Err(Error::new("the workbook is damaged: its cells are out of order"));
        }
        text += &"\n".repeat((row - last.0) as usize);
        text += &",".repeat((column - if row > last.0 { 0 } else { last.1 }) as usize);
        text += &content;
        last = (row, column);
        if text.len() > room {
            return Err(Error::new(format!("the sheets hold more than the limit of {} MiB", MAX_TEXT_BYTES >> 20)));
        }
    }
    Ok(text)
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
