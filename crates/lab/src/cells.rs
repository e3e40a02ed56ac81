//! Figures as the cells of a table.

use std::fmt;

/// A table's cell for a figure that may be missing.
pub(crate) fn cell(figure: Option<impl fmt::Display>, decimals: usize) -> String {
    figure.map_or_else(|| "-".to_owned(), |figure| format!("{figure:.decimals$}"))
}

pub(crate) fn percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}
