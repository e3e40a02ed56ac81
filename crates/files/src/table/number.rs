//! Numbers with a decimal point or a decimal comma.

use crate::Error;

/// The decimal marks that a table is known to use, from cells that can be read in only one way.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct DecimalMarks {
    point: bool,
    comma: bool,
    semicolons: bool,
}

impl DecimalMarks {
    pub(super) fn new(delimiter: u8) -> Self {
        Self { semicolons: delimiter == b';', ..Self::default() }
    }

    pub(super) fn learn_from(&mut self, cell: &str) {
        let shows = |mark| cell.contains(mark) && !could_be_thousands(cell, mark) && parse_finite(cell).is_some();
        self.point = self.point || shows('.');
        self.comma = self.comma || shows(',');
    }

    pub(super) fn parse(self, cell: &str) -> Result<f64, Error> {
        let only_commas = self.comma && !self.point;
        // Spreadsheets separate by semicolons where the comma is the decimal mark.
        let comma_is_decimal = only_commas || (self.semicolons && !self.point);
        if (could_be_thousands(cell, ',') && !comma_is_decimal) || (could_be_thousands(cell, '.') && only_commas) {
            return Err(Error::about(cell, "could be a decimal or thousands; use one decimal mark and no grouping"));
        }
        parse_finite(cell).ok_or_else(|| Error::about(cell, "is not a finite number"))
    }
}

fn parse_finite(cell: &str) -> Option<f64> {
    let number = cell.parse().or_else(|_| cell.replace(',', ".").replace('\u{2212}', "-").parse::<f64>());
    number.ok().filter(|number| number.is_finite())
}

fn could_be_thousands(cell: &str, mark: char) -> bool {
    cell.trim_start_matches(['-', '+', '\u{2212}']).split_once(mark).is_some_and(|(whole, rest)| {
        (1..=3).contains(&whole.len())
            && !whole.starts_with('0')
            && rest.len() == 3
            && whole.bytes().chain(rest.bytes()).all(|byte| byte.is_ascii_digit())
    })
}
