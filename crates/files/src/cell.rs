use std::borrow::Cow;

/// Makes text safe for a spreadsheet, which would run `=1+1` as a formula, by putting an apostrophe before it.
///
/// This is for text only: it would turn a negative number into text. CSV quoting is a separate step.
pub fn escape_cell(text: &str) -> Cow<'_, str> {
    if looks_like_formula(text) { Cow::Owned(format!("'{text}")) } else { Cow::Borrowed(text) }
}

/// Undoes [`escape_cell`].
pub fn unescape_cell(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|text| looks_like_formula(text)).unwrap_or(cell)
}

/// Looks past apostrophes, so that text which already starts with one survives the round trip.
fn looks_like_formula(text: &str) -> bool {
    text.trim_start_matches(['\'', ' ']).starts_with(['=', '+', '-', '@', '\t', '\r', '\n'])
}
