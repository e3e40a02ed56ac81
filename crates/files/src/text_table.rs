use std::fmt;

/// A table that displays well both in a terminal and as Markdown.
#[derive(Clone, Debug)]
pub struct TextTable {
    /// The headings, and then the rows.
    rows: Vec<Vec<String>>,
}

impl TextTable {
    /// A table with no rows yet.
    pub fn new(headings: impl IntoIterator<Item = impl ToString>) -> Self {
        let mut table = Self { rows: Vec::new() };
        table.row(headings);
        table
    }

    /// Whether it has more than its headings.
    pub fn has_rows(&self) -> bool {
        self.rows.len() > 1
    }

    /// Adds a row. Its cells stay plain text.
    pub fn row(&mut self, cells: impl IntoIterator<Item = impl ToString>) {
        let plain = |text: String| text.replace('|', "\\|").replace(char::is_control, " ");
        self.rows.push(cells.into_iter().map(|cell| plain(cell.to_string())).collect());
    }
}

impl fmt::Display for TextTable {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let length = |row: &Vec<String>, column: usize| row.get(column).map_or(0, |cell| cell.chars().count());
        let width = |column| self.rows.iter().map(|row| length(row, column)).fold(3, usize::max);
        let widths: Vec<usize> = (0..self.rows[0].len()).map(width).collect();
        let rule = widths.iter().map(|&width| "-".repeat(width)).collect();
        for row in [&self.rows[0], &rule].into_iter().chain(&self.rows[1..]) {
            for (column, width) in widths.iter().enumerate() {
                write!(formatter, "| {:width$} ", row.get(column).map_or("", String::as_str))?;
            }
            writeln!(formatter, "|")?;
        }
        Ok(())
    }
}
